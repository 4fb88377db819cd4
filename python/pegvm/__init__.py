"""Parse with a grammar that is loaded at run time.

>>> import pegvm
>>> pegvm.load("json").parse('{"primes": [2, 3, 5]}')
{'primes': [2, 3, 5]}

`load` and `compile` give a `Grammar`, whose methods do the rest.
"""
from . import _engine
from ._engine import Node, name_id
from ._errors import Error, GrammarError, LimitError, Note, ParseError
from ._grammar import Grammar, Match
from ._loading import compile, load

__version__: str = _engine.version

__all__ = [
    "Error", "Grammar", "GrammarError", "LimitError", "Match", "Node", "Note", "ParseError", "compile",
    "load", "name_id",
]

# Tracebacks and pickles then name the classes as users know them. A quoted annotation of theirs is looked up
# here too, so it may have only public names.
for _class in (Error, Grammar, GrammarError, LimitError, Match, Note, ParseError):
    _class.__module__ = __name__
