import type { GraphQLResolveInfo } from 'graphql';
import { atom } from '../../logic/rules.js';
import type { Place } from '../../logic/selection.js';
import { type Iri, isLiteral, type Literal } from '../../logic/terms.js';
import { THING } from '../../logic/vocabulary.js';
import type { Explanation } from '../../reasoning/reasoner.js';
import { inLanguage, matchesLanguage } from '../languages.js';
import type { ClassModel, DataField, Model } from '../model/model.js';
import { jsonOf } from '../scalars.js';
import type { Individual, Scope } from '../scope.js';
import { branchesOf, brought } from './branches.js';
import { pathQuery } from './order.js';
import { queryOf, ROW } from './query-builder.js';
import { plainRows } from './rows-query.js';

/** What came along is given at once, which spares the executor a promise for each value. */
export type Soon<Value> = Value | Promise<Value>;

/** The individual seen as a class's type; null unless it is certainly a member. */
export function viewAs(
  model: Model,
  individual: Individual,
  type: ClassModel,
  info: GraphQLResolveInfo,
): Soon<Individual | null> {
  const { scope, id } = individual;
  const rows = brought(individual, type);
  if (rows) return viewOf(individual, rows, individual.branches?.below.get(type));
  return scope.load(`member ${type.iri}`, id, async (given) => {
    const branches = branchesOf(model, info, 'individual');
    const fetch = { rows: plainRows(type), given, limit: 1, along: branches.along };
    const { value } = await scope.select(info, fetch);
    return value.map((group, at) => viewOf({ scope, id: given[at] }, group.rows, branches));
  });
}

function viewOf(
  { scope, id }: Individual,
  [member]: readonly Place[],
  branches: Individual['branches'],
): Individual | null {
  return member ? { scope, id, branches, along: member.along } : null;
}

export async function lookUp(
  model: Model,
  scope: Scope,
  name: string,
  type: ClassModel,
  info: GraphQLResolveInfo,
): Promise<Individual | null> {
  return viewAs(model, { scope, id: await scope.identify(name) }, type, info);
}

/** The certain classes that the schema shows, in the order of their GraphQL names. */
export function typesOf(
  model: Model,
  { scope, id }: Individual,
  info: GraphQLResolveInfo,
): Promise<Iri[]> {
  return scope.load('types', id, async (ids) => {
    const { value } = await scope.ask(info, (reasoner, asking) => reasoner.typesOf(ids, asking));
    return value.map((iris = []) =>
      iris
        .flatMap((iri) => (iri === THING ? [] : (model.classes.get(iri) ?? [])))
        .sort((a, b) => (a.name < b.name ? -1 : 1))
        .map(({ iri }) => iri),
    );
  });
}

/** `use` gets them in ascending order. An annotation's values may be IRIs, which are left out. */
function withValues<Result>(
  individual: Individual,
  field: DataField,
  info: GraphQLResolveInfo,
  use: (values: Literal[]) => Result,
): Soon<Result> {
  const { scope, id } = individual;
  const finish = (rows: readonly Place[]): Result =>
    use(rows.map(({ row }) => row[0]).filter(isLiteral));
  const rows = brought(individual, field);
  if (rows) return finish(rows);
  const loading = scope.load(`values ${field.name}`, id, async (given) => {
    const { value } = await scope.select(info, { rows: pathQuery([field]), given });
    return value.map((group) => group.rows);
  });
  return loading.then(finish);
}

export function dataValue(
  individual: Individual,
  field: DataField,
  lang: string | null | undefined,
  info: GraphQLResolveInfo,
): Soon<unknown> {
  return withValues(individual, field, info, (values) => {
    const wanted = lang == null ? values : values.filter((value) => matchesLanguage(value, lang));
    const json = wanted.map((value) => jsonOf(value, field.scalar));
    return field.single ? (json[0] ?? null) : json;
  });
}

export function labelOf(
  { label }: Model,
  individual: Individual,
  lang: string | null | undefined,
  info: GraphQLResolveInfo,
): Soon<string | null> {
  return withValues(individual, label, info, (all) => inLanguage(all, lang ?? '')?.lexical ?? null);
}

export async function whyMember(
  { scope, id }: Individual,
  iri: Iri,
  info: GraphQLResolveInfo,
): Promise<Explanation> {
  const query = queryOf([ROW], [atom(iri, ROW)]);
  const { value } = await scope.ask(info, (reasoner, asking) =>
    reasoner.explain(query, [id], asking),
  );
  return value;
}
