#!/usr/bin/env python3
"""Holds pegvm's trees against the parsers that pest_derive generates, for seeded random grammars."""

import argparse
import json
import random
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
RULES = 5
INPUTS_PER_GRAMMAR = 60
TERMINALS = [('"a"', "a"), ('"b"', "b"), ('"ab"', "ab"), ('^"Ab"', "aB"), ("'a'..'c'", "c"), ("ANY", "é"),
             ('","', ","), ("ASCII_DIGIT", "1"), ('" "', " "), ("LOWERCASE_LETTER", "é")]
REPEATS = [("?", 0, 1), ("*", 0, 3), ("+", 1, 3), ("{2}", 2, 2), ("{,2}", 0, 2), ("{,3}", 0, 3),
           ("{2,}", 2, 3), ("{1,2}", 1, 2), ("{2,4}", 2, 4)]
MODIFIERS = ["", "", "", "_", "_", "@", "$", "!"]

MANIFEST = """[package]
name = "pest_oracle"
version = "0.0.0"
edition = "2021"
[dependencies]
pest = "2.5"
pest_derive = "2.5"
[profile.dev]
debug = false
incremental = false
"""


@dataclass
class Term:
    text: str
    # Texts that it is likely to match, in which "~" is a place for spaces.
    samples: list[str]
    consumes: bool


class GrammarMaker:
    """Makes only what pest accepts: no left recursion, and no loop or early alternative that can be empty."""

    def __init__(self, chance: random.Random, uses_stack: bool) -> None:
        self.chance = chance
        self.uses_stack = uses_stack
        self.later: dict[str, Term] = {}

    def samples(self, rows: list[list[Term]]) -> list[str]:
        pick = self.chance.choice
        return ["~".join(pick(term.samples) for term in pick(rows))[:40] for _ in range(6)]

    def solid(self, depth: int) -> Term:
        while not (term := self.term(depth)).consumes:
            pass
        return term

    def leaf(self) -> Term:
        roll = self.chance.random()
        if roll < 0.45 and self.later:
            name, body = self.chance.choice(list(self.later.items()))
            return Term(name, body.samples, body.consumes)
        if roll > 0.94:
            return Term(self.chance.choice(["SOI", "EOI"]), [""], False)
        if roll > 0.9:
            return Term(f'("(" ~ r{self.chance.randrange(RULES)}?)', ["(", "(~a"], True)
        if roll > 0.7 and self.uses_stack:
            names = ["PEEK", "POP", "DROP", "PEEK_ALL", "POP_ALL", "PEEK[..]", "PEEK[-1..]", "PEEK[..1]"]
            return Term(self.chance.choice(names), ["", "a", "b"], False)
        text, sample = self.chance.choice(TERMINALS)
        return Term(text, [sample], True)

    def term(self, depth: int) -> Term:
        roll = self.chance.random()
        if depth == 0 or roll < 0.12:
            return self.leaf()
        if roll < 0.45:
            parts = [self.term(depth - 1) for _ in range(self.chance.randint(2, 3))]
            return Term("(" + " ~ ".join(part.text for part in parts) + ")", self.samples([parts]),
                        any(part.consumes for part in parts))
        if roll < 0.62:
            first, second = self.solid(depth - 1), self.term(depth - 1)
            # Old releases of pest factor out a common start wrongly.
            if first.text.lstrip("(")[:2] == second.text.lstrip("(")[:2]:
                return first
            return Term(f"({first.text} | {second.text})", self.samples([[first], [second]]), second.consumes)
        if roll < 0.65:
            item, link = self.solid(depth - 1), self.leaf()
            return Term(f"(({item.text} ~ {link.text})* ~ {item.text})",
                        self.samples([[item], [item, link], [item, link, item]]), True)
        if roll < 0.88:
            sign, least, most = self.chance.choice(REPEATS)
            item = self.solid(depth - 1) if sign in ("*", "+", "{2,}") else self.term(depth - 1)
            rows = [[item] * count for count in range(least, most + 1)]
            return Term(f"({item.text}{sign})", self.samples(rows), item.consumes and least > 0)
        inner = self.term(depth - 1)
        if self.uses_stack and roll < 0.96:
            return Term(f"PUSH({inner.text})", inner.samples, inner.consumes)
        return Term(f"({self.chance.choice('&!')}{inner.text})", [""], False)

    def grammar(self) -> tuple[str, list[str]]:
        pick = self.chance.choice
        lines = []
        for index in reversed(range(RULES)):
            body = self.later[f"r{index}"] = self.term(3 if index < 2 else 2)
            if index == 0 and self.uses_stack:
                samples = ["a~b~" + each for each in body.samples]
                body = Term(f"PUSH(ANY) ~ PUSH(ANY?) ~ {body.text}", samples, True)
            # pest gives no pair for a silent start rule.
            modifier = pick([each for each in MODIFIERS if index > 0 or each != "_"])
            lines.append(f"r{index} = {modifier}{{ {body.text} }}")
        lines.reverse()
        spaces = [""]
        for name, text, sample in [("WHITESPACE", '" "', " "), ("COMMENT", '"#" ~ note?', "#n")]:
            if self.chance.random() < 0.7:
                lines.append(f"{name} = {pick(['_', '_', *MODIFIERS])}{{ {text} }}")
                spaces += ["", sample, sample + " "]
        lines.append(f'note = {pick(MODIFIERS)}{{ "n" }}')
        inputs = set()
        for _ in range(INPUTS_PER_GRAMMAR):
            sample = pick(body.samples) + "~" + pick(["", pick(body.samples)])
            inputs.add("".join(pick(spaces) if each == "~" else each if self.chance.random() < 0.95
                               else pick(["", "a", " "]) for each in sample))
        return "\n".join(lines) + "\n", sorted(each for each in inputs if each.strip())


