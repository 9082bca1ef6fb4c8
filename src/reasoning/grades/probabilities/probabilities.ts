import type { Deadline } from '../../../logic/deadline.js';
import { badInput, ErgoqlError } from '../../../logic/errors.js';
import { printFact, printRule } from '../../../logic/print.js';
import type { Query } from '../../../logic/rules.js';
import { Task } from '../../datalog/task.js';
import { groupBy } from '../../normal/graph.js';
import type { Contents } from '../../plan/knowledge-base.js';
import type { Node } from '../../repairs/derivations.js';
import type { FactId } from '../../repairs/facts.js';
import type { GradedFacts } from '../graded-facts.js';
import { mixed, requireNoThresholds } from '../mixing.js';
import type { Scores } from '../scores.js';
import { weigh } from './compile.js';
import { Lineage } from './lineage.js';
import { type Cause, type Switched, withSwitches } from './switches.js';

/** An error names no more statements than this. */
const MOST_SHOWN = 8;

/**
 * Finds the total weight of the selections in which each row is certain: the distribution semantics
 * (Sato 1995). Each ground instance of a weighted statement is an independent choice.
 */
export async function probabilities(
  contents: Contents,
  facts: GradedFacts,
  query: Query,
  deadline: Deadline,
  scores: Scores<number>,
): Promise<void> {
  requireNoThresholds('probabilities', query, contents.theory);
  const switched = await withSwitches(contents, facts, query, deadline);
  const lineage = new Lineage(switched, deadline);
  const { circuit } = lineage;
  const run = (goals: Node[], report: (goal: Node, probability: number) => void): Promise<void> =>
    new Task(() => weigh(circuit, goals, (id) => chanceOf(switched.causes[id]), report)).run(
      deadline,
    );
  const clash = await lineage.ofClash();
  await run([clash], (_, probability) => {
    throw contradictory(switched, circuit.factsBehind([clash]), probability);
  });
  const rows = groupBy(await lineage.ofRows(), ({ node }) => [node]);
  for (const id of circuit.factsBehind(rows.keys())) requireChance(switched, id);
  scores.gaps.push(...lineage.gaps);
  if (lineage.hasSearched) scores.tier = 'search';
  // What could not be used might add to any row's probability, which would then be wrong.
  if (lineage.gaps.length > 0) return;
  await run([...rows.keys()], (goal, probability) => {
    for (const { row } of rows.get(goal) ?? [])
      scores.add(row, Number(probability.toPrecision(14)));
  });
}

function isPoint(cause: Cause): cause is Extract<Cause, { kind: 'chance' }> {
  return cause.kind === 'chance' && cause.weight.lower === cause.weight.upper;
}

/** A fact that is no switch is always there. A degree or an interval is no choice, and is left out. */
function chanceOf(causes: readonly Cause[] | undefined): number {
  if (!causes) return 1;
  return causes.filter(isPoint).reduce((sum, { weight }) => sum + (1 - sum) * weight.lower, 0);
}

function requireChance(switched: Switched, id: FactId): void {
  for (const cause of switched.causes[id] ?? []) {
    if (cause.kind === 'absence' || isPoint(cause)) continue;
    const text = statementOf(switched, id, cause);
    if (cause.kind === 'degree')
      throw mixed('probabilities', `it depends on ${text}, which has a degree`);
    throw badInput(
      `"probabilities" needs one number, and depends on the interval in ${text} Use "bounds".`,
    );
  }
}

function statementOf({ numbers, whole }: Switched, id: FactId, cause: Cause): string {
  const { shorten } = whole.contents;
  if (cause.kind !== 'chance') return printFact(numbers.spelled(id), shorten);
  if (cause.rule) return printRule(cause.rule, shorten);
  return `${printFact({ ...numbers.spelled(id), grade: cause.weight }, shorten)}.`;
}

function contradictory(switched: Switched, ids: readonly FactId[], probability: number): Error {
  const statements = ids.flatMap((id) =>
    (switched.causes[id] ?? []).filter(isPoint).map((cause) => statementOf(switched, id, cause)),
  );
  const conflict = [...new Set(statements)].slice(0, MOST_SHOWN);
  const share = Number(probability.toPrecision(6));
  const lines = conflict.map((line) => `\n  ${line}`).join('');
  return new ErgoqlError(
    'INCONSISTENT',
    `Independent choices leave no model with probability ${share}. "bounds" allows statements that exclude each other. These take part:${lines}`,
    { conflict },
  );
}
