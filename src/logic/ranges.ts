import type { DataRange, Facet } from './axioms.js';
import { compilePattern } from './datatypes/automata.js';
import { type Cell, cellOf, type Mentions, naturals, singleton } from './datatypes/cells.js';
import { DATATYPES, denotationOf, readLiteral, spell } from './datatypes/datatypes.js';
import {
  admits,
  BOUND_FACETS,
  COMPARISON_FACETS,
  FACET_OPERATORS,
  isUniversal,
  LANG_RANGE,
  LENGTH_FACETS,
  PATTERN,
} from './datatypes/facets.js';
import { durationCells, floatCells, momentCells, realCells } from './datatypes/line-cells.js';
import { PatternFault } from './datatypes/pattern-syntax.js';
import { MOMENT_SPACES } from './datatypes/temporal.js';
import { binaryCells, RangeTooHard, textCells } from './datatypes/text-cells.js';
import { isFloating, isMoment, type Space } from './datatypes/value.js';
import { byIdentity } from './recent.js';
import type { Operator } from './rules.js';
import { type Iri, type Literal, localName } from './terms.js';
import { literalFault, valueKey } from './values.js';
import { ANY_LITERAL } from './vocabulary.js';

export { RangeTooHard };

const NUMBERS: readonly Space[] = ['real', 'float', 'double'];
const TEXTS: readonly Space[] = ['string', 'tagged', 'anyURI'];
const BINARIES: readonly Space[] = ['hexBinary', 'base64Binary'];
const SPACES: readonly Space[] = [
  ...NUMBERS,
  ...TEXTS,
  ...BINARIES,
  ...MOMENT_SPACES,
  ...(['boolean', 'duration', 'xml', 'unknown'] as const),
];
const OTHER_DATATYPE = 'urn:ergoql:datatype:other';

const keysOf = byIdentity(
  (values: readonly Literal[]): ReadonlySet<string> => new Set(values.map(valueKey)),
);

/** By value: `"5.0"^^xsd:decimal` is in `xsd:byte`. Defined datatypes must be expanded first. */
export function inRange(range: DataRange, literal: Literal): boolean {
  return admits(range, {
    value: denotationOf(literal),
    isListed: ({ values }) => keysOf(values).has(valueKey(literal)),
  });
}

/**
 * Up to `count` distinct values that lie in every range, and fewer only if there are no more.
 * Each value space is cut into cells that the ranges cannot split, so one test settles a cell
 * (after Motik and Horrocks 2008). Throws `RangeTooHard` if patterns together are past a limit.
 */
export function sampleValues(ranges: readonly DataRange[], count: number): Literal[] {
  const samples: Literal[] = [];
  if (count <= 0) return samples;
  for (const sample of membersOf({ kind: 'and', operands: ranges })) {
    if (samples.push(sample) >= count) break;
  }
  return samples;
}

function* membersOf(range: DataRange): Generator<Literal> {
  const mentions = mentionsOf(range);
  const seen = new Set<string>();
  const isNew = (literal: Literal): boolean => seen.size < seen.add(valueKey(literal)).size;
  for (const literal of mentions.listed) {
    if (isNew(literal) && inRange(range, literal)) yield literal;
  }
  for (const space of SPACES) {
    if (shareOf(range, space) === 'none') continue;
    for (const cell of cellsOf(space, mentions)) {
      if (!admitsCell(range, cell)) continue;
      for (const value of cell.values()) {
        const literal = spell(value);
        if (isNew(literal)) yield literal;
      }
    }
  }
}

/** Whether the range has the cell's values, apart from any that it lists. */
function admitsCell(range: DataRange, cell: Cell): boolean {
  const isListed = (): boolean => false;
  if (cell.probe) return admits(range, { ...cell.probe, isListed });
  const [value] = cell.values();
  return value !== undefined && admits(range, { value, isListed });
}

function partsOf(range: DataRange): DataRange[] {
  const parts = [range];
  for (const part of parts) {
    if (part.kind === 'not') parts.push(part.operand);
    if ('operands' in part) for (const operand of part.operands) parts.push(operand);
  }
  return parts;
}

function mentionsOf(range: DataRange): Mentions {
  const parts = partsOf(range);
  return {
    datatypes: parts.flatMap((part) =>
      'iri' in part ? part.iri : 'datatype' in part ? part.datatype : [],
    ),
    facets: parts.flatMap((part) => ('facets' in part ? part.facets : [])),
    listed: parts.flatMap((part) => ('values' in part ? part.values : [])),
  };
}

type Share = 'none' | 'unsure' | 'all';

