import type { Predicate } from '../../logic/facts.js';
import { isVariable, type Term, variable } from '../../logic/terms.js';
import { atomIn, isBound, mapTerms, variablesOf } from './goals.js';
import type { DatalogAtom, DatalogRule, Goal } from './program.js';

type Definitions = (predicate: Predicate) => DatalogRule | undefined;

const LONGEST_BODY = 8;
const DEEPEST_NESTING = 8;

/** Whether the rule's body can stand for an atom of its predicate, if that has no other rule. */
export function isDefinition({ head, body }: DatalogRule): boolean {
  const isShort = body.length > 0 && body.length <= LONGEST_BODY;
  return isShort && variablesOf([head]).size === head.args.length;
}

/**
 * Replaces atoms by the bodies that define them, where that saves listing a large relation: a walk
 * can then start from what the rule binds, and a join can stop at one value of an unused variable.
 */
export function inlineDefinitions(rule: DatalogRule, definitionOf: Definitions): DatalogRule {
  let result = rule;
  for (let round = 0; round < DEEPEST_NESTING; round++) {
    const next = inlineOnce(result, definitionOf, round);
    if (next.body.every((goal, position) => goal === result.body[position])) break;
    result = next;
    if (result.body.length > LONGEST_BODY) break;
  }
  return result;
}

function inlineOnce(rule: DatalogRule, definitionOf: Definitions, round: number): DatalogRule {
  const body = rule.body.flatMap((goal, position): readonly Goal[] => {
    const atom = atomIn(goal);
    const definition = atom && definitionOf(atom.predicate);
    if (!definition) return [goal];
    const goals = instantiate(definition, atom, `#${round}.${position} `);
    const [first] = goals;
    if (goal !== atom) {
      const isPlainWalk =
        goals.length === 1 &&
        first.kind === 'walk' &&
        first.empty === 'nowhere' &&
        variablesOf(definition.body).size === atom.args.length;
      return isPlainWalk ? [{ kind: 'not', goal: first }] : [goal];
    }
    const kept = variablesOf([rule.head]);
    const isProjected = !atom.args.every((term) => isBound(term, kept));
    return isProjected || goals.some(({ kind }) => kind === 'walk') ? goals : [goal];
  });
  return { head: rule.head, body };
}

function instantiate({ head, body }: DatalogRule, atom: DatalogAtom, prefix: string): Goal[] {
  const parameters = [...variablesOf([head])];
  const rename = (term: Term): Term => {
    if (!isVariable(term)) return term;
    return atom.args[parameters.indexOf(term.name)] ?? variable(prefix + term.name);
  };
  return body.map((goal) => mapTerms(goal, rename));
}
