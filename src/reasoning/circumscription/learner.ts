import type { Deadline } from '../../logic/deadline.js';
import { type Predicate, partsOf } from '../../logic/facts.js';
import { type Bound, OBJECT } from '../normal/clauses.js';
import { memoise } from '../normal/graph.js';
import {
  ALIAS,
  asking,
  atom,
  clause,
  closing,
  type Facts,
  formOf,
  freshPredicate,
  joinForms,
  unaryRows,
  X,
} from '../search/coded.js';
import {
  type CodedAtom,
  type CodedForm,
  type Decision,
  EMPTY_TASK,
  type Model,
  type OpenProcedure,
  type Procedure,
  type Task,
} from '../search/problem.js';
import { Lemmas } from './lemmas.js';
import type { Module } from './modules.js';
import { improvement, type Profile, Profiles } from './profile.js';
import { templateOf } from './template.js';

/** Thrown when a step of the refinement cannot be decided. */
export class Undecided extends Error {
  constructor(readonly gaps: readonly string[]) {
    super();
  }
}

export const TOO_INTRICATE =
  'The preferred models could not be told from the others within the limits of the search.';

/** The most unnamed objects that a search for a finite model tries. */
export const MOST_UNNAMED = 24;

export function decided(decision: Decision): Decision {
  if (decision.holds === null) throw new Undecided(decision.gaps);
  return decision;
}

/** Learns lemmas about one module from models that turn out not to be preferred. */
export class Learner {
  readonly profiles: Profiles;
  readonly lemmas: Lemmas;
  /** The lemmas need these closed. */
  readonly lists: Facts;
  /** Every model of the lemmas is preferred. */
  complete = false;
  /** How far `advance` has come. */
  lessons = 0;
  round = 0;
  private readonly task: Task;
  private readonly single: Procedure;
  private readonly double: Procedure;
  /** The class's copy, in the second of two models on one domain. */
  private readonly twin: (key: Predicate) => Predicate;

  constructor(
    private readonly module: Module,
    tables: Facts,
    open: OpenProcedure,
  ) {
    this.profiles = new Profiles(module);
    this.lemmas = new Lemmas(module, this.profiles);
    this.lists = new Map([[this.profiles.listed, unaryRows(module.problem.individuals)]]);
    this.task = { ...EMPTY_TASK, tables };
    const problem = closing(module.problem, this.lists);
    const shared = new Set([OBJECT, ALIAS, ...problem.semantics.closed, ...module.fixed]);
    this.twin = memoise((key) => (shared.has(key) ? key : freshPredicate(partsOf(key).arity)));
    this.single = open(problem);
    this.double = open({
      ...problem,
      form: joinForms(problem.form, renamed(problem.form, this.twin)),
      facts: new Map(
        [...problem.facts].flatMap(([key, rows]) => [
          [key, rows],
          [this.twin(key), rows],
        ]),
      ),
    });
  }

  /** Whether finite models with this profile are preferred. If not, a new lemma rules them out. */
  accepts(profile: Profile, deadline: Deadline): boolean {
    let [best, found]: [Profile, Model | undefined] = [profile, undefined];
    for (;;) {
      const task = asking(this.task, this.profiles.better(best));
      const { model } = decided(this.single.satisfiable(task, deadline, true));
      if (!model) break;
      [best, found] = [this.profiles.of(model, profile.unnamed), model];
    }
    if (!found) return true;
    const template = templateOf(this.module.problem.form, found, profile.unnamed);
    if (!this.lemmas.add(profile, best, template)) throw new Undecided([TOO_INTRICATE]);
    this.lessons++;
    return false;
  }

  /**
   * Takes a step towards complete lemmas. That some model of them has a better one is a first-order
   * question about two copies of the module on one domain, so "no" holds for all domains. A "yes"
   * is chased through small domains first, since these give short lemmas.
   */
  advance(deadline: Deadline): void {
    if (this.round > MOST_UNNAMED) throw new Undecided([TOO_INTRICATE]);
    // What is learnt with one spare object often covers the domain without it.
    const unnamed = this.profiles.skolems(this.round < 2 ? 1 - this.round : this.round);
    const beaten = asking(this.task, this.lemmas, this.twinIsBetter());
    const small = asking(beaten, this.profiles.domain(unnamed));
    const { model } = decided(this.double.satisfiable(small, deadline, true));
    if (!model) {
      this.complete = !decided(this.double.satisfiable(beaten, deadline)).holds;
      this.round++;
    } else if (this.accepts(this.profiles.of(model, unnamed), deadline)) {
      throw new Error('A model that has a better one was taken to be preferred.');
    }
  }

  private twinIsBetter(): CodedForm {
    const { minimised, problem } = this.module;
    const { clauses, gains, losses } = improvement(this.module);
    const ranked = [...gains.values()].some((payers) => payers.length > 0);
    const anyLoser = problem.constants.freshSkolem();
    for (const key of minimised) {
      const loser = ranked ? problem.constants.freshSkolem() : anyLoser;
      const loss = losses.get(key) as CodedAtom;
      clauses.push(
        clause([atom(this.twin(key), X)], atom(key, X), ...(gains.get(key) ?? [])),
        clause([loss], atom(key, loser)),
        clause([loss, atom(this.twin(key), loser)]),
      );
    }
    return formOf(clauses);
  }
}

function renamed(form: CodedForm, rename: (key: Predicate) => Predicate): CodedForm {
  const part = <Part extends { kind: string }>(old: Part): Part =>
    old.kind === 'atom' && 'predicate' in old
      ? { ...old, predicate: rename(old.predicate as Predicate) }
      : old;
  const bound = ({ when, edge, filler, ...rest }: Bound): Bound => ({
    ...rest,
    when: rename(when),
    edge: { ...edge, predicate: rename(edge.predicate) },
    filler: rename(filler),
  });
  return {
    clauses: form.clauses.map(({ body, head }) => ({ body: body.map(part), head: head.map(part) })),
    atLeast: form.atLeast.map(bound),
    atMost: form.atMost.map(bound),
  };
}
