/** Seeded facts and programs, and what the Datalog engine says of them. */
import type { DataRange } from '../../src/logic/axioms.js';
import { Deadline } from '../../src/logic/deadline.js';
import { type Fact, partsOf } from '../../src/logic/facts.js';
import { comparisonRange } from '../../src/logic/ranges.js';
import type { Operator } from '../../src/logic/rules.js';
import type { Group, Place, Selection } from '../../src/logic/selection.js';
import {
  type Constant,
  type Literal,
  literal,
  type Term,
  variable,
} from '../../src/logic/terms.js';
import { compareConstants, valueKey } from '../../src/logic/values.js';
import { SKOLEM_NAMESPACE, XSD } from '../../src/logic/vocabulary.js';
import { Database } from '../../src/reasoning/datalog/database.js';
import type { DatalogAtom, DatalogRule, Goal } from '../../src/reasoning/datalog/program.js';
import { unfold } from '../../src/reasoning/retrieval/unfold.js';
import { snapshotOf } from '../../src/store/memory.js';
import type { Retrieval } from '../../src/store/retrieval.js';
import type { Snapshot } from '../../src/store/store.js';
import { fact, NS, randomFrom, tagged, typed } from '../store/facts.js';

const PEOPLE = [...'abcdefghij'].map((name) => NS + name).concat(`${SKOLEM_NAMESPACE}b`);
const CLASSES = ['A', 'B', 'C', 'D', 'E'];
const ROLES = ['r', 's', 't', 'u'];
const ATTRIBUTES = ['name', 'nick', 'size', 'misc'];
const OPERATORS: Operator[] = ['=', '!=', '<', '<=', '>', '>=', 'contains', 'startsWith'];

const TEXTS = ['', 'an', 'ann', 'Ann', 'bo', 'é'].map((text) => literal(text));
const NUMBERS = [
  ...['-3', '0', '1', '01', '9007199254740993'].map((text) => typed(text, 'integer')),
  ...['1.0', '0.5', '0.1000000000000000000001'].map((text) => typed(text, 'decimal')),
  ...['1e0', '0.1', '-INF', 'NaN'].map((text) => typed(text, 'double')),
];
const OTHERS = [
  ...['a😀', 'a\uFF21', 'a\uD83D'].map((text) => literal(text)),
  tagged('ann', 'en'),
  tagged('ann', 'EN'),
  tagged('an', 'en-GB'),
  typed('true', 'boolean'),
  typed('ann', 'anyURI'),
  typed('2026-02-28', 'date'),
  typed('2026-03-01T00:30:00+01:00', 'dateTime'),
  typed('2026-02-28T23:30:00Z', 'dateTime'),
  literal('3x4', `${NS}grid`),
];
const VALUES = [...TEXTS, ...NUMBERS, ...OTHERS];
const [x, y, z, v, w] = [...'xyzvw'].map(variable);

export function atom(name: string, ...args: Term[]): DatalogAtom {
  return { kind: 'atom', predicate: `${NS}${name}/${args.length}`, args };
}

export function rule(head: DatalogAtom, ...body: Goal[]): DatalogRule {
  return { head, body };
}

/** A walk of one or more steps of a role; with `mayStay`, of none too. */
export function closure(role: string, from: Term, to: Term, mayStay = false): Goal {
  const step = { predicate: `${NS}${role}/2`, move: 'forward' as const, to: 1 };
  const transitions = [0, 1].map((state) => ({ ...step, from: state }));
  return { kind: 'walk', transitions, initial: [0], final: mayStay ? [0, 1] : [1], from, to };
}

export class Generator {
  readonly below: (bound: number) => number;
  people: readonly string[] = PEOPLE;

  constructor(seed: number) {
    this.below = randomFrom(seed);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  some<Item>(most: number, make: () => Item): Item[] {
    return Array.from({ length: this.below(most + 1) }, make);
  }

  /** `name` and `size` have one value at most. The last class and the last role have no facts. */
  facts(pools: Record<string, readonly Literal[]> = {}): Fact[] {
    const { name = TEXTS, nick = TEXTS, size = NUMBERS, misc = VALUES } = pools;
    return this.people.flatMap((person) => [
      ...this.some(3, () => fact(this.pick(CLASSES.slice(0, -1)), person)),
      ...this.some(4, () => fact(this.pick(ROLES.slice(0, -1)), person, this.pick(this.people))),
      ...(this.below(5) > 0 ? [fact('name', person, this.pick(name))] : []),
      ...(this.below(5) > 0 ? [fact('size', person, this.pick(size))] : []),
      ...this.some(2, () => fact('nick', person, this.pick(nick))),
      ...this.some(2, () => fact('misc', person, this.pick(misc))),
      ...this.some(1, () => fact('gives', person, this.pick(this.people), this.pick(this.people))),
    ]);
  }

  #individual(): string {
    return this.below(12) === 0 ? `${NS}stranger` : this.pick(this.people);
  }

