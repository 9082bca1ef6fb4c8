import type { Deadline } from '../../../logic/deadline.js';
import type { Query } from '../../../logic/rules.js';
import { Evaluator } from '../../plan/evaluator.js';
import type { KnowledgeBase } from '../../plan/knowledge-base.js';
import { listRows } from '../../plan/rows.js';
import { goalOf } from '../../questions/answer.js';
import type { Derivations } from '../../repairs/derivations.js';
import { isTraceable } from '../../repairs/diagnosis.js';
import { FactNumbers } from '../../repairs/facts.js';
import { trace } from '../../repairs/trace.js';
import { Undecided } from '../../repairs/turns.js';
import type { FuzzyBase } from './reduction.js';

/**
 * Reports each row of a levelwise query with the degree of its best derivation, whatever the number
 * of distinct degrees. `support` has all facts of positive degree. False if its rules cannot be traced.
 */
export async function widestDerivations(
  { contents, facts }: Pick<FuzzyBase, 'contents' | 'facts'>,
  support: KnowledgeBase,
  query: Query,
  deadline: Deadline,
  report: (row: Int32Array, degree: number) => void,
): Promise<boolean> {
  const { plan, predicate } = goalOf(support, query);
  if (!isTraceable({ plan, predicate }, false)) return false;
  const { value, gaps } = await support.evaluator.rows(plan, predicate, deadline);
  if (gaps.length > 0) throw new Undecided(gaps.join(' '));
  const { snapshot, program } = support;
  const numbers = new FactNumbers(snapshot);
  const degrees: number[] = [];
  for (const fact of facts) degrees[numbers.idOf(fact.predicate, fact.row)] ??= fact.degree;
  const whole = await support.evaluator.databaseFor(plan);
  const sure = await new Evaluator(program, contents.snapshot).databaseFor(plan);
  const rows = listRows(value);
  const tracing = { snapshot, numbers, whole, sure };
  const { graph, goals } = await trace(tracing, predicate, rows, deadline);
  const best = widest(graph, degrees);
  for (const [index, row] of rows.entries()) report(row, best[goals[index]]);
  return true;
}

/**
 * Adds the facts from the strongest down, so that an atom has its degree when it is first derived
 * (Knuth 1977). `degrees` is by the facts' numbers, and falls.
 */
function widest({ bodies }: Derivations, degrees: readonly number[]): Float64Array {
  const best = new Float64Array(bodies.length);
  const byNode: number[][] = [];
  const byFact: number[][] = [];
  const heads: number[] = [];
  const missing: number[] = [];
  const given: number[] = [];
  for (const [head, ways] of bodies.entries()) {
    for (const body of ways) {
      if (body.length === 0) given.push(heads.length);
      for (const premise of body) {
        const [readers, at] = premise < 0 ? [byFact, ~premise] : [byNode, premise];
        readers[at] ??= [];
        readers[at].push(heads.length);
      }
      heads.push(head);
      missing.push(body.length);
    }
  }
  const release = (steps: readonly number[] | undefined, degree: number): void => {
    for (const waiting = [steps]; waiting.length > 0; ) {
      for (const step of waiting.pop() ?? []) {
        if (--missing[step] > 0 || best[heads[step]] > 0) continue;
        best[heads[step]] = degree;
        waiting.push(byNode[heads[step]]);
      }
    }
  };
  release(given, 1);
  for (const [fact, degree] of degrees.entries()) release(byFact[fact], degree);
  return best;
}
