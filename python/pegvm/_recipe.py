"""All that a grammar is compiled from. It is what a pickle holds, so new fields go last and have defaults."""
from __future__ import annotations

from typing import NamedTuple


class Source(NamedTuple):
    name: str
    content: bytes


class Recipe(NamedTuple):
    source: Source
    syntax: str | None
    start: str
    keep: tuple[str, ...]
    collapse: bool
    ast: Source | None
    grammar: str
    include: tuple[Source, ...]
    dialect: str | None
    encoding: str
    select: str = ""
