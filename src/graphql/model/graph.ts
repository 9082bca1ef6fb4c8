/** A directed graph over names. */
export class Graph {
  private readonly edges = new Map<string, Set<string>>();

  add(from: string, to: string): void {
    const targets = this.edges.get(from);
    if (targets) targets.add(to);
    else this.edges.set(from, new Set([to]));
  }

  next(from: string): ReadonlySet<string> {
    return this.edges.get(from) ?? new Set();
  }

  /** The starts and all that they lead to, nearest first. */
  reach(starts: Iterable<string>): Set<string> {
    const reached = new Set(starts);
    for (const node of reached) {
      for (const target of this.edges.get(node) ?? []) reached.add(target);
    }
    return reached;
  }
}
