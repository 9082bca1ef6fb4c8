import neo4j from 'neo4j-driver';
import { NEO4J_URL } from '../support/stores.js';

/** A value is JSON's own, a list, or a map from one of Neo4j's other types to a text. */
export interface Dump {
  readonly nodes: readonly [labels: string[], properties: Record<string, unknown>][];
  readonly relationships: readonly [from: number, type: string, to: number][];
}

/** Writes a saved graph into the emptied test server, with none of the store's code. */
export async function restore({ nodes, relationships }: Dump): Promise<void> {
  const driver = neo4j.driver(NEO4J_URL as string, undefined, { useBigInt: true });
  const revived = async (value: unknown): Promise<unknown> => {
    if (Array.isArray(value)) return Promise.all(value.map(revived));
    if (typeof value !== 'object') return value;
    const [[type, text]] = Object.entries(value as Record<string, string>);
    if (type === 'bytes') return new Int8Array(Buffer.from(text, 'base64'));
    if (type === 'integer') return BigInt(text);
    if (type === 'float') return Number(text);
    return (await driver.executeQuery(`RETURN ${type}($text)`, { text })).records[0].get(0);
  };
  try {
    const rows = [];
    for (const [labels, saved] of nodes) {
      const values = await Promise.all(Object.values(saved).map(revived));
      rows.push([
        labels,
        Object.fromEntries(Object.keys(saved).map((key, at) => [key, values[at]])),
      ]);
    }
    await driver.executeQuery(
      `UNWIND $rows AS row CREATE (n:$(row[0])) SET n = row[1]
      WITH collect(n) AS nodes UNWIND $relationships AS link
      WITH nodes[toInteger(link[0])] AS x, link[1] AS type, nodes[toInteger(link[2])] AS y
      CREATE (x)-[:$(type)]->(y)`,
      { rows, relationships },
    );
  } finally {
    await driver.close();
  }
}
