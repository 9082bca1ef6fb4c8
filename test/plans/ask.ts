import type { Client } from '../support/gateway.js';

interface Sets {
  readonly complete: boolean;
  readonly sets: { atoms: { predicate: string; values: string[] }[] }[];
}

export const SETS = '{ complete sets { atoms { predicate values } } }';

/** Sets of atoms as sorted texts, such as `P(a) e(a,b)`. */
export function setTexts(sets: readonly (readonly string[])[]): string[] {
  return sets
    .map((atoms) =>
      atoms
        .map((atom) => atom.replaceAll(' ', ''))
        .sort()
        .join(' '),
    )
    .sort();
}

export function textsOf({ sets }: Sets): string[] {
  const bare = (iri: string): string => iri.replace(/.*#/, '');
  return setTexts(
    sets.map(({ atoms }) => atoms.map((a) => `${bare(a.predicate)}(${a.values.map(bare)})`)),
  );
}

export async function plansOf(
  client: Client,
  show?: readonly string[],
  first = 1000,
): Promise<{ complete: boolean; sets: string[] }> {
  const { reasoner } = await client.data(
    `query ($show: [String!], $first: Int) { reasoner { answerSets(show: $show, first: $first) ${SETS} } }`,
    { show, first },
  );
  return { complete: reasoner.answerSets.complete, sets: textsOf(reasoner.answerSets) };
}

export async function isBounded(
  client: Client,
  predicate: string,
  given: readonly string[] = [],
): Promise<boolean | null> {
  const { data, errors = [] } = await client.post(
    'query ($predicate: String!, $given: [String!]) { reasoner { bounded(predicate: $predicate, given: $given) { holds } } }',
    { predicate, given },
  );
  const fault = errors.find(({ extensions }) => extensions.code !== 'REASONING_INCOMPLETE');
  if (fault) throw new Error(`${fault.extensions.code}: ${fault.message}`);
  return data.reasoner.bounded.holds;
}

/** `ERGOQL_TEST_SEEDS=200` runs more than the usual few. */
export function seeds(usual: number): number[] {
  return Array.from({ length: Number(process.env.ERGOQL_TEST_SEEDS ?? usual) }, (_, at) => at + 1);
}