  /** A rule such as an ontology gives. */
  axiom(): DatalogRule {
    const [A, B, C] = [0, 1, 2].map(() => this.pick(CLASSES));
    const [r, s] = [0, 1].map(() => this.pick(ROLES));
    const [p, q] = [0, 1].map(() => this.pick(ATTRIBUTES));
    return this.pick([
      rule(atom(A, x), atom(B, x)),
      rule(atom(A, x), atom(B, x)),
      rule(atom(A, x), atom(r, x, y)),
      rule(atom(A, y), atom(r, x, y)),
      rule(atom(A, x), atom(p, x, v)),
      rule(atom(A, x), atom(B, x), atom(C, x)),
      rule(atom(A, x), atom(B, x), atom(r, x, y), atom(C, y)),
      rule(atom(A, x), atom(r, x, this.#individual())),
      rule(atom(A, x), atom(r, x, x)),
      rule(atom(A, x), atom(p, x, v), this.#valueTest(v)),
      rule(atom(A, this.#individual())),
      rule(atom(r, x, y), atom(s, x, y)),
      rule(atom(r, x, y), atom(s, y, x)),
      rule(atom(r, x, y), closure(r, x, y)),
      rule(atom(r, x, z), atom(s, x, y), atom('t', y, z)),
      rule(atom(r, x, x), atom(A, x)),
      rule(atom(p, x, v), atom(q, x, v)),
      rule(atom(p, x, this.pick(VALUES)), atom(A, x)),
    ]);
  }

  #valueTest(term: Term): Goal {
    const [operator, value] = [this.pick(OPERATORS), this.pick(this.pick([TEXTS, VALUES]))];
    const minimum = { facet: `${XSD}minInclusive`, value: this.pick(NUMBERS.slice(0, 8)) };
    const range = this.pick<DataRange>([
      comparisonRange(operator, value),
      comparisonRange(operator, this.pick(NUMBERS)),
      { kind: 'oneOf', values: this.some(5, () => this.pick(VALUES)) },
      { kind: 'datatype', iri: XSD + this.pick(['string', 'decimal']) },
      { kind: 'restriction', datatype: `${XSD}decimal`, facets: [minimum] },
    ]);
    return this.pick<Goal>([
      { kind: 'inRange', range, term },
      { kind: 'inRange', range, term },
      { kind: 'compare', operator, left: term, right: value },
      { kind: 'compare', operator, left: value, right: term },
    ]);
  }

  /** A connected body, with the individuals and the values that it binds. */
  #body(helper?: string): { body: Goal[]; nodes: Term[]; values: Term[] } {
    const [body, nodes, values] = [[], [x], []] as [Goal[], Term[], Term[]];
    const next = (): Term => {
      if (nodes.length === 3 || this.below(5) === 0)
        return this.pick([...nodes, this.#individual()]);
      return nodes[nodes.push([y, z][nodes.length - 1]) - 1];
    };
    const value = (): Term =>
      values[values.length < 2 ? values.push([v, w][values.length]) - 1 : 0];
    const binders: ((node: Term) => Goal)[] = [
      (node) => atom(this.pick(CLASSES), node),
      (node) => atom(this.pick(CLASSES), node),
      (node) => atom(this.pick(ROLES), node, next()),
      (node) => atom(this.pick(ROLES), next(), node),
      (node) => atom(this.pick(ATTRIBUTES), node, value()),
      (node) => atom(this.pick(ATTRIBUTES), node, value()),
      (node) =>
        this.pick<() => Goal>([
          () => closure(this.pick(ROLES), node, next(), this.below(2) === 0),
          () => atom('gives', next(), node, next()),
          () => atom(this.pick(ATTRIBUTES), node, this.pick(VALUES)),
          () => ({ kind: this.pick(['individual', 'named'] as const), term: node }),
        ])(),
    ];
    body.push(this.pick(binders)(x));
    body.push(...this.some(2, () => this.pick(binders)(this.pick(nodes))));
    const compare = (terms: Term[], operators: Operator[]): Goal => {
      const [left, right] = [this.pick(terms), this.pick(terms)];
      return { kind: 'compare', operator: this.pick(operators), left, right };
    };
    const tests: (() => Goal)[] = [
      () => ({ kind: 'not', goal: atom(helper ?? this.pick(CLASSES), this.pick(nodes)) }),
      () => ({ kind: 'not', goal: atom(this.pick(ROLES), this.pick(nodes), this.pick(nodes)) }),
      () => atom(helper ?? this.pick(CLASSES), this.pick(nodes)),
      () => compare([...nodes, this.#individual()], ['=', '!=', '!=']),
      ...values.flatMap((term) => [() => this.#valueTest(term), () => this.#valueTest(term)]),
      ...(values.length > 1 ? [() => compare(values, OPERATORS)] : []),
    ];
    body.push(...this.some(2, () => this.pick(tests)()));
    return { body, nodes, values };
  }

  /** An ontology with a query on it, and the selection to make of that. */
  question(): Question {
    const rules = this.some(7, () => this.axiom());
    const helpers = [0, ...this.some(1, () => 0)].map(() =>
      rule(atom('h', x), ...this.#body().body),
    );
    const { body, nodes, values } = this.#body('h');
    const others = [...nodes.slice(1), ...values].filter(() => this.below(2) === 0);
    const head = this.below(15) === 0 ? [] : [x, ...others];
    const query = [rule(atom('q', ...head), ...body)];
    if (head.length === 1 && this.below(3) === 0)
      query.push(rule(atom('q', x), ...this.#body('h').body));
    const given = head.length > 0 && this.below(3) === 0;
    const isOrdered = nodes.includes(head[Number(given)]) && this.below(2) === 0;
    const key = () => {
      return { values: `${NS}${this.pick(ATTRIBUTES)}/2`, descending: this.below(2) === 0 };
    };
    return {
      rules: [...rules, ...helpers, ...query],
      selection: {
        rows: query[0].head.predicate,
        given: given ? this.some(6, () => this.#individual()) : undefined,
        order: isOrdered ? [key(), ...this.some(1, key)] : undefined,
        descending: this.below(4) === 0,
        backward: this.below(4) === 0,
        limit: this.pick([undefined, 0, 1, 1, 2, 3]),
        count: this.below(2) === 0,
      },
    };
  }
}

export interface Question {
  readonly rules: readonly DatalogRule[];
  readonly selection: Selection<string>;
}

export function unfolded(
  { rules, selection }: Question,
  stored: Snapshot['predicates'],
): Selection<Retrieval> | undefined {
  const rulesFor = (key: string) => rules.filter(({ head }) => head.predicate === key);
  const rows = unfold(rulesFor, selection.rows, stored);
  const keys = (selection.order ?? []).map((key) => unfold(rulesFor, key.values, stored));
  if (!rows || keys.includes(undefined)) return undefined;
  const order = selection.order?.map((key, at) => ({ ...key, values: keys[at] as Retrieval }));
  return { ...selection, rows, order };
}

/** The slow and obvious way: all rows from the Datalog engine, sorted and cut here. */
export async function expected(facts: readonly Fact[], question: Question): Promise<Group[]> {
  const { rows, given, order = [], after, limit, count, descending, backward } = question.selection;
  const snapshot = snapshotOf(facts);
  const database = new Database(snapshot, question.rules);
  const rowsOf = async (key: string): Promise<Constant[][]> => {
    const [{ size, data }, { arity }] = [await database.tuples(key, Deadline.NEVER), partsOf(key)];
    return Array.from({ length: size }, (_, at) =>
      snapshot.dictionary.decodeRow(data.subarray(at * arity, (at + 1) * arity)),
    );
  };
  const all = await rowsOf(rows);
  const tables = await Promise.all(order.map((key) => rowsOf(key.values)));
  const placeOf = (row: Constant[]): Place => {
    const keys = tables.map((table, at) => {
      const values = table.filter(([subject]) => subject === row[0]).map(([, value]) => value);
      return (values.sort(compareConstants).at(order[at].descending ? -1 : 0) as Literal) ?? null;
    });
    return { row, keys };
  };
  const compare = (a: Place, b: Place): number => {
    const byKeys = a.keys.map((key, at) => {
      const other = b.keys[at];
      if (!key || !other) return Number(!key) - Number(!other);
      return compareConstants(key, other) * (order[at].descending ? -1 : 1);
    });
    const byRow = a.row.map((constant, at) => compareConstants(constant, b.row[at]));
    const signs = [...byKeys, ...byRow.map((sign) => (descending ? -sign : sign))];
    return (signs.find((sign) => sign !== 0) ?? 0) * (backward ? -1 : 1);
  };
  const groups = given?.map((iri) => all.filter(([first]) => first === iri).map((r) => r.slice(1)));
  return (groups ?? [all]).map((group) => {
    const places = group.map(placeOf).sort(compare);
    const page = places.filter((place) => !after || compare(place, after) > 0).slice(0, limit);
    return { rows: page, ...(count && { count: group.length }) };
  });
}

/** Which of a value's spellings a row shows is left open. */
export function byValue(groups: readonly Group[]): unknown {
  const keyOf = (term: Constant | null) =>
    term && typeof term === 'object' ? valueKey(term) : term;
  return groups.map(({ rows, count }) => {
    return { count, rows: rows.map(({ row, keys }) => [...row, ...keys].map(keyOf).join(' | ')) };
  });
}
