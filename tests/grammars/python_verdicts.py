#!/usr/bin/env python3
"""Holds the Python grammar's verdicts against ast.parse, on real files and on seeded mutations of them.

Python 3.14 judges everything. An older one judges all but the syntax that came after it.
"""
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
                   not in is if else for as from lambda yield await async del None t type""".split()
# Syntax that came after Python 3.11, and texts that only resemble it.
NEW_SYNTAX = [
    "type A = int; type B[T] = list[T]\ntype = type[type]",
    "def f[T: (int, str) = int, *Ts = *tuple[int], **P = [int],](x: T) -> T: pass",
    "async def f[\n    T,  # a note\n](): pass\nclass C[T: A, **P](B[T], m=M): pass",
    "try: pass\nexcept A, B.c: pass\nexcept D,: pass\ntry: pass\nexcept* A, B: pass",
    'f"{d["a"]} {f"{f"{x}"}"!r:>{w}} {""} {"}"}" "b" f"" f"a" + "}"',
    r"""f'{'\n'.join(a)}\{b}\x41{{' rf'\N{c}\'{f'\x41'}\x' F'{a:{b:{c}}\x41}'""",
    "f'{a  # it's a } note\n + b \\\n = !s :#x}{*a}{yield}{a, b}{(lambda: 1)}{a:=1}'",
    'f"""a"\n{f"{b}" """c"""}""{d:\n}""" f"e\\\nf"',
    't"a {b!r:>{c}} {d=}" Rt"\\x{t"{e}"}" tR"""\n"""\nmatch a:\n    case t"b": pass',
]
NEAR_MISSES = [
    "type A", "type A.b = c", "type A[] = b", "type A = b, c", "def f[*T: int](): pass", "def f[T = *a](): 0",
    "class C(B)[T]: pass", "try: pass\nexcept A, B as e: pass", "try: pass\nexcept *A, *B: pass",
    "try: pass\nexcept A,,: pass", 'f"{"', 'f"{a"', 'f"{ # }\n}"', 'f"{a # }"', 'f"a\n{b}"', 'f"{a}\n"',
    'f"{a! r}"', 'f"{a:b\n}"', 'f"{lambda: 1}"', r'rf"{"\x"}"', r'rf"{f"\x"}"', 'f"""{f"\n"}"""', 'f"a}"',
    't"a" "b"', 'f"a" t"b"', 'tf"a"', 'bt"a"', 't"{a for a in b}"', 'f"{a for a in "b"}"',
]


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
    except SyntaxError as error:
        # Python 3.14 looks up the names of __future__ once the text has parsed.
        return error.msg.startswith("future feature")
    except ValueError:
        return False
    return True


def run_pegvm(pegvm: Path, sources: list[str], output: str) -> subprocess.CompletedProcess[bytes]:
    with tempfile.TemporaryDirectory() as folder:
        names = [str(index) for index in range(len(sources))]
        for name, source in zip(names, sources):
            Path(folder, name).write_bytes(source.encode())
        command = [str(pegvm.resolve()), "run", str(GRAMMAR), "--output", output, "--errors", "json"]
        run = subprocess.run(command + names, cwd=folder, capture_output=True, timeout=600)
    if run.returncode not in (0, 1):
        raise RuntimeError(run.stderr.decode())
    return run


def pegvm_errors(pegvm: Path, sources: list[str]) -> dict[int, str]:
    lines = run_pegvm(pegvm, sources, "none").stderr.splitlines()
    return {int(error["file"]): error["message"] for error in map(json.loads, lines)}


def older_spellings(node: object) -> Iterator[tuple[int, int, bytes]]:
    """The spans of an AST that an old Python may not read, each with a text that it does read."""
    if isinstance(node, list):
        for item in node:
            yield from older_spellings(item)
    elif not isinstance(node, dict):
        return
    elif node["type"] in ("JoinedStr", "TemplateStr"):
        yield node["pos"], node["end"], b" '' "
    elif node["type"] == "TypeAlias":
        yield node["pos"], node["end"], b"pass"
    elif "type_params" in node:
        yield node["pos"], node["end"], b"if 1: pass"
    else:
        for key, value in node.items():
            if key == "exception" and value and value["type"] == "Tuple":
                yield value["pos"], value["end"], b" A"
            else:
                yield from older_spellings(value)


def fails_only_in_new_syntax(pegvm: Path, source: str) -> bool:
    text = source.encode()
    tree = json.loads(run_pegvm(pegvm, [source], "ast").stdout)
    for start, end, spelling in sorted(older_spellings(tree), reverse=True):
        text = text[:start] + spelling + text[end:]
    return python_accepts(text.decode())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pegvm", type=Path)
    parser.add_argument("folders", type=Path, nargs="*", default=[Path(sysconfig.get_path("stdlib"))])
    parser.add_argument("--mutations", type=int, default=3000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if not (3, 11) <= sys.version_info[:2] <= (3, 14):
        print("skipped: this is not Python 3.11 to 3.14")
        return SKIPPED
    is_current = sys.version_info[:2] == (3, 14)
    warnings.simplefilter("ignore")
    chance = random.Random(options.seed)
    sources = list(read_sources(options.folders))
    excerpts = filter(python_accepts, (excerpt(chance.choice(sources), chance) for _ in itertools.count()))
    sources += [chance.choice([misindent, change_token])(text, chance)
                for text in itertools.islice(excerpts, options.mutations)]
    if is_current:
        sources += NEW_SYNTAX + NEAR_MISSES
        sources += [change_token(chance.choice(NEW_SYNTAX), chance) for _ in range(options.mutations)]
    judged = len(sources)
    verdicts = [*map(python_accepts, sources), *(True for _ in NEW_SYNTAX), *(False for _ in NEAR_MISSES)]
    sources += NEW_SYNTAX + NEAR_MISSES
    errors = pegvm_errors(options.pegvm, sources)
    wrong = [index for index, accepts in enumerate(verdicts) if accepts == (index in errors)]
    if not is_current:
        wrong = [index for index in wrong if index >= judged or index in errors
                 or not fails_only_in_new_syntax(options.pegvm, sources[index])]
    for index in wrong:
        print(f"FAIL ({errors.get(index, 'accepted')}): {sources[index][:4000]!r}")
    print(f"{len(sources)} texts, {len(errors)} rejected, {len(wrong)} wrong verdicts")
    return 1 if wrong or not errors else 0


if __name__ == "__main__":
    sys.exit(main())
