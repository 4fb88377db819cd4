"""Grammars from text, from files and by name."""
import errno
import os
from collections.abc import Iterable, Mapping
from typing import Literal

from ._grammar import Grammar
from ._recipe import Recipe, Source
from ._text import printable

Path = str | os.PathLike[str]
Syntax = Literal["json", "ohm", "parsuna", "pegc", "pest", "peg"]
Dialect = Literal["standard", "jit-parser"]

# The notations are named as their extensions. Of shipped grammars with one stem, the first has that name.
_NOTATIONS = ("json", "ohm", "parsuna", "pegc", "pest", "peg")
_SHIPPED = os.path.join(os.path.dirname(__file__), "grammars")
if not os.path.isdir(_SHIPPED):
    # An editable installation runs from the checkout, which has the grammars at its top.
    _SHIPPED = os.path.normpath(os.path.join(os.path.realpath(__file__), "../../../grammars"))


def compile(text: str | bytes | Mapping[str, object], *, syntax: Syntax | None = None,
            start: str | None = None, keep: Iterable[str] = (), collapse: bool = False,
            ast: Mapping[str, object] | Path | None = None, grammar: str | None = None,
            include: Iterable[Path] = (), dialect: Dialect | None = None,
            encoding: str | None = None) -> Grammar:
    """Compile a grammar's text, the bytes of its file, or a JSON Grammar as a dict. Raises GrammarError.

    syntax: The notation; by default JSON Grammar, unless the bytes are those of a .pegc file.
    start: The entry rule, instead of the grammar's own.
    keep: The only types of node that trees have, with *, ? and [A-Z] as in the shell.
    collapse: Replace a node by its only child where both have the same span.
    ast: AST expressions by rule name, or the path of a JSON file of them.
    grammar, include: For Ohm, which grammar of the file to use, and files that declare supergrammars.
    dialect: Overrides a JSON Grammar's own.
    encoding: That of buffers and files which are neither UTF-8 nor marked. With "bytes", a byte is a
        character.
    """
    if isinstance(text, str):
        content = text.encode("utf-8", "surrogatepass")
    elif isinstance(text, Mapping):
        if syntax not in (None, "json"):
            raise ValueError(f"a dict is a JSON Grammar, so its syntax cannot be {syntax!r}")
        content = _as_json(text)
    else:
        try:
            content = bytes(memoryview(text))
        except TypeError:
            raise TypeError(f"a grammar must be str, bytes or a dict, not {type(text).__name__}") from None
    return _make(Source("<grammar>", content), syntax, start, keep, collapse, ast, grammar, include, dialect,
                 encoding)


def load(path: Path, *, syntax: Syntax | None = None, start: str | None = None,
         keep: Iterable[str] = (), collapse: bool = False, ast: Mapping[str, object] | Path | None = None,
         grammar: str | None = None, include: Iterable[Path] = (), dialect: Dialect | None = None,
         encoding: str | None = None) -> Grammar:
    """Load a grammar file, a .pegc file, or else the shipped grammar of that name, such as "json".

    The keywords are those of `compile`, but by default the file's extension gives the syntax.
    Raises GrammarError, or OSError if a file cannot be read.
    """
    found = _find(os.fsdecode(path), syntax)
    extension = os.path.splitext(found)[1][1:].lower()
    # The engine tells JSON Grammar from a .pegc file by the content.
    by_extension = extension if extension in _NOTATIONS and extension != "json" else None
    return _make(_read(found), syntax or by_extension, start, keep, collapse, ast, grammar, include, dialect,
                 encoding)


def _make(source: Source, syntax: str | None, start: str | None, keep: Iterable[str], collapse: bool,
          ast: Mapping[str, object] | Path | None, grammar: str | None, include: Iterable[Path],
          dialect: str | None, encoding: str | None) -> Grammar:
    types = [each.strip() for each in keep.split(",")] if isinstance(keep, str) else keep or ()
    paths = [include] if isinstance(include, (str, os.PathLike)) else include
    return Grammar._from_recipe(Recipe(
        source, syntax, _name("start", start), tuple(_name("each of keep", each) for each in types),
        bool(collapse), _expressions(ast), _name("grammar", grammar), tuple(map(_read, paths)), dialect,
        _name("encoding", encoding)))


def _name(what: str, given: object) -> str:
    if given is not None and not isinstance(given, str):
        raise TypeError(f"{what} must be a str, not {type(given).__name__}")
    return given or ""


def _read(path: Path) -> Source:
    name = os.fsdecode(path)
    with open(name, "rb") as file:
        return Source(printable(name), file.read())


def _as_json(mapping: Mapping[str, object]) -> bytes:
    import json

    def as_dict(value: object) -> dict[object, object]:
        if not isinstance(value, Mapping):
            raise TypeError(f"a grammar may hold only what JSON can, not {type(value).__name__}")
        return dict(value)
    return json.dumps(mapping, ensure_ascii=False, default=as_dict).encode("utf-8", "surrogatepass")


def _expressions(ast: Mapping[str, object] | Path | None) -> Source | None:
    if isinstance(ast, Mapping):
        return Source("<ast>", _as_json(ast))
    return None if ast is None else _read(ast)


def _shipped_files(preferred: str | None) -> dict[str, str]:
    """By name. A file whose name is taken keeps its extension."""
    files: dict[str, str] = {}
    for notation in sorted(_NOTATIONS, key=lambda each: each != preferred):
        for file in os.listdir(_SHIPPED):
            stem, _, extension = file.partition(".")
            if extension == notation:
                files[file if stem in files else stem] = file
    return files


def _find(path: str, syntax: str | None) -> str:
    # A folder of data may well be called "json" or "csv".
    if os.sep in path or (os.path.lexists(path) and not os.path.isdir(path)):
        return path
    files = _shipped_files(syntax)
    if path in files or path in files.values():
        return os.path.join(_SHIPPED, files.get(path, path))
    if os.path.isdir(path):
        return path
    raise FileNotFoundError(errno.ENOENT, f"No such file or shipped grammar ({', '.join(sorted(files))})",
                            path)
