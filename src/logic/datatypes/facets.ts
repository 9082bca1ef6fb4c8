import type { DataRange, Facet } from '../axioms.js';
import type { Operator } from '../rules.js';
import type { Iri } from '../terms.js';
import { textOf, valuesHold } from '../values.js';
import { ANY_LITERAL, RDF, XSD } from '../vocabulary.js';
import { compilePattern, PatternAutomaton } from './automata.js';
import { DATATYPES, denotationOf } from './datatypes.js';
import { compare, rational, subtract } from './rational.js';
import { instantOf } from './temporal.js';
import { isMoment, type Value } from './value.js';

export const PATTERN = `${XSD}pattern`;
export const LANG_RANGE = `${RDF}langRange`;

export const BOUND_FACETS: ReadonlyMap<Iri, Operator> = new Map([
  [`${XSD}minInclusive`, '>='],
  [`${XSD}minExclusive`, '>'],
  [`${XSD}maxInclusive`, '<='],
  [`${XSD}maxExclusive`, '<'],
]);

export const LENGTH_FACETS: ReadonlyMap<Iri, (length: number, limit: number) => boolean> = new Map([
  [`${XSD}length`, (length: number, limit: number) => length === limit],
  [`${XSD}minLength`, (length: number, limit: number) => length >= limit],
  [`${XSD}maxLength`, (length: number, limit: number) => length <= limit],
]);

/** Facets of our own that mean exactly what `holds` does, which no facet of OWL's does. */
export const COMPARISON_FACETS: Readonly<Record<Exclude<Operator, '!='>, Iri>> = {
  '=': 'urn:ergoql:facet:equal',
  '<': 'urn:ergoql:facet:lessThan',
  '<=': 'urn:ergoql:facet:lessThanOrEqual',
  '>': 'urn:ergoql:facet:greaterThan',
  '>=': 'urn:ergoql:facet:greaterThanOrEqual',
  contains: 'urn:ergoql:facet:contains',
  startsWith: 'urn:ergoql:facet:startsWith',
};

export const FACET_OPERATORS: ReadonlyMap<Iri, Operator> = new Map([
  ...BOUND_FACETS,
  ...Object.entries(COMPARISON_FACETS).map(
    ([operator, iri]) => [iri, operator as Operator] as const,
  ),
]);

/** How far, in seconds, a moment with no zone may be from the same clock time in UTC. */
export const ZONE_REACH = rational(14n * 3600n);

const UNIVERSAL = new Set([ANY_LITERAL, `${XSD}anyType`, `${XSD}anySimpleType`]);

export function isUniversal(datatype: Iri): boolean {
  return UNIVERSAL.has(datatype);
}

/** An unknown datatype has just the literals that are written with it. */
export function hasValue(datatype: Iri, value: Value): boolean {
  if (isUniversal(datatype)) return true;
  const type = DATATYPES.get(datatype);
  if (!type) return value.space === 'unknown' && value.datatype === datatype;
  return type.spaces.includes(value.space) && (type.has?.(value) ?? true);
}

export interface Candidate {
  readonly value: Value;
  isListed(range: DataRange & { kind: 'oneOf' }): boolean;
  /** Stands in for the value's own length. */
  readonly length?: number;
}

export function admits(range: DataRange, candidate: Candidate): boolean {
  switch (range.kind) {
    case 'datatype':
      return hasValue(range.iri, candidate.value);
    case 'restriction':
      return (
        hasValue(range.datatype, candidate.value) &&
        range.facets.every((facet) => meets(facet, candidate))
      );
    case 'oneOf':
      return candidate.isListed(range);
    case 'and':
      return range.operands.every((operand) => admits(operand, candidate));
    case 'or':
      return range.operands.some((operand) => admits(operand, candidate));
    case 'not':
      return !admits(range.operand, candidate);
  }
}

function meets({ facet, value: argument }: Facet, { value, length }: Candidate): boolean {
  const operator = FACET_OPERATORS.get(facet);
  if (operator) {
    const bound = denotationOf(argument);
    if (BOUND_FACETS.has(facet) && isIndeterminate(value, bound)) return false;
    return valuesHold(operator, value, bound);
  }
  const text = textOf(value);
  if (facet === PATTERN) {
    const automaton = compilePattern(argument.lexical);
    return text !== undefined && automaton instanceof PatternAutomaton && automaton.matches(text);
  }
  if (facet === LANG_RANGE) {
    return value.space === 'tagged' && matchesLanguage(value.language, argument.lexical);
  }
  const fits = LENGTH_FACETS.get(facet);
  if (!fits) return false;
  if ('hex' in value) return fits(length ?? value.hex.length / 2, Number(argument.lexical));
  return text !== undefined && fits(length ?? [...text].length, Number(argument.lexical));
}

/** XML Schema leaves the order open when only one moment has a zone and the two are close. */
function isIndeterminate(a: Value, b: Value): boolean {
  if (!isMoment(a) || !isMoment(b)) return false;
  if ((a.offset === undefined) === (b.offset === undefined)) return false;
  const { n, d } = subtract(instantOf(a), instantOf(b));
  return compare({ n: n < 0n ? -n : n, d }, ZONE_REACH) <= 0;
}

/** Basic filtering, RFC 4647 section 3.3.1. */
export function matchesLanguage(tag: string, range: string): boolean {
  if (range === '*') return tag !== '';
  return `${tag}-`.toLowerCase().startsWith(`${range}-`.toLowerCase());
}
