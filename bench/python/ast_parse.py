"""ast_parse.py INPUT: for each byte that it reads, parses the input and writes "y" or "n"."""
import ast
import gc
import os
import sys
from pathlib import Path


def verdict(source: bytes) -> bytes:
    try:
        ast.parse(source)
    except SyntaxError:
        return b"n"
    return b"y"


def main() -> None:
    # A tree has no cycles, so looking for them would only slow the peer.
    gc.disable()
    source = Path(sys.argv[1]).read_bytes()
    while os.read(0, 1):
        os.write(1, verdict(source))


if __name__ == "__main__":
    main()
