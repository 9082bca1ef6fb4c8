import { type Predicate, partsOf } from '../../logic/facts.js';
import { append } from '../../logic/lists.js';
import { atomOf, columnVariables, readsOf, storedPart } from './goals.js';
import { normalize } from './normalize.js';
import type { DatalogRule } from './program.js';

const NONE: readonly DatalogRule[] = [];

/** Rules by what they derive and by what they read, on top of those of a parent. */
export class Rulebook {
  readonly normalized: readonly DatalogRule[];
  private readonly written = new Map<Predicate, DatalogRule[]>();
  private readonly byHead = new Map<Predicate, DatalogRule[]>();
  private readonly byBody = new Map<Predicate, DatalogRule[]>();
  private readonly copies = new Map<Predicate, DatalogRule>();

  constructor(
    rules: readonly DatalogRule[],
    private readonly parent?: Rulebook,
  ) {
    for (const rule of rules) append(this.written, rule.head.predicate, rule);
    this.normalized = rules.map(normalize);
    for (const rule of this.normalized) {
      append(this.byHead, rule.head.predicate, rule);
      for (const predicate of readsOf(rule)) append(this.byBody, predicate, rule);
    }
  }

  all(): readonly DatalogRule[] {
    return joined(this.parent?.all(), this.normalized);
  }

  asWritten(predicate: Predicate): readonly DatalogRule[] {
    return joined(this.parent?.asWritten(predicate), this.written.get(predicate));
  }

  deriving(predicate: Predicate): readonly DatalogRule[] {
    return joined(this.parent?.deriving(predicate), this.byHead.get(predicate));
  }

  /** The rule that gives a predicate its stored facts; the same object each time. */
  copyingStored(predicate: Predicate): DatalogRule {
    const args = columnVariables(partsOf(predicate).arity);
    const rule = this.copies.get(predicate) ?? {
      head: atomOf(predicate, args),
      body: [atomOf(storedPart(predicate), args)],
    };
    this.copies.set(predicate, rule);
    return rule;
  }

  reading(predicate: Predicate): readonly DatalogRule[] {
    return joined(this.parent?.reading(predicate), this.byBody.get(predicate));
  }
}

function joined(first = NONE, second = NONE): readonly DatalogRule[] {
  if (first.length === 0) return second;
  return second.length === 0 ? first : first.concat(second);
}
