import type { Predicate } from '../../logic/facts.js';
import type { Constants } from './constants.js';
import { eachRow, type Model, rowsOf } from './problem.js';
import type { Rows } from './search.js';

const MOST_OBJECTS = 60;

/** What a model says of the objects nearest to the seeds, or of its newest if there are none. */
export function excerpt(model: Model, seeds: readonly number[], constants: Constants): Model {
  const isObject = (code: number): boolean => constants.sortOf(code) !== 'literal';
  const starts = seeds.map((code) => model.aliases.get(code) ?? code).filter(isObject);
  const near = new Set(starts.length > 0 ? starts : model.objects.slice(-MOST_OBJECTS));
  for (let size = 0; size < near.size && near.size < MOST_OBJECTS; ) {
    size = near.size;
    const reached = new Set(near);
    for (const rows of model.facts.values()) {
      for (const row of rows.arity > 1 ? eachRow(rows) : []) {
        if (!row.some((code) => reached.has(code))) continue;
        for (const code of row) if (near.size < MOST_OBJECTS && isObject(code)) near.add(code);
      }
    }
  }
  const isInside = (row: number[]): boolean =>
    row.every((code) => near.has(code) || !isObject(code)) &&
    (row.length === 0 || row.some((code) => near.has(code)));
  const facts = new Map<Predicate, Rows>();
  for (const [key, rows] of model.facts) {
    const inside = [...eachRow(rows)].filter(isInside);
    if (inside.length > 0) facts.set(key, rowsOf(rows.arity, inside));
  }
  const aliases = new Map([...model.aliases].filter(([, code]) => near.has(code)));
  return { objects: Int32Array.from(near), aliases, facts, whole: false };
}
