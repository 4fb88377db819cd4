// Prints whether the JSON Schema takes each grammar file that is named, "valid" or "invalid", a line each.
import { readFileSync } from "node:fs";
import { Ajv } from "ajv";

/** Reads JSON that may have line comments.
 * @param {string | URL} path */
function read(path) {
  return JSON.parse(readFileSync(path, "utf8").replace(/("(?:[^"\\]|\\.)*")|\/\/.*/g, "$1"));
}

const ajv = new Ajv({ allowUnionTypes: true, keywords: ["allowComments", "allowTrailingCommas"] });
const validate = ajv.compile(read(new URL("../../grammars/schema/json-grammar.schema.json", import.meta.url)));
for (const path of process.argv.slice(2)) {
  console.log(validate(read(path)) ? "valid" : "invalid");
}
