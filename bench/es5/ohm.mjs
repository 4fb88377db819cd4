// node ohm.mjs GRAMMAR INPUT: prints the seconds that ohm-js takes to load ES5, and to match the input.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const ohm = createRequire(new URL("../../tests/oracles/", import.meta.url))("ohm-js");
const [source, input] = process.argv.slice(2).map((path) => readFileSync(path, "utf8"));

const start = performance.now();
const grammar = ohm.grammars(source).ES5;
const loaded = performance.now();
const result = grammar.match(input);
const matched = performance.now();

if (result.failed()) throw new Error(result.shortMessage);
console.log((loaded - start) / 1000, (matched - loaded) / 1000);
