import type { YogaServerOptions } from 'graphql-yoga';
import { exampleQueries } from '../graphql/examples.js';
import type { Knowledge } from '../graphql/knowledge.js';
import type { Model } from '../graphql/model/model.js';
import { partsOf } from '../logic/facts.js';
import type { Iri } from '../logic/terms.js';

type GraphiQLSettings = Pick<YogaServerOptions<object, object>, 'graphiql' | 'renderGraphiQL'>;

/** GraphiQL with all its scripts in the page, opening on examples. */
export function offlineGraphiQL(knowledge: Knowledge, model: Model): GraphiQLSettings {
  return {
    async graphiql() {
      const examples = exampleQueries(model, await fullestClasses(knowledge));
      return {
        title: 'ergoql',
        defaultQuery: examples[0].query,
        defaultTabs: examples.map(({ query }) => ({ query })),
      };
    },
    // The page is 9 MB, so it is loaded when first asked for.
    renderGraphiQL: async (options) =>
      (await import('@graphql-yoga/render-graphiql')).renderGraphiQL(options),
  };
}

/** A broken store must not keep the page from loading, since it is where the error will show. */
async function fullestClasses(knowledge: Knowledge): Promise<Iri[]> {
  const state = await knowledge.current().catch(() => undefined);
  return [...(state?.snapshot.predicates ?? [])]
    .sort(([, a], [, b]) => b.count - a.count)
    .map(([key]) => partsOf(key))
    .filter(({ arity, negated }) => arity === 1 && !negated)
    .map(({ iri }) => iri);
}
