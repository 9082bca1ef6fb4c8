import { Deadline } from '../../src/logic/deadline.js';
import { type Predicate, partsOf } from '../../src/logic/facts.js';
import { type Bound, OBJECT } from '../../src/reasoning/normal/clauses.js';
import {
  type CodedClause,
  type CodedConclusion,
  type CodedPremise,
  eachRow,
  type Model,
  type Problem,
} from '../../src/reasoning/search/problem.js';
import { SatSolver } from '../../src/reasoning/solvers/sat.js';

function tuples(size: number, length: number): number[][] {
  if (length === 0) return [[]];
  const objects = [...Array(size).keys()];
  return tuples(size, length - 1).flatMap((start) => objects.map((last) => [...start, last]));
}

function subsets(size: number, count: number): number[][] {
  return tuples(size, count).filter((set) => set.every((item, i) => i === 0 || set[i - 1] < item));
}

/** Every sentence of a problem, written out on one domain for one reading of the names. */
class Grounding {
  private readonly solver = new SatSolver();
  private readonly variables = new Map<string, number>();
  private readonly truth = this.solver.newVariable();

  constructor(
    problem: Problem,
    private readonly size: number,
    private readonly reading: readonly number[],
    more: readonly CodedClause[],
  ) {
    const { form, facts, semantics } = problem;
    this.solver.add([this.truth]);
    for (const one of [...form.clauses, ...more]) this.addClause(one);
    for (const one of form.atLeast) this.addBound(one, true);
    for (const one of form.atMost) this.addBound(one, false);
    for (const key of new Set([...facts.keys(), ...semantics.closed])) {
      const rows = facts.get(key);
      const listed = rows ? [...eachRow(rows)].map((row) => row.map((code) => reading[code])) : [];
      this.fix(key, listed, semantics.closed.includes(key));
    }
  }

  fix(key: Predicate, listed: readonly number[][], exactly: boolean): void {
    const holding = new Set(listed.map((row) => this.atom(key, row)));
    for (const literal of holding) this.solver.add([literal]);
    for (const row of exactly ? tuples(this.size, partsOf(key).arity) : []) {
      if (!holding.has(this.atom(key, row))) this.solver.add([-this.atom(key, row)]);
    }
  }

  get predicates(): Set<Predicate> {
    return new Set([...this.variables.keys()].map((key) => key.split(' ')[0]));
  }

  solve(): boolean {
    const solved = this.solver.solve([], Deadline.after(20_000));
    this.solver.dispose();
    return solved;
  }

  private atom(key: Predicate, args: readonly number[]): number {
    if (key === OBJECT) return this.truth;
    const name = `${key} ${args}`;
    if (!this.variables.has(name)) this.variables.set(name, this.solver.newVariable());
    return this.variables.get(name) as number;
  }

  private addClause({ body, head }: CodedClause): void {
    const count = Math.max(0, ...[...body, ...head].flatMap(({ args }) => args.map((t) => -t)));
    for (const values of tuples(this.size, count)) {
      const literal = (part: CodedPremise | CodedConclusion): number => {
        const args = part.args.map((term) => (term < 0 ? values[~term] : this.reading[term]));
        if (part.kind === 'atom') return this.atom(part.predicate, args);
        const holds = part.kind === 'same' ? args[0] === args[1] : this.reading.includes(args[0]);
        return holds ? this.truth : -this.truth;
      };
      this.solver.add([...body.map((part) => -literal(part)), ...head.map(literal)]);
    }
  }

  private addBound({ when, count, edge, filler }: Bound, atLeast: boolean): void {
    for (let owner = 0; owner < this.size; owner++) {
      const counts = (other: number): number[] => [
        this.atom(edge.predicate, edge.inverse ? [other, owner] : [owner, other]),
        this.atom(filler, [other]),
      ];
      const exempt = -this.atom(when, [owner]);
      const crowds = subsets(this.size, atLeast ? count : count + 1).map((set) =>
        set.flatMap(counts),
      );
      if (atLeast) this.solver.add([exempt, ...crowds.map((crowd) => this.implying(crowd))]);
      else for (const crowd of crowds) this.solver.add([exempt, ...crowd.map((one) => -one)]);
    }
  }

  private implying(literals: readonly number[]): number {
    const variable = this.solver.newVariable();
    for (const literal of literals) this.solver.add([-variable, literal]);
    return variable;
  }
}

/** Tries every domain of up to `most` objects, and every way to read the names in it. */
export function hasSmallModel(
  problem: Problem,
  more: readonly CodedClause[],
  most: number,
): boolean {
  for (let size = 1; size <= most; size++) {
    for (const reading of tuples(size, problem.individuals.length)) {
      const isFirstOfItsKind = reading.every(
        (o, i) => o <= Math.max(-1, ...reading.slice(0, i)) + 1,
      );
      const merges = new Set(reading).size < reading.length;
      if (!isFirstOfItsKind || (merges && problem.semantics.uniqueNames)) continue;
      if (new Grounding(problem, size, reading, more).solve()) return true;
    }
  }
  return false;
}

export function isModel(problem: Problem, { objects, aliases, facts }: Model): boolean {
  const objectOf = (code: number): number => objects.indexOf(aliases.get(code) ?? code);
  const reading = [...problem.individuals].map(objectOf);
  if (problem.semantics.uniqueNames && new Set(reading).size < reading.length) return false;
  const grounding = new Grounding(problem, objects.length, reading, []);
  for (const key of grounding.predicates) {
    const rows = facts.get(key);
    grounding.fix(key, rows ? [...eachRow(rows)].map((row) => row.map(objectOf)) : [], true);
  }
  return grounding.solve();
}
