import { byIdentity } from '../../logic/recent.js';
import { atom, type Condition, type Query, type Rule } from '../../logic/rules.js';
import type { ClassModel, Model, ObjectField } from '../model/model.js';
import type { Scope } from '../scope.js';
import { fieldAtom, OWNER, QueryBuilder, queryOf, ROW } from './query-builder.js';
import { type Where, WhereCompiler } from './where.js';

const HAS_ID: Condition = { kind: 'identified', term: ROW };

/** A class's members, or a property's values. */
export type Source = ClassModel | ObjectField;

/** The rows of a source that meet a filter. Those of a property have the owner as first column. */
export async function rowsQuery(
  model: Model,
  scope: Scope,
  source: Source,
  where: Where | null | undefined,
): Promise<Query> {
  if (where == null) return plainRows(source);
  const builder = new QueryBuilder();
  const filter = await new WhereCompiler(model, scope, builder).conditions(where, ROW);
  return filtered(source, filter, builder.helpers);
}

export const plainRows = byIdentity((source: Source): Query => filtered(source, [], []));

function filtered(source: Source, filter: readonly Condition[], helpers: readonly Rule[]): Query {
  if (!('kind' in source)) return queryOf([ROW], [atom(source.iri, ROW), ...filter], helpers);
  const body = [fieldAtom(source, OWNER, ROW), ...(source.mixed ? [HAS_ID] : []), ...filter];
  return queryOf([OWNER, ROW], body, helpers);
}

/** Narrows a query of `rowsQuery`'s. A literal has no id, so it cannot be a node. */
export function withoutLiterals({ variables, rules: [rule, ...helpers] }: Query): Query {
  return { variables, rules: [{ ...rule, body: [...rule.body, HAS_ID] }, ...helpers] };
}
