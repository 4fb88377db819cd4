#!/usr/bin/env python3
"""Holds the Python grammar's verdicts against ast.parse, on real files and on seeded mutations of them."""
import argparse
import ast
import itertools
import json
import random
import re
import subprocess
import sys
import sysconfig
import tempfile
import tokenize
import warnings
from collections.abc import Iterator
from pathlib import Path

GRAMMAR = Path(__file__).parents[2] / "grammars/python.json"
SKIPPED = 77
TOKEN = re.compile(r"\w+|\S")
SPARE_TOKENS = r"""( ) [ ] { } , : ; . = := * ** / - @ ! _ # \ ' " f b r 0 1 x
                   not in is if else for as from lambda yield await async del None""".split()


def read_sources(folders: list[Path]) -> Iterator[str]:
    for path in sorted(path for folder in folders for path in folder.rglob("*.py")):
        try:
            with tokenize.open(path) as file:
                yield file.read()
        except (OSError, SyntaxError, UnicodeError):
            continue


def excerpt(source: str, chance: random.Random) -> str:
    """A few definitions from the top level, so that each mutation is quick to judge."""
    parts = re.split(r"(?<=\n\n)(?=def |class |@)", source)
    start = chance.randrange(len(parts))
    return "".join("".join(parts[start:start + 2]).splitlines(keepends=True)[:80])


def misindent(source: str, chance: random.Random) -> str:
    lines = source.split("\n")
    index = chance.randrange(len(lines))
    code = lines[index].lstrip(" \t")
    indent = lines[index].removesuffix(code)
    added = chance.choice([" ", "  ", "    ", "\t", " \t", "\f", "\\\n", "\n", "# comment\n"])
    lines[index] = chance.choice([added + indent, indent + added, indent[1:], indent[4:], "",
                                  indent.replace(" " * chance.choice([4, 8]), "\t", 1)]) + code
    return chance.choice(["\n", "\r\n", "\r"]).join(lines).rstrip(chance.choice(["", "\r\n"]))


def change_token(source: str, chance: random.Random) -> str:
    tokens = list(TOKEN.finditer(source))
    if not tokens:
        return source
    token = chance.choice(tokens)
    other = chance.choice([chance.choice(tokens)[0], chance.choice(SPARE_TOKENS)])
    text = chance.choice(["", other, other + token[0], f"{token[0]} {other} "])
    return source[:token.start()] + text + source[token.end():]


def python_accepts(source: str) -> bool:
    try:
        ast.parse(source)
    except (SyntaxError, ValueError):
        return False
    return True


def pegvm_errors(pegvm: Path, sources: list[str]) -> dict[int, str]:
    with tempfile.TemporaryDirectory() as folder:
        names = [str(index) for index in range(len(sources))]
        for name, source in zip(names, sources):
            Path(folder, name).write_bytes(source.encode())
        command = [str(pegvm.resolve()), "run", str(GRAMMAR), "--output", "none", "--errors", "json"]
        run = subprocess.run(command + names, cwd=folder, capture_output=True, timeout=600)
    if run.returncode not in (0, 1):
        raise RuntimeError(run.stderr.decode())
    return {int(error["file"]): error["message"] for error in map(json.loads, run.stderr.splitlines())}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pegvm", type=Path)
    parser.add_argument("folders", type=Path, nargs="*", default=[Path(sysconfig.get_path("stdlib"))])
    parser.add_argument("--mutations", type=int, default=3000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if sys.version_info[:2] != (3, 11):
        print("skipped: this is not Python 3.11")
        return SKIPPED
    warnings.simplefilter("ignore")
    chance = random.Random(options.seed)
    sources = list(read_sources(options.folders))
    excerpts = filter(python_accepts, (excerpt(chance.choice(sources), chance) for _ in itertools.count()))
    sources += [chance.choice([misindent, change_token])(text, chance)
                for text in itertools.islice(excerpts, options.mutations)]
    errors = pegvm_errors(options.pegvm, sources)
    wrong = [index for index, source in enumerate(sources) if python_accepts(source) == (index in errors)]
    for index in wrong:
        print(f"FAIL ({errors.get(index, 'accepted')}): {sources[index][:4000]!r}")
    print(f"{len(sources)} texts, {len(errors)} rejected, {len(wrong)} wrong verdicts")
    return 1 if wrong or not errors else 0


if __name__ == "__main__":
    sys.exit(main())
