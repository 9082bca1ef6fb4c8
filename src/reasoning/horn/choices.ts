import type { DataRange } from '../../logic/axioms.js';
import type { Predicate } from '../../logic/facts.js';
import { sampleValues } from '../../logic/ranges.js';
import { Recent } from '../../logic/recent.js';
import { type Child, countOf, type Saturation } from './saturation.js';

/** With this many values to choose from, an unnamed value is taken to differ from all others. */
export const PLENTY_OF_VALUES = 1024;
const MOST_RANGES = 8;

/** Every question and every step of an explanation meets the same ranges again. */
const counts = new Recent<number>(1000);

/**
 * One model answers for all only if an unnamed value can avoid every test that it need not meet.
 * This counts, for each data property, the fewest values that do so, under any of its ranges.
 */
export function fewestChoices(
  saturation: Saturation,
  children: readonly Child[],
): Map<Predicate, number> {
  const { shapes } = saturation;
  const fewest = new Map<Predicate, number>();
  for (const child of children.filter(({ type }) => type.classes.has(shapes.value))) {
    const { classes } = child.type;
    const asked = new Set([
      ...[...child.roles].flatMap((role) => [...(shapes.edgeRules.get(role)?.ofChild ?? [])]),
      ...[...classes]
        .flatMap((code) => shapes.classRules.get(code) ?? [])
        .flatMap((rule) => rule.body),
    ]);
    const ranges = saturation.rangesOf(classes, 'within');
    const tests = saturation.rangesOf(asked, 'test');
    const found = counts.get(JSON.stringify([ranges, tests]), () => choicesAmong(ranges, tests));
    const spare = found < PLENTY_OF_VALUES ? Math.max(0, found - countOf(child) + 1) : found;
    for (const { predicate } of [...child.roles].map((role) => shapes.edges[role])) {
      fewest.set(predicate, Math.min(spare, fewest.get(predicate) ?? spare));
    }
  }
  return fewest;
}

function choicesAmong(ranges: readonly DataRange[], tests: readonly DataRange[]): number {
  if (ranges.length > MOST_RANGES) return 0;
  const failing = tests.map((operand): DataRange => ({ kind: 'not', operand }));
  let fewest = PLENTY_OF_VALUES;
  for (let subset = 0; subset < 1 << ranges.length; subset++) {
    const within = ranges.filter((_, index) => subset & (1 << index));
    if (sampleValues(within, 1).length === 0) continue;
    const avoidable = failing.filter((range) => sampleValues([...within, range], 1).length > 0);
    fewest = sampleValues([...within, ...avoidable], fewest).length;
  }
  return fewest;
}
