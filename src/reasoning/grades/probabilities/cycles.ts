import type { Work } from '../../datalog/task.js';
import { pushTo, reachable } from '../../normal/graph.js';
import type { Node, Premise } from '../../repairs/derivations.js';
import type { Circuit } from './circuit.js';
import { AND, type Diagram, type Diagrams, FALSE, OR } from './diagrams.js';

/** A compilation that has the diagrams of all that a cycle reads. */
export interface Compiling {
  readonly circuit: Circuit;
  readonly diagrams: Diagrams;
  readonly values: Map<Premise, Diagram>;
  anyOf(bodies: readonly (readonly Premise[])[]): Work<Diagram>;
}

/** Stands for "true" among the unknowns of an equation. */
const CONSTANT = Number.POSITIVE_INFINITY;

/** A node holds if, for some unknown, the unknown and its diagram both do. */
type Equation = Map<Node, Diagram>;

/** Gives the `needed` nodes of a strongly connected component, at least, their least fixpoint. */
export function settleCycle(
  compiling: Compiling,
  part: readonly Node[],
  needed: ReadonlySet<Premise>,
): Work {
  const { circuit } = compiling;
  const inside = new Set(part);
  const isInside = (premise: Premise): boolean => inside.has(premise);
  const outwards = [...reachable([part[0]], (node) => circuit.inputsOf(node).filter(isInside))];
  const isLinear = part.every((node) =>
    circuit.bodies[node].every((body) => body.filter(isInside).length <= 1),
  );
  return isLinear ? eliminate(compiling, outwards, needed) : iterate(compiling, outwards);
}

/** Starts from false, and goes on until no diagram changes. */
function* iterate(compiling: Compiling, outwards: readonly Node[]): Work {
  const { circuit, values } = compiling;
  const readers = new Map<Premise, Node[]>();
  for (const node of outwards)
    for (const input of circuit.inputsOf(node)) pushTo(readers, input, node);
  const stale = new Set([...outwards].reverse());
  for (const node of stale) {
    stale.delete(node);
    const value = yield* compiling.anyOf(circuit.bodies[node]);
    if (value === (values.get(node) ?? FALSE)) continue;
    values.set(node, value);
    for (const reader of readers.get(node) ?? []) stale.add(reader);
  }
}

/**
 * Gaussian elimination, as for path problems (Tarjan 1981). Iterating would build a diagram for the
 * paths of each length, and those are far larger than the one for all paths.
 */
function* eliminate(
  compiling: Compiling,
  outwards: readonly Node[],
  needed: ReadonlySet<Premise>,
): Work {
  const { circuit, diagrams, values } = compiling;
  const equations = new Map(outwards.map((node): [Node, Equation] => [node, new Map()]));
  const readers = new Map(outwards.map((node): [Node, Set<Node>] => [node, new Set()]));
  function* add(node: Node, unknown: Node, diagram: Diagram): Work {
    if (unknown === node || diagram === FALSE) return;
    const equation = equations.get(node) as Equation;
    equation.set(unknown, yield* diagrams.apply(OR, equation.get(unknown) ?? FALSE, diagram));
    readers.get(unknown)?.add(node);
  }
  for (const node of outwards) {
    for (const body of circuit.bodies[node]) {
      const unknown = body.find((premise) => equations.has(premise)) ?? CONSTANT;
      yield* add(node, unknown, yield* compiling.anyOf([body.filter((each) => each !== unknown)]));
    }
  }
  for (const node of [...outwards].reverse()) {
    const equation = equations.get(node) as Equation;
    for (const unknown of equation.keys()) readers.get(unknown)?.delete(node);
    for (const reader of readers.get(node) ?? []) {
      const factor = equations.get(reader)?.get(node) as Diagram;
      equations.get(reader)?.delete(node);
      for (const [unknown, diagram] of equation)
        yield* add(reader, unknown, yield* diagrams.apply(AND, factor, diagram));
    }
  }
  const wanted = reachable(
    outwards.filter((node) => needed.has(node)),
    (node) => equations.get(node)?.keys(),
  );
  for (const node of outwards.filter((each) => wanted.has(each))) {
    let value = FALSE;
    for (const [unknown, diagram] of equations.get(node) ?? []) {
      const other = values.get(unknown);
      const term = other === undefined ? diagram : yield* diagrams.apply(AND, diagram, other);
      value = yield* diagrams.apply(OR, value, term);
    }
    values.set(node, value);
  }
}
