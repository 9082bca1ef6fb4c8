import { type Predicate, partsOf } from '../../logic/facts.js';
import { isVariable, type Term, variable } from '../../logic/terms.js';
import type { DatalogAtom } from '../datalog/program.js';
import { Builder } from '../normal/builder.js';
import { holdsOf, mapTerms, type PremiseOrWalk } from '../normal/clauses.js';
import { groupBy, reachable } from '../normal/graph.js';
import { predicatesRead, predicatesWritten, type Unnamed } from '../normal/unnamed.js';
import { fold, isTest, mentionsAny } from './fold.js';
import { type RuleClause, rootGuard, safe } from './translate.js';

/** The most clauses that one rule may unfold into. */
const MOST_UNFOLDINGS = 128;

/** The rules of each predicate that is derived for roots only, and unfolded everywhere else. */
export type Definitions = ReadonlyMap<Predicate, readonly RuleClause[]>;

export interface Inlining {
  readonly unnamed: Unnamed;
  readonly out: Builder;
  readonly inherited: Definitions;
  /** Whether only rules read the predicate. */
  isPrivate(key: Predicate): boolean;
  /** Whether the predicate may hold other than by the rules that define it. */
  hasFacts(key: Predicate): boolean;
}

/**
 * Reduces non-recursive rules to unions of conjunctive queries (Ortiz 2008), where a predicate
 * would otherwise have to relate unnamed objects.
 */
export class Inliner {
  readonly definitions: Map<Predicate, readonly RuleClause[]>;
  readonly clauses: RuleClause[] = [];
  private readonly pending: Map<Predicate, RuleClause[]>;
  private readonly sideHeads: Set<Predicate>;
  private renamings = 0;

  constructor(
    rules: readonly RuleClause[],
    private readonly context: Inlining,
  ) {
    this.definitions = new Map(context.inherited);
    this.pending = candidates(rules, context.isPrivate);
    this.sideHeads = new Set(rules.flatMap((r) => predicatesWritten(r).slice(r.defines ? 1 : 0)));
    const others = rules.filter(({ defines }) => !defines || !this.pending.has(defines));
    for (const key of this.pending.keys()) this.settle(key);
    for (const rule of others) this.clauses.push(...this.unfold(rule));
  }

  private settle(key: Predicate): void {
    const rules = this.pending.get(key);
    if (!rules) return;
    this.pending.delete(key);
    const unfolded = rules.flatMap((rule) => this.unfold(rule));
    if (unfolded.every((rule) => this.staysLocal(rule))) {
      this.clauses.push(...unfolded);
      return;
    }
    this.definitions.set(key, unfolded);
    for (const rule of unfolded) {
      const guards = (rule.head[0] as DatalogAtom).args.filter(isVariable).map(rootGuard);
      this.clauses.push({ ...rule, body: [...rule.body, ...guards] });
    }
  }

  /** Whether the rule concludes nothing of unnamed objects, or only a class from a tree. */
  private staysLocal(rule: RuleClause): boolean {
    const open = this.context.unnamed.openVariables(rule.body);
    const head = rule.head[0] as DatalogAtom;
    if (!mentionsAny(head, open)) return true;
    if (head.args.length > 1) return false;
    const { body } = fold(rule, open, new Builder('trial'));
    return body.every((part) => isTest(part) || !mentionsAny(part, open));
  }

  private unfold(rule: RuleClause): RuleClause[] {
    const open = this.context.unnamed.openVariables(rule.body);
    let results: RuleClause[] = [{ ...rule, body: [] }];
    for (const part of rule.body) {
      const ways = this.waysOf(part, open, MOST_UNFOLDINGS / results.length);
      results = results.flatMap((so) =>
        ways.map((way) => ({
          ...so,
          body: [...so.body, ...way.body],
          head: [...so.head, ...way.head],
        })),
      );
    }
    return results.map(safe);
  }

  private waysOf(part: PremiseOrWalk, open: ReadonlySet<string>, most: number): RuleClause[] {
    const itself = (same: PremiseOrWalk): RuleClause => ({ body: [same], head: [] });
    if (part.kind === 'walk') {
      const transitions = part.transitions.map((t) => ({
        ...t,
        predicate: this.unguarded(t.predicate),
      }));
      return [itself({ ...part, transitions })];
    }
    if (part.kind !== 'atom' || !mentionsAny(part, open)) return [itself(part)];
    this.settle(part.predicate);
    const rules = this.definitions.get(part.predicate);
    if (!rules) return [itself(part)];
    if (rules.length >= most)
      return [itself({ ...part, predicate: this.unguarded(part.predicate) })];
    const ways = rules.map((rule) => this.applied(rule, part.args));
    const alsoHolds = this.context.hasFacts(part.predicate) || this.sideHeads.has(part.predicate);
    return alsoHolds ? [itself(part), ...ways] : ways;
  }

  /** The rule's body, and the rest of its head, for these arguments. */
  private applied(rule: RuleClause, args: readonly Term[]): RuleClause {
    const suffix = `'${this.context.out.scope}${this.renamings++}`;
    const apart = (t: Term): Term => (isVariable(t) ? variable(`${t.name}${suffix}`) : t);
    const [defined, ...head] = rule.head.map((part) => mapTerms(part, apart));
    const equalities = (defined as DatalogAtom).args.map(
      (left, index): PremiseOrWalk => ({
        kind: 'compare',
        operator: '=',
        left,
        right: args[index],
      }),
    );
    return { body: [...rule.body.map((part) => mapTerms(part, apart)), ...equalities], head };
  }

  /** A predicate with the same meaning that is derived for unnamed objects too. */
  private unguarded(key: Predicate): Predicate {
    this.settle(key);
    const rules = this.definitions.get(key);
    if (!rules) return key;
    const { arity } = partsOf(key);
    return this.context.out.define(['unguarded', key], arity, (name) => {
      const args = Array.from({ length: arity }, (_, index) => variable(`x${index}`));
      this.clauses.push({ body: [holdsOf(key, ...args)], head: [holdsOf(name, ...args)] });
      for (const { body, head } of rules) {
        const defined = { ...(head[0] as DatalogAtom), predicate: name };
        this.clauses.push({ body, head: [defined, ...head.slice(1)] });
      }
    });
  }
}

/** The rules of each private predicate that does not depend on itself. */
function candidates(
  rules: readonly RuleClause[],
  isPrivate: (key: Predicate) => boolean,
): Map<Predicate, RuleClause[]> {
  const byHead = groupBy(rules, ({ defines }) => (defines && isPrivate(defines) ? [defines] : []));
  const reads = (key: Predicate): Predicate[] =>
    (byHead.get(key) ?? []).flatMap((rule) => predicatesRead(rule.body));
  return new Map([...byHead].filter(([key]) => !reachable(reads(key), reads).has(key)));
}
