import type { GraphQLResolveInfo } from 'graphql';
import type { Place } from '../../logic/selection.js';
import type { Constant } from '../../logic/terms.js';
import type { ReasonerTerm, Resolvers } from '../generated.js';
import { hasDirectives, selectedFields } from '../lookahead.js';
import type { PageInfo } from '../paging.js';
import type { Scope } from '../scope.js';

export interface RowPage {
  readonly scope: Scope;
  readonly variables: readonly string[];
  readonly rows: readonly Place[];
  readonly totalCount: number;
  readonly pageInfo: PageInfo;
  readonly complete: boolean;
}

/** Below this many rows the executor's own walk costs too little to matter. */
const MANY_ROWS = 200;

/** A cell is null where SPARQL leaves a variable unbound. */
interface Row {
  readonly row: readonly (Constant | null)[];
}

export function valuesOf(place: Place): string[];
export function valuesOf(place: Row): (string | null)[];
export function valuesOf({ row }: Row): (string | null)[] {
  return row.map((term) => (term === null || typeof term === 'string' ? term : term.lexical));
}

export function termOf(term: Constant): ReasonerTerm {
  if (typeof term === 'string') return { id: term };
  return { value: term.lexical, datatype: term.datatype, language: term.language };
}

/** The executor spends microseconds on each value, so plain `rows { values }` goes around it. */
export function resolveRows<Each extends Row>(
  { scope, rows }: { scope: Scope; rows: readonly Each[] },
  info: GraphQLResolveInfo,
): readonly Each[] {
  if (rows.length < MANY_ROWS || !scope.report.applied || hasDirectives(info)) return rows;
  const fields = selectedFields(info);
  if (fields.some((field) => field.alias || field.name.value !== 'values')) return rows;
  const finished = rows.map((place) => ({ values: valuesOf(place) }));
  scope.report.splice(finished, info);
  return [];
}

export const rowResolvers: Resolvers = {
  ReasonerAnswer: {
    rows: (page, _args, _context, info) => resolveRows(page, info),
  },
  ReasonerRow: {
    values: (place) => valuesOf(place),
    terms: ({ row }) => row.map(termOf),
  },
};
