"""A binary file object as the source of bytes that the engine reads."""
import errno
import os
import sys
from collections.abc import Callable
from typing import Any, Protocol

_Read = Callable[[int], bytes | None]


class BinaryFile(Protocol):
    def read(self, size: int, /) -> bytes | None:
        ...


class Reader:
    """Call it with a size, for at most so many bytes, and none only at the end.

    Where a file that does not block has nothing yet, it gives the exception that says so. That one, unlike
    one that is raised, does not end the stream.
    """

    def __init__(self, file: BinaryFile) -> None:
        self._read = _prompt_read(file)
        self._held = b""

    def __call__(self, size: int) -> bytes | OSError:
        try:
            piece = self._held or self._read(size)
        except OSError as error:
            if _asks_to_wait(error):
                return error
            raise
        if piece is None:
            return BlockingIOError(errno.EAGAIN, "the file has nothing to read yet")
        if not isinstance(piece, (bytes, bytearray, memoryview)):
            raise TypeError(f"file.read gave {type(piece).__name__}, not bytes; open the file in binary mode")
        piece = bytes(piece)
        self._held = piece[size:]
        return piece[:size]


def _asks_to_wait(error: OSError) -> bool:
    # Importing ssl is slow, and its errors cannot arise unless the program has done so.
    ssl = sys.modules.get("ssl")
    return isinstance(error, BlockingIOError) or (
        ssl is not None and isinstance(error, (ssl.SSLWantReadError, ssl.SSLWantWriteError)))


def _prompt_read(file: Any) -> _Read:
    """A pipe's `read` waits for all that is asked. `read1` does not, but may bypass a subclass's `read`."""
    if not hasattr(file, "read"):
        raise TypeError(f"file must be a binary file object, not {type(file).__name__}")
    read: _Read = file.read
    owner = next((each for each in type(file).__mro__ if "read" in vars(each)), object)
    if "read1" not in vars(owner) or owner.__name__ in ("_BufferedIOBase", "BufferedIOBase"):
        return read
    read1: _Read = file.read1
    if _is_terminal(file):
        # A terminal tells of its end only once, so it cannot be asked twice, and a longer `read` could
        # pass over it.
        return lambda size: read1(size) if os.get_blocking(file.fileno()) else read(1)
    # `read1` gives no bytes both at the end and when none have come yet. `read` tells the two apart.
    return lambda size: read1(size) or read(1)


def _is_terminal(file: Any) -> bool:
    try:
        return os.isatty(file.fileno())
    except (AttributeError, OSError, ValueError):
        return False
