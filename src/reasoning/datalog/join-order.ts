import type { Relation } from './relation.js';

/** An atom whose terms are numbered. */
export interface Candidate {
  readonly relation: Relation;
  readonly registers: readonly number[];
}

/** For each register that has a value, about how many values it takes. */
type Spreads = Map<number, number>;

const STARTS_TRIED = 6;

/**
 * Orders atoms so that few partial matches arise. From each of the most promising first atoms it
 * takes the one with the least fan-out next, by the estimates of Selinger and others (1979).
 * `isLocal` tells the registers that occur in one atom only, of which one value is enough.
 * Each of `functions` binds its first register once the others are bound.
 */
export function orderAtoms<Atom extends Candidate>(
  atoms: readonly Atom[],
  bound: Iterable<number>,
  isLocal: (register: number) => boolean,
  functions: readonly (readonly number[])[],
): readonly Atom[] {
  if (atoms.length < 2) return atoms;
  const known: Spreads = new Map();
  for (const register of bound) known.set(register, 1);

  function fanOut({ relation, registers }: Atom, spreads: Spreads): number {
    let matches = relation.size;
    let isTest = true;
    registers.forEach((register, column) => {
      const spread = spreads.get(register);
      if (spread !== undefined) matches /= Math.max(spread, relation.rows.spread(column));
      else if (!isLocal(register)) isTest = false;
    });
    return isTest ? Math.min(1, matches) : matches;
  }

  function greedy(first: Atom): { order: Atom[]; cost: number } {
    const spreads = new Map(known);
    const rest = new Set(atoms);
    const order: Atom[] = [];
    let matches = 1;
    let cost = 0;
    for (let atom: Atom | undefined = first; atom; ) {
      const { relation, registers }: Atom = atom;
      // Estimates below one match are too often wrong to make what follows look free.
      matches = Math.max(1, matches * fanOut(atom, spreads));
      cost += matches;
      registers.forEach((register, column) => {
        const spread = relation.rows.spread(column);
        spreads.set(register, Math.min(spread, spreads.get(register) ?? spread));
      });
      applyFunctions(functions, spreads);
      order.push(atom);
      rest.delete(atom);
      atom = least(rest, (next) => fanOut(next, spreads));
    }
    return { order, cost };
  }

  const starts = atoms.toSorted((a, b) => fanOut(a, known) - fanOut(b, known));
  return least(starts.slice(0, STARTS_TRIED).map(greedy), ({ cost }) => cost)?.order ?? atoms;
}

function applyFunctions(functions: readonly (readonly number[])[], spreads: Spreads): void {
  for (let count = 0; count < spreads.size; ) {
    count = spreads.size;
    for (const [output, ...inputs] of functions) {
      if (spreads.has(output) || !inputs.every((input) => spreads.has(input))) continue;
      spreads.set(output, Math.max(1, ...inputs.map((input) => spreads.get(input) ?? 1)));
    }
  }
}

function least<Item>(items: Iterable<Item>, measure: (item: Item) => number): Item | undefined {
  let best: Item | undefined;
  let bestMeasure = 0;
  for (const item of items) {
    const value = measure(item);
    if (best === undefined || value < bestMeasure) [best, bestMeasure] = [item, value];
  }
  return best;
}
