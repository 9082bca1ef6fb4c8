/** What `ergoql init` needs to know of a database. */
import { badInput } from '../../../logic/errors.js';
import type { Iri } from '../../../logic/terms.js';
import { EMPTY_THEORY } from '../../../logic/theory.js';
import { type Address, Connection, type Run } from '../connection.js';
import { quote } from '../cypher.js';
import { neosemanticsScheme } from './neosemantics.js';
import type { NameKind } from './scheme.js';

/** The nodes that have just these labels. */
export interface NodeGroup {
  readonly labels: readonly string[];
  readonly count: number;
}

export interface Description {
  readonly nodes: readonly NodeGroup[];
  /** `count` nodes of the group have the key with a value of this type of Cypher's. */
  readonly keys: readonly (NodeGroup & { readonly key: string; readonly type: string })[];
  readonly relationships: readonly {
    readonly type: string;
    readonly from: readonly string[];
    readonly to: readonly string[];
  }[];
  /** For each label, a key that every node has with a value of its own, and whether it is indexed. */
  readonly ids: ReadonlyMap<string, { readonly key: string; readonly indexed: boolean }>;
  /** Present if neosemantics wrote the graph. */
  iriOf?(kind: NameKind, name: string): Iri | undefined;
}

/** Keys that are likely to name a node, the likeliest first. */
const ID_KEYS = [/^(id|uuid|key)$/i, /(id|code|key)$/i, /^(name|title|email|slug)$/i];

export async function describeGraph(address: Address, namespace: Iri): Promise<Description> {
  const connection = new Connection(address);
  try {
    await connection.verify();
    return await describe(connection.run, namespace);
  } finally {
    await connection.close();
  }
}

async function describe(run: Run, namespace: Iri): Promise<Description> {
  const nodes = (await run<[string[], bigint]>('MATCH (x) RETURN labels(x), count(*)')).map(
    ([labels, count]) => ({ labels, count: Number(count) }),
  );
  const labels = new Set(nodes.flatMap((group) => group.labels));
  if (labels.has('_Ergoql')) throw badInput('ergoql wrote this database, so it needs no layout.');
  if (labels.size === 0) throw badInput('The database has no labelled nodes to draft from.');
  const keyRows = await run<[string[], string, string, bigint]>(
    `MATCH (x) UNWIND keys(x) AS key
    RETURN labels(x), key, replace(valueType(x[key]), " NOT NULL", ""), count(*)`,
  );
  const keys = keyRows.map(([own, key, type, count]) => ({
    labels: own,
    key,
    type,
    count: Number(count),
  }));
  const links = await run<[string, string[], string[]]>(
    'MATCH (x)-[r]->(y) RETURN DISTINCT type(r), labels(x), labels(y)',
  );
  const found = {
    nodes,
    keys,
    relationships: links.map(([type, from, to]) => ({ type, from, to })),
  };
  if (!labels.has('_GraphConfig')) return { ...found, ids: await idsOf(run, labels, found) };
  const theory = { ...EMPTY_THEORY, prefixes: { '': namespace } };
  return { ...found, ids: new Map(), iriOf: (await neosemanticsScheme(run, theory, false)).iriOf };
}

async function idsOf(
  run: Run,
  labels: ReadonlySet<string>,
  { nodes, keys }: Pick<Description, 'nodes' | 'keys'>,
): Promise<Description['ids']> {
  const indexes = await run<[string, string, boolean]>(
    `SHOW RANGE INDEXES YIELD labelsOrTypes, properties, entityType, owningConstraint
    WHERE entityType = "NODE" AND size(properties) = 1
    RETURN labelsOrTypes[0], properties[0], owningConstraint IS NOT NULL`,
  );
  const ids = new Map<string, { key: string; indexed: boolean }>();
  for (const label of labels) {
    const countIn = (groups: readonly NodeGroup[]): number =>
      groups.reduce((total, group) => total + (group.labels.includes(label) ? group.count : 0), 0);
    const usable = keys.filter(({ type }) => type === 'STRING' || type === 'INTEGER');
    const complete = [...new Set(usable.map(({ key }) => key))]
      .filter((key) => countIn(usable.filter((each) => each.key === key)) === countIn(nodes))
      .sort();
    const own = indexes.filter(([other]) => other === label);
    const unique = complete.filter((key) => own.some((index) => index[1] === key && index[2]));
    const likely = ID_KEYS.flatMap((pattern) => complete.filter((key) => pattern.test(key)));
    for (const key of new Set([...unique, ...likely])) {
      const text = `MATCH (x:${quote(label)}) RETURN count(DISTINCT toString(x.${quote(key)})) = count(*)`;
      if (!(await run<[boolean]>(text))[0][0]) continue;
      ids.set(label, { key, indexed: own.some((index) => index[1] === key) });
      break;
    }
  }
  return ids;
}
