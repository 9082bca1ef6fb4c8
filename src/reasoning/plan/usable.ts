import type { Axiom, DataRange } from '../../logic/axioms.js';
import { knowsBuiltin } from '../../logic/builtins.js';
import { type Predicate, predicate, predicateOf } from '../../logic/facts.js';
import { printAxiom, printRule } from '../../logic/print.js';
import { rangeFault } from '../../logic/ranges.js';
import type { Condition, Rule } from '../../logic/rules.js';
import type { Iri } from '../../logic/terms.js';
import { TOP_DATA_PROPERTY } from '../../logic/vocabulary.js';
import { CLASH } from '../normal/clauses.js';

/** Axioms and rules. */
export interface Statements {
  readonly axioms: readonly Axiom[];
  readonly rules: readonly Rule[];
  /** Predicates that the search will assert of individuals and literals. */
  readonly assumed?: readonly Predicate[];
  /** Makes the search tier's clauses as local as can be, even about named objects. */
  readonly foldsAll?: boolean;
}

/** An axiom or rule that reasoning leaves out. */
export interface Unused {
  describe(shorten: (iri: Iri) => string): string;
  /** What it may make true. */
  readonly bearsOn: readonly Predicate[];
}

export function usable({ axioms, rules }: Statements): Statements & { readonly unused: Unused[] } {
  const unused: Unused[] = [];
  const keeps = (reason: string | undefined, make: (reason: string) => Unused): boolean =>
    reason === undefined || unused.push(make(reason)) < 0;
  return {
    axioms: axioms.filter((axiom) =>
      keeps(axiomFault(axiom), (reason) => unusedAxiom(axiom, reason)),
    ),
    rules: rules
      .filter(isCrisp)
      .filter((rule) => keeps(ruleFault(rule), (reason) => unusedRule(rule, reason))),
    unused,
  };
}

export function unusedRule(rule: Rule, reason: string): Unused {
  return {
    describe: (shorten) => `The rule ${printRule(rule, shorten)} cannot be used: ${reason}`,
    bearsOn: rule.head.length === 0 ? [CLASH] : rule.head.map(predicateOf),
  };
}

function unusedAxiom(axiom: Axiom, reason: string): Unused {
  const names =
    axiom.kind === 'unsupported' ? axiom.mentions : partsIn(axiom).flatMap((p) => p.iri ?? []);
  return {
    describe: (shorten) => `The axiom ${printAxiom(axiom, shorten)} cannot be used: ${reason}`,
    bearsOn: [CLASH, ...names.flatMap((iri) => [predicate(iri, 1), predicate(iri, 2)])],
  };
}

/** A rule that is only likely, or true to a degree, makes nothing certain. */
function isCrisp({ grade }: Rule): boolean {
  return !grade || (grade.kind === 'degree' ? grade.degree : grade.lower) === 1;
}

function axiomFault(axiom: Axiom): string | undefined {
  if (axiom.kind === 'unsupported') return axiom.reason;
  if (axiom.kind === 'subProperty' && axiom.sup.iri === TOP_DATA_PROPERTY) return undefined;
  for (const { iri, range } of partsIn(axiom)) {
    if (iri === TOP_DATA_PROPERTY)
      return 'owl:topDataProperty may only stand above another property.';
    const fault = range && rangeFault(range);
    if (fault) return fault;
  }
  return undefined;
}

function ruleFault({ body }: Rule): string | undefined {
  return body.map(conditionFault).find((fault) => fault !== undefined);
}

function conditionFault(condition: Condition): string | undefined {
  if (condition.kind === 'not') return conditionFault(condition.condition);
  if (condition.kind !== 'builtin' || knowsBuiltin(condition.iri)) return undefined;
  return `the built-in <${condition.iri}> is not known.`;
}

/** Every object that is nested in the value. */
function partsIn(value: unknown): { iri?: Iri; range?: DataRange }[] {
  if (typeof value !== 'object' || value === null) return [];
  return [value, ...Object.values(value).flatMap(partsIn)];
}
