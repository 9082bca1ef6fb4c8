import { type Predicate, partsOf } from '../../logic/facts.js';
import {
  type Iri,
  isLiteral,
  isVariable,
  type Term,
  type Variable,
  variable,
} from '../../logic/terms.js';
import {
  allOf,
  anyOf,
  equality,
  FALSE,
  type Formula,
  negation,
  predicatesOf,
  type Retrieval,
  type Step,
  termsOf,
} from '../../store/retrieval.js';
import type { Snapshot } from '../../store/store.js';
import { INDIVIDUAL, mapTerms } from '../datalog/goals.js';
import { normalize } from '../datalog/normalize.js';
import type { DatalogAtom, DatalogRule, Goal, Walk } from '../datalog/program.js';
import { freeLetters, type Letter, matchesEmpty, type Pattern, patternOf } from './walk-pattern.js';

/** Past these, planning the statement costs more than fetching the facts. */
const MAX_FACT_PATTERNS = 600;
const MAX_RULE_VISITS = 50_000;
const MAX_NESTING = 40;
/** How often a predicate may be unfolded within itself before it is taken to be recursive. */
const MAX_SELF_NESTING = 2;

/** A predicate said of some terms. Null stands for a variable that occurs nowhere else. */
interface Call {
  readonly predicate: Predicate;
  readonly args: readonly (Term | null)[];
}

/** The calls that are being unfolded further up. */
interface Ancestors {
  readonly predicates: readonly Predicate[];
  /** Sets of keys of the calls that may be taken as false. */
  readonly cuts: readonly ReadonlySet<string>[];
}

/**
 * Replaces each derived predicate by its definition until only stored ones are left (Tamaki and
 * Sato 1984). Unions stay where they arise and are never multiplied out. Undefined if the goal is
 * truly recursive, or too large. `individuals` are those that the program has beyond the facts.
 */
export function unfold(
  rulesFor: (predicate: Predicate) => readonly DatalogRule[],
  goal: Predicate,
  stored: Snapshot['predicates'],
  individuals: readonly Iri[] = [],
): Retrieval | undefined {
  const unfolder = new Unfolder(rulesFor, stored);
  const args = Array.from({ length: partsOf(goal).arity }, () => unfolder.fresh());
  const formula = unfolder.call({ predicate: goal, args }, { predicates: [], cuts: [] });
  return formula && { columns: args.map(({ name }) => name), formula, individuals };
}

/** Each method gives undefined for what it cannot unfold. */
class Unfolder {
  #variables = 0;
  #factPatterns = 0;
  #ruleVisits = 0;

  constructor(
    private readonly rulesFor: (predicate: Predicate) => readonly DatalogRule[],
    private readonly stored: Snapshot['predicates'],
  ) {}

  fresh(): Variable {
    return variable(`v${this.#variables++}`);
  }

