import { type Decision, type Model, OUT_OF_TIME } from '../search/problem.js';
import type { Objective } from './rounds.js';

/** Whether there is a model. `read` makes the description of it, if one is wanted. */
export class AnyModel implements Objective {
  done = false;
  holds = false;
  private model: Model | undefined;

  constructor(private readonly read?: (whole: boolean) => Model) {}

  wishes(): undefined {}

  impossible(): void {
    this.done = true;
  }

  accept(whole: boolean): boolean {
    this.model = this.read?.(whole);
    this.done = true;
    this.holds = true;
    return true;
  }

  result(gap: string | undefined): Decision {
    if (!this.done) return { holds: null, gaps: [gap ?? OUT_OF_TIME] };
    return { holds: this.holds, gaps: [], ...(this.model && { model: this.model }) };
  }
}
