// Random texts that are in, or nearly in, the formats that expressions read.

import { below, pick, several } from "./random.mjs";

/** @param {string} options Separated by bars. */
const one = (options) => pick(options.split("|"));
/** @param {number} most */
const digits = (most) => several(1 + below(most), () => below(10)).join("");
/** @param {string} text */
const maybe = (text) => pick([text, ""]);

/**
 * Changes about one text in three by a character.
 * @param {string} text
 */
export function nearMiss(text) {
  if (below(3) !== 0) return text;
  const at = below(text.length + 1);
  return text.slice(0, at) + maybe(pick([..."019afgzTZ.:-+_@/[]%#? \né"])) + text.slice(at + below(2));
}

// Integers stay below 2^53, past which pegvm is exact and JavaScript is not.
export function numeral() {
  const real = () => `${maybe(digits(3))}.${digits(20)}${maybe(one("e|E|e-|e+") + one("0|5|21|308|324|999"))}`;
  const radix = () => one("0x|0X|0b|0o") + digits(3);
  const body = pick([() => digits(2), () => digits(12), real, real, radix, () => one("Infinity|1.|.|1e|inf|nan|1_0")])();
  return one("|||| |\u00A0") + one("|||-|-|+") + body + one("||||\n|x");
}

const label = () => (below(8) === 0 ? "x".repeat(61 + below(4)) : one("a|Z9|a-b|0|example|a-|b"));
const domain = () => several(1 + below(4), label).join(".");
const longDomain = () => "a.".repeat(125) + "b".repeat(2 + below(3));
const ip4 = () => several(4, () => one("0|1|9|10|99|100|199|249|250|255|255|256|01|001")).join(".");

function ip6() {
  const groups = several(pick([below(9), 6, 7, 8]), () => one("0|1|ab|FFFF|0db8|12"));
  if (below(3) === 0) groups.push(ip4());
  const gap = below(groups.length + 1);
  return below(3) === 0 ? groups.join(":") : `${groups.slice(0, gap).join(":")}::${groups.slice(gap).join(":")}`;
}

function uri() {
  const host = pick([domain, ip4, () => `[${ip6()}]`, () => `[${ip6()}]`, () => one("[v1.a:b]|[V.a]|[vF.]|")])();
  const authority = one("//|//|/|") + one("||u@|u:%41@|@") + host + one("||:|:80|:x");
  const path = several(below(3), () => one("/|/a|/%2f|/%2|/a:@|~")).join("");
  return one("http|a+b.c|X|1a") + ":" + pick([authority, authority, ""]) + path + one("||?|?a=/?") + one("||#|#a?");
}

const date = () => `${one("2024|2023|1900|2000|0000")}-${one("01|02|02|04|12|13|00")}-${one("01|28|29|30|31|32|00")}`;
const zone = () => pick([one("Z|z|"), one("+|-") + one("00|01|23|24") + one("|:00|:01|30|:30|:59|:60")]);
const time = () => `${one("00|22|23|23|24")}:${one("00|29|58|59|59|60|89")}:${one("00|59|60|60|61")}${maybe(".5")}${zone()}`;
/** @param {string} units */
const amounts = (units) => [...units].map((unit) => maybe(digits(2) + unit)).join("");

/** @type {Record<string, () => string>} */
export const formats = {
  "email?": () => `${one("a|a.b+c|{~}|..|a b|")}@${domain()}`,
  "hostname?": () => pick([domain, domain, longDomain])() + maybe("."),
  "ip4?": ip4,
  "ip6?": ip6,
  "uuid?": () => one("||urn:uuid:|URN:Uuid:") + [8, 4, 4, 4, 12].map((size) => one("a|F|7").repeat(size)).join("-"),
  "uri?": uri,
  "duration?": () => "P" + amounts(one("YMD|YMD|W|WD")) + maybe("T" + amounts("HMS")),
  "date?": date,
  "time?": time,
  "dateTime?": () => date() + one("T|T|t| |\u2003|_") + time(),
};
