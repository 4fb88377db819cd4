// node oxc.mjs INPUT: for each byte that it reads, parses the input and writes "y" or "n".
import { readFileSync, readSync, writeSync } from "node:fs";
import { createRequire } from "node:module";

const oxc = createRequire(import.meta.url)("oxc-parser");
const input = readFileSync(process.argv[2], "utf8");

/** @returns {string} */
function verdict() {
  // The tree stays in oxc's own memory, so only its parse is timed.
  const result = oxc.parseSync("input.js", input, { sourceType: "script", experimentalLazy: true });
  const isAccepted = result.errors.length === 0;
  result.dispose();
  return isAccepted ? "y" : "n";
}

for (let round = 0; round < 40; ++round) verdict();
while (readSync(0, Buffer.alloc(1)) > 0) writeSync(1, verdict());
