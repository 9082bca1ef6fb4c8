import { type Predicate, partsOf } from '../../logic/facts.js';
import type { Sorts } from '../../logic/signature.js';
import { isVariable, type Term } from '../../logic/terms.js';
import type { Walk } from '../datalog/program.js';
import { backwards, edgeOf } from './automaton.js';
import {
  type Bound,
  type Clause,
  type NormalForm,
  OBJECT,
  type PremiseOrWalk,
  variablesOf,
  WITNESS,
} from './clauses.js';
import { groupBy } from './graph.js';

type AnyClause = Clause<PremiseOrWalk>;

/** The predicates that a body reads, those under `not` aside. */
export function predicatesRead(body: readonly PremiseOrWalk[]): Predicate[] {
  return body.flatMap((part) => {
    if (part.kind === 'walk') return part.transitions.map((t) => t.predicate);
    return part.kind === 'atom' ? [part.predicate] : [];
  });
}

export function predicatesWritten(clause: AnyClause): Predicate[] {
  return clause.head.flatMap((part) => (part.kind === 'atom' ? [part.predicate] : []));
}

/**
 * Which predicates can hold at all, and in which argument an unnamed object or value can stand:
 * the affected positions of Calì, Gottlob and Kifer (2013). A variable that is in some other
 * position is *rooted*: only names, blank nodes and literals match it.
 */
export class Unnamed {
  private readonly live = new Set<Predicate>();
  /** Bit i stands for argument i. */
  private readonly positions = new Map<Predicate, number>();
  private readers = new Map<Predicate, (AnyClause | Bound)[]>();
  private closedTakesWitness = false;

  private constructor(
    private readonly closed: ReadonlySet<Predicate>,
    /** Takes every predicate to be live and every position affected. */
    private readonly anything: boolean,
    private readonly parent?: Unnamed,
  ) {}

  static of(stored: ReadonlyMap<Predicate, Sorts>, closed: ReadonlySet<Predicate>): Unnamed {
    const start = new Unnamed(closed, false);
    for (const key of [...stored.keys(), OBJECT]) start.live.add(key);
    // If no fact names an individual, the one object that every model has may be unnamed.
    if (![...stored.values()].some(({ individuals }) => individuals))
      start.positions.set(OBJECT, 1);
    return start;
  }

  static anywhere(closed: ReadonlySet<Predicate>): Unnamed {
    return new Unnamed(closed, true);
  }

  with(form: NormalForm<PremiseOrWalk>): Unnamed {
    const next = new Unnamed(this.closed, this.anything, this);
    const items = [...form.clauses, ...form.atLeast];
    next.readers = groupBy(items, (item) =>
      'when' in item ? [item.when] : predicatesRead(item.body),
    );
    const pending = new Set(items);
    for (const item of pending) {
      pending.delete(item);
      for (const [key, mask] of 'when' in item ? next.boundGives(item) : next.clauseGives(item)) {
        if (next.note(key, mask)) for (const reader of next.readersOf(key)) pending.add(reader);
      }
    }
    return next;
  }

  /** Takes these predicates to have facts too. Only clauses that are added later may read them. */
  assuming(keys: readonly Predicate[]): Unnamed {
    const next = new Unnamed(this.closed, this.anything, this);
    for (const key of keys) next.live.add(key);
    return next;
  }

  isLive(key: Predicate): boolean {
    return this.anything || this.live.has(key) || this.parent?.isLive(key) === true;
  }

  canFire({ body }: AnyClause): boolean {
    return body.every((part) => part.kind !== 'atom' || this.isLive(part.predicate));
  }

  isAffected(key: Predicate): boolean {
    return this.maskOf(key) !== 0;
  }

  /** Whether a witness can land in a closed predicate, and so have to be one of its members. */
  get meetsClosed(): boolean {
    return this.closedTakesWitness || this.parent?.meetsClosed === true;
  }

  /** The variables of the body that are not rooted. */
  openVariables(body: readonly PremiseOrWalk[]): Set<string> {
    const open = variablesOf(body);
    const root = (term: Term): boolean => isVariable(term) && open.delete(term.name);
    const isOpen = (term: Term): boolean => isVariable(term) && open.has(term.name);
    for (let size = -1; size !== open.size; ) {
      size = open.size;
      for (const part of body) {
        if (part.kind === 'atom') {
          const mask = this.maskOf(part.predicate);
          part.args.filter((_, index) => !(mask & bit(index))).forEach(root);
        } else if (part.kind === 'walk') {
          if (!this.mayEndUnnamed(part, isOpen(part.from))) root(part.to);
          if (!this.mayEndUnnamed(backwards(part), isOpen(part.to))) root(part.from);
        } else if (part.kind === 'builtin') {
          if (!part.args.slice(1).some(isOpen)) root(part.args[0]);
        } else if (part.kind === 'named' || part.kind === 'individual' || part.kind === 'root') {
          root(part.term);
        }
      }
    }
    return open;
  }

  private mayEndUnnamed(walk: Omit<Walk, 'kind' | 'from' | 'to'>, startsUnnamed: boolean): boolean {
    if (startsUnnamed && walk.initial.some((state) => walk.final.includes(state))) return true;
    return walk.transitions.some((t) => {
      const position = t.move === 'stay' || edgeOf(t).inverse ? 0 : 1;
      return walk.final.includes(t.to) && (this.maskOf(t.predicate) & bit(position)) !== 0;
    });
  }

  private readersOf(key: Predicate): (AnyClause | Bound)[] {
    return [...(this.readers.get(key) ?? []), ...(this.parent?.readersOf(key) ?? [])];
  }

  private maskOf(key: Predicate): number {
    if (this.closed.has(key)) return 0;
    if (this.anything) return partsOf(key).arity === 0 ? 0 : -1;
    return this.positions.get(key) ?? this.parent?.maskOf(key) ?? 0;
  }

  private note(key: Predicate, mask: number): boolean {
    if (this.closed.has(key) && mask !== 0) this.closedTakesWitness = true;
    const [wasLive, before] = [this.isLive(key), this.maskOf(key)];
    this.live.add(key);
    if (mask & ~before) this.positions.set(key, before | mask);
    return !wasLive || this.maskOf(key) !== before;
  }

  private boundGives({ when, edge, filler, data }: Bound): [Predicate, number][] {
    if (!this.isLive(when)) return [];
    const [parent, child] = edge.inverse ? [2, 1] : [1, 2];
    const ends = child | (this.isAffected(when) ? parent : 0);
    return [
      [edge.predicate, ends],
      [filler, 1],
      [WITNESS, 1],
      [OBJECT, data ? 0 : 1],
    ];
  }

  private clauseGives(clause: AnyClause): [Predicate, number][] {
    if (!this.canFire(clause)) return [];
    const open = this.openVariables(clause.body);
    const maskFor = (args: readonly Term[]): number =>
      args.reduce(
        (mask: number, t, i) => (isVariable(t) && open.has(t.name) ? mask | bit(i) : mask),
        0,
      );
    return clause.head.flatMap((part): [Predicate, number][] =>
      part.kind === 'atom' ? [[part.predicate, maskFor(part.args)]] : [],
    );
  }
}

/** Arguments past the thirtieth share a bit. */
function bit(index: number): number {
  return 1 << Math.min(index, 30);
}
