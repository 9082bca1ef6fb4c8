import { type FieldNode, type GraphQLResolveInfo, Kind, type SelectionNode } from 'graphql';

/** The fields asked of a resolver's value, through fragments, even those that a directive skips. */
export function selectedFields(info: GraphQLResolveInfo, parents = info.fieldNodes): FieldNode[] {
  return selections(info, parents).filter((selection) => selection.kind === Kind.FIELD);
}

/**
 * Keeps what `find` gives for a field's selections. A field's node lives as long as its document
 * is cached, and an operation with no named fragments can give it only one meaning.
 */
function bySelection<Value>(
  find: (info: GraphQLResolveInfo) => Value,
): (info: GraphQLResolveInfo) => Value {
  const found = new WeakMap<object, Value>();
  return (info) => {
    const { fieldNodes, fragments } = info;
    let value = found.get(fieldNodes);
    if (value !== undefined) return value;
    const isLasting = fieldNodes.length === 1 && Object.keys(fragments).length === 0;
    const key = isLasting ? fieldNodes[0] : fieldNodes;
    value = found.get(key) ?? find(info);
    found.set(key, value);
    return value;
  };
}

export const selectedNames = bySelection(
  (info): ReadonlySet<string> => new Set(selectedFields(info).map((field) => field.name.value)),
);

export function hasDirectives(info: GraphQLResolveInfo): boolean {
  return selections(info).some((selection) => selection.directives?.length);
}

/** The fields below each item of a list, down to the lists that count for themselves. */
export const valuesPerObject = bySelection((info): number => {
  const count = (parents: readonly FieldNode[]): number =>
    selectedFields(info, parents).reduce(
      (sum, field) => sum + 1 + (/^(nodes|edges)$/.test(field.name.value) ? 0 : count([field])),
      0,
    );
  return count(info.fieldNodes);
});

function selections(info: GraphQLResolveInfo, parents = info.fieldNodes): SelectionNode[] {
  const found = new Set(parents.flatMap((field) => field.selectionSet?.selections ?? []));
  for (const selection of found) {
    if (selection.kind === Kind.FIELD) continue;
    const fragment =
      selection.kind === Kind.INLINE_FRAGMENT ? selection : info.fragments[selection.name.value];
    for (const inner of fragment.selectionSet.selections) found.add(inner);
  }
  return [...found];
}
