import type { Predicate } from '../../logic/facts.js';
import type { DatalogRule } from '../datalog/program.js';
import {
  CLASH,
  type Clause,
  conjoin,
  holdsOf,
  NO_CLAUSES,
  type NormalForm,
  nameOf,
  type PremiseOrWalk,
  variablesOf,
} from '../normal/clauses.js';
import { predicatesWritten, type Unnamed } from '../normal/unnamed.js';
import { PLENTY_OF_VALUES } from './choices.js';
import type { Group } from './groups.js';
import { effectsOf, Influence, MERGE, negatedIn } from './influence.js';
import { atMostOne, EQUALITY, type Identity, namedRule } from './named.js';
import { hasShape, Shapes } from './shapes.js';
import { slice } from './slice.js';
import { consequences } from './witnesses.js';

type Form = NormalForm<PremiseOrWalk>;
type AnyClause = Clause<PremiseOrWalk>;

export interface HornSetting extends Identity {
  readonly closed: ReadonlySet<Predicate>;
  readonly minimises: boolean;
}

/**
 * The Horn part of some clauses as Datalog over the named objects, and the predicates for which
 * that is all there is. The rest are in doubt: a lower bound for the search tier.
 *
 * If nothing outside the Horn part can make a predicate true, any model can be cut down to the
 * least one on all that the predicate depends on, so its least extension is its certain answers.
 */
export class HornPart {
  /** Without those of the parent. */
  readonly rules: DatalogRule[] = [];
  readonly lazy: Group[];
  readonly influence: Influence;
  /** What the saturation reads, with the parent's. */
  private readonly local: Form;
  private readonly live: readonly AnyClause[];
  private readonly choices: Map<Predicate, number>;
  private readonly activated: Set<Predicate>;
  private readonly sources: Set<Predicate>;
  private readonly doubtful: Set<Predicate>;
  private readonly unsound: Set<Predicate>;

  constructor(
    form: Form,
    private readonly unnamed: Unnamed,
    private readonly setting: HornSetting,
    parent?: HornPart,
  ) {
    const live: Form = {
      clauses: form.clauses.filter((clause) => unnamed.canFire(clause)),
      atLeast: form.atLeast.filter(({ when }) => unnamed.isLive(when)),
      atMost: form.atMost.filter(
        ({ when, edge }) => unnamed.isLive(when) && unnamed.isLive(edge.predicate),
      ),
    };
    this.live = [...(parent?.live ?? []), ...live.clauses];
    this.influence = new Influence(live, setting.closed, parent?.influence);
    this.sources = new Set(parent?.sources);
    if (unnamed.meetsClosed || setting.minimises) this.sources.add(MERGE);
    const own = { ...this.addBounds(live), clauses: live.clauses.filter((c) => this.addClause(c)) };
    this.local = conjoin(parent?.local ?? NO_CLAUSES, own);
    const isNew = !parent || own.clauses.length > 0;
    this.lazy = [...(parent?.lazy ?? [])];
    this.choices = new Map(parent?.choices);
    if (isNew) this.addWitnesses(parent && own);
    this.noteNarrowValues();
    const concluded = this.lazy.flatMap((group) => group.conclusions);
    this.activated = this.influence.from(concluded);
    if (setting.mayMerge && concluded.some((key) => setting.closed.has(key)))
      this.sources.add(MERGE);
    for (const clause of live.clauses) this.noteInequalities(clause);
    this.doubtful = this.influence.from(this.sources);
    const guessing = this.live.filter((clause) =>
      negatedIn(clause).some((key) => this.isDoubtful(key)),
    );
    this.unsound = this.influence.from(guessing.flatMap(effectsOf));
  }

  extend(form: Form, unnamed: Unnamed): HornPart {
    return new HornPart(form, unnamed, this.setting, this);
  }

  /** Whether the predicate may have certain answers that the rules miss. */
  isDoubtful(key: Predicate): boolean {
    return this.reaches(this.doubtful, key);
  }

  /** Whether the rules derive only certain answers: no `not` tests a predicate in doubt. */
  isSound(key: Predicate): boolean {
    return !this.reaches(this.unsound, key);
  }

  private reaches(affected: ReadonlySet<Predicate>, key: Predicate): boolean {
    return affected.has(key) || (this.setting.mayMerge && affected.has(MERGE));
  }

