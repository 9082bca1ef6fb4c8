import type { Fact } from '../../logic/facts.js';
import { printFact } from '../../logic/print.js';
import type { Place } from '../../logic/selection.js';
import type { Names } from '../../syntax/names.js';
import type { Resolvers } from '../generated.js';
import { pageInfoOf, pageSize, placeOf } from '../paging.js';
import { termOf } from './rows.js';

const LISTING = { columns: 1, keys: 0, order: 'conflicts' };

export interface Conflict {
  readonly facts: readonly (Fact & { readonly text: string })[];
  /** Its facts on one line. */
  readonly text: string;
}

/** Conflicts and their facts, in the order of their texts. */
export function inOrder(conflicts: readonly (readonly Fact[])[], names: Names): Conflict[] {
  const shorten = (iri: string): string => names.shorten(iri);
  const byText = (a: { text: string }, b: { text: string }): number =>
    Number(a.text > b.text) - Number(a.text < b.text);
  return conflicts
    .map((set) => set.map((fact) => ({ ...fact, text: printFact(fact, shorten) })).sort(byText))
    .map((facts) => ({ facts, text: facts.map(({ text }) => text).join(' ') }))
    .sort(byText);
}

export const conflictResolvers: Resolvers = {
  Reasoner: {
    async conflicts(scope, { first, after: cursor }, _context, info) {
      const size = pageSize('first', first, scope.limits);
      const after = placeOf(cursor, LISTING);
      const { value, complete } = await scope.ask(info, (reasoner, asking) =>
        reasoner.conflicts(asking),
      );
      const rest = inOrder(value, scope.names).filter(({ text }) => !after || text > after.row[0]);
      const page = rest.slice(0, size);
      const places = page.map(({ text }): Place => ({ row: [text], keys: [] }));
      const more = { hasNextPage: rest.length > size, hasPreviousPage: after !== undefined };
      const sets = page.map(({ facts }) => ({
        facts: facts.map(({ text, predicate, args, negated = false }) => ({
          text,
          predicate,
          args: args.map(termOf),
          negated,
        })),
      }));
      const pageInfo = pageInfoOf(places, LISTING, more);
      return { sets, totalCount: value.length, pageInfo, complete };
    },
  },
};
