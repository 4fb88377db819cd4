"""The iterator over a stream's records or selected matches."""
from __future__ import annotations

import threading
from typing import Any

from . import _engine
from ._reader import BinaryFile, Reader


class Records:
    """Unlike a generator, it goes on after raising the error of a bad record, and threads may share it."""

    def __init__(self, compiled: _engine._Compiled, file: BinaryFile, split: str, settings: _engine._Settings,
                 actions: _engine._Actions | None, on_error: _engine._OnError | None) -> None:
        read = Reader(file)
        name = getattr(file, "name", None)
        self._step = (_engine.open_stream(compiled, split, settings), compiled, read,
                      name if isinstance(name, str) else "<input>", actions, on_error)
        # A step that its own thread re-enters is refused by the engine, where a plain lock would hang.
        self._lock = threading.RLock()

    def __iter__(self) -> Records:
        return self

    def __next__(self) -> Any:
        with self._lock:
            try:
                found = _engine.next_record(*self._step)
            except StopIteration as stop:
                raise RuntimeError("the file, an action or on_error raised StopIteration") from stop
        if found is self._step[0]:
            raise StopIteration
        return found
