import type { GraphQLResolveInfo } from 'graphql';
import { Deadline, within } from '../logic/deadline.js';
import type { Knowledge, State } from './knowledge.js';
import { Report } from './report.js';
import { Scope } from './scope.js';

export interface ResolverLimits {
  readonly timeoutMs: number | false;
  readonly maxPageSize: number | false;
  readonly maxCost: number | false;
}

/**
 * What resolvers take from a request's context. They reach facts through `knowledge` alone, so a
 * plugin that replaces it decides what the request can read and write.
 */
export interface Context {
  readonly knowledge: Knowledge;
  readonly limits: ResolverLimits;
  /** Reasoning stops when it aborts. */
  readonly signal?: AbortSignal;
  /** When the caller's credentials lapse, and its subscriptions end, as `Date.now` counts. */
  readonly expires?: number;
  /** Subscriptions end when it aborts. */
  readonly closing?: AbortSignal;
  /** Present when the server will apply it to the result. */
  readonly report?: Report;
}

/** How long a guess may be read before the store is asked whether it is right. */
const GUESS_MS = 50;

/** One GraphQL operation. Every root resolver gets it as its parent. */
export class Session {
  readonly knowledge: Knowledge;
  readonly limits: ResolverLimits;
  readonly signal: AbortSignal | undefined;
  readonly expires: number | undefined;
  readonly closing: AbortSignal | undefined;
  readonly report: Report;
  readonly deadline: Deadline;
  private readonly start = performance.now();
  private guessed: { readonly state: State; readonly scope: Scope } | undefined;
  private reading: Promise<Scope> | undefined;

  constructor(context: Context) {
    this.knowledge = context.knowledge;
    this.limits = context.limits;
    this.signal = context.signal;
    this.expires = context.expires;
    this.closing = context.closing;
    this.report = context.report ?? new Report({ applied: false });
    this.deadline = Deadline.after(this.limits.timeoutMs, this.signal);
  }

  /** The one revision that all fields of a query read. */
  scope(): Promise<Scope> {
    this.reading ??= this.knowledge
      .current(this.start)
      .then((state) =>
        state === this.guessed?.state
          ? this.guessed.scope
          : new Scope(state, this.limits, this.deadline, this.report),
      );
    return this.reading;
  }

  /**
   * Does `work` in the query's scope. It starts on the revision that is likely to be the newest,
   * since the store's answer can prove that too, and starts again if another is.
   */
  async read<Value>(work: (scope: Scope) => Promise<Value>): Promise<Value> {
    const guess = this.reading ? undefined : this.guess();
    if (!guess) return work(await this.scope());
    const attempt = work(guess);
    await within(GUESS_MS, attempt).catch(() => {});
    const scope = await this.scope();
    return scope === guess ? attempt : work(scope);
  }

  private guess(): Scope | undefined {
    const state = this.guessed ? undefined : this.knowledge.guess();
    if (state) {
      const scope = new Scope(state, this.limits, this.deadline, this.report, () => this.scope());
      this.guessed = { state, scope };
    }
    return this.guessed?.scope;
  }

  /** The facts as they are now, for reading after a write. */
  async newestScope(deadline: Deadline = this.deadline): Promise<Scope> {
    return new Scope(await this.knowledge.current(), this.limits, deadline, this.report);
  }
}

const sessions = new WeakMap<object, Session>();

/** `defaults` serve a schema that is run by another server, whose context knows nothing of ours. */
export function sessionOf(context: unknown, info: GraphQLResolveInfo, defaults: Context): Session {
  // An executor makes this object once for each operation, whereas a context may be reused.
  const operation = info.variableValues;
  let session = sessions.get(operation);
  if (!session) {
    session = new Session(isOurs(context) ? context : defaults);
    sessions.set(operation, session);
  }
  return session;
}

function isOurs(context: unknown): context is Context {
  return (context as Partial<Context> | null | undefined)?.report instanceof Report;
}
