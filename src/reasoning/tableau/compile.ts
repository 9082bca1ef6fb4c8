import type { Predicate } from '../../logic/facts.js';
import { type Bound, OBJECT } from '../normal/clauses.js';
import {
  type CodedClause,
  type CodedForm,
  type CodedPremise,
  eachRow,
  type Problem,
  type Task,
} from '../search/problem.js';
import type { Rows } from '../search/search.js';
import type { Atoms } from './atoms.js';
import type { Count, Pattern, Program, Rule, Test } from './program.js';
import type { Relation } from './relations.js';
import { connectedParts, type Draft, shapeOf } from './rule-shape.js';

export function compileBase(atoms: Atoms, problem: Problem): Program {
  const { individuals } = problem;
  const facts = new Map(problem.facts);
  facts.set(OBJECT, { arity: 1, size: individuals.length, data: individuals });
  const compiler = new Compiler(atoms, problem, 'base', new Map());
  compiler.keepWitnessesApart();
  return compiler.program([problem.form], facts);
}

/** `extra` are the codes of constants that the task uses outside its clauses. */
export function compileTask(
  atoms: Atoms,
  problem: Problem,
  task: Task,
  extra: readonly Int32Array[],
): Program {
  const compiler = new Compiler(atoms, problem, 'task', task.tables);
  for (const codes of extra) for (const code of codes) compiler.constant(code);
  return compiler.program([task.rules, task.query], task.facts);
}

class Compiler {
  private readonly rules: Rule[] = [];
  private readonly constants = new Set<number>();
  private readonly nominals = new Map<number, Relation>();
  private readonly tables = new Map<Predicate, ReadonlySet<string>>();
  private readonly closed: ReadonlySet<Predicate | undefined>;
  private readonly mentioned = new Set<Relation>();
  /** Relations that hold of roots only. */
  private readonly guards: Set<Relation>;

  constructor(
    private readonly atoms: Atoms,
    private readonly problem: Problem,
    private readonly scope: 'base' | 'task',
    private readonly tableRows: ReadonlyMap<Predicate, Rows>,
  ) {
    const { named, individual, root, called } = atoms.relations;
    this.guards = new Set([named, individual, root, called]);
    this.closed = new Set(problem.semantics.closed);
  }

  /** Bounds are numbered so that no two at-least bounds, and no two at-most, share a number. */
  program(forms: readonly CodedForm[], facts: Program['facts']): Program {
    for (const form of forms) for (const clause of form.clauses) this.addClause(clause);
    const base = this.problem.form;
    const offset = this.scope === 'base' ? 0 : base.atLeast.length + base.atMost.length;
    const counts = (bounds: Bound[]): Count[] =>
      bounds.map((bound, index) => this.count(bound, offset + index));
    const atLeast = counts(forms.flatMap((form) => form.atLeast));
    const atMost = counts(forms.flatMap((form) => form.atMost));
    const closed = this.closedLists(facts);
    return { rules: this.rules, atLeast, atMost, facts, closed, constants: [...this.constants] };
  }

  constant(code: number): number {
    const term = this.atoms.terms.constant(code);
    this.constants.add(term);
    return term;
  }

  /** No object has two places in one group of witnesses. */
  keepWitnessesApart(): void {
    const { place, same } = this.atoms.relations;
    const body = [2, 3].map((index) => ({ relation: place, args: [0, 1, index] }));
    const head = [{ relation: same, args: [2, 3] }];
    this.rules.push({ binding: [-1, -1, -1, -1], body, tests: [], head, local: true, wide: false });
  }

  private closedLists(facts: Program['facts']): Map<Relation, Rows[]> {
    const lists = new Map<Relation, Rows[]>();
    for (const key of this.problem.semantics.closed) {
      const relation = this.atoms.relations.of(key);
      if (!facts.has(key) && (relation.closed || !this.mentioned.has(relation))) continue;
      const parts = new Set([facts.get(key), this.problem.facts.get(key)]);
      lists.set(
        relation,
        [...parts].filter((rows) => rows !== undefined),
      );
    }
    return lists;
  }

  private relation(key: Predicate): Relation {
    const relation = this.atoms.relations.of(key);
    this.mentioned.add(relation);
    return relation;
  }

  private count({ when, count, edge, filler, data }: Bound, id: number): Count {
    return {
      id,
      when: this.relation(when),
      count,
      edge: this.relation(edge.predicate),
      from: edge.inverse ? 1 : 0,
      filler: data && filler === OBJECT ? undefined : this.relation(filler),
      data,
    };
  }

  private addClause(clause: CodedClause): void {
    const draft = this.draft(clause);
    const { main, others } = connectedParts(draft);
    const flags = others.map((part): Pattern => {
      const relation = this.atoms.relations.internal(`${this.scope} ${this.rules.length}`);
      this.addRule({ ...part, head: [{ relation, args: [] }] });
      return { relation, args: [] };
    });
    this.addRule({ ...main, body: [...main.body, ...flags] });
  }

  private addRule(draft: Draft): void {
    const holdsOfRoots = (relation: Relation): boolean =>
      this.guards.has(relation) || this.closed.has(relation.predicate);
    this.rules.push({ ...draft, ...shapeOf(draft, holdsOfRoots) });
  }

