import { Deadline, OutOfTime } from '../../logic/deadline.js';
import type { Atoms } from './atoms.js';

/** Thrown when more time would not help. The message is a sentence for the user. */
export class GaveUp extends Error {}

const STEPS_BETWEEN_CHECKS = 2048;
/** About how much work the solver does between two looks at the clock. */
const STEPS_OF_A_POLL = 100;
/** How many atoms a question may add beyond a multiple of those that it starts with. */
const MOST_NEW_ATOMS = 2_000_000;

/**
 * Stops long loops when a question's time or memory is used up, or a turn's work. Work is counted
 * in steps, so that a search takes the same course however busy the machine is.
 */
export class Budget {
  deadline = Deadline.NEVER;
  /** Steps taken so far. */
  spent = 0;
  /** When `spent` reaches this, it is as if the deadline had passed. */
  limit = Number.POSITIVE_INFINITY;
  private nextCheck = 0;
  private mostAtoms = Number.POSITIVE_INFINITY;

  constructor(private readonly atoms: Atoms) {}

  /** For the solver, which counts steps by asking. */
  get remaining(): number {
    this.spent += STEPS_OF_A_POLL;
    return this.spent < this.limit ? this.deadline.remaining : 0;
  }

  /** Allows for a question over the atoms that there are now. */
  allowGrowth(): void {
    this.mostAtoms = MOST_NEW_ATOMS + 10 * this.atoms.table.size;
  }

  /** Throws `OutOfTime` or `GaveUp`. Call it only where the graph can be undone or resumed. */
  step(steps = 1): void {
    this.spent += steps;
    if (this.spent >= this.nextCheck) this.check();
  }

  check(): void {
    this.nextCheck = this.spent + STEPS_BETWEEN_CHECKS;
    if (this.remaining === 0) throw new OutOfTime();
    this.needRoom(0);
  }

  needRoom(atoms: number): void {
    if (this.atoms.table.size + atoms > this.mostAtoms) {
      throw new GaveUp('The search needs a larger model than it may keep in memory.');
    }
  }
}
