import type { Axiom, DataRange } from '../../logic/axioms.js';
import { type Predicate, partsOf, predicate } from '../../logic/facts.js';
import { atom, type Rule } from '../../logic/rules.js';
import { type Iri, variable } from '../../logic/terms.js';
import {
  BOTTOM_DATA_PROPERTY,
  BOTTOM_OBJECT_PROPERTY,
  DIFFERENT_FROM,
  NOTHING,
  SAME_AS,
  TOP_OBJECT_PROPERTY,
} from '../../logic/vocabulary.js';
import { type RuleClause, safe, translate } from '../rules/translate.js';
import { type Writer, writeAxiom } from './axioms.js';
import { Builder, X, Y } from './builder.js';
import { Classes } from './classes.js';
import { along, holdsOf } from './clauses.js';
import { Roles } from './roles.js';
import { predicatesWritten } from './unnamed.js';

const TOP_EDGE = predicate(TOP_OBJECT_PROPERTY, 2);

/** What the ontology says that every later axiom and rule is read against. */
export interface Vocabulary {
  readonly roles: Roles;
  readonly datatypes: ReadonlyMap<Iri, DataRange>;
}

/** Axioms as finished clauses in `out`, and rules as clauses that have yet to be compiled. */
export interface Draft {
  readonly out: Builder;
  readonly rules: RuleClause[];
}

export function vocabularyOf(axioms: readonly Axiom[]): Vocabulary {
  const definitions = axioms.filter((axiom) => axiom.kind === 'datatypeDefinition');
  return {
    roles: new Roles(axioms),
    datatypes: new Map(definitions.map(({ iri, range }) => [iri, range])),
  };
}

export function draft(
  scope: string,
  { roles, datatypes }: Vocabulary,
  axioms: readonly Axiom[],
  rules: readonly Rule[],
  needEdges: readonly Predicate[] = [],
): Draft {
  const out = new Builder(scope);
  const writer: Writer = { out, roles, classes: new Classes(out, roles, datatypes) };
  for (const axiom of axioms) writeAxiom(axiom, writer);
  const clauses = rules.flatMap((rule) => translate(rule, writer));
  for (const key of new Set([...needEdges, ...writer.classes.needEdges.keys()])) {
    const edge = { predicate: key, inverse: false };
    if (key === TOP_EDGE) clauses.push(safe({ body: [], head: [along(edge, X, Y)] }));
    else if (!roles.isSimple(edge))
      clauses.push({ body: [roles.link(edge, X, Y)], head: [along(edge, X, Y)] });
  }
  return { out, rules: clauses };
}

/** A whole ontology: also its role hierarchy, and what the built-in and negative predicates mean. */
export function draftOntology(
  vocabulary: Vocabulary,
  axioms: readonly Axiom[],
  rules: readonly Rule[],
  stored: Iterable<Predicate>,
  closed: readonly Predicate[],
): Draft {
  const { roles } = vocabulary;
  const belowTop = [...roles.inclusions, ...roles.irregular].flatMap(({ chain }) => chain);
  const needEdges = [
    ...closed,
    ...belowTop.map((edge) => edge.predicate).filter((key) => key === TOP_EDGE),
  ];
  const result = draft(
    'a',
    vocabulary,
    axioms,
    [...rules, ...contradictions(stored, rules)],
    needEdges,
  );
  const { out } = result;
  for (const { chain, sup } of roles.inclusions) out.add([along(chain[0], X, Y)], along(sup, X, Y));
  for (const { chain, sup } of roles.irregular) {
    const stops = [X, ...chain.slice(1).map((_, index) => variable(`z${index}`)), Y];
    const body = chain.map((edge, index) => roles.link(edge, stops[index], stops[index + 1]));
    result.rules.push({ body, head: [along(sup, X, Y)] });
  }
  const inUse = new Set([
    ...stored,
    ...[...out.clauses, ...result.rules].flatMap(predicatesWritten),
    ...out.atLeast.flatMap(({ edge, filler }) => [edge.predicate, filler]),
  ]);
  for (const body of IMPOSSIBLE) if (inUse.has(body.predicate)) out.add([body]);
  return result;
}

export const IMPOSSIBLE = [
  holdsOf(predicate(NOTHING, 1), X),
  holdsOf(predicate(BOTTOM_OBJECT_PROPERTY, 2), X, Y),
  holdsOf(predicate(BOTTOM_DATA_PROPERTY, 2), X, Y),
  holdsOf(predicate(DIFFERENT_FROM, 2), X, X),
];

/** No atom holds together with its classical negation. */
function contradictions(stored: Iterable<Predicate>, rules: readonly Rule[]): Rule[] {
  const heads = rules
    .flatMap(({ head }) => head)
    .map((a) => predicate(a.predicate, a.args.length, a.negated));
  return [...new Set([...stored, ...heads])].map(partsOf).flatMap(({ iri, arity, negated }) => {
    if (!negated || (iri === SAME_AS && heads.includes(predicate(iri, arity, true)))) return [];
    const args = Array.from({ length: arity }, (_, index) => variable(`x${index}`));
    // The minus is part of the name here: this atom is looked up, and not refuted.
    return [{ head: [], body: [atom(`-${iri}`, ...args), atom(iri, ...args)] }];
  });
}
