import { type ExecutionResult, getOperationAST } from 'graphql';
import { type GraphQLParams, isAsyncIterable, type Plugin } from 'graphql-yoga';
import type { Knowledge, State } from '../graphql/knowledge.js';
import { SizedCache } from '../logic/recent.js';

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
  private readonly entries = new SizedCache<Entry>(CAPACITY);

  get(key: string): Entry | undefined {
    return this.entries.get(key);
  }

  keep(key: string, state: State, text: string): void {
    const size = key.length + text.length;
    if (size > LARGEST) this.entries.delete(key);
    else this.entries.set(key, { state: new WeakRef(state), text }, size + OVERHEAD);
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
      let asked: Promise<State> | undefined;
      const current = (since?: number): Promise<State> => {
        asked ??= knowledge.current(since).then((found) => {
          state = found;
          return found;
        });
        return asked;
      };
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
