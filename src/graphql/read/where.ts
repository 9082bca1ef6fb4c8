import { ErgoqlError } from '../../logic/errors.js';
import { atom, type Condition } from '../../logic/rules.js';
import type { Iri, Variable } from '../../logic/terms.js';
import { NOTHING } from '../../logic/vocabulary.js';
import type { Model } from '../model/model.js';
import type { Scope } from '../scope.js';
import { fieldAtom, type QueryBuilder } from './query-builder.js';
import { type ValueFilter, valueConditions } from './value-filter.js';

/** Any other key is the name of a field. Null is the same as leaving a key out. */
export interface Where {
  readonly and?: readonly Where[] | null;
  readonly or?: readonly Where[] | null;
  readonly not?: Where | null;
  readonly is?: readonly Iri[] | null;
  readonly isNot?: readonly Iri[] | null;
  readonly id?: readonly string[] | null;
}

export const DEEPEST_FILTER = 64;

/** Turns a filter into conditions of one query, so that the reasoner sees it whole. */
export class WhereCompiler {
  constructor(
    private readonly model: Model,
    private readonly scope: Scope,
    private readonly builder: QueryBuilder,
  ) {}

  async conditions(where: Where, subject: Variable, depth = 0): Promise<Condition[]> {
    if (depth > DEEPEST_FILTER) {
      throw new ErgoqlError('LIMIT_EXCEEDED', `A filter nests at most ${DEEPEST_FILTER} deep.`);
    }
    const { builder } = this;
    const { and, or, not, is, isNot, id, ...fields } = where;
    const inner = (part: Where, term = subject): Promise<Condition[]> =>
      this.conditions(part, term, depth + 1);
    const conditions: Condition[] = [
      ...(is ?? []).map((iri) => atom(iri, subject)),
      ...(isNot ?? []).map((iri) => ({ ...atom(iri, subject), negated: true })),
    ];
    if (id) {
      const iris = await Promise.all(id.map((name) => this.scope.identify(name)));
      conditions.push(iris.length > 0 ? builder.oneOf(subject, iris) : atom(NOTHING, subject));
    }
    for (const [name, filter] of Object.entries<unknown>(fields)) {
      const field = this.model.fields.get(name);
      if (field === undefined || filter == null) continue;
      if (field.kind === 'data') {
        conditions.push(...valueConditions(builder, field, filter as ValueFilter, subject));
        continue;
      }
      const { some } = filter as { some?: Where | null };
      if (some == null) continue;
      const value = builder.variable();
      conditions.push(fieldAtom(field, subject, value), ...(await inner(some, value)));
    }
    for (const part of and ?? []) conditions.push(...(await inner(part)));
    if (or) {
      const branches: Condition[][] = [];
      for (const part of or) branches.push(await inner(part));
      conditions.push(...builder.anyOf(subject, branches));
    }
    if (not) {
      const condition = builder.view(subject, [await inner(not)]);
      conditions.push({ kind: 'identified', term: subject }, { kind: 'not', condition });
    }
    return conditions;
  }
}
