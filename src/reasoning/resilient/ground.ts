import { setImmediate } from 'node:timers/promises';
import type { Deadline } from '../../logic/deadline.js';
import { type Predicate, predicate } from '../../logic/facts.js';
import { isVariable, type Term, variable } from '../../logic/terms.js';
import { Database, type Facts, type Table } from '../datalog/database.js';
import { stronglyConnected } from '../datalog/graph.js';
import type { DatalogAtom, Goal } from '../datalog/program.js';
import { holdsOf } from '../normal/clauses.js';
import { groupBy } from '../normal/graph.js';
import { unaryRows } from '../search/coded.js';
import { eachRow } from '../search/problem.js';
import { type GroundRule, NO_HEAD } from './game.js';
import type { NormalRule, ResilientProgram } from './program.js';
import type { Sort } from './safety.js';

/** What the guarded variables of a sort range over: names, and slots for any other objects. */
export interface Domain {
  readonly sort: Sort;
  readonly names: readonly number[];
  readonly slots: readonly number[];
}

export interface GroundAtom {
  readonly predicate: Predicate;
  readonly row: readonly number[];
}

/** The open predicate that says that a slot is taken. */
export const TAKEN: Predicate = predicate('urn:ergoql:aux:resilient:taken', 1);

/** Thrown when a program is beyond a limit of size. The message is for the user. */
export class TooLarge extends Error {}

const MOST_RULES = 1_000_000;
const RULES_PER_TURN = 10_000;

/**
 * Grounds a program with the Datalog engine. A *settled* predicate is stratified and depends on no
 * open one, so it is evaluated outright. For any other, the engine finds the atoms that may hold.
 */
export class Grounder {
  /** Atom `n` is at `n - 1`. */
  readonly atoms: GroundAtom[] = [];
  readonly unsettled: ReadonlySet<Predicate>;
  private readonly numbers = new Map<string, number>();
  private readonly database: Database;
  private readonly guards = new Map<NormalRule, DatalogAtom[]>();
  private readonly slots: ReadonlySet<number>;

  /** With `loose`, `!=` always holds, so that one slot can stand for any number of objects. */
  constructor(
    private readonly program: ResilientProgram,
    private readonly facts: Facts,
    domains: readonly Domain[],
    private readonly loose = false,
  ) {
    this.unsettled = unsettledIn(program);
    this.slots = new Set(domains.flatMap(({ slots }) => slots));
    const tuples = new Map<Predicate, Table>();
    for (const [index, { sort, names, slots }] of domains.entries()) {
      const key = predicate(`urn:ergoql:aux:resilient:domain${index}`, 1);
      tuples.set(key, unaryRows([...names, ...slots]));
      for (const { rule, variable: name } of sort.guards) {
        this.guards.set(rule, [...(this.guards.get(rule) ?? []), holdsOf(key, variable(name))]);
      }
    }
    const rules = program.rules.flatMap((rule) =>
      rule.head ? [{ head: rule.head, body: this.bodyOf(rule) }] : [],
    );
    this.database = new Database(facts, []).extend(rules, { tuples });
  }

  /** The atoms of a settled predicate, or those of another that may hold. */
  possible(key: Predicate, deadline: Deadline): Promise<Table> {
    return this.database.tuples(key, deadline);
  }

  async rules(deadline: Deadline): Promise<GroundRule[]> {
    const { open, rules } = this.program;
    const ground: GroundRule[] = [];
    const isDue = (): boolean => {
      if (ground.length > MOST_RULES || this.atoms.length > MOST_RULES) {
        throw new TooLarge(`The program has more than ${MOST_RULES} ground rules or atoms.`);
      }
      return (ground.length + this.atoms.length) % RULES_PER_TURN < 2;
    };
    const pause = (): Promise<void> => setImmediate().then(() => deadline.check());
    for (const key of [...this.unsettled].filter((each) => !open.has(each))) {
      for (const row of eachRow(await this.possible(key, deadline))) {
        this.numberOf(key, row);
        if (isDue()) await pause();
      }
      if (!this.facts.predicates.has(key)) continue;
      for (const row of eachRow(await new Database(this.facts, []).tuples(key, deadline))) {
        ground.push({ head: this.numberOf(key, row), body: [] });
      }
    }
    for (const rule of rules.filter(({ head }) => !head || this.unsettled.has(head.predicate))) {
      const instances = await this.database.instances({ body: this.bodyOf(rule) }, deadline);
      const instantiate = this.instantiator(rule, instances.variables);
      for (const row of eachRow(instances)) {
        ground.push(instantiate(row));
        if (isDue()) await pause();
      }
    }
    return ground;
  }

