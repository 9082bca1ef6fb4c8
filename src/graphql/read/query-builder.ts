import {
  ANSWER,
  type Atom,
  atom,
  type Condition,
  type Query,
  type Rule,
} from '../../logic/rules.js';
import { type Constant, type Term, type Variable, variable } from '../../logic/terms.js';
import { NOTHING, THING } from '../../logic/vocabulary.js';
import type { FieldModel } from '../model/model.js';

/** The row's individual. */
export const ROW = variable('x');
/** The individual whose property the rows are values of. */
export const OWNER = variable('owner');

export function fieldAtom(field: FieldModel, owner: Term, value: Term): Atom {
  const inverse = field.kind === 'object' && field.inverse;
  return inverse ? atom(field.iri, value, owner) : atom(field.iri, owner, value);
}

export function queryOf(
  columns: readonly Variable[],
  body: readonly Condition[],
  helpers: readonly Rule[] = [],
): Query {
  const rule = { head: [atom(ANSWER, ...columns)], body };
  return { variables: columns.map(({ name }) => name), rules: [rule, ...helpers] };
}

/** Numbers variables and helper predicates in order, so that equal requests give equal queries. */
export class QueryBuilder {
  readonly helpers: Rule[] = [];
  private count = 0;

  variable(): Variable {
    return variable(`v${++this.count}`);
  }

  /** An atom of a new predicate that holds of `subject` when one of the branches does. */
  view(subject: Variable, branches: readonly (readonly Condition[])[]): Atom {
    if (branches.length === 0) return atom(NOTHING, subject);
    const head = atom(`urn:ergoql:query:h${++this.count}`, subject);
    for (const branch of branches) {
      const bound = branch.some((part) => part.kind === 'atom' && part.args.includes(subject));
      this.helpers.push({ head: [head], body: bound ? branch : [atom(THING, subject), ...branch] });
    }
    return head;
  }

  anyOf(subject: Variable, branches: readonly (readonly Condition[])[]): readonly Condition[] {
    return branches.length === 1 ? branches[0] : [this.view(subject, branches)];
  }

  /** A table of the constants, which joins faster than a branch for each. There must be some. */
  oneOf(subject: Variable, constants: readonly Constant[]): Condition {
    if (constants.length === 1) {
      return { kind: 'compare', operator: '=', left: subject, right: constants[0] };
    }
    const name = `urn:ergoql:query:h${++this.count}`;
    for (const constant of constants) this.helpers.push({ head: [atom(name, constant)], body: [] });
    return atom(name, subject);
  }
}