  /**
   * First gathers the calls that imply this one through rules of one atom, which is a search of a
   * graph however deep or cyclic the hierarchies are. The shortest proof of any of them uses none
   * of them again, so the other rules are unfolded with all of them taken as false.
   */
  call(root: Call, above: Ancestors): Formula | undefined {
    const nesting = above.predicates.filter((other) => other === root.predicate).length;
    if (nesting > MAX_SELF_NESTING || above.predicates.length > MAX_NESTING) return undefined;
    const calls = [root];
    const seen = new Set([keyOf(root)]);
    const here = { predicates: [...above.predicates, root.predicate], cuts: [...above.cuts, seen] };
    const definitions: [DatalogRule, Call][] = [];
    for (const call of calls) {
      for (const rule of this.rulesFor(call.predicate)) {
        if (++this.#ruleVisits > MAX_RULE_VISITS) return undefined;
        const implying = callThrough(rule, call);
        if (!implying) definitions.push([rule, call]);
        else if (!isCut(implying, here)) {
          seen.add(keyOf(implying));
          calls.push(implying);
        }
      }
    }

    const parts: Formula[] = calls
      .filter(({ predicate }) => this.stored.has(predicate))
      .map((call) => ({ kind: 'fact', predicate: call.predicate, args: this.#termsOf(call) }));
    this.#factPatterns += parts.length;
    if (this.#factPatterns > MAX_FACT_PATTERNS) return undefined;
    for (const [rule, call] of definitions) {
      const part = this.#rule(rule, this.#termsOf(call), here);
      if (!part) return undefined;
      parts.push(part);
    }
    return anyOf(parts);
  }

  #termsOf(call: Call): Term[] {
    return call.args.map((arg) => arg ?? this.fresh());
  }

  #rule(written: DatalogRule, args: readonly Term[], above: Ancestors): Formula | undefined {
    const rule = normalize(written);
    const bindings = new Map<string, Term>();
    const rename = (term: Term): Term => {
      if (!isVariable(term)) return term;
      if (!bindings.has(term.name)) bindings.set(term.name, this.fresh());
      return bindings.get(term.name) as Term;
    };
    const parts: (Formula | undefined)[] = [];
    rule.head.args.forEach((term, at) => {
      if (isVariable(term) && !bindings.has(term.name)) bindings.set(term.name, args[at]);
      else parts.push(equality(args[at], rename(term)));
    });
    const body = rule.body.map((goal) => mapTerms(goal, rename));
    if (body.some((goal) => goal.kind === 'atom' && this.#isFalse(goal, above))) return FALSE;

    const factPatterns = this.#factPatterns;
    for (const goal of body) {
      const part = this.#goal(goal, above);
      if (part === FALSE) {
        this.#factPatterns = factPatterns;
        return FALSE;
      }
      parts.push(part);
    }
    return parts.every(isDefined) ? allOf(parts) : undefined;
  }

  #isFalse(atom: DatalogAtom, above: Ancestors): boolean {
    if (atom.predicate === INDIVIDUAL) return false;
    const isEmpty = !this.stored.has(atom.predicate) && this.rulesFor(atom.predicate).length === 0;
    return isEmpty || isCut(atom, above);
  }

  #goal(goal: Goal, above: Ancestors): Formula | undefined {
    switch (goal.kind) {
      case 'atom':
        if (goal.predicate === INDIVIDUAL) return { kind: 'individual', term: goal.args[0] };
        return this.call(goal, above);
      case 'builtin':
        return undefined;
      case 'walk':
        return this.#walk(goal, { ...above, cuts: [] });
      case 'not': {
        const part = this.#goal(goal.goal, { ...above, cuts: [] });
        return part && negation(part);
      }
      default:
        return goal;
    }
  }

  #walk(walk: Walk, above: Ancestors): Formula | undefined {
    const pattern = patternOf(walk);
    if (!pattern) return undefined;
    const formula = this.#pattern(pattern, walk.from, walk.to, above);
    if (!formula || !matchesEmpty(pattern)) return formula;
    if (walk.empty !== 'individuals') return walk.empty === 'nowhere' ? undefined : formula;
    // Only the empty walk is held to individuals, which is the same if no walk meets a literal.
    const meetsLiteral =
      predicatesOf(formula).some((predicate) => this.stored.get(predicate)?.literals) ||
      termsOf(formula).some(isLiteral);
    return meetsLiteral ? undefined : allOf([formula, { kind: 'individual', term: walk.from }]);
  }

  #pattern(pattern: Pattern, from: Term, to: Term, above: Ancestors): Formula | undefined {
    switch (pattern.kind) {
      case 'letter': {
        const { predicate, move } = pattern;
        const args = { forward: [from, to], backward: [to, from], stay: [from] }[move];
        const formula = this.call({ predicate, args }, above);
        return formula && move === 'stay' ? allOf([formula, equality(from, to)]) : formula;
      }
      case 'choice': {
        const parts = pattern.parts.map((part) => this.#pattern(part, from, to, above));
        return parts.every(isDefined) ? anyOf(parts) : undefined;
      }
      case 'sequence': {
        if (pattern.parts.length === 0) return equality(from, to);
        const stops = [from, ...pattern.parts.slice(1).map(() => this.fresh()), to];
        const parts = pattern.parts.map((part, at) =>
          this.#pattern(part, stops[at], stops[at + 1], above),
        );
        return parts.every(isDefined) ? allOf(parts) : undefined;
      }
      default: {
        const letters = freeLetters(pattern.part);
        const steps = letters && this.#steps(letters, above);
        const mayStay = pattern.kind === 'star' || matchesEmpty(pattern.part);
        return steps && this.#repetition(steps, mayStay, from, to);
      }
    }
  }

  #repetition(steps: readonly Step[], mayStay: boolean, from: Term, to: Term): Formula {
    if (steps.length === 0) return mayStay ? equality(from, to) : FALSE;
    if (mayStay) return { kind: 'reach', steps, args: [from, to] };
    const next = this.fresh();
    const first = steps.map(({ predicate, backward }): Formula => {
      return { kind: 'fact', predicate, args: backward ? [next, from] : [from, next] };
    });
    return allOf([anyOf(first), { kind: 'reach', steps, args: [next, to] }]);
  }

  /** The stored steps whose closure is that of the letters. Closures within it add nothing. */
  #steps(letters: readonly Letter[], above: Ancestors): Step[] | undefined {
    const steps = new Map<string, Step>();
    const add = (predicate: Predicate, backward: boolean): unknown =>
      steps.set(`${backward} ${predicate}`, { predicate, backward });
    for (const { predicate, move } of letters) add(predicate, move === 'backward');
    for (const { predicate, backward } of steps.values()) {
      for (const rule of this.rulesFor(predicate)) {
        if (++this.#ruleVisits > MAX_RULE_VISITS) return undefined;
        const implying = stepsThrough(rule);
        for (const step of implying ?? []) add(step.predicate, step.backward !== backward);
        if (!implying && !this.#derivesNothing(rule, above)) return undefined;
      }
    }
    const stored = [...steps.values()].filter(({ predicate }) => this.stored.has(predicate));
    return stored.some(({ predicate }) => this.stored.get(predicate)?.literals)
      ? undefined
      : stored;
  }

  #derivesNothing(rule: DatalogRule, above: Ancestors): boolean {
    const { predicate, args } = rule.head;
    if (above.predicates.filter((other) => other === predicate).length > 1) return false;
    const within = { ...above, predicates: [...above.predicates, predicate] };
    const terms = args.map(() => this.fresh());
    return this.#rule(rule, terms, within) === FALSE;
  }
}

function isDefined(formula: Formula | undefined): formula is Formula {
  return formula !== undefined;
}

function keyOf({ predicate, args }: Call): string {
  return predicate + JSON.stringify(args);
}

/** Whether the call is, or is a special case of, one that may be taken as false. */
function isCut({ predicate, args }: Call, { cuts }: Ancestors): boolean {
  const wider = args.map((_, at) => args.with(at, null));
  const keys = [args, ...wider].map((each) => keyOf({ predicate, args: each }));
  return cuts.some((cut) => keys.some((key) => cut.has(key)));
}

/** The names of the terms, if they are distinct variables. */
function distinctNames(terms: readonly Term[]): string[] | undefined {
  const names = new Set(terms.filter(isVariable).map(({ name }) => name));
  return names.size === terms.length ? [...names] : undefined;
}

/** The call that a rule's body makes, if the rule only permutes and drops arguments. */
function callThrough({ head, body }: DatalogRule, call: Call): Call | undefined {
  const [atom] = body;
  if (body.length !== 1 || atom.kind !== 'atom') return undefined;
  const [heads, names] = [distinctNames(head.args), distinctNames(atom.args)];
  if (!heads || !names) return undefined;
  const args = names.map((name) => call.args[heads.indexOf(name)] ?? null);
  return { predicate: atom.predicate, args };
}

/** The steps whose closure a binary rule's body lies in, if each alone also meets the body. */
function stepsThrough({ head, body }: DatalogRule): Step[] | undefined {
  const [goal] = body;
  if (body.length !== 1 || (goal.kind !== 'atom' && goal.kind !== 'walk')) return undefined;
  const heads = distinctNames(head.args);
  const ends = distinctNames(goal.kind === 'atom' ? goal.args : [goal.from, goal.to]);
  if (!heads || ends?.length !== 2 || !ends.every((end) => heads.includes(end))) return undefined;
  const backward = ends[0] !== heads[0];
  if (goal.kind === 'atom') return [{ predicate: goal.predicate, backward }];
  const pattern = patternOf(goal);
  const letters = pattern && !matchesEmpty(pattern) ? freeLetters(pattern) : undefined;
  return letters?.map(({ predicate, move }) => {
    return { predicate, backward: (move === 'backward') !== backward };
  });
}
