// node acorn.mjs INPUT: warms acorn up, and then for each byte that it reads, parses the input and writes "y" or "n".
import { readFileSync, readSync, writeSync } from "node:fs";
import { createRequire } from "node:module";

const acorn = createRequire(new URL("../peers/", import.meta.url))("acorn");
const input = readFileSync(process.argv[2], "utf8");

/** @returns {string} */
function verdict() {
  try {
    acorn.parse(input, { ecmaVersion: 5 });
    return "y";
  } catch {
    return "n";
  }
}

for (let round = 0; round < 40; ++round) verdict();
while (readSync(0, Buffer.alloc(1)) > 0) writeSync(1, verdict());
