import { badInput } from '../../logic/errors.js';
import { type Predicate, partsOf, predicateOf } from '../../logic/facts.js';
import { printCondition, printRule } from '../../logic/print.js';
import type { Atom, Comparison, Condition, Rule } from '../../logic/rules.js';
import { BUILT_IN_PREDICATES, Mentions } from '../../logic/signature.js';
import { type Iri, isVariable } from '../../logic/terms.js';
import type { Theory } from '../../logic/theory.js';
import type { DatalogAtom } from '../datalog/program.js';
import { holdsOf, substitute } from '../normal/clauses.js';
import type { Resilience } from '../reasoner.js';

export type Shorten = (iri: Iri) => string;

export interface Test {
  readonly comparison: Comparison;
  readonly holds: boolean;
}

/** A rule with no `=` on a variable. One with an open head has become a constraint. */
export interface NormalRule {
  readonly head?: DatalogAtom;
  readonly positive: readonly DatalogAtom[];
  readonly negative: readonly DatalogAtom[];
  readonly tests: readonly Test[];
  readonly source: Rule;
}

export interface ResilientProgram {
  readonly rules: readonly NormalRule[];
  readonly output: ReadonlySet<Predicate>;
  readonly open: ReadonlySet<Predicate>;
  /** The predicates that the axioms mention. */
  readonly inOntology: ReadonlySet<Predicate>;
}

/** Reads a theory's rules by Definition 7.1.1 of Lukumbuzya 2024, or says why they do not fit. */
export function readProgram(
  theory: Theory,
  resilience: Resilience,
  shorten: Shorten,
): ResilientProgram {
  const [output, open] = [new Set(resilience.output), new Set(resilience.open)];
  const mentions = new Mentions();
  for (const axiom of theory.axioms) mentions.axiom(axiom);
  const inOntology = new Set([...mentions.predicates].filter((k) => !BUILT_IN_PREDICATES.has(k)));
  const strays = [...inOntology].filter((key) => !output.has(key) && !open.has(key));
  if (strays.length > 0) {
    const names = strays.slice(0, 10).map((key) => shorten(partsOf(key).iri));
    const rest = strays.length > names.length ? ` and ${strays.length - names.length} more` : '';
    throw badInput(
      `The ontology mentions ${names.join(', ')}${rest}, which "resilient" must list under "output" or "open".`,
    );
  }
  const rules = theory.rules.map((rule) => withoutEqualities(normalRule(rule, open, shorten)));
  return { rules, output, open, inOntology };
}

export function refusal(rule: Rule, cause: string, shorten: Shorten): Error {
  return badInput(`A resilient program cannot have the rule ${printRule(rule, shorten)} ${cause}`);
}

export function atomsOf({ head, positive, negative }: NormalRule): DatalogAtom[] {
  return [...(head ? [head] : []), ...positive, ...negative];
}

function normalRule(source: Rule, open: ReadonlySet<Predicate>, shorten: Shorten): NormalRule {
  if (source.head.length > 1) {
    throw refusal(source, 'Its head is a disjunction: write a choice with "not".', shorten);
  }
  if (source.grade) throw refusal(source, 'It has a probability or a degree.', shorten);
  const plain = (condition: Condition): DatalogAtom => {
    if (isPlain(condition)) return holdsOf(predicateOf(condition), ...condition.args);
    const text = printCondition(condition, shorten);
    throw refusal(source, `${text} is neither a plain atom nor a comparison.`, shorten);
  };
  const [positive, negative, tests]: [DatalogAtom[], DatalogAtom[], Test[]] = [[], [], []];
  for (const condition of source.body) {
    const holds = condition.kind !== 'not';
    const inner = condition.kind === 'not' ? condition.condition : condition;
    if (inner.kind === 'compare') tests.push(testOf(inner, holds));
    else (holds ? positive : negative).push(plain(inner));
  }
  const [head] = source.head.map(plain);
  if (!head || !open.has(head.predicate)) return { head, positive, negative, tests, source };
  return { positive, negative: [...negative, head], tests, source };
}

function isPlain(condition: Condition): condition is Atom {
  return (
    condition.kind === 'atom' &&
    !condition.negated &&
    condition.threshold === undefined &&
    !BUILT_IN_PREDICATES.has(predicateOf(condition))
  );
}

function testOf(comparison: Comparison, holds: boolean): Test {
  const { operator } = comparison;
  if (holds || (operator !== '=' && operator !== '!=')) return { comparison, holds };
  return { comparison: { ...comparison, operator: operator === '=' ? '!=' : '=' }, holds: true };
}

function withoutEqualities(rule: NormalRule): NormalRule {
  for (const test of rule.tests) {
    const { operator, left, right } = test.comparison;
    const [term, value] = isVariable(left) ? [left, right] : [right, left];
    if (operator !== '=' || !isVariable(term)) continue;
    const put = (atom: DatalogAtom): DatalogAtom => substitute(atom, term.name, value);
    return withoutEqualities({
      ...rule,
      head: rule.head && put(rule.head),
      positive: rule.positive.map(put),
      negative: rule.negative.map(put),
      tests: rule.tests
        .filter((other) => other !== test)
        .map((other) => ({ ...other, comparison: substitute(other.comparison, term.name, value) })),
    });
  }
  return rule;
}
