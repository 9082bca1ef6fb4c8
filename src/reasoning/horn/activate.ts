import type { Deadline } from '../../logic/deadline.js';
import type { Database } from '../datalog/database.js';
import type { DatalogRule } from '../datalog/program.js';
import { OBJECT } from '../normal/clauses.js';
import { pushTo } from '../normal/graph.js';
import type { Group } from './groups.js';

/** Adds the groups' rules for each set of classes that an individual has, until no new set occurs. */
export async function activate(
  start: Database,
  groups: readonly Group[],
  admit: (rule: DatalogRule) => DatalogRule[],
  deadline: Deadline,
): Promise<Database> {
  const seen = groups.map(() => new Set<string>());
  const rules = new Map<string, DatalogRule>();
  for (let database = start; ; database = start.extend([...rules.values()].flatMap(admit))) {
    const size = rules.size;
    for (const [index, group] of groups.entries()) {
      for (const classes of await classesOfEach(database, group, deadline)) {
        if (seen[index].has(classes.join())) continue;
        deadline.check();
        seen[index].add(classes.join());
        for (const rule of group.rulesFor(classes)) rules.set(JSON.stringify(rule), rule);
      }
    }
    if (rules.size === size) return database;
  }
}

async function classesOfEach(
  database: Database,
  group: Group,
  deadline: Deadline,
): Promise<number[][]> {
  const classes = new Map<number, number[]>();
  for (const [index, key] of group.classes.entries()) {
    const { data, size } = await database.tuples(key, deadline);
    for (const code of data.subarray(0, size)) pushTo(classes, code, index);
  }
  const hasOthers = (await database.tuples(OBJECT, deadline)).size > classes.size;
  return [...classes.values(), ...(hasOthers ? [[]] : [])];
}
