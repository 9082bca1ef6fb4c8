/** Axioms are printed in OWL's functional syntax; rules and facts in the rule language. */
import type { Axiom, ClassExpression, DataRange, Role } from './axioms.js';
import type { Fact, Grade } from './facts.js';
import { ANSWER, type Condition, type Path, type Rule } from './rules.js';
import type { Iri, Literal, Term } from './terms.js';
import { XSD } from './vocabulary.js';

type Shorten = (iri: Iri) => string;

const CONSTRUCTORS = {
  and: 'IntersectionOf',
  or: 'UnionOf',
  some: 'SomeValuesFrom',
  all: 'AllValuesFrom',
  min: 'MinCardinality',
  max: 'MaxCardinality',
  exactly: 'ExactCardinality',
} as const;

const BARE_LITERALS = new Map([
  [`${XSD}integer`, /^[+-]?\d+$/],
  [`${XSD}decimal`, /^[+-]?\d+\.\d+$/],
  [`${XSD}boolean`, /^(true|false)$/],
]);

const call = (name: string, ...args: (string | readonly string[])[]): string =>
  `${name}(${args.flat().join(' ')})`;
const sortOf = (role: Role | undefined): string => (role?.data ? 'Data' : 'Object');
const capital = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

export function printAxiom(axiom: Axiom, shorten: Shorten): string {
  const classes = (list: readonly ClassExpression[]): string[] =>
    list.map((item) => printClass(item, shorten));
  const roles = (list: readonly Role[]): string[] => list.map((item) => printRole(item, shorten));
  switch (axiom.kind) {
    case 'subClass':
      return call('SubClassOf', classes([axiom.sub, axiom.sup]));
    case 'equivalentClasses':
    case 'disjointClasses':
      return call(capital(axiom.kind), classes(axiom.classes));
    case 'disjointUnion':
      return call('DisjointUnion', shorten(axiom.iri), classes(axiom.classes));
    case 'subProperty': {
      const chain = roles(axiom.chain);
      const sub = chain.length === 1 ? chain : call('ObjectPropertyChain', chain);
      return call(`Sub${sortOf(axiom.sup)}PropertyOf`, sub, roles([axiom.sup]));
    }
    case 'equivalentProperties':
      return call(`Equivalent${sortOf(axiom.roles[0])}Properties`, roles(axiom.roles));
    case 'disjointProperties':
      return call(`Disjoint${sortOf(axiom.roles[0])}Properties`, roles(axiom.roles));
    case 'inverseProperties':
      return call('InverseObjectProperties', roles([axiom.first, axiom.second]));
    case 'domain':
    case 'range': {
      const name = `${sortOf(axiom.role)}Property${capital(axiom.kind)}`;
      return call(name, roles([axiom.role]), classes([axiom.class]));
    }
    case 'hasKey': {
      const objects = call('', roles(axiom.roles.filter((role) => !role.data)));
      const data = call('', roles(axiom.roles.filter((role) => role.data)));
      return call('HasKey', classes([axiom.class]), objects, data);
    }
    case 'datatypeDefinition':
      return call('DatatypeDefinition', shorten(axiom.iri), printRange(axiom.range, shorten));
    case 'classAssertion':
      return call('ClassAssertion', classes([axiom.class]), shorten(axiom.individual));
    case 'differentIndividuals':
      return call('DifferentIndividuals', axiom.individuals.map(shorten));
    case 'unsupported':
      return axiom.text;
    default:
      return call(`${capital(axiom.kind)}${sortOf(axiom.role)}Property`, roles([axiom.role]));
  }
}

export function printClass(expression: ClassExpression, shorten: Shorten): string {
  const inner = (part: ClassExpression): string => printClass(part, shorten);
  switch (expression.kind) {
    case 'class':
      return shorten(expression.iri);
    case 'data':
      return printRange(expression.range, shorten);
    case 'and':
    case 'or':
      return call(`Object${CONSTRUCTORS[expression.kind]}`, expression.operands.map(inner));
    case 'not':
      return call('ObjectComplementOf', inner(expression.operand));
    case 'oneOf':
      return call('ObjectOneOf', expression.individuals.map(shorten));
    case 'self':
      return call('ObjectHasSelf', printRole(expression.role, shorten));
    case 'hasValue': {
      const { role, value } = expression;
      const text = typeof value === 'string' ? shorten(value) : quote(value, shorten);
      return call(`${sortOf(role)}HasValue`, printRole(role, shorten), text);
    }
    default: {
      const { kind, role, filler } = expression;
      const count = 'count' in expression ? [String(expression.count)] : [];
      return call(
        sortOf(role) + CONSTRUCTORS[kind],
        count,
        printRole(role, shorten),
        inner(filler),
      );
    }
  }
}

