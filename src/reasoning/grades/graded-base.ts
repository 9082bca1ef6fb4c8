import { Deadline } from '../../logic/deadline.js';
import { badInput, ErgoqlError } from '../../logic/errors.js';
import { Recent } from '../../logic/recent.js';
import type { Query, Rule } from '../../logic/rules.js';
import { type Signature, signatureOf } from '../../logic/signature.js';
import type { Contents } from '../plan/knowledge-base.js';
import { separate } from '../questions/answer.js';
import type { Asking, Outcome, Verdict } from '../reasoner.js';
import { withoutProgram } from '../resilient/aside.js';
import { Worlds } from './bounds/worlds.js';
import { type Crisp, Fuzzy, type OpenCrisp } from './fuzzy/fuzzy.js';
import { degreesIn, type GradedFacts } from './graded-facts.js';
import { individualsIn, Overlay, withFacts } from './overlay.js';

/** A knowledge base with its graded facts at hand. */
export class GradedBase {
  /** Whether its atoms have degrees, whatever is asked. */
  readonly isFuzzy: boolean;
  private readonly extensions = new Recent<GradedBase>(8);
  private verdict: Verdict | undefined;
  private names: Signature | undefined;
  private weighing: Worlds | undefined;
  private reading: Fuzzy | undefined;

  /** `crisp` reasons over the facts that are sure, which are also those of `contents`. */
  constructor(
    readonly contents: Contents,
    readonly facts: GradedFacts,
    readonly crisp: Crisp,
    private readonly open: OpenCrisp,
    private readonly knownConsistent: boolean,
  ) {
    this.isFuzzy = facts.fuzzy.length > 0 || degreesIn(contents.theory.rules).length > 0;
  }

  /** With the predicates whose facts are all graded. */
  get signature(): Signature {
    const { theory, snapshot } = this.contents;
    const { fuzzy, weighted } = this.facts;
    this.names ??= signatureOf(theory, withFacts(snapshot, [...fuzzy, ...weighted]).predicates);
    return this.names;
  }

  /** What the graded questions start from: the individuals of facts with degrees count too. */
  get named(): Contents {
    const { snapshot } = this.contents;
    const more = individualsIn(this.facts.fuzzy, snapshot.dictionary);
    return withoutProgram({ ...this.contents, snapshot: new Overlay(snapshot, new Map(), more) });
  }

  get fuzzy(): Fuzzy {
    const { facts, open } = this;
    this.reading ??= new Fuzzy(
      { contents: this.named, facts: facts.fuzzy, signature: this.signature },
      open,
    );
    return this.reading;
  }

  get worlds(): Worlds {
    this.weighing ??= new Worlds(this.named, this.facts.weighted);
    return this.weighing;
  }

  /** A query's rules that are more than views make a larger knowledge base. */
  withStatementsOf(...queries: readonly Query[]): [GradedBase, ...Query[]] {
    const parts = queries.map((query) => separate(query, this));
    const views = queries.map((query, index) => ({ ...query, rules: parts[index].views }));
    const rules = parts.flatMap(({ statements }) => statements);
    return [rules.length > 0 ? this.extendedBy(rules) : this, ...views];
  }

  async consistent(asking: Asking): Promise<Verdict> {
    if (!this.isFuzzy) return this.crisp.consistent(asking);
    this.requireNoRepairs('Degrees', asking);
    const { deadline, usableOnly } = asking;
    if (this.knownConsistent) this.verdict ??= { value: true, gaps: [], tier: 'retrieval' };
    const verdict = this.verdict ?? (await this.fuzzy.consistent({ deadline, usableOnly: true }));
    if (verdict.value !== null) this.verdict = verdict;
    const gaps = verdict.value === true && !usableOnly ? this.crisp.unused : [];
    return gaps.length > 0 ? { ...verdict, value: null, gaps } : verdict;
  }

  conflict(asking: Asking): Promise<readonly string[]> {
    return this.isFuzzy ? this.fuzzy.conflict(asking) : this.crisp.conflict(asking);
  }

  requireNoRepairs(subject: string, asking: Asking): void {
    if (!(asking.repairs ?? this.contents.semantics.repairs)) return;
    throw badInput(`${subject} have no defined meaning with "repairs", which drops whole facts.`);
  }

  /** Asks once there is known to be a model. While that is open, it gets half of the time. */
  async checked<Value>(
    { deadline }: Asking,
    ask: () => Promise<Outcome<Value>>,
  ): Promise<Outcome<Value>> {
    const half = Deadline.after(deadline.remaining / 2, deadline.signal);
    const { value, gaps } = await this.consistent({ deadline: half, usableOnly: true });
    if (value === false) throw noModel('The knowledge base', await this.conflict({ deadline }));
    const outcome = await ask();
    if (value === true) return outcome;
    const open = `It is not yet known whether the knowledge base has a model. ${gaps.join(' ')}`;
    return { ...outcome, gaps: [open, ...outcome.gaps] };
  }

  private extendedBy(rules: readonly Rule[]): GradedBase {
    return this.extensions.get(JSON.stringify(rules), () => {
      const { theory } = this.contents;
      const contents = {
        ...this.contents,
        theory: { ...theory, rules: [...theory.rules, ...rules] },
      };
      return new GradedBase(contents, this.facts, this.open(contents, false), this.open, false);
    });
  }
}

export function noModel(subject: string, conflict: readonly string[]): ErgoqlError {
  const lines = conflict.map((line) => `\n  ${line}`).join('');
  return new ErgoqlError('INCONSISTENT', `${subject} has no model.${lines}`, { conflict });
}
