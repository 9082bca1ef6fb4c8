/** An attached graph keeps no datatypes, so they come from the ontology's ranges. */
import { DATATYPES, denotationOf } from '../../../logic/datatypes/datatypes.js';
import { isUniversal } from '../../../logic/datatypes/facets.js';
import { floor, fromDecimal, toDecimal } from '../../../logic/datatypes/rational.js';
import { isFloating, positionOf } from '../../../logic/datatypes/value.js';
import { badInput } from '../../../logic/errors.js';
import { partsOf } from '../../../logic/facts.js';
import { type Iri, type Literal, literal } from '../../../logic/terms.js';
import type { Theory } from '../../../logic/theory.js';
import { literalFault, sortKey, valueKey } from '../../../logic/values.js';
import { ANY_LITERAL, RDF, XSD } from '../../../logic/vocabulary.js';
import { type Home, MISORDERED } from '../catalog.js';
import type { Values } from '../connection.js';
import { quote } from '../cypher.js';
import { type Form, inexact, nativeForm } from '../forms.js';
import type { Column } from '../layout.js';
import { dateOf, floatOf, GREATEST_INTEGER, literalOfNative, nativeOf } from '../natives.js';
import type { Scheme } from './scheme.js';

const [STRING, INTEGER, DECIMAL, DOUBLE] = ['string', 'integer', 'decimal', 'double'].map(
  (name) => XSD + name,
);

/** The survey's name for an integer that a float cannot hold. */
export const LONG = 'LONG';

const NEAREST: Readonly<Record<Iri, (bound: Literal) => unknown>> = {
  [STRING]: nearestString,
  [INTEGER]: nearestInteger,
  [DECIMAL]: nearestDecimal,
  [DOUBLE]: nearestFloat,
  [`${XSD}boolean`]: (bound) => {
    const value = denotationOf(bound);
    return value.space === 'boolean' ? value.truth : undefined;
  },
  [`${XSD}date`]: (bound) => {
    const value = denotationOf(bound);
    const position = value.space === 'date' ? positionOf(value) : undefined;
    return position && (dateOf(position) ?? inexact());
  },
};

export class AttachedValues {
  readonly #ranges = new Map<Iri, Iri>();

  constructor(
    theory: Theory,
    private readonly scheme: Scheme,
  ) {
    for (const axiom of theory.axioms) {
      if (axiom.kind !== 'range' || axiom.class.kind !== 'data') continue;
      const { range } = axiom.class;
      const iri = 'iri' in range ? range.iri : 'datatype' in range ? range.datatype : ANY_LITERAL;
      const isSpecific = !isUniversal(iri) && iri !== `${RDF}PlainLiteral`;
      if (isSpecific) this.#ranges.set(axiom.role.iri, iri);
    }
  }

  /** A value that does not fit the range keeps its own type, for the reasoner to report. */
  decode(home: Pick<Home, 'predicate'>, stored: unknown): Literal {
    const marked = typeof stored === 'string' ? this.scheme.marked?.read(stored) : undefined;
    if (marked) return marked;
    const own = literalOfNative(stored);
    const range = this.#rangeOf(home);
    const isNumber = typeof stored === 'number' || typeof stored === 'bigint';
    if (!range || (isNumber ? !isNumeric(range) : typeof stored !== 'string')) return own;
    const isExact = isNumber && isReal(range) && Number.isFinite(Number(stored));
    const text = isExact ? (toDecimal(fromDecimal(own.lexical)) as string) : own.lexical;
    const ranged = literal(text, range);
    return literalFault(ranged) ? own : ranged;
  }

