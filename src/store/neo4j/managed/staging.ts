import { randomUUID } from 'node:crypto';
import type { Connection, Run } from '../connection.js';
import { Interrupted } from '../failures.js';
import { INDIVIDUAL } from './layout.js';

const SWEEP_SIZE = 10_000;
const HOLD = 'MATCH (g:_Staging) SET g.lock = true REMOVE g.lock RETURN g.stamp';

/**
 * Lets a load into an empty store commit in batches, so that Neo4j's heap need not hold it. The
 * catalog stays empty until the end, and readers of an empty catalog never look at the graph.
 * The `_Staging` node names the one load that may write: if that loses the store's lock, whoever
 * takes it next takes the node too, and sweeps away what was left.
 */
export class Staging {
  private constructor(
    private readonly connection: Connection,
    private readonly stamp: string,
  ) {}

  /** `locked` is the transaction that holds the store's lock. The catalog must be empty. */
  static async begin(connection: Connection, locked: Run): Promise<Staging> {
    const stamp = randomUUID();
    await connection.run('MERGE (g:_Staging) SET g.stamp = $stamp', { stamp });
    // If the lock is still held now, every later holder will find the node.
    await locked('RETURN 1');
    const staging = new Staging(connection, stamp);
    await staging.#sweep();
    return staging;
  }

  static async isBegun(run: Run): Promise<boolean> {
    return (await run('MATCH (g:_Staging) RETURN 1')).length > 0;
  }

  /** Commits one statement. It is never sent twice: the whole load starts again instead. */
  readonly run: Run = async (text, values, take) => {
    let wasSent = false;
    const rows = await this.connection.write(async (run, commit) => {
      if (wasSent || (await run<[string]>(HOLD))[0]?.[0] !== this.stamp) return undefined;
      wasSent = true;
      const result = await run(text, values, take);
      await commit();
      return result;
    });
    if (rows) return rows;
    throw new Interrupted(`The load into Neo4j at ${this.connection.address} was interrupted.`);
  };

  /** To be run in the transaction that publishes the catalog. */
  async finish(run: Run): Promise<void> {
    await run('MATCH (g:_Staging) DELETE g');
  }

  async abandon(): Promise<void> {
    await this.#sweep();
    await this.finish(this.run);
  }

  async #sweep(): Promise<void> {
    const text = `MATCH (n:${INDIVIDUAL}|_Fact) WITH n LIMIT ${SWEEP_SIZE} DETACH DELETE n
      RETURN count(*)`;
    for (let count = SWEEP_SIZE; count === SWEEP_SIZE; ) {
      count = Number((await this.run<[bigint]>(text))[0][0]);
    }
  }
}
