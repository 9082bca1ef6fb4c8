import DataLoader from 'dataloader';
import type { GraphQLResolveInfo } from 'graphql';
import { type Deadline, OutOfTime } from '../logic/deadline.js';
import { ErgoqlError } from '../logic/errors.js';
import type { Query } from '../logic/rules.js';
import type { Fetch, Group, Place } from '../logic/selection.js';
import type { Iri } from '../logic/terms.js';
import type { Asking, Outcome, Reasoner } from '../reasoning/reasoner.js';
import type { Names } from '../syntax/names.js';
import type { State } from './knowledge.js';
import type { Branches } from './read/branches.js';
import type { Report } from './report.js';
import type { ResolverLimits } from './session.js';

/** The parent of every field of a class's type. */
export interface Individual {
  readonly scope: Scope;
  readonly id: Iri;
  /** The rows of some of its fields, if they came along with it. */
  readonly branches?: Branches;
  readonly along?: Place['along'];
}

export interface Asked<Value> {
  readonly value: Value;
  readonly complete: boolean;
}

type Batch<Value> = (keys: readonly string[]) => Promise<readonly Value[]>;

/** One revision of the knowledge base, as one request reads it. */
export class Scope {
  readonly revision: number;
  readonly names: Names;
  private readonly reasoner: Reasoner;
  private readonly loaders = new Map<string, DataLoader<string, unknown>>();
  private spent = 0;

  constructor(
    state: State,
    readonly limits: ResolverLimits,
    readonly deadline: Deadline,
    readonly report: Report,
    /** Set if the state is a guess. Gives the scope that the request is to read. */
    private readonly settled?: () => Promise<Scope>,
  ) {
    this.revision = state.snapshot.revision;
    this.names = state.names;
    this.reasoner = state.reasoner;
  }

  /** With `select`, the only way to the reasoner, so that no gap goes unreported. */
  async ask<Value>(
    info: GraphQLResolveInfo,
    question: (reasoner: Reasoner, asking: Asking) => Promise<Outcome<Value>>,
  ): Promise<Asked<Value>> {
    if (this.settled) await this.confirm();
    const start = performance.now();
    return this.noted(await question(this.reasoner, { deadline: this.deadline }), start, info);
  }

  /** A guess is confirmed before any reasoning, and before anything is reported. */
  async select(
    info: GraphQLResolveInfo,
    fetch: Fetch<Query>,
    mode?: Asking['mode'],
  ): Promise<Asked<readonly Group[]>> {
    const [start, asking] = [performance.now(), { deadline: this.deadline, mode }];
    const fetched = await this.reasoner.fetch(fetch, asking);
    if (this.settled) await this.confirm();
    if (fetched) return this.noted(fetched, start, info);
    const { along: _, ...selection } = fetch;
    return this.noted(await this.reasoner.select(selection, asking), start, info);
  }

  private async confirm(): Promise<void> {
    if ((await this.settled?.()) !== this) throw new Error('The revision has moved on.');
  }

  private noted<Value>(
    { value, gaps, tier, statements = [] }: Outcome<Value>,
    start: number,
    info: GraphQLResolveInfo,
  ): Asked<Value> {
    const milliseconds = Math.round((performance.now() - start) * 10) / 10;
    this.report.noteGaps(gaps, info);
    this.report.noteStep({ tier, milliseconds, statements }, info);
    return { value, complete: gaps.length === 0 };
  }

  /** Counts values as they enter the response, which a few rows can multiply without end. */
  spend(values: number): void {
    if (this.deadline.signal?.aborted) throw new OutOfTime();
    const { maxCost } = this.limits;
    this.spent += values;
    if (maxCost === false || this.spent <= maxCost) return;
    const size = `The response has more than ${maxCost} values (limits.maxCost).`;
    throw new ErgoqlError('LIMIT_EXCEEDED', `${size} Ask for fewer rows with "first".`);
  }

  /** Calls of one `kind` in one tick share the first caller's `batch`, and their results are kept. */
  load<Value>(kind: string, key: string, batch: Batch<Value>): Promise<Value> {
    let loader = this.loaders.get(kind);
    if (!loader) {
      loader = new DataLoader(batch);
      this.loaders.set(kind, loader);
    }
    return loader.load(key) as Promise<Value>;
  }

  /** The IRI that a full, prefixed or bare name stands for. */
  async identify(name: string): Promise<Iri> {
    const iri = this.names.expand(name);
    if (iri !== undefined) return iri;
    // Each name is resolved by its own caller, so that a bad one fails no other field.
    const resolve = await this.load('identify', name, async (names) => {
      const resolver = await this.names.individualResolver(names);
      return names.map(() => resolver);
    });
    return resolve(name);
  }
}
