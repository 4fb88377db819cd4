"""What the scripts here share. SCRIPT PARSER INPUT parses the input for each byte that it reads."""
import gc
import os
import sys
from collections.abc import Callable, Mapping
from pathlib import Path

Parse = Callable[[str], object]


def verdict(parse: Parse, text: str, reference: Parse | None) -> bytes:
    try:
        value = parse(text)
    # Each library has exceptions of its own.
    except Exception:
        return b"n"
    if reference is not None and value != reference(text):
        sys.exit(f"{sys.argv[1]} builds a wrong value")
    return b"y"


def serve(makers: Mapping[str, Callable[[], Parse]], reference: Parse) -> None:
    """Writes "y" or "n" for each parse. The first, which is not timed, must give the reference's value."""
    parse = makers[sys.argv[1]]()
    text = Path(sys.argv[2]).read_text(encoding="utf-8")
    # The values have no cycles, so looking for them would only slow the peers.
    gc.disable()
    is_first = True
    while os.read(0, 1):
        os.write(1, verdict(parse, text, reference if is_first else None))
        is_first = False
