import { badInput } from '../../logic/errors.js';
import type { Comparison, Condition, Operator } from '../../logic/rules.js';
import { type Literal, literal, type Term, type Variable } from '../../logic/terms.js';
import { XSD } from '../../logic/vocabulary.js';
import { type InputValue, literalFor } from '../input-values.js';
import { literalFromParts, spelledLiteral } from '../literals.js';
import type { DataField } from '../model/model.js';
import { fieldAtom, type QueryBuilder } from './query-builder.js';

const OPERATORS = {
  eq: '=',
  lt: '<',
  lte: '<=',
  gt: '>',
  gte: '>=',
  contains: 'contains',
  startsWith: 'startsWith',
} as const satisfies Record<string, Operator>;

export type ValueFilter = { readonly [Key in keyof typeof OPERATORS]?: InputValue | null } & {
  readonly in?: readonly InputValue[] | null;
  readonly lang?: string | null;
};

/** Ways to meet a test, each a conjunction. */
type Ways = readonly (readonly Condition[])[];

/** Some one value of the field meets every test of the filter. */
export function valueConditions(
  builder: QueryBuilder,
  field: DataField,
  filter: ValueFilter,
  subject: Variable,
): readonly Condition[] {
  const value = builder.variable();
  if (filter.lang != null && filter.eq == null && filter.in == null) {
    throw badInput(`In the filter on "${field.name}", "lang" needs "eq" or "in" beside it.`);
  }
  const equalsAny = (inputs: readonly InputValue[]): Ways => {
    const { lang: language } = filter;
    if (language == null && field.tagged) return inputs.map((text) => sameText(value, `${text}`));
    const constants = inputs.flatMap((input) =>
      language == null ? readings(field, input) : [tagged(input, language)],
    );
    // Only strings are equal exactly when they are identical, as a join needs.
    const joinable = constants.length > 0 && constants.every((c) => c.datatype === `${XSD}string`);
    if (joinable) return [[builder.oneOf(value, constants)]];
    return constants.map((constant) => [compare(value, '=', constant)]);
  };
  const tests: Ways[] = filter.in == null ? [] : [equalsAny(filter.in)];
  for (const [key, operator] of Object.entries(OPERATORS)) {
    const input = filter[key as keyof typeof OPERATORS];
    if (input == null) continue;
    const onText = operator === 'contains' || operator === 'startsWith';
    const constants = onText ? [literal(`${input}`)] : readings(field, input);
    tests.push(
      key === 'eq' ? equalsAny([input]) : constants.map((c) => [compare(value, operator, c)]),
    );
  }
  const branches = tests.reduce(
    (sofar, ways) => sofar.flatMap((branch) => ways.map((way) => [...branch, ...way])),
    [[fieldAtom(field, subject, value)]],
  );
  return builder.anyOf(subject, branches);
}

/** With no datatype to go by, a string also stands for the number or date that it spells. */
function readings(field: DataField, input: InputValue): Literal[] {
  const untyped = field.datatype === undefined && field.scalar === 'LiteralValue';
  const spelled = untyped && typeof input === 'string' ? spelledLiteral(input) : undefined;
  return [literalFor(field, input), ...(spelled ? [spelled] : [])];
}

function tagged(input: InputValue, language: string): Literal {
  const value = typeof input === 'object' ? input.lexical : `${input}`;
  return literalFromParts({ value, language });
}

/** Each starts with the other, which holds whatever the value's language tag is. */
function sameText(value: Variable, text: string): Condition[] {
  return [compare(value, 'startsWith', literal(text)), compare(literal(text), 'startsWith', value)];
}

function compare(left: Term, operator: Operator, right: Term): Comparison {
  return { kind: 'compare', operator, left, right };
}
