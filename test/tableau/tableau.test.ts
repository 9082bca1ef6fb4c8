import { describe, expect, test } from 'vitest';
import type { DataRange } from '../../src/logic/axioms.js';
import { Deadline } from '../../src/logic/deadline.js';
import type { Operator } from '../../src/logic/rules.js';
import { type Literal, literal } from '../../src/logic/terms.js';
import { XSD } from '../../src/logic/vocabulary.js';
import {
  type CodedClause,
  type CodedPremise,
  type CodedRange,
  EMPTY_TASK,
  eachRow,
  OUT_OF_TIME,
  type Problem,
  rowsOf,
} from '../../src/reasoning/search/problem.js';
import type { Found } from '../../src/reasoning/search/search.js';
import { openTableau } from '../../src/reasoning/tableau/tableau.js';
import { atom, bound, clause, object, problemOf, same, taskOf, X, Y, Z } from './problems.js';

const soon = (): Deadline => Deadline.after(60_000);
const upTo = (count: number, from = 0): number[] => [...Array(count).keys()].map((i) => from + i);

function isConsistent(problem: Problem, ...more: CodedClause[]): boolean | null {
  return openTableau(problem).satisfiable(taskOf(...more), soon()).holds;
}

function certain(problem: Problem, arity: number, ...rules: CodedClause[]): number[][] {
  const found = openTableau(problem).certain({ ...taskOf(...rules), goal: `q/${arity}` }, soon());
  expect(found.gaps).toEqual([]);
  return [...eachRow(found.rows)].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
}

describe('infinite models', () => {
  const queue = problemOf(
    {
      clauses: [clause([atom('First', Y), atom('next', X, Y)])],
      atLeast: [bound('A', 1, 'next', 'A')],
      atMost: [bound('*', 1, '^next', '*')],
    },
    [atom('A', 0), atom('First', 0)],
  );

  test('a queue that no finite model holds is consistent', () => {
    const { holds, model } = openTableau(queue).satisfiable(EMPTY_TASK, soon(), true);
    expect([holds, model?.whole]).toEqual([true, false]);
  });

  test('the cycles of the folded graph are not matched', () => {
    const triangle = [atom('next', X, Y), atom('next', Y, Z), atom('next', Z, X)];
    expect(certain(queue, 0, clause(triangle, atom('q')))).toEqual([]);
    expect(isConsistent(queue, clause(triangle))).toBe(true);
  });

  test('a rule that is not local is proved past the first block', () => {
    const path = upTo(6).map((step) => atom('next', ~step, ~(step + 1)));
    expect(certain(queue, 1, clause(path, atom('q', X)))).toEqual([[0]]);
  });

  test('a nominal that counts its members leaves no room for the queue', () => {
    const { form } = queue;
    const clauses = [...form.clauses, clause([atom('A', X)], atom('in', X, 0))];
    const atMost = [...form.atMost, bound('First', 3, '^in', '*')];
    expect(isConsistent({ ...queue, form: { ...form, clauses, atMost } })).toBe(false);
  });

  test('what neither a proof nor a model settles is left undecided', () => {
    const order = [
      clause([atom('next', X, Y)], atom('before', X, Y)),
      clause([atom('before', X, Y), atom('next', Y, Z)], atom('before', X, Z)),
      clause([atom('before', X, X)]),
    ];
    const { holds, gaps } = openTableau(queue, ['trees']).satisfiable(taskOf(...order), soon());
    expect([holds, gaps]).toEqual([null, [expect.stringContaining('neither a proof nor')]]);
  });
});

describe('counting', () => {
  const counting = (least: number, most: number): Problem =>
    problemOf({ atLeast: [bound('A', least, 'r', 'B')], atMost: [bound('A', most, 'r', '*')] }, [
      atom('A', 0),
    ]);

  test('bounds in the hundreds meet or clash', () => {
    expect(isConsistent(counting(500, 500))).toBe(true);
    expect(isConsistent(counting(501, 500))).toBe(false);
  });

  test('a bound too large for memory is undecided', () => {
    const { holds, gaps } = openTableau(counting(1e9, 2e9)).satisfiable(EMPTY_TASK, soon());
    expect([holds, gaps]).toEqual([null, [expect.stringContaining('memory')]]);
  });

  test('a hard search stops at its deadline, and the tableau goes on serving', () => {
    const form = { atLeast: [bound('P', 1, 'in', 'H')], atMost: [bound('*', 1, '^in', '*')] };
    const stored = [...upTo(30).map((p) => atom('P', p)), ...upTo(29, 30).map((h) => atom('H', h))];
    const tableau = openTableau(problemOf(form, stored, { closed: ['H/1'] }));
    const undecided = { holds: null, gaps: [OUT_OF_TIME] };
    expect(tableau.satisfiable(EMPTY_TASK, Deadline.after(300))).toEqual(undecided);
    expect(tableau.satisfiable(taskOf(clause([atom('P', X)])), soon()).holds).toBe(false);
  });
});

