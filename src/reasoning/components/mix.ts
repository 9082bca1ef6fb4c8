/** Adds a value to a hash. The result has 30 bits. */
export function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ 0x5bd1e995, 0x01000193) + Math.imul(value + 1, 0x9e3779b1);
  return Math.imul(product ^ (product >>> 15), 0x85ebca6b) >>> 2;
}