  /** A class with just this member, which follows it through merges. */
  private nominal(term: number): Relation {
    let relation = this.nominals.get(term);
    if (!relation) {
      relation = this.atoms.relations.internal(`is ${term}`);
      this.nominals.set(term, relation);
      this.guards.add(relation);
      this.addRule({ binding: [term], body: [], tests: [], head: [{ relation, args: [0] }] });
    }
    return relation;
  }

  private draft(clause: CodedClause): Draft {
    const { relations, terms } = this.atoms;
    const binding: number[] = [];
    const body: Pattern[] = [];
    const tests: Test[] = [];
    const { leader, equated } = equalities(clause.body);
    const places = new Map<number, number>();
    const variable = (term: number): number => {
      const key = leader(term);
      if (!places.has(key)) places.set(key, binding.push(-1) - 1);
      return places.get(key) as number;
    };
    const fixed = (term: number): number =>
      term < 0 ? variable(term) : binding.push(this.constant(term)) - 1;
    const followed = new Set<number>();
    // A constant that may be merged away is matched through its nominal.
    const follow = (code: number): number => {
      if (followed.size < followed.add(code).size) {
        body.push({ relation: this.nominal(this.constant(code)), args: [variable(code)] });
      }
      return variable(code);
    };
    const matched = (term: number): number =>
      term < 0 || terms.isRigid(this.constant(term)) ? fixed(term) : follow(term);
    equated.forEach(follow);

    const builtins = clause.body.filter((part) => part.kind === 'builtin');
    const computed = new Set(builtins.map(({ args }) => leader(args[0])));
    const spelled = (term: number): number => {
      if (term >= 0 || computed.has(leader(term))) return fixed(term);
      const token = binding.push(-1) - 1;
      body.push({ relation: relations.called, args: [variable(term), token] });
      return token;
    };
    const head = clause.head.map((part): Pattern => {
      const args = part.args.map(fixed);
      if (part.kind === 'atom') return { relation: this.relation(part.predicate), args };
      return {
        relation: part.kind === 'same' ? relations.same : relations.within(part.range),
        args,
      };
    });
    for (const part of clause.body) {
      if (part.kind === 'atom') {
        body.push({ relation: this.relation(part.predicate), args: part.args.map(matched) });
      } else if (part.kind === 'not') {
        tests.push({ kind: 'not', rows: this.table(part.predicate), args: part.args.map(spelled) });
      } else if (part.kind === 'inRange') {
        const outside = relations.outside(part.range);
        tests.push({ kind: 'inRange', outside, args: part.args.map(fixed) });
      } else if (part.kind === 'builtin' || part.kind === 'compare') {
        if (part.kind === 'compare' && part.operator === '=') continue;
        const args = part.args.map(fixed);
        if (part.kind === 'builtin' || part.operator !== '!=') tests.push({ ...part, args });
        else head.push({ relation: relations.same, args });
      } else if (part.kind !== 'root' || !computed.has(leader(part.args[0]))) {
        body.push({ relation: relations[part.kind], args: part.args.map(matched) });
      }
    }
    return ordered({ binding, body, tests, head }, relations.object);
  }

  private table(key: Predicate): ReadonlySet<string> {
    let keys = this.tables.get(key);
    if (!keys) {
      const { terms } = this.atoms;
      const rows = this.tableRows.get(key);
      const spell = (row: number[]): string =>
        row.map((code) => terms.code(terms.constant(code))).join();
      keys = new Set(rows ? Array.from(eachRow(rows), spell) : []);
      this.tables.set(key, keys);
    }
    return keys;
  }
}

/** Gives terms that `=` joins one leader, and lists the constants among them. */
function equalities(body: readonly CodedPremise[]): {
  leader: (term: number) => number;
  equated: number[];
} {
  const links = new Map<number, number>();
  const leader = (term: number): number => {
    let top = term;
    while (links.has(top)) top = links.get(top) as number;
    return top;
  };
  const equated: number[] = [];
  for (const part of body) {
    if (part.kind !== 'compare' || part.operator !== '=') continue;
    const [left, right] = part.args.map(leader);
    if (left !== right) links.set(left, right);
    equated.push(...part.args.filter((term) => term >= 0));
  }
  return { leader, equated };
}

/** Puts each test after what binds it. A variable that nothing binds ranges over the objects. */
function ordered(draft: Draft, object: Relation): Draft {
  const bound = new Set(draft.body.flatMap(({ args }) => args));
  const isBound = (place: number): boolean => bound.has(place) || draft.binding[place] >= 0;
  const body = [...draft.body];
  const bind = (place: number): void => {
    if (!isBound(place)) body.push({ relation: object, args: [place] });
    bound.add(place);
  };
  const operands = (test: Test): readonly number[] =>
    test.kind === 'builtin' ? test.args.slice(1) : test.args;
  const pending = [...draft.tests];
  const tests: Test[] = [];
  while (pending.length > 0) {
    const ready = pending.findIndex((test) => operands(test).every(isBound));
    const [test] = pending.splice(Math.max(ready, 0), 1);
    operands(test).forEach(bind);
    for (const place of test.args) bound.add(place);
    tests.push(test);
  }
  for (const { args } of draft.head) args.forEach(bind);
  return { ...draft, body, tests };
}