  numberOf(key: Predicate, row: readonly number[]): number {
    const text = `${key} ${row}`;
    if (!this.numbers.has(text)) this.numbers.set(text, this.atoms.push({ predicate: key, row }));
    return this.numbers.get(text) as number;
  }

  /** The part of a body that is the same for all plans and environments. */
  private bodyOf(rule: NormalRule): Goal[] {
    const tests = rule.tests.filter(
      ({ comparison }) => !this.loose || comparison.operator !== '!=',
    );
    const isExact = !rule.head || this.unsettled.has(rule.head.predicate);
    return [
      ...rule.positive.filter((atom) => !this.program.open.has(atom.predicate)),
      ...(this.guards.get(rule) ?? []),
      ...(isExact ? tests : rule.tests).map(
        ({ comparison, holds }): Goal => (holds ? comparison : { kind: 'not', goal: comparison }),
      ),
      ...rule.negative
        .filter((atom) => !this.unsettled.has(atom.predicate))
        .map((goal): Goal => ({ kind: 'not', goal })),
    ];
  }

  private instantiator(
    rule: NormalRule,
    variables: readonly string[],
  ): (binding: readonly number[]) => GroundRule {
    const varying = (atoms: readonly DatalogAtom[]): DatalogAtom[] =>
      atoms.filter((atom) => this.unsettled.has(atom.predicate));
    const [positive, negative] = [varying(rule.positive), varying(rule.negative)];
    const guarded = (this.guards.get(rule) ?? []).flatMap(({ args }) => args);
    return (binding) => {
      const codeOf = (term: Term): number =>
        isVariable(term)
          ? binding[variables.indexOf(term.name)]
          : this.facts.dictionary.encode(term);
      const number = ({ predicate: key, args }: DatalogAtom): number =>
        this.numberOf(key, args.map(codeOf));
      const mayHold = ({ predicate: key, args }: DatalogAtom): boolean =>
        this.program.open.has(key) || this.numbers.has(`${key} ${args.map(codeOf)}`);
      const slots = guarded.map(codeOf).filter((code) => this.slots.has(code));
      const body = [
        ...slots.map((code) => this.numberOf(TAKEN, [code])),
        ...positive.map(number),
        ...negative.filter(mayHold).map((atom) => -number(atom)),
      ];
      return { head: rule.head ? number(rule.head) : NO_HEAD, body };
    };
  }
}

/** The open predicates, those on a cycle through `not`, and all that depend on either. */
function unsettledIn({ rules, open }: ResilientProgram): Set<Predicate> {
  const byHead = groupBy(rules, ({ head }) => (head ? [head.predicate] : []));
  const keysOf = (atoms: readonly DatalogAtom[]): Predicate[] => atoms.map((a) => a.predicate);
  const needs = (key: Predicate): Predicate[] =>
    (byHead.get(key) ?? []).flatMap(({ positive, negative }) => keysOf([...positive, ...negative]));
  const unsettled = new Set(open);
  for (const keys of stronglyConnected(byHead.keys(), needs)) {
    const cycle = new Set(keys);
    const own = keys.flatMap((key) => byHead.get(key) ?? []);
    const chooses = own.some(({ negative }) => keysOf(negative).some((key) => cycle.has(key)));
    if (!chooses && !keys.flatMap(needs).some((key) => unsettled.has(key))) continue;
    for (const key of keys) unsettled.add(key);
  }
  return unsettled;
}
