import { type Predicate, predicate } from '../../logic/facts.js';
import { type Constant, type Term, variable } from '../../logic/terms.js';
import type { Transition } from '../datalog/program.js';
import { checkAllowance } from './allowance.js';
import { type Automaton, atomOf, trimmed, withFreshStart } from './automaton.js';
import {
  type Bound,
  type Clause,
  type Conclusion,
  holdsOf,
  type NormalForm,
  OBJECT,
  type PremiseOrWalk,
  substitute,
} from './clauses.js';

export const X = variable('x');
export const Y = variable('y');

const AUXILIARY = 'urn:ergoql:aux:';

export function isAuxiliary(key: Predicate): boolean {
  return key.startsWith(AUXILIARY);
}

/** Collects a normal form, and names the predicates that it needs on the way. */
export class Builder implements NormalForm<PremiseOrWalk> {
  readonly clauses: Clause<PremiseOrWalk>[] = [];
  readonly atLeast: Bound[] = [];
  readonly atMost: Bound[] = [];
  private readonly defined = new Map<string, Predicate>();
  private count = 0;

  /** Builders whose clauses will meet must differ in `scope`. */
  constructor(readonly scope: string) {}

  add(body: readonly PremiseOrWalk[], ...head: Conclusion[]): void {
    this.clauses.push({ body, head });
  }

  fresh(arity: number): Predicate {
    return predicate(`${AUXILIARY}${this.scope}${this.count++}`, arity);
  }

  /** One predicate for each meaning. `write` adds its clauses the first time. */
  define(meaning: unknown, arity: number, write: (name: Predicate) => void): Predicate {
    checkAllowance();
    const key = JSON.stringify(meaning);
    let name = this.defined.get(key);
    if (name === undefined) {
      name = this.fresh(arity);
      this.defined.set(key, name);
      write(name);
    }
    return name;
  }

  /** A class that has at least this member. */
  marker(constant: Constant): Predicate {
    return this.define(['marker', constant], 1, (name) => this.add([], holdsOf(name, constant)));
  }

  /**
   * A class that holds wherever a walk ends that starts on something with all of `source`, which
   * speaks of X. Each state becomes a class, so the walk may pass through unnamed objects.
   */
  ends(walks: Automaton, source: readonly PremiseOrWalk[]): Predicate {
    const { transitions, initial, final } = walks;
    return this.define(['ends', transitions, initial, final, source], 1, (name) => {
      const whole = withFreshStart(walks);
      const automaton = source.length === 0 ? fromAnywhere(whole) : whole;
      const soleEnd = automaton.final.length === 1 && automaton.final[0] !== 0;
      const at = (state: number, term: Term): PremiseOrWalk[] => {
        if (state === 0) return source.map((part) => substitute(part, X.name, term));
        if (soleEnd && state === automaton.final[0]) return [holdsOf(name, term)];
        return [
          holdsOf(
            this.define([name, state], 1, () => {}),
            term,
          ),
        ];
      };
      for (const t of automaton.transitions) {
        const there = t.move === 'stay' ? X : Y;
        this.add([...at(t.from, X), atomOf(t, X, there)], at(t.to, there)[0] as Conclusion);
      }
      for (const state of soleEnd ? [] : automaton.final) {
        this.add(bound(at(state, X)), holdsOf(name, X));
      }
    });
  }
}

/** Makes sure that an atom binds X. */
export function bound(body: readonly PremiseOrWalk[]): PremiseOrWalk[] {
  return body.some((part) => part.kind === 'atom') ? [...body] : [holdsOf(OBJECT, X), ...body];
}

/**
 * When any object is a start, a step that the start can take too adds nothing elsewhere. This
 * keeps the domain and range of a transitive role free of recursion.
 */
function fromAnywhere(automaton: Automaton): Automaton {
  const key = (t: Transition): string => `${t.move} ${t.predicate} ${t.to}`;
  const first = new Set(automaton.transitions.filter((t) => t.from === 0).map(key));
  const transitions = automaton.transitions.filter((t) => t.from === 0 || !first.has(key(t)));
  return trimmed({ ...automaton, transitions });
}
