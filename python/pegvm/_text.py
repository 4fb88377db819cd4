"""Text for people, spelt as the command spells it."""
from __future__ import annotations

import re
import unicodedata

from ._engine import Node

# Controls, the characters that take no room or reorder a line, and surrogates.
_INVISIBLE = re.compile(
    r"[\x00-\x1f\x7f-\xa0\u061c\u200b-\u200f\u2028-\u202e\u2060-\u2069\ufeff\ud800-\udfff]")
_SHORT_ESCAPES = {"\n": r"\n", "\r": r"\r", "\t": r"\t"}
# Deeper nodes show their depth as a number, or an outline would be quadratic.
_DEEPEST_INDENT = 60


def printable(text: str) -> str:
    """The text with escapes for all that is not safe on a terminal."""
    return _INVISIBLE.sub(lambda found: _SHORT_ESCAPES.get(found[0], f"\\u{ord(found[0]):04x}"), text)


def terminal_width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(character) in ("W", "F") else 1
               for character in text if unicodedata.category(character) not in ("Mn", "Me"))


def _line_for(node: Node, depth: int) -> str:
    line = "  " * depth if depth <= _DEEPEST_INDENT else f"{'  ' * _DEEPEST_INDENT}[{depth}] "
    line += f"{printable(node.type)} {node.pos}..{node.end}"
    if node.is_terminal:
        line += ' "' + printable(node._text.replace("\\", r"\\").replace('"', r'\"')) + '"'
    return line + " (trivia)" if node.is_trivia else line


def outline(root: Node) -> str:
    lines = []
    pending = [(root, 0)]
    while pending:
        node, depth = pending.pop()
        lines.append(_line_for(node, depth))
        pending += [(child, depth + 1) for child in reversed(node.children)]
    return "\n".join(lines)
