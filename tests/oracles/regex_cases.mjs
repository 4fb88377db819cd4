// Prints random regexes with what Node's RegExp makes of them, one JSON case a line.
// Usage: node regex_cases.mjs SEED COUNT

import { below, count, pick, several } from "./random.mjs";

// Few letters make overlaps likely, and those are where priorities matter.
const themes = [
  { atoms: "a a b b [ab] .", text: "ab" },
  { atoms: "a b c d ab ba cd [ab] [cd] [^a] [^ab] [^]", text: "abcd" },
  { atoms: String.raw`a b 1 - \w \W \d \D \s \S \n . [\w-] [^\s\d] \x41`, text: "abA1- \n\r" },
  {
    atoms: String.raw`k s é Σ 😀 \u{1F600} \uD83D\uDE00 \u{10400} [a-z] [^é] [à-ÿ] . \w \W [^\W] \s \p{L} \P{Lu} [^\p{Ll}] \p{sc=Greek}`,
    text: "kK\u212As\u017FéÉσςΣ😀\u{10400}\u{10428}\u2028\u00A0",
  },
].map(({ atoms, text }) => ({ atoms: atoms.split(" "), text: [...text] }));

const quantifiers = ["*", "*", "*", "+", "+", "?", "?", "{2}", "{0,2}", "{1,3}", "{2,}", "{0}"];
// Stands for a `^` outside lookbehind, which means the current position.
const caret = "\0";

/**
 * @param {string[]} atoms
 * @param {number} level 0 is plain; 1 adds assertions, 2 lookaround, and 3 backreferences.
 */
function randomRegex(atoms, level) {
  let groups = 0;

  /**
   * @param {number} depth
   * @param {boolean} behind
   * @returns {string}
   */
  function alternatives(depth, behind) {
    const sequence = () => several(pick([0, 1, 1, 1, 1, 2, 2, 2, 3, 4]), () => term(depth, behind)).join("");
    return several(pick([1, 1, 1, 2, 2, 3]), sequence).join("|");
  }

  /**
   * @param {number} depth
   * @param {boolean} behind
   */
  function term(depth, behind) {
    if (level >= 1 && below(7) === 0) {
      const peek = `(?${pick(["=", "!", "<=", "<!"])}${pick(atoms.slice(0, 2))})`;
      return pick([behind ? "^" : caret, "$", "\\b", "\\B", peek, peek]);
    }
    if (level >= 2 && depth > 0 && below(7) === 0) {
      const kind = pick(["=", "=", "!", "!", "<=", "<!"]);
      return `(?${kind}${alternatives(depth - 1, behind || kind.startsWith("<"))})`;
    }
    let atom = pick(atoms);
    if (level >= 3 && below(5) === 0) {
      atom = "\x01";
    } else if (depth > 0 && below(3) === 0) {
      atom = `(${below(3) === 0 ? "?:" : `?<g${++groups}>`}${alternatives(depth - 1, behind)})`;
    }
    return below(2) === 0 ? atom : atom + pick(quantifiers) + pick(["", "", "", "?"]);
  }

  const reference = () => (groups === 0 ? "a" : pick([`(?:\\${1 + below(groups)})`, `\\k<g${1 + below(groups)}>`]));
  return alternatives(pick([1, 2, 2, 3]), false).replaceAll("\x01", reference);
}

/**
 * Where the match ends in bytes, or null; and whether a search finds one anywhere.
 * @param {string} body
 * @param {string} flags
 * @param {string[]} characters
 * @param {number} skipped
 */
function outcome(body, flags, characters, skipped) {
  const text = characters.join("");
  /**
   * @param {string} source
   * @param {number} from
   */
  function matchEnd(source, from) {
    const regex = new RegExp(source, `${flags}uy`);
    regex.lastIndex = characters.slice(0, from).join("").length;
    return regex.test(text) ? regex.lastIndex : null;
  }
  const here = flags.includes("m") ? "^" : `(?<=^[^]{${skipped}})`;
  const end = matchEnd(body.replaceAll(caret, here), skipped);
  return {
    text,
    at: Buffer.byteLength(characters.slice(0, skipped).join("")),
    end: end === null ? null : Buffer.byteLength(text.slice(0, end)),
    found: [...characters, ""].some((_, from) => matchEnd(body.replaceAll(caret, "^"), from) !== null),
  };
}

function matchingCase() {
  const { atoms, text } = pick(themes);
  const body = randomRegex(atoms, pick([0, 0, 1, 1, 2, 3]));
  const flags = [..."ims"].filter(() => below(4) === 0).join("");
  const inputs = several(8, () => {
    const characters = several(below(8), () => pick(text));
    return outcome(body, flags, characters, below(2) * below(characters.length + 1));
  });
  return { body: body.replaceAll(caret, "^"), flags, inputs };
}

// Scraps of syntax, for which the oracle is a RegExp without the u flag: that has the same leniencies.
function syntaxCase() {
  const scraps = String.raw`a b c - , 1 ( (?: (?= (?<! (?<n> ) ) [ [^ ] ] { } {1} {1,2} {2,1} * + ? | $ . \\ \- \d \b \c \x \x61 \uc \u0062 \0 \01 \141 \a \]`;
  const body = several(1 + below(6), () => pick(scraps.split(" "))).join("");
  let regex;
  try {
    regex = new RegExp(body);
  } catch {
    return { body, flags: "", inputs: null };
  }
  const sticky = new RegExp(regex, "y");
  const inputs = several(8, () => {
    const text = pick([body, body.replaceAll("\\", ""), several(4, () => pick([..."abc-1{]\\\x01\x03\b"])).join("")]);
    sticky.lastIndex = 0;
    return { text, at: 0, end: sticky.test(text) ? sticky.lastIndex : null, found: regex.test(text) };
  });
  return { body, flags: "", inputs };
}

for (let i = 0; i < count; i++) {
  console.log(JSON.stringify(below(8) === 0 ? syntaxCase() : matchingCase()));
}
