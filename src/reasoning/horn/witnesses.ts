import type { Predicate } from '../../logic/facts.js';
import { RangeTooHard } from '../../logic/ranges.js';
import type { DatalogRule } from '../datalog/program.js';
import { X } from '../normal/builder.js';
import { fewestChoices } from './choices.js';
import { atomFor, type Group, groupsOf } from './groups.js';
import { Saturation, TooLarge } from './saturation.js';
import type { Shapes } from './shapes.js';

/** What unnamed objects imply for named ones. */
export interface Consequences {
  readonly rules: readonly DatalogRule[];
  /** Groups whose rules are made for the classes that individuals turn out to have. */
  readonly lazy: readonly Group[];
  /** False if the saturation had to stop. */
  readonly complete: boolean;
  /** For each data property with an unnamed value: how many values it may have to choose from. */
  readonly choices: ReadonlyMap<Predicate, number>;
}

/** Where it can, it gives rules that hold for any facts, so that starting up reads none. */
export function consequences(shapes: Shapes, wanted: (key: Predicate) => boolean): Consequences {
  const saturation = new Saturation(shapes);
  const rules: DatalogRule[] = [];
  const lazy: Group[] = [];
  try {
    // Every model has an object, even if no fact names one.
    for (const code of saturation.typeOf([shapes.object]).classes) {
      const head = atomFor(shapes, code, X);
      if (head.args.length === 0 && wanted(head.predicate)) rules.push({ head, body: [] });
    }
    const groups = groupsOf(saturation);
    const types = [...saturation.types.values(), ...groups.map(({ richest }) => richest)];
    const choices = fewestChoices(
      saturation,
      types.flatMap(({ children }) => children),
    );
    for (const group of groups) {
      const all = group.allRules(wanted);
      if (all) rules.push(...all);
      else lazy.push(group);
    }
    return { rules, lazy, complete: true, choices };
  } catch (error) {
    if (!(error instanceof TooLarge || error instanceof RangeTooHard)) throw error;
    return { rules, lazy: [], complete: false, choices: new Map() };
  }
}
