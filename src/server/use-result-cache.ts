import { type ExecutionResult, getOperationAST } from 'graphql';
import { type GraphQLParams, isAsyncIterable, type Plugin } from 'graphql-yoga';
import type { Knowledge, State } from '../graphql/knowledge.js';

/** In characters, of keys and results together. */
const [CAPACITY, LARGEST] = [8_000_000, 200_000];
/** What an entry costs besides its texts. */
const OVERHEAD = 200;

interface Entry {
  readonly state: WeakRef<State>;
  readonly text: string;
}

/** The results of queries, each with the state that it was read from. The oldest make way. */
export class ResultCache {
  private readonly entries = new Map<string, Entry>();
  private size = 0;

  get(key: string): Entry | undefined {
    return this.entries.get(key);
  }

  keep(key: string, state: State, text: string): void {
    this.forget(key);
    if (key.length + text.length > LARGEST) return;
    this.entries.set(key, { state: new WeakRef(state), text });
    this.size += key.length + text.length + OVERHEAD;
    if (this.size <= CAPACITY) return;
    // In large steps, since finding the first entry of a map that has lost many is slow.
    for (const oldest of this.entries.keys()) {
      if (this.size <= CAPACITY * 0.75) break;
      this.forget(oldest);
    }
  }

  private forget(key: string): void {
    const entry = this.entries.get(key);
    if (entry) this.size -= key.length + entry.text.length + OVERHEAD;
    this.entries.delete(key);
  }
}

interface Request {
  readonly knowledge: Knowledge;
  readonly params: GraphQLParams;
}

/**
 * Answers a query that was answered without errors at the same revision from memory. The store is
 * asked for its revision each time, so a result is never stale. `grant` keeps callers apart.
 */
export function useResultCache(cache: ResultCache, grant: string): Plugin<Request> {
  return {
    onExecute({ args, executeFn, setExecuteFn, extendContext }) {
      const { knowledge, params } = args.contextValue;
      const isQuery = getOperationAST(args.document, args.operationName)?.operation === 'query';
      if (!isQuery || params.extensions?.plan) return undefined;
      const key = JSON.stringify([grant, params.query, params.operationName, params.variables]);
      let state: State | undefined;
      const current = once(async () => {
        state = await knowledge.current();
        return state;
      });
      extendContext({ knowledge: { ...knowledge, current } });

      const entry = cache.get(key);
      if (entry) {
        setExecuteFn(async (given) => {
          // The resolvers report a store that is down.
          await current().catch(() => {});
          return state && state === entry.state.deref() ? spelled(entry.text) : executeFn(given);
        });
      }
      return {
        onExecuteDone({ result, setResult }) {
          if (!state || isAsyncIterable(result) || result.errors || 'stringify' in result) return;
          const text = JSON.stringify(result);
          cache.keep(key, state, text);
          setResult(spelled(text));
        },
      };
    },
  };
}

/** Yoga writes a result with its own `stringify`. */
function spelled(text: string): ExecutionResult & { stringify(): string } {
  return { data: {}, stringify: () => text };
}

function once<Value>(make: () => Promise<Value>): () => Promise<Value> {
  let made: Promise<Value> | undefined;
  return () => {
    made ??= make();
    return made;
  };
}