describe('data values', () => {
  const integer = (value: number): Literal => literal(`${value}`, `${XSD}integer`);
  const between = (least: number, most: number, datatype = 'integer'): DataRange => ({
    kind: 'restriction',
    datatype: XSD + datatype,
    facets: [
      { facet: `${XSD}minInclusive`, value: integer(least) },
      { facet: `${XSD}maxInclusive`, value: integer(most) },
    ],
  });
  const within = (range: DataRange, term: number): CodedRange => ({
    kind: 'inRange',
    range,
    args: [term],
  });
  const compare = (left: number, operator: Operator, right: number): CodedPremise => ({
    kind: 'compare',
    operator,
    args: [left, right],
  });
  /** The individual 0 has `count` values of p in the first range, and of r in the second. */
  const having = (count: number, ...ranges: DataRange[]): Problem =>
    problemOf(
      {
        clauses: ranges.map((range, i) => clause([atom(`V${i}`, X)], within(range, X))),
        atLeast: ranges.map((_, i) => ({ ...bound('A', count, 'pr'[i], `V${i}`), data: true })),
      },
      [atom('A', 0)],
    );

  test('a range holds no more values than it has', () => {
    expect(isConsistent(having(4, between(1, 4)))).toBe(true);
    expect(isConsistent(having(5, between(1, 4)))).toBe(false);
    expect(isConsistent(having(50, between(1, 4, 'decimal')))).toBe(true);
  });

  test('a value is an answer only if the range leaves no other', () => {
    const values = (count: number): unknown[] => {
      const problem = having(count, between(7, 8));
      const rows = certain(problem, 1, clause([atom('p', X, Y)], atom('q', Y)));
      return rows.map(([code]) => problem.constants.literal(code)?.lexical).sort();
    };
    expect([values(1), values(2)]).toEqual([[], ['7', '8']]);
  });

  test('a comparison with a literal is decided by cases', () => {
    const problem = having(1, between(0, 100, 'decimal'));
    const rule = (operator: Operator, value: number): CodedClause => {
      const test = compare(Y, operator, problem.constants.encode(integer(value)));
      return clause([atom('p', X, Y), test], atom('q', X));
    };
    expect(certain(problem, 1, rule('<=', 100))).toEqual([[0]]);
    expect(certain(problem, 1, rule('<', 100))).toEqual([]);
    expect(certain(problem, 1, rule('<', 50), rule('>=', 50))).toEqual([[0]]);
  });

  test('two unnamed values are compared', () => {
    const rule = clause([atom('p', X, Y), atom('r', X, Z), compare(Y, '<', Z)], atom('q', X));
    const below = (first: DataRange, second: DataRange): number[][] =>
      certain(having(1, first, second), 1, rule);
    expect(below(between(1, 2), between(3, 4))).toEqual([[0]]);
    expect(below(between(1, 3), between(3, 4))).toEqual([]);
    expect(below(between(0, 1000, 'decimal'), between(1001, 2000, 'decimal'))).toEqual([[0]]);
    expect(below(between(0, 1000, 'decimal'), between(1000, 2000, 'decimal'))).toEqual([]);
  });

  test('a built-in computes from a value that its range fixes', () => {
    const problem = having(1, between(20, 20));
    const iri = 'http://www.w3.org/2003/11/swrlb#add';
    const sum: CodedPremise = { kind: 'builtin', iri, args: [Z, Y, Y] };
    const [[code]] = certain(problem, 1, clause([atom('p', X, Y), sum], atom('q', Z)));
    expect(problem.constants.literal(code)?.lexical).toBe('40');
  });
});

