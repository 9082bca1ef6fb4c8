import { type Predicate, partsOf } from '../../logic/facts.js';
import { Roster } from '../components/roster.js';
import { OBJECT } from '../normal/clauses.js';
import { groupBy, memoise, reachable } from '../normal/graph.js';
import { filterForm } from '../search/coded.js';
import type { CodedAtom, CodedClause, CodedForm, CodedTerm, Problem } from '../search/problem.js';
import type { Rows } from '../search/search.js';

/** An argument of a predicate: being in a class, or at one end of some edge. */
type Place = string;

/** A way for an object to come into a place, and the places that it must be in already. */
interface Step {
  readonly place: Place;
  readonly from: readonly Place[];
}

/**
 * Finds the subclass, domain and range axioms that say nothing new of anything derived, and so can
 * give way to what they say of the facts. If only suppliers are ever found approved, "the approved
 * are suppliers" is one. Cut a model of the other axioms down to what it needs, and it satisfies
 * these too, so the same models have better ones.
 */
export class Hierarchy {
  /** Without those axioms. */
  readonly form: CodedForm;
  /** The classes that they lead to. */
  readonly settled = new Set<Predicate>();
  private readonly above: (place: Place) => ReadonlySet<Place>;

  constructor(
    private readonly problem: Problem,
    free: readonly Predicate[],
  ) {
    const { form, semantics } = problem;
    const links = new Map(form.clauses.map((clause) => [clause, linksOf(clause)]));
    const next = groupBy([...links.values()].flat(), ([from]) => [from]);
    this.above = memoise((place) => reachable([place], (at) => next.get(at)?.map(([, to]) => to)));
    const others = form.clauses.filter((clause) => links.get(clause)?.length === 0);
    const steps = groupBy(this.steps(others, free), ({ place }) => this.above(place));
    const dropped = new Set<object>();
    for (const [clause, own] of links) {
      const [head] = clause.head as CodedAtom[];
      if (own.length === 0 || head.args.length > 1) continue;
      if ([OBJECT, ...semantics.closed, ...free].includes(head.predicate)) continue;
      const [[from, to]] = own;
      const isOld = (step: Step): boolean => step.from.some((place) => this.above(place).has(to));
      if (!steps.get(from)?.every(isOld)) continue;
      dropped.add(clause);
      this.settled.add(head.predicate);
    }
    this.form = filterForm(form, (item) => !dropped.has(item));
  }

  /** The members that the facts give a settled class. */
  readonly membersOf = memoise((key: Predicate): Rows => {
    const { facts, individuals } = this.problem;
    const roster = Roster.of(this.problem);
    const isBelow = (place: Place): boolean => this.above(place).has(placeOf(key, 0));
    const marks = roster.mark(isBelow(placeOf(OBJECT, 0)) ? individuals : []);
    const values = new Set<number>();
    for (const [source, { arity, data }] of facts) {
      for (let column = 0; column < arity; column++) {
        if (!isBelow(placeOf(source, column))) continue;
        for (let at = column; at < data.length; at += arity) {
          const position = roster.position(data[at]);
          if (position < 0) values.add(data[at]);
          else marks[position] = 1;
        }
      }
    }
    const members = individuals.filter((_, position) => marks[position]);
    const data = values.size === 0 ? members : Int32Array.from([...members, ...values]);
    return { arity: 1, size: data.length, data };
  });

  private steps(clauses: readonly CodedClause[], free: readonly Predicate[]): Step[] {
    const { form, facts, semantics } = this.problem;
    const isOpen = (key: Predicate): boolean => !semantics.closed.includes(key);
    const steps: Step[] = [OBJECT, ...free].flatMap((key) =>
      Array.from({ length: partsOf(key).arity }, (_, at) => ({
        place: placeOf(key, at),
        from: [],
      })),
    );
    for (const { body, head } of clauses) {
      const tests = body.filter((part) => part.kind === 'atom');
      for (const part of head) {
        if (part.kind !== 'atom' || !isOpen(part.predicate)) continue;
        for (const [at, term] of part.args.entries()) {
          const from = tests.flatMap((test) => placesOf(test, term));
          steps.push({ place: placeOf(part.predicate, at), from });
        }
      }
    }
    for (const { when, edge, filler } of form.atLeast) {
      const [parent, child] = edge.inverse ? [1, 0] : [0, 1];
      steps.push({ place: placeOf(edge.predicate, parent), from: [placeOf(when, 0)] });
      steps.push({ place: placeOf(edge.predicate, child), from: [placeOf(filler, 0)] });
      if (isOpen(filler)) steps.push({ place: placeOf(filler, 0), from: [] });
    }
    // The classes of values are left to the clauses.
    const roster = Roster.of(this.problem);
    for (const [key, { arity, data }] of facts) {
      for (let column = 0; column < arity; column++) {
        const isValue = (code: number, at: number): boolean =>
          at % arity === column && roster.position(code) < 0;
        if (data.some(isValue)) steps.push({ place: placeOf(key, column), from: [] });
      }
    }
    return steps;
  }
}

function placeOf(key: Predicate, argument: number): Place {
  return `${argument} ${key}`;
}

function placesOf({ predicate, args }: CodedAtom, term: CodedTerm): Place[] {
  return args.flatMap((each, at) => (each === term ? [placeOf(predicate, at)] : []));
}

/** For a clause from one atom to another on different variables: which places lead to which. */
function linksOf({ body, head }: CodedClause): [from: Place, to: Place][] {
  const [[from], [to]] = [body, head];
  if (body.length !== 1 || head.length !== 1 || from.kind !== 'atom' || to.kind !== 'atom')
    return [];
  const isPlain = ({ args }: CodedAtom): boolean =>
    args.length <= 2 && args.every((term) => term < 0) && args[0] !== args[1];
  if (!isPlain(from) || !isPlain(to)) return [];
  return to.args.map((term, at) => [placesOf(from, term)[0], placeOf(to.predicate, at)]);
}
