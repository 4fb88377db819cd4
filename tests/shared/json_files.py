#!/usr/bin/env python3
"""Checks a JSON grammar on a folder of files: json_files.py PEGVM GRAMMAR FOLDER

A file named n_* must be rejected. Any other must give the value that Python reads from it,
or with a grammar of another notation just be accepted.
"""
import json
import subprocess
import sys
from pathlib import Path


def same(left: object, right: object) -> bool:
    if isinstance(left, dict) and isinstance(right, dict):
        return left.keys() == right.keys() and all(same(left[key], right[key]) for key in left)
    if isinstance(left, list) and isinstance(right, list):
        return len(left) == len(right) and all(map(same, left, right))
    # Python takes True for 1, and tells a long integer from the real that it spells.
    if isinstance(left, bool) or isinstance(right, bool):
        return left is right
    if isinstance(left, int) and isinstance(right, float):
        return float(left) == right
    return left == right


def fault(pegvm: str, grammar: str, file: Path) -> str:
    run = subprocess.run([pegvm, "run", grammar, file], capture_output=True, timeout=60)
    expected = 1 if file.name.startswith("n_") else 0
    if run.returncode != expected:
        return f"exit {run.returncode}, expected {expected}: {run.stderr[:200]!r}"
    builds_values = grammar.endswith(".json")
    if expected == 0 and builds_values and not same(json.loads(run.stdout), json.loads(file.read_bytes())):
        return f"another value: {run.stdout[:200]!r}"
    return ""


def main() -> int:
    pegvm, grammar, folder = sys.argv[1:]
    files = sorted(Path(folder).glob("*.json"))
    faults = [f"FAIL {file.name}: {why}" for file in files if (why := fault(pegvm, grammar, file))]
    print(*faults, f"{len(files) - len(faults)} passed, {len(faults)} failed", sep="\n")
    return 1 if faults or not files else 0


if __name__ == "__main__":
    sys.exit(main())
