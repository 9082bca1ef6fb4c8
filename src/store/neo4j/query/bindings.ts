import type { DataRange, Facet } from '../../../logic/axioms.js';
import { denotationOf } from '../../../logic/datatypes/datatypes.js';
import { BOUND_FACETS, FACET_OPERATORS, isUniversal } from '../../../logic/datatypes/facets.js';
import { isMoment } from '../../../logic/datatypes/value.js';
import { filled } from '../../../logic/placeholders.js';
import { sampleValues } from '../../../logic/ranges.js';
import type { Constant, Iri } from '../../../logic/terms.js';
import { and, not, or, type Parameters } from '../cypher.js';
import { CODED, codedText, type Form, inexact, type Order, PLAIN, type Test } from '../forms.js';

/** What stands for a variable in Cypher. It is never null. */
export interface Binding {
  readonly text: string;
  /** The variable of Cypher's that the text needs. */
  readonly root: string;
  /** Missing for a node. */
  readonly value?: ValueType;
}

export interface ValueType {
  readonly form: Form;
  readonly datatypes: readonly Iri[];
}

export function named(name: string, value?: ValueType): Binding {
  return { text: name, root: name, value };
}

export function orderOf({ form }: ValueType): Order {
  if (!form.order) inexact();
  return form.order;
}

/** Brings bindings to one form, so that they can be compared or be one column. */
export function unified(bindings: readonly Binding[]): Binding[] {
  const types = bindings.flatMap((binding) => binding.value ?? []);
  if (types.length === 0) return [...bindings];
  const isUniform = types.every(({ form }) => form.name === types[0].form.name);
  const isCodable = types.every(({ form }) => form === PLAIN || form === CODED);
  if (types.length < bindings.length || !(isUniform || isCodable)) inexact();
  const datatypes = [...new Set(types.flatMap((type) => type.datatypes))];
  const value = { form: isUniform ? types[0].form : CODED, datatypes };
  return bindings.map(({ text, root }, at) => {
    return { text: !isUniform && types[at].form === PLAIN ? codedText(text) : text, root, value };
  });
}

/** `=` is identity; the other tests hold of literals only. */
export function comparison(test: Test, left: Binding, right: Binding): string {
  if (!left.value && !right.value && test === '=') return `${left.text} = ${right.text}`;
  if (!left.value || !right.value) return 'false';
  const [a, b] = unified([left, right]);
  const order = orderOf(a.value as ValueType);
  if (test !== '=') return order.holdsBetween(test, a.text, b.text);
  return `${order.identity(a.text)} = ${order.identity(b.text)}`;
}

/** A placeholder gets into a range only as the bound of a comparison. */
export function filledRange(range: DataRange, args: readonly Constant[]): DataRange {
  if (range.kind !== 'restriction') return range;
  const facets = range.facets.map(({ facet, value }) => ({ facet, value: filled(value, args) }));
  return { ...range, facets };
}

export function rangeTest(range: DataRange, binding: Binding, parameters: Parameters): string {
  const { text, value } = binding;
  if (!value) return 'false';
  switch (range.kind) {
    case 'datatype':
      return datatypeTest(range.iri, value);
    case 'oneOf':
      return orderOf(value).isOneOf(text, range.values, parameters);
    case 'not':
      return not(rangeTest(range.operand, binding, parameters));
    case 'restriction': {
      const facetTest = (facet: Facet): string =>
        orderOf(value).holds(testOf(facet), text, facet.value, parameters);
      return and([datatypeTest(range.datatype, value), ...range.facets.map(facetTest)]);
    }
    default: {
      const tests = range.operands.map((operand) => rangeTest(operand, binding, parameters));
      return range.kind === 'and' ? and(tests) : or(tests);
    }
  }
}

/** XML Schema's own bounds leave some moments unordered, and patterns and lengths are not Cypher's. */
function testOf({ facet, value }: Facet): Test {
  const operator = FACET_OPERATORS.get(facet);
  const isPartial = BOUND_FACETS.has(facet) && isMoment(denotationOf(value));
  if (!operator || operator === '!=' || isPartial) inexact();
  return operator;
}

/** Decided by the datatypes that the stored values are written with, which must all agree. */
function datatypeTest(iri: Iri, { datatypes }: ValueType): string {
  if (isUniversal(iri)) return 'true';
  const wanted: DataRange = { kind: 'datatype', iri };
  const meets = (range: DataRange): boolean =>
    datatypes.some((own) => sampleValues([{ kind: 'datatype', iri: own }, range], 1).length > 0);
  if (!meets({ kind: 'not', operand: wanted })) return 'true';
  if (!meets(wanted)) return 'false';
  inexact();
}
