import { type FieldNode, type GraphQLResolveInfo, Kind, type SelectionNode } from 'graphql';

/** The fields asked of a resolver's value, through fragments, even those that a directive skips. */
export function selectedFields(info: GraphQLResolveInfo, parents = info.fieldNodes): FieldNode[] {
  return selections(info, parents).filter((selection) => selection.kind === Kind.FIELD);
}

const names = new WeakMap<readonly FieldNode[], ReadonlySet<string>>();

export function selectedNames(info: GraphQLResolveInfo): ReadonlySet<string> {
  let selected = names.get(info.fieldNodes);
  if (!selected) {
    selected = new Set(selectedFields(info).map((field) => field.name.value));
    names.set(info.fieldNodes, selected);
  }
  return selected;
}

export function hasDirectives(info: GraphQLResolveInfo): boolean {
  return selections(info).some((selection) => selection.directives?.length);
}

const sizes = new WeakMap<readonly FieldNode[], number>();

/** The fields below each item of a list, down to the lists that count for themselves. */
export function valuesPerObject(info: GraphQLResolveInfo): number {
  const count = (parents: readonly FieldNode[]): number =>
    selectedFields(info, parents).reduce(
      (sum, field) => sum + 1 + (/^(nodes|edges)$/.test(field.name.value) ? 0 : count([field])),
      0,
    );
  const size = sizes.get(info.fieldNodes) ?? count(info.fieldNodes);
  sizes.set(info.fieldNodes, size);
  return size;
}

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
