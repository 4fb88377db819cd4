"""The exceptions, and how the engine's errors become them."""
import copy
from collections.abc import Sequence
from typing import NamedTuple

from ._text import printable, terminal_width

_Place = tuple[int, int, int, str, str, str]

_ADVICE = {limit: f"; the limit is set with {limit}" for limit in ("max_depth", "max_steps", "max_memory")}
_ADVICE["size"] = "; parse it in parts, with records or select"


class Note(NamedTuple):
    """Another place that helps to explain an error. Its fields mean what the error's do."""

    offset: int
    line: int
    column: int
    message: str
    text_before: str
    text_after: str


class Error(Exception):
    """Something wrong with an input or a grammar. Its text is what the pegvm command would print."""

    kind: str = ""
    """One of syntax, encoding, expression and grammar; or a limit's keyword, or size."""
    file: str = ""
    """The name that the text shows. It may be assigned."""
    offset: int = 0
    """Code points into a str, and otherwise bytes."""
    line: int = 0
    """From 1, or 0 where the error has no place."""
    column: int = 0
    """From 1, in code points."""
    message: str = ""
    text_before: str = ""
    """The line up to the error, cut to a window and safe to print."""
    text_after: str = ""
    expected: Sequence[str] = ()
    """What could have come at the offset: quoted literals, rule names and descriptions."""
    notes: Sequence[Note] = ()
    """Such as where a token broke off, or where a bracket that is still open began."""

    def __str__(self) -> str:
        if not self.kind:
            return super().__str__()
        return "\n".join([self._show(self, "error"), *(self._show(note, "note") for note in self.notes)])

    def _show(self, place: "Error | Note", label: str) -> str:
        file, message = printable(str(self.file)), printable(place.message)
        if place.line == 0:
            return f"{file}: {label}: {message}"
        return (f"{file}:{place.line}:{place.column}: {label}: {message}\n"
                f" {place.line} | {place.text_before}{place.text_after}\n"
                f" {' ' * len(str(place.line))} | {' ' * terminal_width(place.text_before)}^")


class ParseError(Error, ValueError):
    """The input is wrong: its syntax or its encoding, or an AST expression failed on it."""


class LimitError(Error, RuntimeError):
    """A limit was reached, so nothing is known of whether the input is right."""


class GrammarError(Error, ValueError):
    """The grammar is wrong. The attributes are those of its first error, and the text has all."""

    errors: Sequence["GrammarError"] = ()
    """Each error by itself."""

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors)) or super().__str__()


# Python 3.10 would leave the quoted name as it is.
GrammarError.__annotations__["errors"] = Sequence[GrammarError]


def from_engine(fields: tuple[str, str, _Place, list[str], list[_Place], object]) -> Error:
    kind, file, (offset, line, column, message, before, after), expected, notes, source = fields
    if kind == "encoding" and isinstance(source, str):
        message = f"U+{ord(source[offset]):04X} is a lone surrogate, and no character"
    message += _ADVICE.get(kind, "")
    error = (LimitError if kind in _ADVICE else GrammarError if kind == "grammar" else ParseError)(message)
    vars(error).update(kind=kind, file=file, offset=offset, line=line, column=column, message=message,
                       text_before=before, text_after=after, expected=expected,
                       notes=[Note(*note) for note in notes])
    return error


def first_with_all(errors: list[Error]) -> GrammarError:
    each = [GrammarError(error.message) for error in errors]
    for made, error in zip(each, errors):
        vars(made).update(vars(error))
    first = copy.copy(each[0])
    first.errors = each
    return first
