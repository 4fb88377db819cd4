// Seeded random choices for the scripts that are run as: node SCRIPT SEED COUNT

let state = Number(process.argv[2]);
export const count = Number(process.argv[3]);

/** @param {number} limit */
export function below(limit) {
  state = (state + 0x9e3779b9) | 0;
  let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return ((mixed ^ (mixed >>> 16)) >>> 0) % limit;
}

/**
 * @template T
 * @param {T[]} options
 */
export const pick = (options) => options[below(options.length)];

/**
 * @template T
 * @param {number} length
 * @param {() => T} make
 */
export const several = (length, make) => Array.from({ length }, make);
