import { Deadline } from '../../logic/deadline.js';
import type { Atoms } from './atoms.js';

/** Thrown when more time would not help. The message is a sentence for the user. */
export class GaveUp extends Error {}

const STEPS_BETWEEN_CHECKS = 2048;
/** How many atoms a question may add beyond a multiple of those that it starts with. */
const MOST_NEW_ATOMS = 2_000_000;

/** Stops long loops when the time or the memory for a question is used up. */
export class Budget {
  deadline = Deadline.NEVER;
  private mostAtoms = Number.POSITIVE_INFINITY;
  private steps = 0;

  constructor(private readonly atoms: Atoms) {}

  /** Allows for a question over the atoms that there are now. */
  allowGrowth(): void {
    this.mostAtoms = MOST_NEW_ATOMS + 10 * this.atoms.table.size;
  }

  /** Throws `OutOfTime` or `GaveUp`. Call it only where the graph can be undone or resumed. */
  step(): void {
    if (++this.steps < STEPS_BETWEEN_CHECKS) return;
    this.steps = 0;
    this.deadline.check();
    if (this.atoms.table.size > this.mostAtoms) {
      throw new GaveUp('The search needs a larger model than it may keep in memory.');
    }
  }
}
