import type { Chase, Duty } from './chase.js';
import { isMet, neighbours } from './counting.js';
import type { Graph } from './graph.js';
import type { Count } from './program.js';
import type { Relation } from './relations.js';

export interface Sweep {
  /** The bounds that must get witnesses now. */
  readonly unmet: Duty[];
  /** Each blocked node, with the node whose children it borrows. */
  readonly blockers: ReadonlyMap<number, number>;
}

/**
 * Finds what needs witnesses. A node of a tree is blocked if it can borrow the children of an
 * earlier one: pairwise blocking (Horrocks, Sattler and Tobies 2000), comparing of the parent only
 * what the node's bounds count.
 */
export class Blocking {
  /** The relations whose edges from a node to a root matter to the node's children. */
  private seenByChildren: ReadonlySet<Relation> | undefined;

  constructor(private readonly chase: Chase) {}

  /** With a `delay`, a blocker is an ancestor at least that far from the node and from the root. */
  sweep(delay: number): Sweep {
    const { graph, atoms, budget } = this.chase;
    const { terms } = graph;
    // Witnesses under a clash would be wasted.
    const cut = new Set<number>();
    for (const { body } of this.chase.clashes) {
      for (const atom of body)
        if (atoms.table.length(atom) === 1) cut.add(atoms.table.item(atom, 0));
    }
    const unmet = this.unmetOnRoots().filter(({ node }) => !cut.has(node));
    const blockers = new Map<number, number>();
    const firstWith = new Map<string, number>();
    const signatures = new Map<number, string>();
    const ancestorWith = (node: number, signature: string): number | undefined => {
      for (let above = node; !graph.isRoot(above); above = terms.parent(above)) {
        const distance = Math.min(terms.depth(node) - terms.depth(above), terms.depth(above));
        if (distance >= delay && signatures.get(above) === signature) return above;
      }
      return undefined;
    };
    for (const node of graph.nodes) {
      if (graph.isRoot(node) || !graph.isAlive(node) || terms.isData(node)) continue;
      budget.step();
      if (cut.has(terms.parent(node))) cut.add(node);
      if (cut.has(node)) continue;
      const said = graph.atomsAbout(node);
      budget.step(said.length);
      const demands = said.flatMap((atom) => atoms.relation(atom).atLeast);
      if (demands.length === 0) continue;
      const signature = this.signature(node, said, demands);
      const blocker = delay === 0 ? firstWith.get(signature) : ancestorWith(node, signature);
      if (blocker === undefined) {
        if (delay === 0) firstWith.set(signature, node);
        else signatures.set(node, signature);
        for (const bound of demands) if (!isMet(graph, node, bound)) unmet.push({ node, bound });
      } else {
        blockers.set(node, blocker);
        cut.add(node);
      }
    }
    return { unmet, blockers };
  }

  private unmetOnRoots(): Duty[] {
    const { graph, demands, progress } = this.chase;
    const fresh = demands.slice(progress.met);
    progress.met = demands.length;
    return fresh.filter(
      ({ node, bound }) => graph.isRoot(node) && graph.isAlive(node) && !isMet(graph, node, bound),
    );
  }

  /** Equal for two nodes only if the children of either satisfy the other. */
  private signature(node: number, said: readonly number[], demands: readonly Count[]): string {
    const { graph, atoms } = this.chase;
    const classes: number[] = [];
    const others: string[] = [];
    const tally = (sign: string, bound: Count): void => {
      const outside = countOutside(graph, node, bound);
      if (outside > 0) others.push(`${sign}${bound.id} ${outside}`);
    };
    for (const bound of demands) tally('>', bound);
    for (const atom of said) {
      const relation = atoms.relation(atom);
      if (atoms.table.length(atom) === 1) {
        classes.push(relation.id);
        for (const bound of relation.atMost) tally('<', bound);
        continue;
      }
      const args = atoms.args(atom).map((term) => (term === node ? -1 : term));
      const isSeen = (term: number): boolean =>
        term < 0 || (graph.isRoot(term) && this.isSeenByChildren(relation));
      if (args.every(isSeen)) others.push(`${relation.id}(${args})`);
    }
    return `${Int32Array.from(classes).sort()};${others.sort()}`;
  }

  private isSeenByChildren(relation: Relation): boolean {
    this.seenByChildren ??= new Set(
      this.chase.rules
        .filter((rule) => rule.wide)
        .flatMap(({ body, head }) => [...body, ...head].map((pattern) => pattern.relation)),
    );
    return this.seenByChildren.has(relation);
  }
}

function countOutside(graph: Graph, owner: number, bound: Count): number {
  if (graph.slot(bound.edge, bound.from, owner) < 0) return 0;
  return neighbours(graph, owner, bound).filter(({ node }) => !graph.isChild(node, owner)).length;
}
