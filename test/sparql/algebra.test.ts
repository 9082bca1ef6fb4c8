import { expect, test } from 'vitest';
import { Deadline } from '../../src/logic/deadline.js';
import type { Fact } from '../../src/logic/facts.js';
import { signatureOf } from '../../src/logic/signature.js';
import type { Expression, GraphPattern, Solution } from '../../src/logic/sparql.js';
import { type Constant, isVariable, literal } from '../../src/logic/terms.js';
import { EMPTY_THEORY, type Theory } from '../../src/logic/theory.js';
import { XSD } from '../../src/logic/vocabulary.js';
import { createReasoner } from '../../src/reasoning/create-reasoner.js';
import { OPEN_WORLD } from '../../src/reasoning/reasoner.js';
import type { Select } from '../../src/reasoning/sparql/algebra.js';
import { evaluate, truthOf } from '../../src/reasoning/sparql/expressions.js';
import { sparqlPage } from '../../src/reasoning/sparql/page.js';
import { merge } from '../../src/reasoning/sparql/solutions.js';
import { snapshotOf } from '../../src/store/memory.js';
import { Names } from '../../src/syntax/names.js';
import { parseSparql } from '../../src/syntax/sparql/index.js';
import { Random } from '../oracle/random.js';

const NS = 'http://example.org/';
const THEORY: Theory = {
  ...EMPTY_THEORY,
  declarations: [
    { kind: 'class', iri: `${NS}A` },
    { kind: 'objectProperty', iri: `${NS}r` },
    { kind: 'objectProperty', iri: `${NS}s` },
    { kind: 'dataProperty', iri: `${NS}age` },
  ],
};

function randomFacts(random: Random): Fact[] {
  const name = (): string => NS + random.pick(['a', 'b', 'c']);
  const age = (): Constant => literal(String(random.between(1, 3)), `${XSD}integer`);
  return random.some(8, 14, () =>
    random.pick<Fact>([
      { predicate: `${NS}A`, args: [name()] },
      { predicate: `${NS}r`, args: [name(), name()] },
      { predicate: `${NS}s`, args: [name(), name()] },
      { predicate: `${NS}age`, args: [name(), age()] },
    ]),
  );
}

function randomGroup(random: Random, depth: number, plain = false): string {
  const node = (): string => random.pick(['?x', '?x', '?y', '?y', '?z', ':a']);
  const value = (): string => random.pick(['?n', '?m', '2']);
  const inner = (): string => randomGroup(random, depth - 1);
  const deep = plain ? 0 : depth;
  const comparison = (): string =>
    random.pick([
      `${value()} ${random.pick(['<', '>=', '='])} ${value()}`,
      `${node()} != ${node()}`,
      `${node()} IN (:a, :b)`,
    ]);
  const condition = (): string =>
    random.weighted(
      [3, comparison],
      [1, () => `${comparison()} ${random.pick(['||', '&&'])} ${comparison()}`],
      [1, () => `!(${comparison()})`],
      [1, () => `!BOUND(${random.pick(['?y', '?n'])})`],
      [deep, () => `${random.pick(['', 'NOT'])} EXISTS ${randomGroup(random, 0, true)}`],
    );
  const element = (): string =>
    random.weighted(
      [2, () => `${node()} a :A .`],
      [
        4,
        () => `${node()} ${random.pick([':r', ':s', '^:r', ':r/:s', ':r|:s', '?p'])} ${node()} .`,
      ],
      [3, () => `${node()} :age ${value()} .`],
      [1.5, () => `FILTER(${condition()})`],
      [0.5, () => `VALUES (?x ?n) { (:a UNDEF) (:b 2) ${'(:c 1) '.repeat(random.pick([0, 20]))}}`],
      [deep, () => `${random.pick(['OPTIONAL', 'OPTIONAL', 'MINUS', ''])} ${inner()}`],
      [deep / 2, () => `${inner()} UNION ${inner()}`],
    );
  return `{ ${random.some(1, 3, element).join(' ')} }`;
}

