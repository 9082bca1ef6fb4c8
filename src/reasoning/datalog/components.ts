import { type Predicate, partsOf } from '../../logic/facts.js';
import { isVariable } from '../../logic/terms.js';
import { asWalk } from './closures.js';
import { basePart, isAtom, mentions, readsOf, variablesOf, wholeOf } from './goals.js';
import { stronglyConnected } from './graph.js';
import type { DatalogRule } from './program.js';
import type { Rulebook } from './rulebook.js';

/** Predicates that depend on each other. One with no rules holds for its stored facts alone. */
export interface Component {
  readonly owner: Components;
  readonly predicates: readonly Predicate[];
  /** Those that can fire, and one for each predicate that copies its stored facts. */
  readonly rules: readonly DatalogRule[];
  readonly recursive: boolean;
  /** Whether computing it may take many more tuples than there are facts. */
  readonly wide: boolean;
}

/**
 * The dependencies among the rules that can fire, given which predicates have stored facts. They
 * are found when first needed. A child leaves to its parent all that its additions cannot change.
 */
export class Components {
  readonly stored: ReadonlySet<Predicate>;
  private readonly inhabited = new Set<Predicate>();
  private readonly changed = new Set<Predicate>();
  private readonly known = new Map<Predicate, Component>();
  private readonly bases = new Map<Predicate, DatalogRule[]>();

  constructor(
    readonly rulebook: Rulebook,
    stored: Iterable<Predicate>,
    readonly parent?: Components,
  ) {
    this.stored = new Set(stored);
    const added = parent ? rulebook.normalized : rulebook.all();
    const heads = added.filter((rule) => this.canFire(rule)).map((rule) => rule.head.predicate);
    const sources = [...this.stored, ...heads];
    this.spread(sources, this.inhabited);
    if (parent) this.spread(sources, this.changed);
  }

  isStored(predicate: Predicate): boolean {
    return this.stored.has(predicate) || (this.parent?.isStored(predicate) ?? false);
  }

  of(predicate: Predicate): Component {
    if (!this.owns(predicate)) return (this.parent as Components).of(predicate);
    if (!this.known.has(predicate)) this.explore([wholeOf(predicate), predicate]);
    return this.known.get(predicate) as Component;
  }

  private owns(predicate: Predicate): boolean {
    return !this.parent || this.changed.has(wholeOf(predicate));
  }

  private isInhabited(predicate: Predicate): boolean {
    return this.inhabited.has(predicate) || (this.parent?.isInhabited(predicate) ?? false);
  }

  private canFire(rule: DatalogRule): boolean {
    return rule.body.every((goal) => !isAtom(goal) || this.isInhabited(goal.predicate));
  }

  /** Adds the sources to the set, and all that rules derive from its members. */
  private spread(sources: readonly Predicate[], reached: Set<Predicate>): void {
    for (const predicate of sources) reached.add(predicate);
    for (const predicate of reached) {
      for (const rule of this.rulebook.reading(predicate)) {
        const { head } = rule;
        if (!reached.has(head.predicate) && this.canFire(rule)) reached.add(head.predicate);
      }
    }
  }

  private rulesOf(predicate: Predicate): DatalogRule[] {
    const rules = this.rulebook.deriving(predicate).filter((rule) => this.canFire(rule));
    if (rules.length === 0) return rules;
    if (this.isStored(predicate)) rules.push(this.rulebook.copyingStored(predicate));
    const closure = asWalk(predicate, rules);
    if (!closure) return rules;
    this.bases.set(basePart(predicate), closure.base);
    return [closure.walk];
  }

  private explore(roots: readonly Predicate[]): void {
    const rulesOf = new Map<Predicate, DatalogRule[]>();
    const groups = stronglyConnected(
      roots.filter((root) => !this.known.has(root)),
      (predicate) => {
        const rules = this.bases.get(predicate) ?? this.rulesOf(predicate);
        rulesOf.set(predicate, rules);
        return rules.flatMap(readsOf).filter((read) => this.owns(read) && !this.known.has(read));
      },
    );
    for (const predicates of groups) {
      const rules = predicates.flatMap((predicate) => rulesOf.get(predicate) ?? []);
      const inside = new Set(predicates);
      const reads = rules.flatMap(readsOf);
      const recursive = reads.some((read) => inside.has(read));
      // A class is worth keeping whatever it cost, so width does not pass through one.
      const wide =
        !rules.every(isGuarded) ||
        reads.some((read) => !inside.has(read) && this.of(read).wide && partsOf(read).arity > 1);
      const component = { owner: this, predicates, rules, recursive, wide };
      for (const predicate of predicates) this.known.set(predicate, component);
    }
  }
}

/** Whether one atom of the body bounds the number of tuples that the rule derives. */
function isGuarded({ head, body }: DatalogRule): boolean {
  if (head.args.filter(isVariable).length < 2) return true;
  const names = [...variablesOf([head])].map((name) => new Set([name]));
  return body.some((goal) => isAtom(goal) && names.every((name) => mentions(goal, name)));
}
