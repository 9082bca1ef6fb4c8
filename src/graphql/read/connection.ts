import type { GraphQLResolveInfo } from 'graphql';
import type { Place } from '../../logic/selection.js';
import type { Iri } from '../../logic/terms.js';
import type { Mode } from '../generated.js';
import { selectedNames } from '../lookahead.js';
import type { ClassModel, Model, ObjectField } from '../model/model.js';
import { type Listing, type PageInfo, pageInfoOf, pageSize, placeOf } from '../paging.js';
import type { Individual, Scope } from '../scope.js';
import { type Branches, branchesOf, brought } from './branches.js';
import type { Soon } from './individuals.js';
import { describeOrder, type OrderInput, orderKeys } from './order.js';
import { type Select, selectPages, type Window } from './pages.js';
import { rowsQuery, type Source, withoutLiterals } from './rows-query.js';
import type { Where } from './where.js';

export interface ConnectionArguments {
  readonly where?: Where | null;
  readonly orderBy?: readonly OrderInput[] | null;
  readonly mode?: Mode | null;
  readonly first?: number | null;
  readonly after?: string | null;
  readonly last?: number | null;
  readonly before?: string | null;
}

export interface Connection {
  readonly scope: Scope;
  readonly rows: readonly Place[];
  /** What the rows have brought along. */
  readonly branches: Branches | undefined;
  readonly listing: Listing;
  readonly totalCount: number;
  readonly atLeast: number | null;
  readonly complete: boolean;
  readonly pageInfo: () => PageInfo;
  /** The ids of the certain rows on all pages. */
  readonly allRows: (info: GraphQLResolveInfo) => Promise<{ ids: Iri[]; complete: boolean }>;
}

const BY_ID: Listing = { columns: 1, keys: 0, order: describeOrder([]) };

export async function classConnection(
  model: Model,
  scope: Scope,
  source: ClassModel,
  args: ConnectionArguments,
  info: GraphQLResolveInfo,
): Promise<Connection> {
  const [connection] = await connections(model, scope, source, undefined, args, info);
  return connection;
}

/** The owners that reach one field of the request at about the same time share one selection. */
export function propertyConnection(
  model: Model,
  owner: Individual,
  field: ObjectField,
  args: ConnectionArguments,
  info: GraphQLResolveInfo,
): Soon<Connection> {
  const { scope, id } = owner;
  const known = broughtConnection(owner, field, args, info);
  if (known) return known;
  const kind = JSON.stringify([field.name, args, [...selectedNames(info)]]);
  return scope.load(kind, id, (owners) => connections(model, scope, field, owners, args, info));
}

function broughtConnection(
  owner: Individual,
  field: ObjectField,
  args: ConnectionArguments,
  info: GraphQLResolveInfo,
): Connection | undefined {
  const all = brought(owner, field);
  if (!all || hasLiteral(all) || !asksForStart(args) || selectedNames(info).has('atLeast'))
    return undefined;
  const { scope } = owner;
  const rows = all.slice(0, pageSize('first', args.first, scope.limits));
  const more = { hasNextPage: rows.length < all.length, hasPreviousPage: false };
  return {
    scope,
    rows,
    branches: owner.branches?.below.get(field),
    listing: BY_ID,
    totalCount: all.length,
    atLeast: null,
    complete: true,
    pageInfo: () => pageInfoOf(rows, BY_ID, more),
    allRows: async () => ({ ids: idsOf(all), complete: true }),
  };
}

function asksForStart({ where, orderBy, mode, after, last, before }: ConnectionArguments): boolean {
  return (where ?? orderBy ?? after ?? last ?? before) == null && mode !== 'POSSIBLE';
}

function hasLiteral(rows: readonly Place[]): boolean {
  return rows.some(({ row }) => typeof row[0] !== 'string');
}

function idsOf(rows: readonly Place[]): Iri[] {
  return rows.map(({ row }) => row[0] as Iri);
}

async function connections(
  model: Model,
  scope: Scope,
  source: Source,
  owners: readonly Iri[] | undefined,
  args: ConnectionArguments,
  info: GraphQLResolveInfo,
  hasStrayLiterals = model.hasStrayLiterals,
): Promise<Connection[]> {
  const selected = selectedNames(info);
  const order = orderKeys(model, args.orderBy ?? []);
  const listing = { columns: 1, keys: order.length, order: describeOrder(order) };
  const window = windowOf(args, listing, scope, selected);
  const values = await rowsQuery(model, scope, source, args.where);
  const count = selected.has('totalCount');
  // A literal may be on a page that is not asked for, and must not be counted.
  const isNarrowed = hasStrayLiterals || (count && args.mode !== 'POSSIBLE');
  const rows = isNarrowed ? withoutLiterals(values) : values;
  const branches = branchesOf(model, info, 'connection');
  const peeks = selected.has('pageInfo');

  let complete = true;
  const select: Select = async (selection) => {
    // Sort keys are certain values, in either mode.
    const mode = selection.rows === rows ? (args.mode ?? undefined) : undefined;
    const result = await scope.select(info, selection, mode);
    complete &&= result.complete;
    return result.value;
  };
  const [pages, least] = await Promise.all([
    selectPages({ rows, owners, order, window, count, peeks, along: branches.along }, select),
    owners && selected.has('atLeast')
      ? scope.ask(info, (reasoner, asking) => reasoner.atLeast(values, owners, asking))
      : undefined,
  ]);
  // Nothing in the ontology foretells a fact that has a literal in an individual's place.
  if (!isNarrowed && pages.some((page) => hasLiteral(page.rows)))
    return connections(model, scope, source, owners, args, info, true);

  const allRows = (owner: Iri, at: GraphQLResolveInfo): ReturnType<Connection['allRows']> =>
    scope.load(JSON.stringify(rows), owner, async (given) => {
      const all = await scope.select(at, { rows, given: owners && given });
      return all.value.map((group) => ({
        ids: idsOf(group.rows),
        complete: all.complete,
      }));
    });
  return pages.map(({ rows: places, count: totalCount, ...more }, index) => ({
    scope,
    rows: places,
    branches,
    listing,
    totalCount,
    atLeast: least?.value[index] ?? null,
    complete: complete && (least?.complete ?? true),
    pageInfo: () => pageInfoOf(places, listing, more),
    allRows: (at) => allRows(owners?.[index] ?? '', at),
  }));
}

function windowOf(
  args: ConnectionArguments,
  listing: Listing,
  { limits }: Scope,
  selected: ReadonlySet<string>,
): Window {
  const [after, before] = [placeOf(args.after, listing), placeOf(args.before, listing)];
  const size = pageSize('first', args.first, limits);
  if (args.last != null || (before && args.first == null)) {
    const first = args.first == null ? Number.POSITIVE_INFINITY : size;
    return { after, before, first, last: pageSize('last', args.last, limits) };
  }
  const wantsPage = ['nodes', 'edges', 'pageInfo'].some((name) => selected.has(name));
  return { after, before, first: wantsPage ? size : Math.min(size, selected.has('node') ? 1 : 0) };
}
