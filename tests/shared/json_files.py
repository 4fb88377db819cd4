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


def faults_in(pegvm: str, grammar: str, files: list[Path]) -> list[str]:
    """One process takes all the files, since starting one is slow under the sanitizers."""
    command = [pegvm, "run", grammar, "--errors", "json", *map(str, files)]
    run = subprocess.run(command, capture_output=True, timeout=300)
    rejected = [Path(json.loads(line)["file"]).name for line in run.stderr.splitlines()]
    faults = [f"FAIL {file.name}: the wrong verdict" for file in files
              if (file.name in rejected) != file.name.startswith("n_")]
    accepted = [file for file in files if file.name not in rejected]
    values = run.stdout.split(b"\n")[:-1]
    if run.returncode != (1 if rejected else 0) or len(values) != len(accepted):
        return [*faults, f"FAIL: exit {run.returncode}, with {len(values)} values for {len(accepted)} files"]
    for file, value in zip(accepted, values):
        if grammar.endswith(".json") and not same(json.loads(value), json.loads(file.read_bytes())):
            faults.append(f"FAIL {file.name}: another value: {value[:200]!r}")
    return faults


def main() -> int:
    pegvm, grammar, folder = sys.argv[1:]
    files = sorted(Path(folder).glob("*.json"))
    faults = faults_in(pegvm, grammar, files)
    print(*faults, f"{len(files) - len(faults)} passed, {len(faults)} failed", sep="\n")
    return 1 if faults or not files else 0


if __name__ == "__main__":
    sys.exit(main())
