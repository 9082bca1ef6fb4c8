import { describe, expect, test } from 'vitest';
import { isVariable, variable } from '../../src/logic/terms.js';
import type { DatalogRule } from '../../src/reasoning/datalog/program.js';
import { unfold } from '../../src/reasoning/retrieval/unfold.js';
import { type Formula, leavesOf } from '../../src/store/retrieval.js';
import { NS } from '../store/facts.js';
import { atom, closure, rule } from './random-programs.js';

const [x, y] = [variable('x'), variable('y')];

function unfolded(goal: string, rules: DatalogRule[], stored: string[]): Formula | undefined {
  const byHead = new Map<string, DatalogRule[]>();
  for (const each of rules) {
    byHead.set(each.head.predicate, [...(byHead.get(each.head.predicate) ?? []), each]);
  }
  const summary = { count: 1, individuals: true, literals: false };
  const predicates = new Map(stored.map((key) => [NS + key, summary]));
  return unfold((key) => byHead.get(key) ?? [], NS + goal, predicates)?.formula;
}

function shown(formula: Formula | undefined): string | undefined {
  if (!formula) return undefined;
  if ('parts' in formula) return `(${formula.parts.map(shown).join(` ${formula.kind} `)})`;
  if (formula.kind === 'not') return `not ${shown(formula.part)}`;
  if (!('args' in formula)) return formula.kind;
  const names =
    formula.kind === 'fact'
      ? [formula.predicate]
      : formula.steps.map((step) => `${step.backward ? '^' : ''}${step.predicate}*`);
  const args = formula.args.map((arg) => (isVariable(arg) ? arg.name.slice(1) : arg));
  return `${names.join('|').replaceAll(NS, '').replace(/\/\d/g, '')}(${args})`;
}

describe('unfolding', () => {
  test('cuts a definition that is cyclic with its own superclass', () => {
    const rules = [
      rule(atom('Person', x), atom('Student', x)),
      rule(atom('Student', x), atom('Person', x), atom('takes', x, y), atom('Course', y)),
    ];
    const stored = ['Person/1', 'Student/1', 'takes/2', 'Course/1'];
    expect(shown(unfolded('Person/1', rules, stored))).toBe('(Person(0) or Student(0))');
    expect(shown(unfolded('Student/1', rules, stored))).toBe(
      '(Student(0) or (Person(0) and takes(0,1) and Course(1)))',
    );
  });

  test('follows inverses and transitivity to the stored steps', () => {
    const rules = [
      rule(atom('in', x, y), atom('has', y, x)),
      rule(atom('has', x, y), atom('in', y, x)),
      rule(atom('in', x, y), closure('in', x, y)),
    ];
    expect(shown(unfolded('has/2', rules, ['in/2']))).toBe('(in(1,0) or (in(1,2) and in*(2,0)))');
  });

  test('gives up on true recursion, unless a domain or a lack of facts ends it', () => {
    const recursive = rule(atom('Late', x), atom('after', x, y), atom('Late', y));
    const domain = rule(atom('Late', x), atom('after', x, y));
    expect(unfolded('Late/1', [recursive], ['Late/1', 'after/2'])).toBeUndefined();
    expect(shown(unfolded('Late/1', [recursive], ['Late/1']))).toBe('Late(0)');
    expect(shown(unfolded('Late/1', [recursive, domain], ['after/2']))).toBe('after(0,1)');
  });

  test('keeps unions factored', () => {
    const names = Array.from({ length: 20 }, (_, n) => `C${n}`);
    const rules = [
      rule(atom('q', x), ...names.map((name) => atom(name, x))),
      ...names.map((name) => rule(atom(name, x), atom(`Sub${name}`, x))),
    ];
    const stored = names.flatMap((name) => [`${name}/1`, `Sub${name}/1`]);
    expect(leavesOf(unfolded('q/1', rules, stored) as Formula)).toHaveLength(40);
  });

  test('crosses a hierarchy of 2,000 diamonds', () => {
    const rules = Array.from({ length: 2000 }, (_, n) =>
      ['L', 'R'].flatMap((side) => [
        rule(atom(`C${n}`, x), atom(side + n, x)),
        rule(atom(side + n, x), atom(`C${n + 1}`, x)),
      ]),
    );
    expect(shown(unfolded('C0/1', rules.flat(), ['C2000/1']))).toBe('C2000(0)');
  });
});
