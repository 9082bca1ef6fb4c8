import type { Solution } from '../../logic/sparql.js';
import type { Constant } from '../../logic/terms.js';
import { valueKey } from '../../logic/values.js';

export function keyOf(constant: Constant): string {
  return typeof constant === 'string' ? constant : valueKey(constant);
}

/** Equal exactly when two solutions agree on the variables, in being unbound too. */
export function keyOn(solution: Solution, variables: readonly string[]): string {
  return JSON.stringify(
    variables.map((name) => {
      const value = solution.get(name);
      return value === undefined ? null : keyOf(value);
    }),
  );
}

/** Undefined if they disagree on a variable that both bind. */
export function merge(a: Solution, b: Solution): Solution | undefined {
  for (const [name, value] of b) {
    const other = a.get(name);
    if (other !== undefined && keyOf(other) !== keyOf(value)) return undefined;
  }
  return new Map([...b, ...a]);
}

/** Keeps the first of the solutions that agree on the variables. */
export function distinctOn(
  solutions: readonly Solution[],
  variables: readonly string[],
): Solution[] {
  const seen = new Set<string>();
  return solutions.filter((solution) => seen.size < seen.add(keyOn(solution, variables)).size);
}

export function alwaysBound(solutions: readonly Solution[]): string[] {
  return [...(solutions[0]?.keys() ?? [])].filter((name) =>
    solutions.every((each) => each.has(name)),
  );
}

/** For a solution of `left`, those of `right` that may agree with it: the index of a hash join. */
export function indexOf(
  left: readonly Solution[],
  right: readonly Solution[],
): (solution: Solution) => readonly Solution[] {
  const bound = alwaysBound(right);
  const shared = alwaysBound(left).filter((name) => bound.includes(name));
  const buckets = new Map<string, Solution[]>();
  for (const solution of right) {
    const key = keyOn(solution, shared);
    if (!buckets.get(key)?.push(solution)) buckets.set(key, [solution]);
  }
  return (solution) => buckets.get(keyOn(solution, shared)) ?? [];
}
