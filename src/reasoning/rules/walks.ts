import { isVariable, type Term, variable } from '../../logic/terms.js';
import { atomOf, backwards, withFreshStart } from '../normal/automaton.js';
import { Builder } from '../normal/builder.js';
import {
  type Clause,
  holdsOf,
  type NormalForm,
  nameOf,
  OBJECT,
  type Premise,
  type PremiseOrWalk,
  substitute,
  variablesOf,
} from '../normal/clauses.js';
import { fold } from './fold.js';
import { rootGuard } from './translate.js';

type WalkPart = Extract<PremiseOrWalk, { kind: 'walk' }>;

const [START, HERE, NEXT] = ['start', 'here', 'next'].map(variable);

/** Spells each walk out as linear clauses, from its better known end. */
export function withoutWalks(form: NormalForm<PremiseOrWalk>, scope: string): NormalForm {
  const out = new Builder(scope);
  for (const clause of form.clauses) {
    const { body, head } = folded(clause, out);
    const parts = body.map((part) => (part.kind === 'walk' ? spellOut(part, body, out) : part));
    out.add(parts, ...head);
  }
  return { ...form, clauses: out.clauses as unknown as NormalForm['clauses'] };
}

/** A walk between two variables needs a pair for each start and end, unless it folds to a class. */
function folded(clause: Clause<PremiseOrWalk>, out: Builder): Clause<PremiseOrWalk> {
  const hasPairs = ({ body }: Clause<PremiseOrWalk>): boolean =>
    body.some((part) => part.kind === 'walk' && isVariable(part.from) && isVariable(part.to));
  if (!hasPairs(clause)) return clause;
  const all = variablesOf(clause.body);
  return hasPairs(fold(clause, all, new Builder('trial'))) ? clause : fold(clause, all, out);
}

function spellOut(walk: WalkPart, body: readonly PremiseOrWalk[], out: Builder): Premise {
  const turn = knownness(walk.to, body) > knownness(walk.from, body);
  const [from, to] = turn ? [walk.to, walk.from] : [walk.from, walk.to];
  const automaton = withFreshStart(turn ? backwards(walk) : walk);
  const seed = isVariable(from) ? testsOf(from.name, body) : [];
  const start = isVariable(from) ? START : from;
  // A constant start needs no argument, which keeps the clauses about one edge.
  const kept = (term: Term): Term[] => (isVariable(from) ? [term] : []);
  const arity = kept(start).length + 1;
  const name = out.define([automaton, start, seed, walk.amongRoots], arity, (result) => {
    const at = (state: number, term: Term): Premise & { kind: 'atom' } =>
      holdsOf(
        out.define([result, state], arity, () => {}),
        ...kept(start),
        term,
      );
    out.add(seed, at(0, start));
    for (const t of automaton.transitions) {
      const there = t.move === 'stay' ? HERE : NEXT;
      const guards = walk.amongRoots ? [...kept(start), HERE, there].map(rootGuard) : [];
      out.add([at(t.from, HERE), atomOf(t, HERE, there), ...guards], at(t.to, there));
    }
    for (const state of automaton.final) {
      const guards = walk.amongRoots ? [...kept(start), HERE].map(rootGuard) : [];
      out.add([at(state, HERE), ...guards], holdsOf(result, ...kept(start), HERE));
    }
    if (!isVariable(from) || seed.some((part) => part.kind === 'atom' && part.predicate !== OBJECT))
      return;
    // A walk that begins against a data property starts at a value, which is no object.
    for (const t of automaton.transitions.filter(
      (step) => step.from === 0 && step.move === 'backward',
    )) {
      out.add([atomOf(t, START, NEXT), ...seed.slice(1)], at(0, START));
    }
  });
  return holdsOf(name, ...kept(from), to);
}

function knownness(term: Term, body: readonly PremiseOrWalk[]): number {
  return isVariable(term) ? testsOf(term.name, body).length : Number.POSITIVE_INFINITY;
}

/** The classes and guards that the body gives the variable, said of START. An atom comes first. */
function testsOf(name: string, body: readonly PremiseOrWalk[]): PremiseOrWalk[] {
  const classes = body.filter(
    (p) => p.kind === 'atom' && p.args.length === 1 && nameOf(p.args[0]) === name,
  );
  const guards = body.filter((p) => 'term' in p && nameOf(p.term) === name);
  const tests = [...classes, ...guards].map((part) => substitute(part, name, START));
  return classes.length > 0 ? tests : [holdsOf(OBJECT, START), ...tests];
}