  /** Returns whether the saturation needs the clause. */
  private addClause(clause: AnyClause): boolean {
    const { rule, exact } = namedRule(clause, this.setting);
    const isOpen = this.unnamed.openVariables(clause.body).size > 0;
    const isLocal = isOpen && hasShape(clause);
    if (rule && !clause.belowOnly) this.addRule(rule);
    if (exact && (isLocal || !isOpen)) return isLocal;
    const mayJoin = isOpen || this.setting.mayMerge;
    for (const key of effectsOf(clause)) this.sources.add(key === MERGE && !mayJoin ? CLASH : key);
    return false;
  }

  /** A body that needs two objects to differ may force them together, if its head can clash. */
  private noteInequalities(clause: AnyClause): void {
    if (!clause.body.some((part) => part.kind === 'compare' && part.operator === '!=')) return;
    const isOpen = this.unnamed.openVariables(clause.body).size > 0;
    if (!isOpen && namedRule(clause, this.setting).exact) return;
    if (this.influence.from(effectsOf(clause)).has(CLASH)) this.sources.add(MERGE);
  }

  private addBounds({ atLeast, atMost }: Form): Omit<Form, 'clauses'> {
    for (const bound of atMost) {
      const mayJoin =
        this.unnamed.isAffected(bound.edge.predicate) || (this.setting.mayMerge && !bound.data);
      if (bound.count > 1) this.sources.add(mayJoin ? MERGE : CLASH);
      else {
        const valued = new Set(bound.data ? [bound.edge.predicate] : []);
        this.addRule(namedRule(atMostOne(bound), { ...this.setting, valued }).rule as DatalogRule);
      }
    }
    return { atLeast, atMost: atMost.filter(({ count }) => count === 1) };
  }

  /** `only` limits the rules to what these clauses conclude: the parent has the rest. */
  private addWitnesses(only: Form | undefined): void {
    const written = only && new Set(only.clauses.flatMap(predicatesWritten));
    const { clauses, atLeast, atMost } = written ? slice(this.local, written) : this.local;
    const shapes = new Shapes(clauses, atLeast, atMost);
    const { rules, lazy, complete, choices } = consequences(
      shapes,
      (key) => written?.has(key) ?? true,
    );
    for (const rule of rules) this.addRule(rule);
    this.lazy.push(...lazy);
    if (!complete) this.sources.add(MERGE);
    for (const [key, count] of choices) {
      this.choices.set(key, Math.min(count, this.choices.get(key) ?? count));
      if (count === 0) this.sources.add(key);
    }
  }

  /** An unnamed value with few choices may equal a literal, which rules about literals then miss. */
  private noteNarrowValues(): void {
    if ([...this.choices.values()].every((count) => count >= PLENTY_OF_VALUES)) return;
    const choicesOf = (key: Predicate): number => this.choices.get(key) ?? PLENTY_OF_VALUES;
    for (const clause of this.live) {
      const open = this.unnamed.openVariables(clause.body);
      const missed = clause.body.some((part) => {
        if (part.kind === 'walk')
          return part.transitions.some((t) => choicesOf(t.predicate) < PLENTY_OF_VALUES);
        if (part.kind !== 'atom' || part.args.length !== 2) return false;
        const name = nameOf(part.args[1]) ?? '';
        const uses = clause.body.filter(
          (other) => other.kind !== 'root' && variablesOf([other]).has(name),
        );
        return (
          !open.has(name) && choicesOf(part.predicate) < (uses.length > 1 ? PLENTY_OF_VALUES : 2)
        );
      });
      if (missed) for (const key of effectsOf(clause)) this.sources.add(key);
    }
  }

  private addRule(rule: DatalogRule): void {
    const admitted = this.admit(rule);
    if (admitted.length === 0) this.sources.add(MERGE);
    this.rules.push(...admitted);
  }

  /** A rule for a closed predicate derives nothing, and checks that its head is listed. */
  readonly admit = ({ head, body }: DatalogRule): DatalogRule[] => {
    if (!this.setting.closed.has(head.predicate)) return [{ head, body }];
    if (this.setting.mayMerge) return [];
    return [{ head: holdsOf(CLASH), body: [...body, { kind: 'not', goal: head }] }];
  };

  /** Whether the predicate needs the rules of the lazy groups. */
  needsActivators(key: Predicate): boolean {
    return this.reaches(this.activated, key);
  }

  get equates(): boolean {
    return this.rules.some(({ head }) => head.predicate === EQUALITY);
  }
}
