import type { Deadline } from '../../logic/deadline.js';
import { type Predicate, predicate } from '../../logic/facts.js';
import type { Counter } from '../arithmetic/decide.js';
import { OBJECT } from '../normal/clauses.js';
import {
  asking,
  atom,
  clause,
  formOf,
  freshPredicate,
  inTime,
  same,
  sooner,
  X,
} from '../search/coded.js';
import {
  type CodedForm,
  type Decision,
  EMPTY_FORM,
  OUT_OF_TIME,
  type Problem,
  type Procedure,
  type Task,
} from '../search/problem.js';
import { SOUGHT } from './copies.js';

const SIZES = [0, 1, 2, 4, 8, 16, 32, 64];
const FIRST_TURN_MS = 300;
const UNDECIDED = 'No model with the given predicates finite was found, and none was ruled out.';

/**
 * Whether some model has finitely many members of a class. Three methods take turns, each twice as
 * long as the last: a search for any model, which may find none or a finite one; arithmetic, in
 * which the totals of finite kinds must add up; and a search with ever more room in the class.
 */
export function withFiniteClass(
  { problem, procedure }: { problem: Problem; procedure: Procedure },
  counter: Counter,
  task: Task,
  finite: Predicate,
  deadline: Deadline,
): Decision {
  const settles = (decision?: Decision): boolean =>
    decision?.holds === false || decision?.model?.whole === true;
  let [searched, counted] = [false, false];
  for (const [round, size] of SIZES.entries()) {
    const turn = (): Deadline =>
      size === SIZES.at(-1) ? deadline : sooner(deadline, FIRST_TURN_MS * 2 ** round);
    if (!searched) {
      const decision = procedure.satisfiable(task, turn(), true);
      if (settles(decision)) return { holds: decision.holds, gaps: [] };
      searched = decision.holds !== null;
    }
    const places = Array.from({ length: size }, () => same(X, problem.constants.freshSkolem()));
    const limited = asking(task, formOf([clause([atom(finite, X)], ...places)]));
    if (procedure.satisfiable(limited, turn()).holds) return { holds: true, gaps: [] };
    if (!counted) {
      const share = turn();
      const decision = inTime(() =>
        counter.decide(problem, asking(task, sought()), share, [finite]),
      );
      if (decision && settles(decision)) return { holds: decision.holds, gaps: [] };
      counted = share.remaining > 0;
    }
    if (deadline.remaining === 0) return { holds: null, gaps: [OUT_OF_TIME] };
  }
  return { holds: null, gaps: [UNDECIDED] };
}

/** Arithmetic leaves out facts about blank nodes, so this says again that `SOUGHT` has a member. */
function sought(): CodedForm {
  const edge = { predicate: freshPredicate(2), inverse: false };
  const bound = { when: OBJECT, count: 1, edge, filler: predicate(SOUGHT, 1), data: false };
  return { ...EMPTY_FORM, atLeast: [bound] };
}
