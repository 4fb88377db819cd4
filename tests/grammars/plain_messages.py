#!/usr/bin/env python3
"""Damages inputs of each shipped grammar, and checks that no message or note shows the grammar's insides."""
import argparse
import json
import random
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

GRAMMARS = Path(__file__).parents[2] / "grammars"
TOKEN = re.compile(rb"\w+|\r\n|.", re.DOTALL)
SPARE_TOKENS = [*rb"""( ) [ ] { } , : ; . = * - + _ # \ ' " / ! ? | 0 1 e x""".split(),
                b" ", b"\t", b"\n", b"\r", b"\0", "\u00e9".encode()]
QUOTED = re.compile(r'"(?:[^"\\]|\\.)*"')
# A regex, a lookahead or a variable, as pegvm shows those that have no description.
INSIDES = re.compile(r"(?:^| )/\S|anything but|a place where|bound to|\btrivia\b|\[.+\]")
# No description changes how pegvm reports a failed operator.
ENGINE_WORDING = re.compile(r"^the AST expression of \w+ failed")


def read_inputs(grammar: Path) -> dict[str, list[bytes]]:
    """The sample and the inputs of the corpus, by start rule. The empty name is the grammar's own."""
    inputs: dict[str, list[bytes]] = defaultdict(list)
    inputs[""] += [path.read_bytes() for path in GRAMMARS.glob(f"samples/{grammar.stem}.*")]
    corpus = grammar.with_name(grammar.name + ".corpus").read_bytes()
    parts = re.split(rb"^===+\n", corpus, flags=re.MULTILINE)
    for heading, case in zip(parts[1::2], parts[2::2], strict=True):
        start = re.search(rb"^:start (\w+)", heading, re.MULTILINE)
        inputs[start[1].decode() if start else ""].append(case.rpartition(b"\n---")[0])
    return inputs


def hidden_names(grammar: Path) -> set[str]:
    """The names of rules and types that would not pass for plain words."""
    text = grammar.read_text()
    if grammar.suffix == ".parsuna":
        # This notation has no descriptions, so its messages name the tokens.
        return set()
    names = re.findall(r'"(?:r|type|start)": "(\w+)"' if grammar.suffix == ".json" else r"(?m)^ +(\w+)", text)
    return {name for name in names if not name.islower()}


def damage(text: bytes, chance: random.Random) -> bytes:
    tokens = TOKEN.findall(text) or [b""]
    index = chance.randrange(len(tokens))
    token, other = tokens[index], chance.choice([chance.choice(tokens), chance.choice(SPARE_TOKENS)])
    tokens[index] = chance.choice([b"", other, other + token, token[:-1], token[:-1] + other])
    return b"".join(tokens[:index + 1] if chance.random() < 0.2 else tokens)


def messages_of(pegvm: Path, grammar: Path, start: str, texts: list[bytes]) -> dict[str, bytes]:
    """Each different message and note, with a text that gives it."""
    with tempfile.TemporaryDirectory() as folder:
        for index, text in enumerate(texts):
            Path(folder, str(index)).write_bytes(text)
        command = [str(pegvm.resolve()), "run", str(grammar), "--errors", "json"]
        command += (["--start", start] if start else []) + [str(index) for index in range(len(texts))]
        run = subprocess.run(command, cwd=folder, capture_output=True, timeout=600)
    if run.returncode not in (0, 1):
        raise RuntimeError(run.stderr.decode())
    return {message: texts[int(error["file"])]
            for error in map(json.loads, run.stderr.splitlines())
            for message in [error["message"], *error.get("expected", []),
                            *(note["message"] for note in error.get("notes", []))]}


def shows_insides(message: str, names: set[str]) -> bool:
    prose = ENGINE_WORDING.sub("", QUOTED.sub("", message))
    return bool(INSIDES.search(prose) or names.intersection(re.findall(r"[\w-]+", prose)))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pegvm", type=Path)
    parser.add_argument("--mutations", type=int, default=20, help="for each input")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    chance = random.Random(options.seed)
    grammars = sorted(path.with_suffix("") for path in GRAMMARS.glob("*.corpus"))
    failed = not grammars
    for grammar in grammars:
        messages: dict[str, bytes] = {}
        for start, inputs in read_inputs(grammar).items():
            damaged = [damage(text, chance) for text in inputs for _ in range(options.mutations)]
            messages |= messages_of(options.pegvm, grammar, start, inputs + damaged)
        names = hidden_names(grammar)
        wrong = [message for message in messages if shows_insides(message, names)]
        for message in wrong:
            print(f"FAIL {grammar.name}: {message}: {messages[message][:200]!r}")
        print(f"{grammar.name}: {len(messages)} messages, {len(wrong)} show the grammar")
        failed = failed or bool(wrong) or not messages
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
