import type { Condition, Rule } from '../../logic/rules.js';
import { isVariable, type Term } from '../../logic/terms.js';
import { mapTerms } from '../normal/clauses.js';
import { reachable } from '../normal/graph.js';
import { variablesIn } from './translate.js';

export function mapCondition(condition: Condition, map: (term: Term) => Term): Condition {
  if (condition.kind !== 'not') return mapTerms(condition, map);
  return { kind: 'not', condition: mapCondition(condition.condition, map) };
}

export function renamed(condition: Condition, names: ReadonlyMap<string, Term>): Condition {
  return mapCondition(condition, (term) => (isVariable(term) && names.get(term.name)) || term);
}

/** The rule's body, with its head's arguments called by the columns' names. */
export function onColumns({ head: [head], body }: Rule, columns: readonly Term[]): Condition[] {
  const names = new Map<string, Term>();
  const equalities = head.args.flatMap((right, index): Condition[] => {
    if (!isVariable(right) || names.has(right.name))
      return [{ kind: 'compare', operator: '=', left: columns[index], right }];
    names.set(right.name, columns[index]);
    return [];
  });
  return [...body, ...equalities].map((condition) => renamed(condition, names));
}

/** Groups the conditions that share variables other than the known ones. */
export function partsOf(body: readonly Condition[], known: ReadonlySet<string>): Condition[][] {
  const own = (condition: Condition): string[] =>
    variablesIn([condition]).filter((name) => !known.has(name));
  const left = new Set(body);
  const parts: Condition[][] = [];
  for (const first of left) {
    const part = reachable([first], (near) =>
      body.filter((other) => own(other).some((name) => own(near).includes(name))),
    );
    for (const condition of part) left.delete(condition);
    parts.push([...part]);
  }
  return parts;
}
