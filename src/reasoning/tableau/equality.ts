import type { Chase } from './chase.js';
import type { Graph } from './graph.js';

/** Merging two constants takes a model far from the facts. */
const STRAIN_OF_ALIASES = 10;

/** Acts on an equality between live terms: one takes over all that is said of the other. */
export function identify(chase: Chase, equality: number): void {
  const { graph, atoms } = chase;
  const [into, node] = atoms
    .args(equality)
    .sort((a, b) => rank(graph, a) - rank(graph, b) || a - b);
  chase.introduce(into);
  if (!graph.isRoot(into) && !areClose(graph, node, into)) promote(chase, into);
  if (atoms.terms.isConstant(node)) chase.progress.strain += STRAIN_OF_ALIASES;
  const said = graph.atomsAbout(node);
  graph.merge(node, into, equality);
  for (const atom of said) rewrite(chase, atom);
  chase.progress.met = 0;
}

/** Restates a kept atom about the nodes that its arguments have become, unless one is pruned. */
export function rewrite(chase: Chase, atom: number): void {
  const { graph, atoms } = chase;
  const body = [atom];
  const args = atoms.args(atom).map((term) => graph.find(term, body));
  if (args.some((node) => graph.isPruned(node))) return;
  chase.conclude(body, [atoms.ground(atoms.relation(atom), args)]);
}

/** Makes a node of a tree a root, which is never blocked or pruned. */
export function promote(chase: Chase, node: number): void {
  const { graph, atoms } = chase;
  graph.promote(node);
  chase.label(node);
  chase.progress.met = 0;
  for (const atom of graph.atomsAbout(node)) {
    for (const bound of atoms.relation(atom).atMost) chase.watch(node, bound);
  }
}

/** The node of lower rank survives a merge. */
function rank(graph: Graph, node: number): number {
  const { terms } = graph;
  if (terms.isRigid(node)) return 0;
  if (terms.isConstant(node)) return 1;
  return graph.isRoot(node) ? 2 : 2 + terms.depth(node);
}

/** Whether the merge leaves a tree: `into` is the node's sibling, parent or grandparent. */
function areClose(graph: Graph, node: number, into: number): boolean {
  const parent = graph.terms.parent(node);
  return into === parent || graph.isChild(into, parent) || graph.isChild(parent, into);
}
