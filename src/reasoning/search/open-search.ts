import type { Deadline } from '../../logic/deadline.js';
import { type Fact, type Predicate, partsOf, predicate } from '../../logic/facts.js';
import type { Constant } from '../../logic/terms.js';
import { SAME_AS, SKOLEM_NAMESPACE } from '../../logic/vocabulary.js';
import { NO_CLAUSES } from '../normal/clauses.js';
import type { Game, Plans } from '../resilient/game.js';
import { FIRST_NEW_SKOLEM } from './constants.js';
import { Encoder, SAME } from './encoder.js';
import { type PooledBase, WorkerPool } from './pool.js';
import {
  type Decision,
  eachRow,
  type Model,
  OUT_OF_TIME,
  type RowTask,
  rowsOf,
  type Task,
} from './problem.js';
import type { Call, Reply } from './protocol.js';
import type {
  Found,
  Question,
  RowQuestion,
  Rows,
  Satisfiability,
  Search,
  SearchBase,
} from './search.js';

const SHARED_POOL = new WorkerPool();

export const NO_QUESTION: Question = { rules: NO_CLAUSES, query: NO_CLAUSES, tables: new Map() };

/** Costs nothing until the first question. Workers keep what they learn of the base. */
export function openSearch(base: SearchBase, pool: WorkerPool = SHARED_POOL): Search {
  return new PooledSearch(base, pool);
}

interface Packed extends PooledBase {
  /** The predicates whose facts are in the shipment, if they have any. */
  readonly predicates: ReadonlySet<Predicate>;
}

class PooledSearch implements Search {
  private packing: Promise<Packed> | undefined;

  constructor(
    private readonly base: SearchBase,
    private readonly pool: WorkerPool,
  ) {}

  async satisfiable(
    question: Question,
    deadline: Deadline,
    describe?: readonly Constant[],
  ): Promise<Satisfiability> {
    const reply = await this.ask(question, deadline, (task, encoder) => ({
      kind: 'satisfiable',
      task,
      describe: describe?.map((constant) => encoder.constant(constant)),
    }));
    if (typeof reply === 'string') return { holds: null, gaps: [reply] };
    const { model, ...verdict } = reply.result as Decision;
    return model ? { ...verdict, model: this.factsOf(model, reply) } : verdict;
  }

  async withFiniteClass(finite: Predicate, deadline: Deadline): Promise<Satisfiability> {
    const reply = await this.ask(NO_QUESTION, deadline, (task) => ({
      kind: 'finite',
      task,
      finite,
    }));
    return typeof reply === 'string'
      ? { holds: null, gaps: [reply] }
      : (reply.result as Satisfiability);
  }

  async plans(game: Game, deadline: Deadline): Promise<Plans> {
    const reply = await this.ask(NO_QUESTION, deadline, () => ({ kind: 'plans', game }));
    return typeof reply === 'string'
      ? { plans: [], more: false, gaps: [reply] }
      : (reply.result as Plans);
  }

  certain(question: RowQuestion, deadline: Deadline): Promise<Found> {
    return this.rows(question, deadline, (task) => ({ kind: 'certain', task }));
  }

  possible(
    question: RowQuestion & { readonly columns: readonly Int32Array[] },
    deadline: Deadline,
  ): Promise<Found> {
    return this.rows(question, deadline, (task, encoder) => ({
      kind: 'possible',
      task: { ...task, columns: question.columns.map((codes) => encoder.codes(codes)) },
    }));
  }

  private async rows(
    question: RowQuestion,
    deadline: Deadline,
    callFor: (task: RowTask, encoder: Encoder) => Call,
  ): Promise<Found> {
    const { goal, known, given } = question;
    const reply = await this.ask(question, deadline, (task, encoder) => {
      const bounds = { known: known && encoder.rows(known), given: given && encoder.codes(given) };
      return callFor({ ...task, goal, ...bounds }, encoder);
    });
    if (typeof reply === 'string') {
      return { rows: known ?? rowsOf(partsOf(goal).arity, []), gaps: [reply] };
    }
    const { rows, gaps, undecided } = reply.result as Found;
    const found = { rows: this.recoded(rows, reply), gaps };
    return undecided ? { ...found, undecided: this.recoded(undecided, reply) } : found;
  }

  /** The worker's reply, or the reason why there is none. */
  private async ask(
    question: Question | RowQuestion,
    deadline: Deadline,
    callFor: (task: Task, encoder: Encoder) => Call,
  ): Promise<Reply | string> {
    if (deadline.remaining === 0) return OUT_OF_TIME;
    this.packing ??= pack(this.base).catch((error: unknown) => {
      this.packing = undefined;
      throw error;
    });
    const packed = await this.packing;
    const encoder = new Encoder(this.base.snapshot);
    const [rules, query] = [encoder.form(question.rules), encoder.form(question.query)];
    if ('goal' in question) encoder.predicates.add(question.goal);
    const unsent = [...encoder.predicates].filter((key) => !packed.predicates.has(key));
    const facts = await encoder.facts(unsent);
    const tables = new Map([...question.tables].map(([key, rows]) => [key, encoder.rows(rows)]));
    const call = callFor({ rules, query, tables, facts }, encoder);
    return this.pool.run(packed, call, encoder.glossary, deadline);
  }

  /** Gives the values that the worker computed their codes in the dictionary. */
  private recoded(rows: Rows, { literals }: Reply): Rows {
    if (literals.size === 0) return rows;
    const { dictionary } = this.base.snapshot;
    const data = rows.data.map((code) => {
      const literal = literals.get(code);
      return literal ? dictionary.encode(literal) : code;
    });
    return { ...rows, data };
  }

  private factsOf(model: Model, { literals }: Reply): Fact[] {
    const { dictionary } = this.base.snapshot;
    const unnamed = new Map<number, Constant>();
    const decode = (code: number): Constant => {
      if (code < FIRST_NEW_SKOLEM) return literals.get(code) ?? dictionary.decode(code);
      if (!unnamed.has(code)) unnamed.set(code, `${SKOLEM_NAMESPACE}unnamed-${unnamed.size + 1}`);
      return unnamed.get(code) as Constant;
    };
    const facts: Fact[] = [];
    for (const [key, rows] of model.facts) {
      const { iri, negated } = partsOf(key);
      for (const row of eachRow(rows)) {
        facts.push({ predicate: iri, args: row.map(decode), ...(negated && { negated }) });
      }
    }
    for (const pair of model.aliases) facts.push({ predicate: SAME_AS, args: pair.map(decode) });
    return facts;
  }
}

async function pack({ form, semantics, snapshot }: SearchBase): Promise<Packed> {
  const encoder = new Encoder(snapshot);
  const coded = encoder.form(form);
  const classes = [...semantics.minimize, ...semantics.fixed].map((iri) => predicate(iri, 1));
  const predicates = new Set([...encoder.predicates, ...classes, SAME]);
  const facts = await encoder.facts(predicates);
  const all = new Set([...(await snapshot.individuals()), ...encoder.individuals]);
  const individuals = encoder.codes(Int32Array.from(all));
  const size = [...facts.values()].reduce((sum, rows) => sum + rows.size, individuals.length);
  const shipment = { form: coded, facts, individuals, semantics, glossary: encoder.glossary };
  return { shipment, size: size + coded.clauses.length, predicates };
}
