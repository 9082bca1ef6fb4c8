import type { GraphQLResolveInfo } from 'graphql';
import { atom } from '../../logic/rules.js';
import { type Constant, type Iri, isLiteral } from '../../logic/terms.js';
import { THING } from '../../logic/vocabulary.js';
import type { Explanation } from '../../reasoning/reasoner.js';
import { inLanguage, matchesLanguage } from '../languages.js';
import type { ClassModel, DataField, Model } from '../model/model.js';
import { jsonOf } from '../scalars.js';
import type { Individual, Scope } from '../scope.js';
import { pathQuery } from './order.js';
import { queryOf, ROW } from './query-builder.js';

/** The individual seen as a class's type; null unless it is certainly a member. */
export async function viewAs(
  individual: Individual,
  { iri }: ClassModel,
  info: GraphQLResolveInfo,
): Promise<Individual | null> {
  const { scope, id } = individual;
  const member = await scope.load(`member ${iri}`, id, async (given) => {
    const rows = queryOf([ROW], [atom(iri, ROW)]);
    const { value } = await scope.select(info, { rows, given, limit: 1 });
    return value.map((group) => group.rows.length > 0);
  });
  return member ? individual : null;
}

export async function lookUp(
  scope: Scope,
  name: string,
  type: ClassModel,
  info: GraphQLResolveInfo,
): Promise<Individual | null> {
  return viewAs({ scope, id: await scope.identify(name) }, type, info);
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

/** In ascending order. An annotation's values may be IRIs. */
export function valuesOf(
  { scope, id }: Individual,
  field: DataField,
  info: GraphQLResolveInfo,
): Promise<Constant[]> {
  return scope.load(`values ${field.name}`, id, async (given) => {
    const { value } = await scope.select(info, { rows: pathQuery([field]), given });
    const groups = value.map((group) => group.rows.map(({ row }) => row[0]));
    return groups.map((values) => values.filter(isLiteral));
  });
}

export async function dataValue(
  individual: Individual,
  field: DataField,
  lang: string | null | undefined,
  info: GraphQLResolveInfo,
): Promise<unknown> {
  const json = (await valuesOf(individual, field, info))
    .filter((value) => lang == null || (isLiteral(value) && matchesLanguage(value, lang)))
    .map((value) => (isLiteral(value) ? jsonOf(value, field.scalar) : value));
  return field.single ? (json[0] ?? null) : json;
}

export async function labelOf(
  { label }: Model,
  individual: Individual,
  lang: string | null | undefined,
  info: GraphQLResolveInfo,
): Promise<string | null> {
  const values = await valuesOf(individual, label, info);
  return inLanguage(values.filter(isLiteral), lang ?? '')?.lexical ?? null;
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
