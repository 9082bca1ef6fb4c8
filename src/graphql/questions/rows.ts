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

export function valuesOf({ row }: Place): string[] {
  return row.map((term) => (typeof term === 'string' ? term : term.lexical));
}

function termOf(term: Constant): ReasonerTerm {
  if (typeof term === 'string') return { id: term };
  return { value: term.lexical, datatype: term.datatype, language: term.language };
}

/** The executor spends microseconds on each value, so plain `rows { values }` goes around it. */
function resolveRows({ scope, rows }: RowPage, info: GraphQLResolveInfo): readonly Place[] {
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
    values: valuesOf,
    terms: ({ row }) => row.map(termOf),
  },
};
