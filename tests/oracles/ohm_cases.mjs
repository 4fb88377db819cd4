// Prints random Ohm grammars, with what ohm-js makes of them and of some inputs.
import * as ohm from "ohm-js";
import { below, count, pick, several } from "./random.mjs";

const names = ["A", "B", "C", "x", "y", "z"];
const samples = ["a", "b", "ab", "1", ",", "é", "B", " ", " ", "#!"];

function atom(syntactic, parameter) {
  const choice = below(20);
  if (parameter && choice < 6) return "p";
  if (choice < 9) return pick(['"a"', '"b"', '"ab"', '","', '"\\u00e9"', '" "', '"1"']);
  if (choice < 11) return pick(['"a".."c"', "digit", "letter", "any", "alnum", "upper", 'caseInsensitive<"b">']);
  if (choice < 12) return pick(["end", '""', "spaces", "space"]);
  return pick(syntactic || below(150) === 0 ? names : names.slice(3));
}

function term(depth, syntactic, parameter) {
  const inner = (context = syntactic) => term(depth - 1, context, parameter);
  const single = () => atom(syntactic, parameter);
  if (depth <= 0) return single();
  switch (below(16)) {
    case 0: return `(${inner()})?`;
    case 1: return `(${pick(['"a"', '","', "digit"])} ${inner()})${pick(["*", "+"])}`;
    case 2: return `${below(6) ? pick(['"a"', '"b"', "letter"]) : single()}${pick(["*", "+"])}`;
    case 3: return `(${single()} | ${below(20) ? single() : inner()})`;
    case 4: return `(~(${inner()}) ${single()})`;
    case 5: return `(&(${below(3) ? pick(['"a"', '"a".."c"']) : inner()}) ${single()})`;
    case 6: return `#(${inner(false)})`;
    case 7: return `${syntactic ? pick(["ListOf", "NonemptyListOf"]) : "listOf"}<${single()}, ",">`;
    case 8: return parameter ? single() : `${syntactic ? "Wrap" : "wrap"}<${single()}>`;
    case 9: return syntactic || below(4) ? single() : `applySyntactic<${pick(names.slice(0, 3))}>`;
    default: return single();
  }
}

function body(name, parameter, prefix) {
  const syntactic = name[0] < "a";
  const start = below(4) ? [] : [pick(syntactic ? names : names.slice(3))];
  const alternatives = several(1 + start.length + below(2), () => {
    const terms = several(1 + below(3), () => term(below(3), syntactic, parameter));
    return (!parameter && below(6) === 0 ? [name, ...terms] : [...start, ...terms]).join(" ");
  });
  // Where left recursion has no way out, ohm-js reports a position at which nothing failed.
  alternatives.push(pick(['"a"', '"b" "1"', "digit"]));
  if (below(60) === 0) return alternatives.join(" | ");
  return alternatives.map((alternative, index) => `${alternative} -- ${prefix}${index}\n`).join("  | ");
}

function grammar() {
  const order = below(3) ? names : [...names].reverse();
  const rules = order.map((name) => `${name} ${below(8) ? "" : "(a thing) "}= ${body(name, false, "c")}`);
  rules.push(`Wrap<p> = ${term(1, false, true)} p`.replace(/\b[xyz]\b/g, '"b"'), 'wrap<p> = p "1"?');
  if (below(2) === 0) rules.push(`space += ${pick(['"#" "!"', '"#" "!"', '"#" letter*', '"," "1"'])} -- note\n`);
  if (below(30) === 0) rules.push(pick(['x = "a"', "w := x", "w = nothing", "w = wrap", "w<a, a> = a", "w = wrap<x y>", 'w = "a']));
  let text = `G {\n${rules.join("\n")}\n}\n`;
  if (below(4) === 0) {
    const name = pick(names);
    const change = pick([`+= ${body(name, false, "d")}`, `:= ${body(name, false, "c")}`, `:= ... | ${body(name, false, "d")}`]);
    text += `H <: G {\n${name} ${change}\n}\n`;
  }
  return text;
}

// Follows the grammar loosely, so that many inputs match.
function derive(rules, expr, args, depth) {
  const of = (part) => derive(rules, part, args, depth);
  const { pexprs } = /** @type {any} */ (ohm);
  if (depth > 7 || expr instanceof pexprs.Not || expr instanceof pexprs.Lookahead || expr === pexprs.end) return "";
  if (expr instanceof pexprs.Terminal) return expr.obj;
  if (expr instanceof pexprs.Range) return expr.to;
  if (expr instanceof pexprs.Param) return args[expr.index]();
  if (expr instanceof pexprs.Alt) return of(pick(expr.terms));
  if (expr instanceof pexprs.Seq) return expr.factors.map(of).join(below(5) ? "" : " ");
  if (expr instanceof pexprs.Iter) return several(below(3), () => of(expr.expr)).join(below(5) ? "" : " ");
  if (expr instanceof pexprs.Lex) return of(expr.expr);
  if (!(expr instanceof pexprs.Apply)) return pick(["a", "B"]);
  return derive(rules, rules[expr.ruleName].body, expr.args.map((arg) => () => of(arg)), depth + 1);
}

// The rule applications that consumed something, in source order.
// Offsets count from the start of the nearest application above.
function nesting(node, start, applicationStart = start) {
  const base = node.isIteration() ? applicationStart : start;
  const children = node.isTerminal() ? [] : node.children;
  const found = children.flatMap((child, index) => nesting(child, base + node.childOffsets[index], base));
  found.sort((left, right) => left.start - right.start);
  if (!node.isNonterminal()) return found;
  const text = `${node.ctorName} ${start} ${start + node.matchLength}(${found.map((each) => each.text).join("")})`;
  return node.matchLength === 0 ? [] : [{ start, text }];
}

// Where one left-recursive rule is grown inside another's cycle, ohm-js reuses stale outcomes and misses matches.
function hasTangledRecursion(match) {
  return match.matcher._memoTable.some((position) => {
    const heads = Object.entries(position?.memo ?? {}).filter(([, record]) => record.isLeftRecursion);
    return heads.some(([, record]) => heads.some(([name]) => record.isInvolved(name)));
  });
}

function outcomes(loaded, comparesTrees) {
  const results = [];
  for (let round = 0; round < 12; ++round) {
    let input = derive(loaded.rules, loaded.rules[loaded.defaultStartRule].body, [], 0).slice(0, 30);
    const at = below(input.length + 1);
    if (below(3) === 0) input = input.slice(0, at) + pick(samples) + input.slice(at + below(2));
    try {
      const match = loaded.match(input);
      if (hasTangledRecursion(match)) continue;
      if (match.failed()) results.push({ input, failure: Math.max(0, match.getRightmostFailurePosition()) });
      else results.push({ input, nesting: comparesTrees ? (nesting(match._cst, match._cstOffset)[0]?.text ?? "") : null });
    } catch (error) {
      // ohm-js gives no verdict when an iteration matches nothing.
      if (!/Nullable expression/.test(String(error))) throw error;
    }
  }
  return results;
}

for (let made = 0; made < count; ++made) {
  const text = grammar();
  let loaded;
  try {
    loaded = Object.values(ohm.grammars(text)).at(-1);
  } catch {
    console.log(JSON.stringify({ grammar: text }));
    continue;
  }
  // A lookahead has children in ohm-js, and applySyntactic places its spaces otherwise.
  const comparesTrees = !/&\((?!"a"(\.\."c")?\))|applySyntactic/.test(text);
  console.log(JSON.stringify({ grammar: text, inputs: outcomes(loaded, comparesTrees) }));
}
