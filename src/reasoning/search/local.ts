import { type Predicate, predicate } from '../../logic/facts.js';
import { type Edge, OBJECT } from '../normal/clauses.js';
import { termsIn } from './coded.js';
import type { CodedClause, CodedConclusion, CodedPremise } from './problem.js';

/** The binary predicate numbered `p`, read forwards, is the role `2p`, and backwards `2p + 1`. */
export type Role = number;

export function inverseOf(role: Role): Role {
  return role ^ 1;
}

/** The class of every object. */
export const ANY = 0;

/** Guards, read as classes. */
export const GUARDS = {
  named: predicate('urn:ergoql:aux:guard:named', 1),
  individual: predicate('urn:ergoql:aux:guard:individual', 1),
  root: predicate('urn:ergoql:aux:guard:root', 1),
} as const;

/** Classes of an object, classes of its neighbour, and roles from the first to the second. */
export interface PairAtoms {
  readonly here: readonly number[];
  readonly there: readonly number[];
  readonly roles: readonly Role[];
}

/** A clause about one object, if its body has no role, and otherwise about two neighbours. */
export interface LocalClause {
  readonly body: PairAtoms;
  readonly head: PairAtoms;
}

/** Gives predicates small numbers, and with them reads clauses as local ones. */
export class Numbering {
  readonly predicates: Predicate[] = [OBJECT];
  private readonly numbers = new Map([[OBJECT, ANY]]);

  of(key: Predicate): number {
    let number = this.numbers.get(key);
    if (number === undefined) {
      number = this.predicates.push(key) - 1;
      this.numbers.set(key, number);
    }
    return number;
  }

  role({ predicate: key, inverse }: Edge): Role {
    return 2 * this.of(key) + Number(inverse);
  }

  /** The clause as seen from each of its variables; undefined if it is not local. */
  local(clause: CodedClause): LocalClause[] | undefined {
    const terms = [...new Set(termsIn(clause))];
    if (terms.length === 0 || terms.length > 2 || terms.some((term) => term >= 0)) return undefined;
    const views: LocalClause[] = [];
    for (const here of terms) {
      const [body, head] = [this.atoms(clause.body, here), this.atoms(clause.head, here)];
      if (!body || !head || (terms.length === 2 && body.roles.length === 0)) return undefined;
      views.push({ body, head });
    }
    return views;
  }

  private atoms(
    parts: readonly (CodedPremise | CodedConclusion)[],
    centre: number,
  ): PairAtoms | undefined {
    const [here, there, roles]: number[][] = [[], [], []];
    for (const part of parts) {
      const key = predicateOf(part);
      const [first, second] = part.args;
      if (key === undefined) return undefined;
      if (part.args.length === 1) (first === centre ? here : there).push(this.of(key));
      else if (part.args.length !== 2 || first === second) return undefined;
      else roles.push(this.role({ predicate: key, inverse: first !== centre }));
    }
    return { here, there, roles };
  }
}

function predicateOf(part: CodedPremise | CodedConclusion): Predicate | undefined {
  if (part.kind === 'atom') return part.predicate;
  return part.kind in GUARDS ? GUARDS[part.kind as keyof typeof GUARDS] : undefined;
}

export function hasAll(set: ReadonlySet<number>, items: readonly number[]): boolean {
  return items.every((item) => set.has(item));
}

export function hasSome(set: ReadonlySet<number>, items: readonly number[]): boolean {
  return items.some((item) => set.has(item));
}

export function keyOf(set: Iterable<number>): string {
  return [...set].sort((a, b) => a - b).join();
}