/** A quick look at how much of a space a range has, listed values aside. */
function shareOf(range: DataRange, space: Space): Share {
  switch (range.kind) {
    case 'oneOf':
      return 'none';
    case 'datatype':
      return datatypeShare(range.iri, space);
    case 'restriction':
      return datatypeShare(range.datatype, space) === 'none' ? 'none' : 'unsure';
    case 'not':
      return ({ none: 'all', unsure: 'unsure', all: 'none' } as const)[
        shareOf(range.operand, space)
      ];
    default: {
      const shares = range.operands.map((operand) => shareOf(operand, space));
      const [decisive, neutral]: Share[] = range.kind === 'and' ? ['none', 'all'] : ['all', 'none'];
      if (shares.includes(decisive)) return decisive;
      return shares.includes('unsure') ? 'unsure' : neutral;
    }
  }
}

function datatypeShare(iri: Iri, space: Space): Share {
  if (isUniversal(iri)) return 'all';
  const type = DATATYPES.get(iri);
  if (!type) return space === 'unknown' ? 'unsure' : 'none';
  if (!type.spaces.includes(space)) return 'none';
  return type.has ? 'unsure' : 'all';
}

function cellsOf(space: Space, mentions: Mentions): Iterable<Cell> {
  switch (space) {
    case 'real':
      return realCells(mentions);
    case 'float':
    case 'double':
      return floatCells(space, mentions);
    case 'string':
    case 'tagged':
    case 'anyURI':
      return textCells(space, mentions);
    case 'hexBinary':
    case 'base64Binary':
      return binaryCells(space, mentions);
    case 'duration':
      return durationCells(mentions);
    case 'boolean':
      return [true, false].map((truth) => singleton({ space, truth }));
    case 'xml':
      return [cellOf(naturals, (n) => ({ space, text: String(n) }))];
    case 'unknown':
      return [...new Set([...mentions.datatypes, OTHER_DATATYPE])]
        .filter((iri) => !DATATYPES.has(iri) && !isUniversal(iri))
        .map((datatype) => cellOf(naturals, (n) => ({ space, lexical: String(n), datatype })));
    default:
      return momentCells(space, mentions);
  }
}

/** The values `v` for which `holds(operator, v, value)`. */
export function comparisonRange(operator: Operator, value: Literal): DataRange {
  if (operator === '!=') return { kind: 'not', operand: comparisonRange('=', value) };
  const denoted = denotationOf(value);
  if (operator === '=' && !(denoted.space === 'real' || isFloating(denoted) || isMoment(denoted))) {
    return { kind: 'oneOf', values: [value] };
  }
  const facets = [{ facet: COMPARISON_FACETS[operator], value }];
  return { kind: 'restriction', datatype: ANY_LITERAL, facets };
}

/** Why the functions above may be wrong about the range, as a clause. */
export function rangeFault(range: DataRange): string | undefined {
  for (const part of partsOf(range)) {
    const faults = [
      ...(part.kind === 'oneOf' ? part.values.map(literalFault) : []),
      ...(part.kind === 'restriction' ? part.facets.map((f) => facetFault(part.datatype, f)) : []),
    ];
    const fault = faults.find((text) => text !== undefined);
    if (fault) return fault;
  }
  try {
    sampleValues([range], 1);
    return undefined;
  } catch (error) {
    if (error instanceof RangeTooHard) return 'its strings are too hard to find';
    throw error;
  }
}

function facetFault(datatype: Iri, { facet, value }: Facet): string | undefined {
  const spaces = isUniversal(datatype) ? SPACES : (DATATYPES.get(datatype)?.spaces ?? []);
  const needs = (wanted: readonly Space[]): string | undefined =>
    spaces.some((space) => wanted.includes(space))
      ? undefined
      : `the facet ${localName(facet)} "${value.lexical}" is not supported on ${localName(datatype)}`;
  const fault = literalFault(value);
  if (fault) return fault;
  if (BOUND_FACETS.has(facet)) {
    const space = readLiteral(value)?.space;
    return needs(space ? (NUMBERS.includes(space) ? NUMBERS : [space]) : []);
  }
  if (FACET_OPERATORS.has(facet)) return undefined;
  if (LENGTH_FACETS.has(facet)) {
    return needs(/^\+?\d+$/.test(value.lexical.trim()) ? [...TEXTS, ...BINARIES] : []);
  }
  if (facet === LANG_RANGE) {
    return needs(/^(?:\*|[a-z]+(?:-[a-z0-9]+)*)$/i.test(value.lexical) ? ['tagged'] : []);
  }
  if (facet !== PATTERN) return needs([]);
  const automaton = compilePattern(value.lexical);
  if (!(automaton instanceof PatternFault)) return needs(TEXTS);
  return `the pattern "${value.lexical}" cannot be used: ${automaton.message}`;
}
