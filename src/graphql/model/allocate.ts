import { shortHash } from './spelling.js';

export interface Wish {
  /** Tells the wisher from all others. */
  readonly key: string;
  /** The name wished for in each round; undefined sits a round out. */
  readonly names: readonly (string | undefined)[];
}

/**
 * Gives each wisher a name that is not yet `taken`, and adds it there. In each round, a name goes
 * to its only wisher; rivals all move on to their next wish, and at last to one with a hash of
 * their key. So the outcome does not depend on the order of the wishes.
 */
export function allocate(wishes: readonly Wish[], taken: Set<string>): string[] {
  const granted: string[] = new Array(wishes.length);
  let waiting = wishes.map((_, index) => index);
  for (let round = 0; waiting.length > 0; round++) {
    const names = waiting.map((index) => wishedIn(wishes[index], round));
    const rivals = new Map<string | undefined, number>();
    for (const name of names) rivals.set(name, (rivals.get(name) ?? 0) + 1);
    waiting = waiting.filter((index, position) => {
      const name = names[position];
      if (name === undefined || taken.has(name) || rivals.get(name) !== 1) return true;
      taken.add(name);
      granted[index] = name;
      return false;
    });
  }
  return granted;
}

function wishedIn({ key, names }: Wish, round: number): string | undefined {
  if (round < names.length) return names[round];
  return `${names.findLast(Boolean)}_${shortHash(`${round - names.length} ${key}`)}`;
}