def pest_results(folder: Path, cases: list[tuple[str, list[str]]], cargo: str) -> list[str]:
    (folder / "src").mkdir(parents=True, exist_ok=True)
    (folder / "Cargo.toml").write_text(MANIFEST)
    modules, calls = [], []
    for index, (grammar, inputs) in enumerate(cases):
        (folder / f"src/{index}.pest").write_text(grammar)
        (folder / f"src/{index}.txt").write_text("".join(each + "\n" for each in inputs))
        modules.append(f'mod g{index} {{ #[derive(pest_derive::Parser)] #[grammar = "{index}.pest"] '
                       "pub struct G; }")
        calls.append(f'report::<_, g{index}::G>(g{index}::Rule::r0, include_str!("{index}.txt"));')
    shared = Path(__file__).with_name("report.rs").read_text()
    (folder / "src/main.rs").write_text("\n".join([shared, *modules, "fn main() {", *calls, "}"]))
    command = [cargo, "run", "--quiet", "--manifest-path", str(folder / "Cargo.toml")]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()


def nesting(node: dict[str, Any]) -> str:
    assert ("raw" in node) == (not node.get("children")), node
    return f"{node['type']} {node['pos']} {node['end']}({''.join(map(nesting, node.get('children', [])))})"


def own_result(pegvm: str, grammar: Path, text: str, options: list[str]) -> str:
    run = subprocess.run([pegvm, "run", str(grammar), "--prefix", *options], input=text.encode(),
                         capture_output=True, check=False)
    if run.returncode == 0:
        return nesting(json.loads(run.stdout))
    return "rejected" if run.returncode == 1 else run.stderr.decode()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pegvm")
    parser.add_argument("folder", type=Path, help="where the Rust program is built")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--grammars", type=int, default=100)
    parser.add_argument("--cargo", default=str(ROOT / "tools/cargo_offline.sh"))
    parser.add_argument("--stack", action="store_true",
                        help="use the stack too, which pest does not always restore when it backtracks")
    arguments = parser.parse_args()
    chance = random.Random(arguments.seed)
    cases = [GrammarMaker(chance, arguments.stack).grammar() for _ in range(arguments.grammars)]
    results = iter(pest_results(arguments.folder, cases, arguments.cargo))
    compared = matched = differing = 0
    for index, (grammar, inputs) in enumerate(cases):
        differences = []
        for text, wanted in zip(inputs, results):
            if wanted == "panicked":
                continue
            options = ["--output", chance.choice(["cst", "ast"]),
                       "--engine", chance.choice(["interpreter", "native"])]
            got = own_result(arguments.pegvm, arguments.folder / f"src/{index}.pest", text, options)
            compared += 1
            matched += wanted != "rejected"
            if got != wanted:
                differences.append(f"{text!r} {' '.join(options)}\n  pest:  {wanted}\n  pegvm: {got}")
        if differences:
            differing += 1
            print(grammar + min(differences, key=len) + "\n")
    print(f"{differing} of {len(cases)} grammars differ; pest matched {matched} of {compared} inputs")
    return 1 if differing or not matched else 0


if __name__ == "__main__":
    sys.exit(main())
