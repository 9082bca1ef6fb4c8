import type { GraphQLResolveInfo } from 'graphql';
import { Deadline } from '../logic/deadline.js';
import { ErgoqlError } from '../logic/errors.js';
import type { Query } from '../logic/rules.js';
import type { Place } from '../logic/selection.js';
import { valueKey } from '../logic/values.js';
import type { Asking } from '../reasoning/reasoner.js';
import type { Scope } from './scope.js';
import type { Session } from './session.js';

export interface Changes {
  readonly scope: Scope;
  readonly revision: number;
  readonly variables: readonly string[];
  readonly entered: readonly Place[];
  readonly left: readonly Place[];
  readonly totalCount: number;
  readonly complete: boolean;
}

/** A failed read is an event too, so that the subscription outlives a store that is down. */
export type ChangeEvent = Changes | Error;

export interface Following extends Omit<Asking, 'deadline'> {
  readonly initial: boolean;
}

export function unwrapEvent(event: unknown): Changes {
  if (event instanceof Error) throw event;
  return event as Changes;
}

/**
 * Asks the query again at each new revision, and gives the difference. The first reading is taken
 * before this resolves, so no write after the response has begun is missed.
 */
export async function followChanges(
  session: Session,
  queryIn: (scope: Scope) => Promise<Query>,
  { initial, ...how }: Following,
  info: GraphQLResolveInfo,
): Promise<AsyncIterableIterator<ChangeEvent>> {
  const known = new Map<string, Place>();
  let wasComplete = true;
  const read = async (): Promise<Changes & { readonly news: boolean }> => {
    const scope = await session.newestScope(
      Deadline.after(session.limits.timeoutMs, session.signal),
    );
    const rows = await queryIn(scope);
    const { value, complete } = await scope.ask(info, (reasoner, asking) =>
      reasoner.select({ rows }, { ...how, ...asking }),
    );
    const { entered, left } = update(known, value[0].rows, complete);
    const news = entered.length + left.length > 0 || !complete || !wasComplete;
    wasComplete = complete;
    const { revision } = scope;
    const totalCount = known.size;
    return {
      scope,
      revision,
      variables: rows.variables,
      entered,
      left,
      totalCount,
      complete,
      news,
    };
  };

  const alarm = new Alarm(session);
  let first: Changes | undefined;
  try {
    first = await read();
    if (initial) requireOnePage(first);
    // An incomplete first reading must be told, since rows that it missed will seem to enter.
    else first = first.complete ? undefined : { ...first, entered: [] };
  } catch (error) {
    alarm.stop();
    throw error;
  }
  const events: AsyncIterableIterator<ChangeEvent> = {
    async next() {
      let event: ChangeEvent | undefined = first;
      first = undefined;
      while (!event && (await alarm.ring())) {
        event = await read().then(
          (changes) => (changes.news ? changes : undefined),
          (error: Error) => error,
        );
      }
      if (alarm.stopped) event = undefined;
      return event ? { done: false, value: event } : { done: true, value: undefined };
    },
    async return() {
      alarm.stop();
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]: () => events,
  };
  return events;
}

function requireOnePage({ entered, scope }: Changes): void {
  const { maxPageSize } = scope.limits;
  if (maxPageSize === false || entered.length <= maxPageSize) return;
  const message = `"initial" would send more than ${maxPageSize} rows (limits.maxPageSize).`;
  throw new ErgoqlError('LIMIT_EXCEEDED', `${message} Page through them with a query.`);
}

/** A row that an incomplete answer lacks may still hold, so only a complete one makes rows leave. */
function update(
  known: Map<string, Place>,
  rows: readonly Place[],
  complete: boolean,
): Pick<Changes, 'entered' | 'left'> {
  const keyOf = ({ row }: Place): string =>
    JSON.stringify(row.map((term) => (typeof term === 'string' ? term : valueKey(term))));
  const now = new Map(rows.map((place) => [keyOf(place), place]));
  const entered = [...now].filter(([key]) => !known.has(key));
  const left = complete ? [...known].filter(([key]) => !now.has(key)) : [];
  for (const [key, place] of entered) known.set(key, place);
  for (const [key] of left) known.delete(key);
  return { entered: entered.map(([, place]) => place), left: left.map(([, place]) => place) };
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Rings once for any number of writes since it last rang, so a slow client builds no queue. */
class Alarm {
  stopped = false;
  private due = false;
  private wake: () => void = () => {};
  private readonly unwatch: () => void;
  private readonly signals: readonly (AbortSignal | undefined)[];
  private readonly expiry: NodeJS.Timeout | undefined;

  constructor({ knowledge, signal, closing, expires }: Session) {
    this.unwatch = knowledge.watch(() => {
      this.due = true;
      this.wake();
    });
    if (expires !== undefined) {
      this.expiry = setTimeout(this.stop, Math.min(expires - Date.now(), LONGEST_TIMER_MS)).unref();
    }
    this.signals = [signal, closing];
    for (const each of this.signals) each?.addEventListener('abort', this.stop);
    if (this.signals.some((each) => each?.aborted)) this.stop();
  }

  /** False once it has been stopped. */
  async ring(): Promise<boolean> {
    if (!this.due && !this.stopped) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    this.due = false;
    return !this.stopped;
  }

  readonly stop = (): void => {
    if (this.stopped) return;
    this.stopped = true;
    this.unwatch();
    clearTimeout(this.expiry);
    for (const each of this.signals) each?.removeEventListener('abort', this.stop);
    this.wake();
  };
}
