import type { GraphQLResolveInfo } from 'graphql';
import { Deadline } from '../logic/deadline.js';
import type { Knowledge } from './knowledge.js';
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

/** One GraphQL operation. Every root resolver gets it as its parent. */
export class Session {
  readonly knowledge: Knowledge;
  readonly limits: ResolverLimits;
  readonly signal: AbortSignal | undefined;
  readonly expires: number | undefined;
  readonly closing: AbortSignal | undefined;
  readonly report: Report;
  readonly deadline: Deadline;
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
    this.reading ??= this.newestScope();
    return this.reading;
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
