// Prints random JSON Expressions with what the reference package makes of them, one JSON case a line.
// Usage: node expression_cases.mjs SEED COUNT

import { createEvaluate } from "@jsonjoy.com/json-expression/lib/createEvaluate.js";
import { operatorsMap } from "@jsonjoy.com/json-expression/lib/operators/index.js";
import { Vars } from "@jsonjoy.com/json-expression/lib/Vars.js";
import { formats, nearMiss, numeral } from "./expression_texts.mjs";
import { below, count, pick, several } from "./random.mjs";

/** @typedef {() => unknown} Maker */

const words = ["", "a", "b", "ab", "abc", "a,b", "B", "é", "é€z", "\uFFFD", "null", "true", "a/b", "m~n", '"\n\u0001'];
const keys = ["a", "b", "c", "0", "1", "10", "2", "01", "", "a/b", "m~n"];
const steps = [...keys.slice(0, -2), "a~1b", "m~0n", "-", "-1", "raw", "pos", "type"];
const numbers = [0, 1, 2, 3, -1, -2, 7, 10, 255, 0.5, -0.5, 2.5, -2.5, 0.1, 1e-7, 2 ** 31, 2 ** 32 + 1, 1e21, 1e308];
const regexes = ["", "a", "^a", "b$", "^[a-c]+$", "\\d\\.\\d", "(.)\\1", "a(?!b)", "\\bb", "é|€"];

const pointer = () => several(below(3), () => "/" + pick(steps)).join("");
const list = (depth = 1) => several(below(5), () => data(depth));
const record = (depth = 1) => Object.fromEntries(several(below(4), () => [pick(keys), data(depth)]));

/**
 * @param {number} depth
 * @returns {unknown}
 */
function data(depth) {
  /** @type {Maker[]} */
  const scalars = [() => pick(numbers), () => below(4), () => pick(words), numeral, () => pick([null, true, false])];
  return pick(depth === 0 ? scalars : [...scalars, () => list(depth - 1), () => record(depth - 1)])();
}

// The operands that suit each operator, as letters that `operand` explains. The last group may repeat.
const signatures = new Map(
  Object.entries({
    "nn n": "+ - * / % min max & | ^",
    n: "round ceil floor trunc abs sqrt ~",
    nn: "log **",
    xx: "== != > >= < <= cmp contains starts ends",
    xxx: "=><= >< =>< ><= ?",
    "xx x": "&& || .",
    cx: "[] u8",
    xnn: "substr",
    xr: "matches",
    "aa a": "concat",
    "ax x": "push",
    an: "head",
    a: "sort reverse",
    ax: "in indexOf",
    e: "fromEntries",
    ann: "slice",
    aa: "zip",
    avb: "map filter",
    axvvb: "reduce",
    o: "keys values entries",
    "okx kx": "o.set",
    "ok k": "o.del",
    "cjx jx": "jp.add",
    "p x": "$",
    p: "$?",
  }).flatMap(([signature, names]) => names.split(" ").map((name) => [name, signature])),
);
const spellings = [...operatorsMap.keys()].map(String);
// Maths libraries differ in the last bit, so these are only ever outermost, and compared loosely.
const approximate = ["exp", "ln", "log", "log10", "**", "pow"];
const exact = spellings.filter((name) => !approximate.includes(name));
/** @type {Record<string, string[]>} */
const makers = {
  n: ["+", "-", "*", "/", "len", "num"],
  a: ["concat", "push", "map", "filter", "keys", "values", "sort", "slice"],
  e: ["zip", "entries"],
  o: ["o.set", "o.del", "fromEntries"],
  c: ["jp.add", "concat", "o.set", "str"],
};

/**
 * @param {string} letter
 * @param {number} depth
 * @param {string[]} variables
 * @returns {unknown}
 */
function operand(letter, depth, variables) {
  if (letter === "r") return pick(regexes);
  if (letter === "j") return pointer();
  if (letter === "p") {
    const path = pick(["", "/raw", "nowhere", ...variables, ...variables, ...variables]) + pointer();
    return below(3) === 0 ? [".", "", path] : path;
  }
  if (variables.length > 0 && below(3) === 0) return ["$", pick(variables)];
  if (below(12) === 0) letter = "x";
  if (depth > 0 && below(2) === 0) return operation(pick(makers[letter] ?? exact), depth - 1, variables);
  /** @type {Record<string, Maker>} */
  const literals = {
    n: () => pick([pick(numbers), below(9) - 4, numeral()]),
    k: () => pick(keys),
    a: list,
    e: () => several(below(5), () => [pick([...keys, 1, null]), data(1)]),
    o: record,
    c: () => pick([list(2), record(2), pick(words)]),
  };
  return below(15) === 0 ? ["$", "/raw"] : [letter in literals ? literals[letter]() : data(2)];
}

/**
 * @param {string} spelling
 * @param {number} depth
 * @param {string[]} variables
 */
function operation(spelling, depth, variables) {
  if (spelling in formats && below(10) !== 0) return [spelling, nearMiss(formats[spelling]())];
  const [fixed, repeated = ""] = (signatures.get(String(operatorsMap.get(spelling)?.[0])) ?? "x").split(" ");
  const inner = [...variables];
  const operands = [...(fixed + repeated.repeat(below(2)))].map((letter) => {
    if (letter === "b") return operand("x", depth + below(2), inner);
    if (letter !== "v") return operand(letter, depth, variables);
    inner.push("v" + inner.length);
    return inner.at(-1);
  });
  return [spelling, ...operands];
}

// Set by a result that pegvm gives otherwise on purpose, as docs/notations/expressions.md lists.
let departs = false;

/**
 * @param {unknown} value
 * @returns {boolean}
 */
const holdsUndefined = (value) =>
  typeof value === "object" && value !== null && Object.values(value).some((v) => v === undefined || holdsUndefined(v));

// Copying each result hides the package's habit of changing its operands.
/** @type {typeof operatorsMap} */
const watched = new Map();
for (const [spelling, [name, aliases, arity, run, ...rest]] of operatorsMap) {
  /** @type {typeof run} */
  const watch = (expression, context) => {
    const copying = (/** @type {never} */ part) => structuredClone(context.eval(part, context));
    const result = run(expression, { ...context, eval: copying });
    const size = typeof result === "number" ? Math.abs(result) : 0;
    departs ||= holdsUndefined(result) || (size >= 2 ** 53 && size <= 2 ** 64);
    return result;
  };
  watched.set(spelling, [name, aliases, arity, watch, ...rest]);
}
const evaluate = createEvaluate({
  operators: watched,
  createPattern: (pattern) => (text) => new RegExp(pattern, "u").test(text),
});

/** @type {(key: string, value: unknown) => unknown} */
function refuseNonFinite(_key, value) {
  if (typeof value === "number" && !Number.isFinite(value)) throw new RangeError("not finite");
  return value;
}

for (let printed = 0; printed < count; ) {
  const spelling = spellings[printed % spellings.length];
  const expression = operation(spelling, below(4), []);
  const input = pick([pick(words), numeral()]);
  const node = { type: "T", pos: 0, end: Buffer.byteLength(input), raw: input };
  let value;
  departs = false;
  try {
    const result = evaluate(/** @type {never} */ (expression), { vars: new Vars(node) });
    value = JSON.stringify(result ?? null, refuseNonFinite);
  } catch {
    // A case without a value must fail.
  }
  if (departs) continue;
  const loose = approximate.includes(spelling);
  console.log(JSON.stringify({ expression: JSON.stringify(expression), input, value, loose }));
  printed++;
}
