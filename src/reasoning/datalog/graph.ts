/**
 * The strongly connected components that the roots reach, each after those that it reaches
 * (Tarjan 1972, with an explicit stack).
 */
export function stronglyConnected<Node>(
  roots: Iterable<Node>,
  successorsOf: (node: Node) => readonly Node[],
): Node[][] {
  const components: Node[][] = [];
  // A node's place in `open`, until its component is closed.
  const places = new Map<Node, number>();
  const open: Node[] = [];
  const path: { place: number; low: number; successors: readonly Node[]; next: number }[] = [];
  const enter = (node: Node): void => {
    const place = open.push(node) - 1;
    places.set(node, place);
    path.push({ place, low: place, successors: successorsOf(node), next: 0 });
  };
  for (const root of roots) {
    if (!places.has(root)) enter(root);
    while (path.length > 0) {
      const top = path[path.length - 1];
      if (top.next < top.successors.length) {
        const successor = top.successors[top.next++];
        const place = places.get(successor);
        if (place === undefined) enter(successor);
        else top.low = Math.min(top.low, place);
        continue;
      }
      path.pop();
      if (top.low < top.place) {
        const caller = path[path.length - 1];
        caller.low = Math.min(caller.low, top.low);
        continue;
      }
      const component = open.splice(top.place);
      for (const node of component) places.set(node, Number.POSITIVE_INFINITY);
      components.push(component);
    }
  }
  return components;
}