export function printRange(range: DataRange, shorten: Shorten): string {
  const inner = (part: DataRange): string => printRange(part, shorten);
  const value = (item: Literal): string => quote(item, shorten);
  switch (range.kind) {
    case 'datatype':
      return shorten(range.iri);
    case 'restriction': {
      const facets = range.facets.flatMap((item) => [shorten(item.facet), value(item.value)]);
      return call('DatatypeRestriction', shorten(range.datatype), facets);
    }
    case 'oneOf':
      return call('DataOneOf', range.values.map(value));
    case 'not':
      return call('DataComplementOf', inner(range.operand));
    default:
      return call(`Data${CONSTRUCTORS[range.kind]}`, range.operands.map(inner));
  }
}

export function printRole(role: Role, shorten: Shorten): string {
  return role.inverse ? call('ObjectInverseOf', shorten(role.iri)) : shorten(role.iri);
}

export function printTerm(term: Term, shorten: Shorten): string {
  if (typeof term === 'string') return shorten(term);
  if (term.kind === 'variable') return `?${term.name}`;
  return BARE_LITERALS.get(term.datatype)?.test(term.lexical) ? term.lexical : quote(term, shorten);
}

function quote({ lexical, datatype, language }: Literal, shorten: Shorten): string {
  const text = JSON.stringify(lexical);
  if (language) return `${text}@${language}`;
  return datatype === `${XSD}string` ? text : `${text}^^${shorten(datatype)}`;
}

export function printFact(fact: Fact, shorten: Shorten): string {
  return graded(printCondition({ ...fact, kind: 'atom' }, shorten), fact.grade);
}

export function printRule({ head, body, grade }: Rule, shorten: Shorten): string {
  const left = head.map((atom) => printCondition(atom, shorten)).join(' | ');
  const right = body.map((condition) => printCondition(condition, shorten)).join(', ');
  return `${graded(right ? `${left} :- ${right}`.trimStart() : left, grade)}.`;
}

function graded(text: string, grade: Grade | undefined): string {
  if (!grade) return text;
  if (grade.kind === 'degree') return `${text} @ ${grade.degree}`;
  const { lower, upper } = grade;
  return `${lower === upper ? lower : `[${lower}, ${upper}]`} :: ${text}`;
}

export function printCondition(condition: Condition, shorten: Shorten): string {
  const apply = (name: string, terms: readonly Term[]): string =>
    `${name}(${terms.map((term) => printTerm(term, shorten)).join(', ')})`;
  switch (condition.kind) {
    case 'atom': {
      const { predicate, args, negated, threshold } = condition;
      const text =
        (negated ? '-' : '') + apply(predicate === ANSWER ? 'q' : shorten(predicate), args);
      return threshold === undefined ? text : `${text} @ ${threshold}`;
    }
    case 'compare': {
      const { left, operator, right } = condition;
      return `${printTerm(left, shorten)} ${operator} ${printTerm(right, shorten)}`;
    }
    case 'member':
      return apply(printClass(condition.class, shorten), [condition.term]);
    case 'path':
      return apply(`(${printPath(condition.path, shorten)})`, [condition.from, condition.to]);
    case 'builtin':
      return apply(shorten(condition.iri), condition.args);
    case 'not':
      return `not ${printCondition(condition.condition, shorten)}`;
    default:
      return apply(capital(condition.kind), [condition.term]);
  }
}

function printPath(path: Path, shorten: Shorten): string {
  const inner = (part: Path): string => {
    const simple = part.kind === 'test' || (part.kind === 'step' && !part.role.inverse);
    return simple ? printPath(part, shorten) : `(${printPath(part, shorten)})`;
  };
  switch (path.kind) {
    case 'step':
      return (path.role.inverse ? '^' : '') + shorten(path.role.iri);
    case 'test':
      return `[${shorten(path.class)}]`;
    case 'sequence':
    case 'choice':
      return path.parts.map(inner).join(path.kind === 'sequence' ? '/' : '|');
    case 'inverse':
      return `^${inner(path.path)}`;
    default:
      return inner(path.path) + { star: '*', plus: '+', optional: '?' }[path.kind];
  }
}
