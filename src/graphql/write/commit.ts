import { ErgoqlError } from '../../logic/errors.js';
import type { Snapshot } from '../../store/store.js';
import type { WriteResult } from '../generated.js';
import type { Edit } from '../knowledge.js';
import { Scope } from '../scope.js';
import type { Session } from '../session.js';

export interface WriteArguments {
  readonly dryRun: boolean;
  readonly expectedRevision?: number | null;
}

/** Works out an edit from the newest facts, while no other write can run. */
export type Planner = (scope: Scope, facts: Pick<Snapshot, 'factsAbout'>) => Promise<Edit>;

export async function commit(
  session: Session,
  { dryRun, expectedRevision }: WriteArguments,
  planner: Planner,
): Promise<WriteResult> {
  const { knowledge, limits, deadline, report } = session;
  const { revision, added, removed } = await knowledge.change({
    deadline,
    dryRun,
    async plan(before) {
      const { revision } = before.snapshot;
      if (expectedRevision != null && expectedRevision !== revision) {
        const message = `Nothing was written: the revision is ${revision}, not ${expectedRevision}.`;
        throw new ErgoqlError('BAD_INPUT', message, { revision, expectedRevision });
      }
      return planner(new Scope(before, limits, deadline, report), before.snapshot);
    },
  });
  return { revision, stored: !dryRun, added: added.length, removed: removed.length };
}
