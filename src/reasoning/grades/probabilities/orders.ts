import { reachable } from '../../normal/graph.js';
import type { Premise } from '../../repairs/derivations.js';
import type { Circuit } from './circuit.js';

/** A circuit's strongly connected components, each after those that it reads. */
export type Components = readonly (readonly Premise[])[];

/** Lists what lies behind the goals, from what a diagram should test last to what it tests first. */
export type Order = (circuit: Circuit, goals: readonly Premise[], parts: Components) => Premise[];

/** Keeps the facts of one subformula together, so that independent parts only add to the size. */
const depthFirst: Order = (circuit, goals, parts) => postorder(goals, deepestFirst(circuit, parts));

/** Sweeps a network from the goals outwards, which keeps the frontier of a diagram narrow. */
const breadthFirst: Order = (circuit, goals) => {
  const order: Premise[] = [];
  const seen = new Set<Premise>();
  const unseen = (premise: Premise): boolean => !seen.has(premise);
  for (const goal of goals.filter(unseen)) {
    const layer = [...reachable([goal], (premise) => circuit.inputsOf(premise).filter(unseen))];
    for (const premise of layer.reverse().filter(unseen)) {
      seen.add(premise);
      order.push(premise);
    }
  }
  return order;
};

/** Breadth first within each cycle, and depth first elsewhere. */
const byComponents: Order = (circuit, goals, parts) => {
  const inputsOf = deepestFirst(circuit, parts);
  const cycles = new Map<Premise, readonly Premise[]>();
  for (const part of parts) if (part.length > 1) for (const node of part) cycles.set(node, part);
  const swept = new Set<readonly Premise[]>();
  return postorder(goals, (premise) => {
    const cycle = cycles.get(premise);
    if (!cycle) return inputsOf(premise);
    if (swept.has(cycle)) return [];
    swept.add(cycle);
    const isInside = (other: Premise): boolean => cycles.get(other) === cycle;
    const members = [...reachable([premise], (node) => inputsOf(node).filter(isInside))];
    return members.reverse().flatMap((node) => inputsOf(node).filter((other) => !isInside(other)));
  });
};

/** No order suits every circuit, so each gets a turn. */
export function ordersFor(parts: Components): Order[] {
  const isCyclic = parts.some((part) => part.length > 1);
  return isCyclic ? [byComponents, breadthFirst, depthFirst] : [depthFirst, breadthFirst];
}

/** The inputs body by body, so that a body's own facts come just above its subformulas. */
function deepestFirst(circuit: Circuit, parts: Components): (premise: Premise) => Premise[] {
  const heights = new Map<Premise, number>();
  const heightOf = (premise: Premise): number => heights.get(premise) ?? 0;
  for (const part of parts) {
    let height = 0;
    for (const node of part) {
      for (const input of circuit.inputsOf(node)) height = Math.max(height, heightOf(input) + 1);
    }
    for (const node of part) heights.set(node, height);
  }
  return (premise) =>
    premise < 0 || circuit.negations.has(premise)
      ? circuit.inputsOf(premise)
      : circuit.bodies[premise].flatMap((body) =>
          [...body].sort((a, b) => heightOf(b) - heightOf(a)),
        );
}

function postorder(
  goals: readonly Premise[],
  inputsOf: (premise: Premise) => readonly Premise[],
): Premise[] {
  const order: Premise[] = [];
  const seen = new Set<Premise>();
  const path = [{ premise: 0, inputs: goals, next: 0 }];
  while (path.length > 0) {
    const top = path[path.length - 1];
    if (top.next === top.inputs.length) {
      path.pop();
      if (path.length > 0) order.push(top.premise);
      continue;
    }
    const premise = top.inputs[top.next++];
    if (seen.has(premise)) continue;
    seen.add(premise);
    path.push({ premise, inputs: inputsOf(premise), next: 0 });
  }
  return order;
}
