import { TRUE } from './atoms.js';
import type { Chase } from './chase.js';
import { isMet } from './counting.js';
import { promote } from './equality.js';
import type { Graph } from './graph.js';
import type { Rule } from './program.js';

type Blockers = ReadonlyMap<number, number>;

/** Whether every live node has its witnesses, which makes a graph with no clash a finite model. */
export function isWhole({ graph, demands }: Chase): boolean {
  return demands.every(({ node, bound }) => !graph.isAlive(node) || isMet(graph, node, bound));
}

/** Gives each blocked node the children of its blocker, in place of its own. */
function fold({ graph, atoms }: Chase, blockers: Blockers): void {
  for (const node of blockers.keys()) graph.pruneBelow(node);
  for (const [node, blocker] of blockers) {
    for (const atom of graph.atomsAbout(blocker)) {
      const args = atoms.args(atom);
      if (!args.some((term) => graph.isChild(term, blocker))) continue;
      const borrowed = args.map((term) => (term === blocker ? node : term));
      graph.keep(atoms.ground(atoms.relation(atom), borrowed));
    }
  }
}

/**
 * Whether the rules that are not local hold in the unravelling of a blocked graph. That maps onto
 * the folded graph, so it is enough that each match there has a head which all copies share.
 * Leaves the graph folded.
 */
export function unravels(chase: Chase, blockers: Blockers, rules: readonly Rule[]): boolean {
  const { graph, atoms } = chase;
  if (!isForest(graph)) return false;
  fold(chase, blockers);
  while (graph.indexed < graph.trail.length) graph.indexNext(true);
  const isCopied = (node: number): boolean => !graph.isRoot(node) && !graph.terms.isData(node);
  let holds = true;
  const check = (rule: Rule, binding: number[]): void => {
    if (!holds) return;
    const waiting = chase.unknown.length;
    const [head] = chase.headsOf(rule, binding);
    holds = chase.unknown.length === waiting;
    if (!holds || !head) return;
    const escapes = head.length - rule.head.length;
    const shared = head.filter((_, index) => {
      const places = rule.head[index - escapes]?.args ?? [];
      return places.filter((place) => binding[place] >= 0 && isCopied(binding[place])).length <= 1;
    });
    if (shared.some((atom) => atom === TRUE || graph.isKept(atom))) return;
    // A row may be claimed freely, as that only leaves it a candidate.
    const harmless = shared.find((atom) => atom >= 0 && isHarmless(atom));
    if (harmless === undefined) holds = false;
    else graph.keep(harmless);
  };
  const isHarmless = (atom: number): boolean => {
    const relation = atoms.relation(atom);
    return relation.predicate !== undefined && relation.isInert && graph.isLive(atom);
  };
  for (const rule of rules) if (holds) chase.matcher.all(rule, check);
  while (graph.indexed < graph.trail.length) graph.indexNext(true);
  return holds;
}

/** Makes the folded graph one of roots only. It is a finite model if it settles and stays whole. */
export function foldIntoRoots(chase: Chase, blockers: Blockers): void {
  const { graph } = chase;
  fold(chase, blockers);
  for (const node of graph.nodes)
    if (graph.isAlive(node) && !graph.isRoot(node)) promote(chase, node);
}

/** Whether each atom is about one node of a tree at most, or a parent and its child. */
function isForest(graph: Graph): boolean {
  return graph.nodes.every((node) => {
    if (graph.isRoot(node) || !graph.isAlive(node)) return true;
    return graph.atomsAbout(node).every((atom) => {
      const others = new Set(graph.atoms.args(atom).filter((term) => !graph.isRoot(term)));
      others.delete(node);
      const [other] = others;
      if (others.size !== 1) return others.size === 0;
      return graph.isChild(node, other) || graph.isChild(other, node);
    });
  });
}
