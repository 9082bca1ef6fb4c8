/** Adds a value to the list under a key. */
export function pushTo<Key, Value>(map: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = map.get(key);
  if (list) list.push(value);
  else map.set(key, [value]);
}

export function groupBy<Key, Value>(
  values: Iterable<Value>,
  keysOf: (value: Value) => Iterable<Key>,
): Map<Key, Value[]> {
  const groups = new Map<Key, Value[]>();
  for (const value of values) for (const key of new Set(keysOf(value))) pushTo(groups, key, value);
  return groups;
}

/** The starts, and all that `next` leads to from them. */
export function reachable<Node>(
  starts: Iterable<Node>,
  next: (node: Node) => Iterable<Node> | undefined,
): Set<Node> {
  const seen = new Set(starts);
  // A set's iterator also visits what is added on the way.
  for (const node of seen) for (const other of next(node) ?? []) seen.add(other);
  return seen;
}

export function memoise<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as Value;
  };
}
