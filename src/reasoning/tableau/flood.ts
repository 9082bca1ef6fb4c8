import { TRUE } from './atoms.js';
import type { Chase, Duty } from './chase.js';

class Flooded extends Error {}

/**
 * Teaches the solver up to `most` instances that some choice could fire on the graph's nodes, by
 * keeping every head at once. Where each round only moves a clash along, this saves the rounds.
 * `meet` says what an at-least bound leads to.
 */
export function flood(chase: Chase, most: number, meet: (duty: Duty) => void): void {
  const { graph, atoms, matcher } = chase;
  const { same, allOf, guess } = atoms.relations;
  const mark = chase.mark();
  let left = most;
  chase.diversion = (body, parts) => {
    if (parts.some((atom) => atom === TRUE || (atom >= 0 && atoms.isSure(atom)))) return;
    if (--left < 0) throw new Flooded();
    const head = parts.filter((atom) => atom >= 0);
    chase.oracle.learn({ body, head });
    for (const atom of head) if (atoms.relation(atom) !== same) graph.keep(atom);
  };
  try {
    for (const rule of chase.rules) matcher.all(rule, chase.fire);
    for (const duty of chase.demands) if (graph.isAlive(duty.node)) meet(duty);
    while (graph.indexed < graph.trail.length) {
      const atom = graph.trail[graph.indexed];
      const relation = atoms.relation(atom);
      const isPlain = relation !== guess && relation !== allOf && graph.isLive(atom);
      graph.indexNext(isPlain);
      if (relation === allOf) for (const part of atoms.args(atom)) chase.conclude([atom], [part]);
      if (!isPlain) continue;
      for (const { rule, index } of relation.readers)
        matcher.through(rule, index, atom, chase.fire);
      for (const bound of relation.atLeast) meet({ node: atoms.table.item(atom, 0), bound });
    }
  } catch (error) {
    if (!(error instanceof Flooded)) throw error;
  } finally {
    chase.diversion = undefined;
    chase.undo(mark);
  }
}
