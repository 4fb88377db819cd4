"""What can be done with a compiled grammar."""
import types
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from . import _engine
from ._engine import Node
from ._errors import Error
from ._reader import BinaryFile
from ._recipe import Recipe
from ._records import Records

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

    from ._engine import _Actions, _Compiled
    Data = str | ReadableBuffer
else:
    # These exist only in stubs, and `typing.get_type_hints` must find something.
    Data = _Actions = _Compiled = Any

OnError = Callable[[Error], object]


class Match(NamedTuple):
    """What `Grammar.scan` found. The offsets are as a node's, and the line and the column as an error's."""

    pos: int
    end: int
    line: int
    column: int
    value: Any


class Grammar:
    """A compiled grammar, from `load` or `compile`. Threads may share it, and it can be pickled.

    `data` is a str, whose offsets count code points, or any buffer, whose offsets count bytes.
    A wrong input raises ParseError. The methods share these keywords:

    actions: A mapping, or an object with methods, by type of node. Each is called with the list of the
        children's results, or with a terminal's text. Where there is no action, that argument is the result.
    recover: Go on after syntax errors, and give a result that has Error nodes.
    on_error: Is called with each error that is not raised.
    prefix: Accept a match that ends before the input does.
    positions: False leaves "pos" and "end" out of the AST's canonical nodes.
    max_depth, max_steps, max_memory: Limits in rule calls, steps and bytes. Reaching one raises LimitError.
    """

    __slots__ = ("_recipe", "_compiled", "_selections", "__weakref__")
    if TYPE_CHECKING:
        _recipe: Recipe
        _compiled: _Compiled
        _selections: dict[str, _Compiled]

    def __init__(self) -> None:
        raise TypeError("a Grammar is made by pegvm.load or pegvm.compile")

    @classmethod
    def _from_recipe(cls, recipe: Recipe) -> "Grammar":
        grammar = cls.__new__(cls)
        grammar._recipe = recipe
        grammar._compiled = _engine.compile(recipe)
        grammar._selections = {}
        return grammar

    def __reduce__(self) -> tuple[Callable[[Recipe], "Grammar"], tuple[Recipe]]:
        return Grammar._from_recipe, (self._recipe,)

    def __repr__(self) -> str:
        return f"<Grammar {self._recipe.source.name!r}>"

    def parse(self, data: Data, *, actions: object = None, recover: bool = False,
              on_error: OnError | None = None, prefix: bool = False, positions: bool = True,
              max_depth: int | None = None, max_steps: int | None = None,
              max_memory: int | None = None) -> Any:
        """The AST, as dict, list, str, int, float, bool and None; or else what `actions` make of the tree."""
        if on_error is not None:
            _require_recovery(recover)
        settings = recover, prefix, False, positions, max_depth, max_steps, max_memory
        return _engine.parse(self._compiled, data, settings, None if actions is None else _table(actions),
                             on_error)

    def tree(self, data: Data, *, trivia: bool = False, recover: bool = False,
             on_error: OnError | None = None, prefix: bool = False, max_depth: int | None = None,
             max_steps: int | None = None, max_memory: int | None = None) -> Node:
        """The root of the concrete syntax tree. With `trivia` it has spaces and comments too."""
        if on_error is not None:
            _require_recovery(recover)
        settings = recover, prefix, trivia, False, max_depth, max_steps, max_memory
        return _engine.tree(self._compiled, data, settings, on_error)

    def matches(self, data: Data, *, prefix: bool = False, max_depth: int | None = None,
                max_steps: int | None = None, max_memory: int | None = None) -> bool:
        """Whether the data matches. No AST expression is evaluated. A limit still raises LimitError."""
        settings = False, prefix, False, False, max_depth, max_steps, max_memory
        return _engine.matches(self._compiled, data, settings)

    def records(self, file: BinaryFile, *, split: Literal["lines", "each"] = "lines", actions: object = None,
                recover: bool = False, on_error: OnError | None = None, positions: bool = True,
                max_depth: int | None = None, max_steps: int | None = None,
                max_memory: int | None = None) -> Iterator[Any]:
        """Iterate over the values of a binary file's records, as they arrive.

        A record is each line, or with split="each" each match of the start rule. The error of a bad one goes
        to `on_error`, or else is raised; either way the iterator can go on. So it can after BlockingIOError,
        which a file that does not block causes while it has nothing to read.
        """
        if split not in ("lines", "each"):
            raise ValueError(f"split must be 'lines' or 'each', not {split!r}")
        if recover and split == "each":
            raise ValueError("recover needs to know where a record ends, so it cannot go with split='each'")
        settings = recover, False, False, positions, max_depth, max_steps, max_memory
        return Records(self._compiled, file, split, settings, _table(actions), on_error)

    def select(self, file: BinaryFile, rule: str | None = None, *, actions: object = None,
               on_error: OnError | None = None, positions: bool = True, max_depth: int | None = None,
               max_steps: int | None = None, max_memory: int | None = None) -> Iterator[Any]:
        """Iterate over the values of a rule's outermost matches in a binary file, which may have any size.

        "A/B" takes only the matches of B that A itself calls. Without `rule`, the selection is the one that a
        .pegc file was compiled with. The whole file is checked, and its error comes after the matches before
        it: to `on_error`, or else raised.
        """
        settings = False, False, False, positions, max_depth, max_steps, max_memory
        return Records(self._selecting(rule), file, "select", settings, _table(actions), on_error)

    def _selecting(self, rule: str | None) -> _Compiled:
        if rule is None:
            return self._compiled
        if not isinstance(rule, str):
            raise TypeError(f"rule must be a str, not {type(rule).__name__}")
        if not rule:
            raise ValueError("rule must be 'RULE' or 'A/B', not ''")
        if rule not in self._selections:
            self._selections[rule] = _engine.compile(self._recipe._replace(select=rule))
        return self._selections[rule]

    def scan(self, data: Data, *, positions: bool = True, max_depth: int | None = None,
             max_steps: int | None = None, max_memory: int | None = None,
             on_error: OnError | None = None) -> Iterator[Match]:
        """Iterate over the leftmost matches that are not empty and do not overlap, as `re.finditer` does.

        The whole of the data is searched at once, and past any byte that is not UTF-8. After the last match
        each error goes to `on_error`, or else the first is raised.
        """
        settings = False, False, False, positions, max_depth, max_steps, max_memory
        return _then_report(*_engine.scan(self._compiled, data, settings), on_error)


def _require_recovery(recover: bool) -> None:
    if not recover:
        raise ValueError("on_error needs recover=True; without that, the first error is raised")


def _table(actions: object) -> _Actions | None:
    if actions is None:
        return None
    if isinstance(actions, Mapping):
        return actions.get, {}
    if isinstance(actions, (str, bytes, int, list, tuple, set, types.FunctionType, types.MethodType)):
        raise TypeError(f"actions must be a mapping or an object with methods, not {type(actions).__name__}")
    return lambda type: getattr(actions, type, None), {}


def _then_report(matches: list[tuple[int, int, int, int, Any]], errors: list[Error],
                 on_error: OnError | None) -> Iterator[Match]:
    yield from map(Match._make, matches)
    for error in errors:
        if on_error is None:
            raise error
        on_error(error)
