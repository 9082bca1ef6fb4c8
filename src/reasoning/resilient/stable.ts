import type { Deadline } from '../../logic/deadline.js';
import { stronglyConnected } from '../datalog/graph.js';
import { groupBy, pushTo } from '../normal/graph.js';
import { SatSolver } from '../solvers/sat.js';
import { type GroundRule, NO_HEAD } from './game.js';

/** A rule of a recursive atom: its body as one literal, and the atoms of its cycle that it needs. */
interface Support {
  readonly head: number;
  readonly body: number;
  readonly needs: readonly number[];
}

/** One program in a solver. */
export interface Copy {
  /** The solver's literal for a literal of the program. */
  literal(literal: number): number;
}

interface Recursion extends Copy {
  readonly guard: number;
  readonly supports: readonly Support[];
}

/** Numbers the strongly connected parts of the graph from heads to the body literals that count. */
export function cyclesOf(
  rules: readonly GroundRule[],
  counts: (literal: number) => boolean,
): Map<number, number> {
  const byHead = groupBy(rules, ({ head }) => [head]);
  const needs = (atom: number): number[] =>
    (byHead.get(atom) ?? []).flatMap(({ body }) => body.filter(counts).map(Math.abs));
  const parts = stronglyConnected(byHead.keys(), needs);
  return new Map(parts.flatMap((atoms, index) => atoms.map((atom) => [atom, index] as const)));
}

/**
 * Stable models of ground programs: the completion (Clark 1978), with a loop clause for each
 * unfounded set that turns up (Lin and Zhao 2004). An atom that is no rule's head is free.
 */
export class StableSolver {
  readonly sat = new SatSolver();
  readonly always = this.sat.newVariable();
  private readonly recursions: Recursion[] = [];

  constructor() {
    this.sat.add([this.always]);
  }

  /** Adds a program that holds if `guard` does. `bound` has the literals of some of its atoms. */
  add(
    rules: readonly GroundRule[],
    bound: ReadonlyMap<number, number> = new Map(),
    guard = this.always,
  ): Copy {
    const variables = new Map(bound);
    const literal = (each: number): number => {
      const atom = Math.abs(each);
      if (!variables.has(atom)) variables.set(atom, this.sat.newVariable());
      return Math.sign(each) * (variables.get(atom) as number);
    };
    const cycles = cyclesOf(rules, (each) => each > 0);
    const bodies = new Map<number, number[]>();
    const supports: Support[] = [];
    for (const { head, body } of rules) {
      const literals = body.map(literal);
      if (head === NO_HEAD) {
        this.sat.add([-guard, ...literals.map((each) => -each)]);
        continue;
      }
      const whole = this.conjunction(literals);
      this.sat.add([-guard, -whole, literal(head)]);
      pushTo(bodies, head, whole);
      const needs = [...new Set(body)].filter((each) => cycles.get(each) === cycles.get(head));
      if (whole !== -this.always) supports.push({ head, body: whole, needs });
    }
    for (const [head, ways] of bodies) this.sat.add([-guard, -literal(head), ...ways]);
    const recursive = new Set(supports.filter(({ needs }) => needs.length > 0).map((s) => s.head));
    const needed = new Set([...recursive, ...supports.flatMap(({ needs }) => needs)]);
    if (needed.size > 0) {
      this.recursions.push({
        literal,
        guard,
        supports: supports.filter((s) => needed.has(s.head)),
      });
    }
    return { literal };
  }

  /** Whether each program has a stable model under the assumptions. Throws `OutOfTime`. */
  solve(assumptions: readonly number[], deadline: Deadline): boolean {
    while (this.sat.solve(assumptions, deadline)) {
      const loops = this.recursions.flatMap((recursion) => this.loopsIn(recursion));
      if (loops.length === 0) return true;
      for (const { members, ways, guard } of loops) {
        const supported = this.sat.newVariable();
        this.sat.add([-supported, ...ways]);
        for (const member of members) this.sat.add([-guard, -member, supported]);
      }
    }
    return false;
  }

  private conjunction(literals: readonly number[]): number {
    if (literals.includes(-this.always)) return -this.always;
    const open = literals.filter((literal) => literal !== this.always);
    if (open.length < 2) return open[0] ?? this.always;
    const all = this.sat.newVariable();
    for (const literal of open) this.sat.add([-all, literal]);
    this.sat.add([all, ...open.map((literal) => -literal)]);
    return all;
  }

  /** The sets of true atoms that only support each other, with their ways in from outside. */
  private loopsIn({
    literal,
    guard,
    supports,
  }: Recursion): { members: number[]; ways: number[]; guard: number }[] {
    if (!this.sat.value(guard)) return [];
    const idle = unfounded(supports.filter(({ body }) => this.sat.value(body)));
    if (idle.size === 0) return [];
    const byHead = groupBy(supports, ({ head }) => (idle.has(head) ? [head] : []));
    const needs = (atom: number): number[] =>
      (idle.get(atom) ?? []).flatMap((support) => support.needs.filter((each) => idle.has(each)));
    return stronglyConnected(idle.keys(), needs).flatMap((atoms) => {
      const loop = new Set(atoms);
      const ways = atoms
        .flatMap((atom) => byHead.get(atom) ?? [])
        .filter((support) => !support.needs.some((each) => loop.has(each)))
        .map(({ body }) => body);
      if (ways.some((way) => this.sat.value(way))) return [];
      return [{ members: atoms.map(literal), ways, guard }];
    });
  }
}

/** Given the rules that fire: those of each atom that they cannot derive from the ground up. */
function unfounded(firing: readonly Support[]): Map<number, Support[]> {
  const waiting = groupBy(firing, ({ needs }) => needs);
  const missing = new Map(firing.map((support) => [support, support.needs.length]));
  const derived = new Set(firing.filter(({ needs }) => needs.length === 0).map(({ head }) => head));
  for (const atom of derived) {
    for (const support of waiting.get(atom) ?? []) {
      missing.set(support, (missing.get(support) as number) - 1);
      if (missing.get(support) === 0) derived.add(support.head);
    }
  }
  return groupBy(firing, ({ head }) => (derived.has(head) ? [] : [head]));
}
