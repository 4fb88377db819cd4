"""A binary file object as the stream of UTF-8 that the engine reads."""
from __future__ import annotations

import codecs
import errno
import itertools
from collections.abc import Callable, Iterator
from typing import Protocol

_PIECE_SIZE = 1 << 16
# That of UTF-32 begins with that of UTF-16.
_MARKS = {codecs.BOM_UTF32_LE: "utf-32-le", codecs.BOM_UTF32_BE: "utf-32-be",
          codecs.BOM_UTF16_LE: "utf-16-le",
          codecs.BOM_UTF16_BE: "utf-16-be", codecs.BOM_UTF8: "utf-8"}
_SPOIL = "pegvm.spoil"


def _spoil(error: UnicodeError) -> tuple[str, int]:
    """A sequence that is bad in its encoding becomes a byte that is bad in UTF-8, to lose only its record."""
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return "\udcff", error.end


codecs.register_error(_SPOIL, _spoil)


class BinaryFile(Protocol):
    def read(self, size: int, /) -> bytes | None:
        ...


class Reader:
    """Call it with a size, for at most so many bytes, and none only at the end."""

    def __init__(self, file: BinaryFile, encoding: str) -> None:
        pieces = _pieces(_prompt_read(file))
        if encoding != "bytes":
            pieces = _as_utf8(pieces, codecs.lookup(encoding or "utf-8").name)
        self._pieces = pieces
        self._held = b""

    def __call__(self, size: int) -> bytes:
        piece = self._held or next(self._pieces, b"")
        self._held = piece[size:]
        return piece[:size]


def _prompt_read(file: BinaryFile) -> Callable[[int], bytes | None]:
    """A pipe's `read` waits for all that is asked. `read1` does not, but may bypass a subclass's `read`."""
    if not hasattr(file, "read"):
        raise TypeError(f"file must be a binary file object, not {type(file).__name__}")
    owner = next((each for each in type(file).__mro__ if "read" in vars(each)), object)
    is_prompt = "read1" in vars(owner) and owner.__name__ not in ("_BufferedIOBase", "BufferedIOBase")
    read: Callable[[int], bytes | None] = getattr(file, "read1" if is_prompt else "read")
    return read


def _pieces(read: Callable[[int], bytes | None]) -> Iterator[bytes]:
    while True:
        piece = read(_PIECE_SIZE)
        if piece is None:
            raise BlockingIOError(errno.EAGAIN, "file has nothing to read yet, and must be one that blocks")
        if not isinstance(piece, (bytes, bytearray, memoryview)):
            raise TypeError(f"file.read gave {type(piece).__name__}, not bytes; open the file in binary mode")
        if not piece:
            return
        yield bytes(piece)


def _as_utf8(pieces: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    head = b""
    for piece in pieces:
        head += piece
        if not any(mark.startswith(head) and mark != head for mark in _MARKS):
            break
    encoding = next((name for mark, name in _MARKS.items() if head.startswith(mark)), encoding)
    pieces = itertools.chain([head], pieces)
    if encoding != "utf-8":
        texts = codecs.iterdecode(pieces, encoding, _SPOIL)
        pieces = (text.encode("utf-8", "surrogateescape") for text in texts)
    yield from filter(None, pieces)
