// Cyclic path queries over Horn ontologies. The chase is finite here, so it is right both ways.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type Axiom, type ClassExpression, namedClass, type Role } from '../../src/logic/axioms.js';
import { Deadline } from '../../src/logic/deadline.js';
import type { Fact } from '../../src/logic/facts.js';
import { printAxiom, printFact, printRule } from '../../src/logic/print.js';
import { ANSWER, atom, type Condition, type Path, type Rule } from '../../src/logic/rules.js';
import { localName, variable } from '../../src/logic/terms.js';
import { EMPTY_THEORY } from '../../src/logic/theory.js';
import { createReasoner } from '../../src/reasoning/create-reasoner.js';
import { OPEN_WORLD } from '../../src/reasoning/reasoner.js';
import { snapshotOf } from '../../src/store/memory.js';
import { Chase, Clash } from './chase.js';

const RUNS = Number(process.env.ERGOQL_SEEDS ?? 60);

const iriOf = (...names: string[]) => fc.constantFrom(...names.map((name) => `urn:test:${name}`));
const roleOf = (...names: string[]) =>
  fc.record<Role>({ iri: iriOf(...names), inverse: fc.boolean() });
const [simple, anyRole] = [roleOf('r', 's'), roleOf('r', 's', 't')];
const someClass = iriOf('A', 'B', 'C').map(namedClass);
const level = (depth: number) => namedClass(`urn:test:Level${depth}`);
const and = (...operands: ClassExpression[]): ClassExpression => ({ kind: 'and', operands });
const under = (sub: ClassExpression, sup: ClassExpression): Axiom => ({
  kind: 'subClass',
  sub,
  sup,
});
const T = { iri: 'urn:test:t' };

const existential = (depth: number) =>
  fc
    .tuple(anyRole, someClass)
    .map(([role, filler]) =>
      under(level(depth), { kind: 'some', role, filler: and(filler, level(depth + 1)) }),
    );

const axiom = fc.oneof(
  existential(0),
  existential(1),
  fc.tuple(someClass, someClass, someClass).map(([a, b, c]) => under(and(a, b), c)),
  fc
    .tuple(someClass, anyRole, someClass)
    .map(([a, role, filler]) => under(a, { kind: 'all', role, filler })),
  fc
    .tuple(someClass, anyRole, someClass)
    .map(([a, role, filler]) => under({ kind: 'some', role, filler }, a)),
  fc
    .tuple(someClass, simple, someClass)
    .map(([a, role, filler]) => under(a, { kind: 'max', count: 1, role, filler })),
  fc
    .tuple(simple, anyRole)
    .map(([sub, sup]): Axiom => ({ kind: 'subProperty', chain: [sub], sup })),
  fc
    .tuple(simple, simple)
    .chain(([a, b]) =>
      fc
        .constantFrom([T, T], [a, b], [T, a], [a, T])
        .map((chain): Axiom => ({ kind: 'subProperty', chain, sup: T })),
    ),
);

const name = iriOf('a', 'b');
const fact = fc.oneof(
  fc.record<Fact>({ predicate: iriOf('A', 'B', 'C', 'Level0', 'Level1'), args: fc.tuple(name) }),
  fc.record<Fact>({ predicate: iriOf('r', 's', 't'), args: fc.tuple(name, name) }),
);

const step = anyRole.map((role): Path => ({ kind: 'step', role }));
const classTest = iriOf('A', 'B', 'C', 'Level2').map((iri): Path => ({ kind: 'test', class: iri }));
const pair = fc.record({
  kind: fc.constantFrom('sequence', 'choice'),
  parts: fc.tuple(step, fc.oneof(step, classTest)),
});
const repeat = fc.record({ kind: fc.constantFrom('star', 'plus'), path: fc.oneof(step, pair) });
const term = fc.constantFrom(...['x', 'y', 'y', 'z', 'z', 'w'].map(variable), 'urn:test:a');
const link = fc.record({
  kind: fc.constant('path'),
  path: fc.oneof(step, step, pair, repeat),
  from: term,
  to: term,
});
const query = fc
  .tuple(fc.array(link, { minLength: 2, maxLength: 4 }), fc.nat(2))
  .map(([body, arity]): Rule => {
    const used = new Set(
      body
        .flatMap(({ from, to }) => [from, to])
        .flatMap((t) => (typeof t === 'string' ? [] : t.name)),
    );
    return {
      head: [atom(ANSWER, ...[...used].slice(0, arity).map(variable))],
      body: body as Condition[],
    };
  });

const sample = fc.record({
  axioms: fc
    .tuple(existential(0), existential(1), fc.array(axiom, { minLength: 2, maxLength: 7 }))
    .map((all) => all.flat()),
  facts: fc
    .array(fact, { maxLength: 4 })
    .map((facts) => [{ predicate: 'urn:test:Level0', args: ['urn:test:a'] }, ...facts]),
  queries: fc.array(query, { minLength: 1, maxLength: 4, size: 'max' }),
});

/** Says nothing, but is not Horn, so every role is in doubt and the search has to answer. */
const NOT_HORN = ['r', 's', 't'].map((local): Axiom => {
  const some: ClassExpression = {
    kind: 'some',
    role: { iri: `urn:test:${local}` },
    filler: level(9),
  };
  return under(level(0), { kind: 'or', operands: [level(8), some] });
});

test.each([
  { tier: 'datalog', more: [], runs: RUNS },
  { tier: 'search', more: NOT_HORN, runs: Math.ceil(RUNS / 4) },
])(
  'the $tier tier agrees with the chase',
  async ({ more, runs }) => {
    const property = fc.asyncProperty(sample, async ({ axioms, facts, queries }) => {
      const theory = { ...EMPTY_THEORY, axioms: [...axioms, ...more] };
      const reasoner = createReasoner({
        theory,
        semantics: OPEN_WORLD,
        snapshot: snapshotOf(facts),
        shorten: localName,
      });
      const asking = { deadline: Deadline.after(30_000) };
      const text = [
        ...axioms.map((each) => printAxiom(each, localName)),
        ...facts.map((each) => printFact(each, localName)),
      ].join('\n');
      const chase = chased(axioms, facts);
      expect((await reasoner.consistent(asking)).value, text).toBe(chase !== undefined);
      for (const rule of chase ? queries : []) {
        const variables = rule.head[0].args.map((_, index) => `v${index}`);
        const { value, gaps } = await reasoner.select(
          { rows: { variables, rules: [rule] } },
          asking,
        );
        const rows = value[0].rows.map(({ row }) => row.join()).sort();
        expect({ rows, gaps }, `${text}\n${printRule(rule, localName)}`).toEqual({
          rows: chase?.answers(rule),
          gaps: [],
        });
      }
    });
    await fc.assert(property, { seed: 1, numRuns: runs, includeErrorInReport: true });
  },
  600_000,
);

function chased(axioms: Axiom[], facts: Fact[]): Chase | undefined {
  try {
    return new Chase(axioms, facts);
  } catch (error) {
    if (error instanceof Clash) return undefined;
    throw error;
  }
}
