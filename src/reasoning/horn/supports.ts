/**
 * A minimal subset of `items` that passes a monotone test, which `items` must pass. Halving makes
 * it logarithmic in what is left out (Junker 2004).
 */
export function* shrinking<Item>(
  items: readonly Item[],
  base: readonly Item[] = [],
  baseGrew = true,
): Generator<readonly Item[], Item[], boolean> {
  if (baseGrew && (yield base)) return [];
  if (items.length <= 1) return [...items];
  const [front, back] = [items.slice(0, items.length >> 1), items.slice(items.length >> 1)];
  const fromBack = yield* shrinking(back, [...base, ...front]);
  const fromFront = yield* shrinking(front, [...base, ...fromBack], fromBack.length > 0);
  return [...fromFront, ...fromBack];
}

export function shrink<Item>(
  items: readonly Item[],
  passes: (subset: readonly Item[]) => boolean,
): Item[] {
  const steps = shrinking(items);
  let step = steps.next();
  while (!step.done) step = steps.next(passes(step.value));
  return step.value;
}

/**
 * All minimal subsets that pass a monotone test, by a hitting-set tree (Reiter 1987) whose
 * branches do not overlap. Undefined if the tree has more than `most` nodes.
 */
export function minimalSubsets<Item>(
  items: readonly Item[],
  passes: (subset: readonly Item[]) => boolean,
  most: number,
): Item[][] | undefined {
  const found: Item[][] = [];
  const branches = [{ allowed: new Set(items), kept: new Set<Item>() }];
  for (let visited = 0; visited < most; visited++) {
    const branch = branches.pop();
    if (!branch) return found;
    const { allowed, kept } = branch;
    const free = (subset: Item[]): Item[] => subset.filter((item) => !kept.has(item));
    const known = found.filter((subset) => subset.every((item) => allowed.has(item)));
    if (known.length === 0) {
      if (!passes([...allowed])) continue;
      known.push(shrink([...allowed], passes));
      found.push(known[0]);
    }
    const choices = known.map(free).reduce((a, b) => (b.length < a.length ? b : a));
    choices.forEach((item, index) => {
      const rest = new Set(allowed);
      rest.delete(item);
      branches.push({ allowed: rest, kept: new Set([...kept, ...choices.slice(0, index)]) });
    });
  }
  return undefined;
}