/** SPARQL 1.1, section 18.5, by nested loops over the facts. */
function solve(
  pattern: GraphPattern,
  facts: readonly Fact[],
  outer: Solution = new Map(),
): Solution[] {
  const of = (part: GraphPattern): Solution[] => solve(part, facts, outer);
  const join = (left: Solution[], right: Solution[]): Solution[] =>
    left.flatMap((a) => right.flatMap((b) => merge(a, b) ?? []));
  const passes = (row: Solution, tests: readonly Expression[]): boolean =>
    tests.every((each) =>
      truthOf(
        evaluate(
          each,
          row,
          (node) => node.kind === 'exists' && solve(node.pattern, facts, row).length > 0,
        ),
      ),
    );
  switch (pattern.kind) {
    case 'match': {
      const { condition } = pattern;
      if (condition.kind !== 'atom') throw new Error('Only atoms are generated.');
      return facts
        .filter((fact) => fact.predicate === condition.predicate)
        .flatMap((fact) =>
          condition.args.reduce<Solution[]>(
            (rows, term, i) => {
              if (isVariable(term)) return join(rows, [new Map([[term.name, fact.args[i]]])]);
              return JSON.stringify(term) === JSON.stringify(fact.args[i]) ? rows : [];
            },
            [outer],
          ),
        );
    }
    case 'values':
      return join([outer], [...pattern.rows]);
    case 'join':
      return pattern.parts.map(of).reduce(join, [outer]);
    case 'union':
      return pattern.parts.flatMap(of);
    case 'filter':
      return of(pattern.input).filter((row) => passes(row, pattern.tests));
    case 'optional': {
      const { input, tests } =
        pattern.other.kind === 'filter' ? pattern.other : { input: pattern.other, tests: [] };
      const right = of(input);
      return of(pattern.input).flatMap((row) => {
        const extended = join([row], right).filter((each) => passes(each, tests));
        return extended.length > 0 ? extended : [row];
      });
    }
    case 'minus': {
      const right = of(pattern.other);
      return of(pattern.input).filter(
        (a) => !right.some((b) => merge(a, b) && [...b.keys()].some((name) => a.has(name))),
      );
    }
    default:
      throw new Error('BIND is not generated.');
  }
}

/** Loses rows at random, as a reasoner that runs out of time does. */
function lossy(select: Select, random: Random): Select {
  return async (selection) => {
    const { value, complete } = await select(selection);
    if (random.chance(0.6)) return { value, complete };
    return {
      value: value.map(({ rows }) => ({ rows: rows.filter(() => random.chance(0.5)) })),
      complete: false,
    };
  };
}

test('random queries over plain facts give the rows that the standard defines', async () => {
  for (let seed = 1; seed <= Number(process.env.ERGOQL_SEEDS ?? 100); seed++) {
    const random = new Random(seed);
    const facts = randomFacts(random);
    const snapshot = snapshotOf(facts);
    const names = new Names(
      signatureOf(THEORY, snapshot.predicates),
      { '': NS },
      async () => new Map(),
    );
    const reasoner = createReasoner({
      theory: THEORY,
      semantics: OPEN_WORLD,
      snapshot,
      shorten: String,
    });
    const select: Select = async (selection) => {
      const { value, gaps } = await reasoner.select(selection, { deadline: Deadline.NEVER });
      return { value, complete: gaps.length === 0 };
    };
    const text = `SELECT ${random.pick(['*', '?x', '?y ?n'])} ${randomGroup(random, 2)}`;
    const query = await parseSparql(text, names);
    const texts = solve(query.pattern, facts).map((row) =>
      JSON.stringify(query.variables.map((name) => row.get(name))),
    );
    const expected = [...new Set(texts)].sort();
    for (const [source, exact] of [
      [select, true],
      [lossy(select, random), false],
    ] as const) {
      const { rows, complete } = await sparqlPage(query, {}, source, Deadline.NEVER);
      const got = rows.map(({ row }) => JSON.stringify(row)).sort();
      const owed = complete || exact ? expected : expected.filter((row) => got.includes(row));
      expect(got, `seed ${seed}: ${text}`).toEqual(owed);
      expect(complete || !exact, `seed ${seed}: ${text}`).toBe(true);
    }
  }
});