describe('rows', () => {
  const either = clause([atom('A', X)], atom('B', X), atom('C', X));

  test('come with every alias, and with those of `given` only', () => {
    const sameAs = { ...atom('', 0, 1), predicate: 'http://www.w3.org/2002/07/owl#sameAs/2' };
    const stored = [atom('A', 0), sameAs, atom('D', 2), atom('E', 3)];
    const clauses = [clause([atom('D', X)], same(X, 0), atom('A', X))];
    const tableau = openTableau(problemOf({ clauses }, stored, { uniqueNames: false }));
    const task = { ...taskOf(clause([atom('A', X)], atom('q', X))), goal: 'q/1' };
    expect(tableau.certain(task, soon()).rows.data.sort()).toEqual(Int32Array.of(0, 1, 2));
    const given = Int32Array.of(1, 3);
    expect(tableau.certain({ ...task, given }, soon()).rows.data).toEqual(Int32Array.of(1));
  });

  test('`not` looks in its table, and passes over unnamed objects', () => {
    const problem = problemOf({ atLeast: [bound('A', 1, 'r', '*')] }, [
      atom('A', 0),
      atom('r', 1, 2),
      atom('r', 3, 4),
    ]);
    const absent: CodedPremise = { kind: 'not', predicate: 't/1', args: [Y] };
    const task = taskOf(clause([atom('r', X, Y), absent], atom('q', X)));
    const tables = new Map([['t/1', rowsOf(1, [[2]])]]);
    const { rows } = openTableau(problem).certain({ ...task, tables, goal: 'q/1' }, soon());
    expect(rows.data).toEqual(Int32Array.of(3));
  });

  test('there is an object even where nothing has a name', () => {
    expect(isConsistent(problemOf({}, []), clause([object(X)]))).toBe(false);
  });

  test('thousands of candidates are proved and refuted together, question after question', () => {
    const stored = upTo(6000).flatMap((i) => [atom('A', i), ...(i % 3 ? [] : [atom('D', i)])]);
    const tableau = openTableau(problemOf({ clauses: [either] }, stored));
    const count = (...rules: CodedClause[]): number =>
      tableau.certain({ ...taskOf(...rules), goal: 'q/1' }, soon()).rows.size;
    const fromB = clause([atom('B', X)], atom('q', X));
    expect(count(fromB, clause([atom('C', X), atom('D', X)], atom('q', X)))).toBe(2000);
    expect(count(fromB)).toBe(0);
    expect(count(fromB, clause([atom('C', X)], atom('q', X)))).toBe(6000);
  });

  test('a break anywhere in a long chain is found', () => {
    const links = upTo(3000).map((i) => atom('next', i, i + 1));
    const stored = [
      ...upTo(3001).map((i) => atom('A', i)),
      ...links,
      atom('B', 0),
      atom('C', 3000),
    ];
    const rule = clause([atom('B', X), atom('next', X, Y), atom('C', Y)], atom('q'));
    expect(certain(problemOf({ clauses: [either] }, stored), 0, rule)).toEqual([[]]);
  });

  test('thousands of possible rows are sorted from impossible ones', () => {
    const stored = upTo(9000).map((i) => atom(i % 3 ? 'A' : 'D', i));
    const clauses = [
      either,
      clause([atom('B', X), atom('E', X)]),
      clause([atom('D', X), atom('E', X)]),
    ];
    const problem = problemOf({ clauses }, stored);
    const task = { ...taskOf(clause([atom('q', X)], atom('E', X))), goal: 'q/1' };
    const found = openTableau(problem).possible(
      { ...task, columns: [problem.individuals] },
      soon(),
    );
    expect([...found.rows.data.sort()]).toEqual(upTo(9000).filter((i) => i % 3));
  });
});

describe.each([true, false])('a long closed list, with uniqueNames %s', (uniqueNames) => {
  const ports = Array.from({ length: 300 }, (_, index) => 10 + index);
  const safeShips = (shallow?: number): Found => {
    const facts = ports.flatMap((code) => [
      atom('Port', code),
      ...(code === shallow ? [] : [atom('Deep', code)]),
    ]);
    const form = { atLeast: [bound('Ship', 1, 'at', 'Port')] };
    const problem = problemOf(form, [atom('Ship', 0), ...facts], {
      closed: ['Port/1'],
      uniqueNames,
    });
    const query = taskOf(clause([atom('at', X, Y), atom('Deep', Y)], atom('q', X)));
    return openTableau(problem).certain({ ...query, goal: 'q/1' }, Deadline.after(60_000));
  };

  test('gives a witness what all its members have', () => {
    expect(safeShips()).toMatchObject({ gaps: [], rows: { size: 1 } });
  });

  test.each([10, 28, 29, 171, 309])('lets a witness be member %i', (shallow) => {
    expect(safeShips(shallow)).toMatchObject({ gaps: [], rows: { size: 0 } });
  });
});
