#!/usr/bin/env python3
"""Checks a TOML grammar on files laid out as toml-test's are: toml_files.py PEGVM GRAMMAR FOLDER

Each file under invalid/ must be rejected, and each under valid/ must give the value in the JSON beside it.
"""
import json
import math
import re
import subprocess
import sys
from pathlib import Path


def moment(text: str) -> str:
    """Dates stay as they were written, while the expected ones have one spelling."""
    text = text.upper().replace(" ", "T")
    return re.sub(r"\.\d+", lambda fraction: fraction[0].rstrip("0").rstrip("."), text)


def is_scalar(value: object, kind: str, text: str) -> bool:
    if kind == "string":
        return value == text
    if kind == "bool":
        return value is (text == "true")
    if kind == "integer":
        return type(value) is int and value == int(text)
    if kind != "float":
        return isinstance(value, str) and moment(value) == moment(text)
    if not math.isfinite(float(text)):
        return value == str(float(text))
    return isinstance(value, float) and value.hex() == float(text).hex()


def agrees(value: object, expected: object) -> bool:
    if isinstance(expected, list):
        return isinstance(value, list) and len(value) == len(expected) and all(map(agrees, value, expected))
    assert isinstance(expected, dict)
    if isinstance(expected.get("type"), str):
        return is_scalar(value, expected["type"], expected["value"])
    return (isinstance(value, dict) and value.keys() == expected.keys()
            and all(agrees(value[key], expected[key]) for key in expected))


def main() -> int:
    pegvm, grammar, folder = sys.argv[1:]
    valid, invalid = (sorted(Path(folder, verdict).rglob("*.toml")) for verdict in ("valid", "invalid"))
    # The command reads UTF-16 that has a byte-order mark, whatever the grammar.
    invalid = [file for file in invalid if not file.read_bytes().startswith((b"\xfe\xff", b"\xff\xfe"))]
    run = subprocess.run([pegvm, "run", grammar, "--errors", "json", *map(str, valid + invalid)],
                         capture_output=True, timeout=300)
    rejected = {Path(json.loads(line)["file"]) for line in run.stderr.splitlines()}
    wrong = rejected.symmetric_difference(invalid)
    accepted = [file for file in valid + invalid if file not in rejected]
    for file, value in zip(accepted, run.stdout.split(b"\n")[:-1], strict=True):
        expected = file.with_suffix(".json")
        if file in valid and not agrees(json.loads(value), json.loads(expected.read_bytes())):
            wrong.add(file)
    print(*(f"FAIL {file}" for file in sorted(wrong)),
          f"{len(valid) + len(invalid) - len(wrong)} passed, {len(wrong)} failed", sep="\n")
    return 1 if wrong or not valid or run.returncode != 1 else 0


if __name__ == "__main__":
    sys.exit(main())
