import type { Place } from '../../logic/selection.js';
import type { SparqlQuery } from '../../logic/sparql.js';
import type { Select } from '../../reasoning/sparql/algebra.js';
import { type SparqlRow, sparqlPage } from '../../reasoning/sparql/page.js';
import { parseSparql } from '../../syntax/sparql/index.js';
import type { Resolvers } from '../generated.js';
import { selectedNames } from '../lookahead.js';
import { limitFor, pageInfoOf, pageSize, placeOf } from '../paging.js';
import { type RowPage, resolveRows, termOf, valuesOf } from './rows.js';

export interface SparqlRowPage extends Omit<RowPage, 'rows'> {
  readonly form: SparqlQuery['form'];
  readonly rows: readonly SparqlRow[];
}

/** Stands for an unbound variable in a cursor. No individual has this IRI. */
const UNBOUND = '';

function toPlace({ row, keys }: SparqlRow): Place {
  return { row: [...row, ...keys].map((cell) => cell ?? UNBOUND), keys: [] };
}

function fromPlace({ row }: Place, width: number): SparqlRow {
  const cells = row.map((cell) => (cell === UNBOUND ? null : cell));
  return { row: cells.slice(0, width), keys: cells.slice(width) };
}

export const sparqlResolvers: Resolvers = {
  Reasoner: {
    async sparql(scope, args, _context, info) {
      const query = await parseSparql(args.query, scope.names);
      const { form, variables } = query;
      const order = query.order.map(
        ({ variable, descending }) => (descending ? '-' : '') + variable,
      );
      const listing = { columns: variables.length + order.length, keys: 0, order: order.join() };
      const size = pageSize('first', args.first, scope.limits);
      const place = placeOf(args.after, listing);
      const after = place && fromPlace(place, variables.length);
      const count = selectedNames(info).has('totalCount');
      const select: Select = (selection) => scope.select(info, selection);
      const request = { after, limit: limitFor(size), count };
      const page = await sparqlPage(query, request, select, scope.deadline);
      if (page.gap) scope.report.noteGaps([page.gap], info);
      const rows = page.rows.slice(0, size);
      const more = { hasNextPage: page.rows.length > size, hasPreviousPage: after !== undefined };
      const ends = [...rows.slice(0, 1), ...rows.slice(-1)].map(toPlace);
      const pageInfo = pageInfoOf(ends, listing, more);
      return {
        scope,
        form,
        variables,
        rows,
        totalCount: page.count ?? 0,
        pageInfo,
        complete: page.complete,
      };
    },
  },
  ReasonerSparqlAnswer: {
    rows: (page, _args, _context, info) => resolveRows(page, info),
  },
  ReasonerSparqlRow: {
    values: valuesOf,
    terms: ({ row }) => row.map((term) => (term === null ? null : termOf(term))),
  },
};