  /** Refuses values that would not read back as they are. */
  encode(home: Home, values: readonly Literal[]): Values {
    const { iri } = partsOf(home.predicate);
    const natives = values.map((value) => this.#nativeOf(home, value));
    const shape = this.scheme.shapeOf(iri);
    if (natives.length > 1 && shape === 'single') {
      throw badInput(`The attached graph holds only one value of <${iri}> for an individual.`);
    }
    if (new Set(natives.map((native) => Object(native).constructor)).size > 1) {
      throw badInput(`The attached graph cannot hold values of <${iri}> of several types at once.`);
    }
    const isList = natives.length > 1 || shape === 'list' || home.traits.includes('many');
    return { [home.name]: natives.length === 0 ? null : isList ? natives : natives[0] };
  }

  columnOf(home: Home): Column {
    const many = home.traits.includes('many');
    const [datatype] = home.datatypes;
    const decode = (stored: unknown): Literal =>
      // Another program has changed the property since the survey.
      typeof stored === 'object' && stored !== null && 'length' in stored
        ? inexact()
        : this.decode(home, stored);
    const name = `${datatype} ${NEAREST[datatype] ? this.#rangeOf(home) : home.predicate}`;
    const form: Form = NEAREST[datatype]
      ? nativeForm(name, decode, NEAREST[datatype])
      : { name, decode };
    const read = (node: string): string => {
      const value = `${node}.${quote(home.name)}`;
      return many ? `(CASE WHEN ${value} <> [] THEN [] + ${value} END)` : value;
    };
    return { form, many, indexed: false, read };
  }

  /** The datatype of all of a property's values, if Cypher compares them as that datatype does. */
  datatypeOf(home: Pick<Home, 'predicate'>, types: readonly string[]): Iri {
    const range = this.#rangeOf(home);
    const areAll = (...allowed: string[]): boolean => types.every((type) => allowed.includes(type));
    if (areAll('STRING') && (!range || range === STRING)) return STRING;
    if (areAll('INTEGER', LONG) && (!range || isReal(range))) return INTEGER;
    if (areAll('INTEGER', 'FLOAT') && (range === DECIMAL || range === DOUBLE)) return range;
    if (areAll('FLOAT') && !range) return DOUBLE;
    if (areAll('BOOLEAN')) return `${XSD}boolean`;
    return areAll('DATE') ? `${XSD}date` : ANY_LITERAL;
  }

  #rangeOf({ predicate }: Pick<Home, 'predicate'>): Iri | undefined {
    return this.#ranges.get(partsOf(predicate).iri);
  }

  #nativeOf(home: Home, value: Literal): unknown {
    const candidates = [nativeOf(value), this.scheme.marked?.write(value), value.lexical];
    const isExact = (native: unknown): boolean =>
      native !== undefined && valueKey(this.decode(home, native)) === valueKey(value);
    const native = /\p{Surrogate}/u.test(value.lexical) ? undefined : candidates.find(isExact);
    if (native !== undefined) return native;
    const mark = value.language ? `@${value.language}` : `^^<${value.datatype}>`;
    const shown = JSON.stringify(value.lexical.slice(0, 80)) + mark;
    throw badInput(`The attached graph cannot hold ${shown} exactly.`);
  }
}

function isReal(datatype: Iri): boolean {
  return DATATYPES.get(datatype)?.spaces[0] === 'real';
}

function isNumeric(datatype: Iri): boolean {
  return isReal(datatype) || datatype === DOUBLE || datatype === `${XSD}float`;
}

function nearestString(bound: Literal): string | undefined {
  const key = sortKey(bound);
  if (MISORDERED.test(key) || /\p{Surrogate}/u.test(key)) inexact();
  return key.startsWith('S') ? key.slice(1) : undefined;
}

function nearestFloat(bound: Literal): number | undefined {
  const value = denotationOf(bound);
  if (value.space === 'real') return floatOf(value.number) + 0;
  return isFloating(value) ? (nativeOf(bound) as number) + 0 : undefined;
}

function nearestDecimal(bound: Literal): number | undefined {
  const float = nearestFloat(bound);
  return float === undefined || Number.isFinite(float) ? float : inexact();
}

function nearestInteger(bound: Literal): bigint | undefined {
  const value = denotationOf(bound);
  if (value.space !== 'real' && !isFloating(value)) return undefined;
  const position = positionOf(value);
  const [least, greatest] = [-GREATEST_INTEGER - 1n, GREATEST_INTEGER];
  if (!position) return (value.number as number) > 0 ? greatest : least;
  const whole = floor(position);
  return whole < least ? least : whole > greatest ? greatest : whole;
}
