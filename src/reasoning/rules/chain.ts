import { type Predicate, partsOf, predicate } from '../../logic/facts.js';
import { type Atom, atom, type Condition, type Path, type Rule } from '../../logic/rules.js';
import type { Iri, Term } from '../../logic/terms.js';
import type { Transition } from '../datalog/program.js';
import { edgeOf, statesOf } from '../normal/automaton.js';
import type { Edge } from '../normal/clauses.js';
import { memoise } from '../normal/graph.js';
import { Roles } from '../normal/roles.js';

/** An edge that would make an asserted walk shorter, if both `when` atoms hold. */
export interface Shortcut {
  readonly when: readonly Predicate[];
  readonly edge: Edge;
  readonly from: Iri;
  readonly to: Iri;
}

export interface ChainWriter {
  readonly rules: Rule[];
  readonly shortcuts: Shortcut[];
  fresh(): Iri;
  skolem(): Iri;
  assertAtom(context: readonly Atom[], fact: Atom): void;
  /** The walk goes on past the last object. */
  overflow(context: readonly Atom[]): void;
}

/** Asserts a path once, as a chain of up to `length` steps between Skolem constants. */
export function assertChain(
  context: readonly Atom[],
  { path, from, to }: { path: Path; from: Term; to: Term },
  length: number,
  writer: ChainWriter,
): void {
  const automaton = new Roles([]).path(path);
  const objects = Array.from({ length: length + 1 }, () => writer.skolem());
  const named = memoise((_: string) => atom(writer.fresh()));
  const at = (index: number, state: number): Atom => named(`${index} ${state}`);
  const forbid = (...body: Condition[]): number => writer.rules.push({ head: [], body });
  const take = (index: number, t: Transition): Atom => {
    const [step, here, next] = [atom(writer.fresh()), objects[index], objects[index + 1]];
    writer.rules.push({ head: [at(index + 1, t.to)], body: [step] });
    writer.assertAtom([step], stepAtom(t, here, next));
    if (t.move === 'stay') forbid(step, compare('!=', here, next));
    for (let later = index + 2; later <= length && t.move !== 'stay'; later++) {
      const when = [step, at(later, t.to)].map((part) => predicate(part.predicate, 0));
      writer.shortcuts.push({ when, edge: edgeOf(t), from: here, to: objects[later] });
    }
    return step;
  };
  writer.rules.push({ head: automaton.initial.map((state) => at(0, state)), body: context });
  forbid(...context, compare('!=', objects[0], from));
  for (const [index, object] of objects.entries()) {
    const [end, beyond] = [atom(writer.fresh()), atom(writer.fresh())];
    forbid(...context, end, compare('!=', object, to));
    for (const state of statesOf(automaton)) {
      const steps = automaton.transitions.filter((t) => t.from === state);
      const onward =
        index < length ? steps.map((t) => take(index, t)) : steps.slice(0, 1).map(() => beyond);
      const head = automaton.final.includes(state) ? [end, ...onward] : onward;
      writer.rules.push({ head, body: [at(index, state)] });
      // A shortest walk never meets an object twice in one state.
      for (let earlier = 0; earlier < index; earlier++) {
        forbid(at(earlier, state), at(index, state), compare('=', objects[earlier], object));
      }
    }
    if (index === length) writer.overflow([beyond]);
  }
}

export function repeats(path: Path): boolean {
  if (path.kind === 'star' || path.kind === 'plus') return true;
  return 'parts' in path ? path.parts.some(repeats) : 'path' in path && repeats(path.path);
}

function stepAtom({ predicate: key, move }: Transition, here: Term, next: Term): Atom {
  const args = { stay: [here], forward: [here, next], backward: [next, here] }[move];
  return atom(partsOf(key).iri, ...args);
}

function compare(operator: '=' | '!=', left: Term, right: Term): Condition {
  return { kind: 'compare', operator, left, right };
}
