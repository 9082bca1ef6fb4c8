import { type FieldNode, type GraphQLResolveInfo, Kind, type SelectionNode } from 'graphql';

/** The fields asked of a resolver's value, through fragments, even those that a directive skips. */
export function selectedFields(info: GraphQLResolveInfo): FieldNode[] {
  return selections(info).filter((selection) => selection.kind === Kind.FIELD);
}

export function selectedNames(info: GraphQLResolveInfo): ReadonlySet<string> {
  return new Set(selectedFields(info).map((field) => field.name.value));
}

export function hasDirectives(info: GraphQLResolveInfo): boolean {
  return selections(info).some((selection) => selection.directives?.length);
}

function selections(info: GraphQLResolveInfo): SelectionNode[] {
  const found = new Set(info.fieldNodes.flatMap((field) => field.selectionSet?.selections ?? []));
  for (const selection of found) {
    if (selection.kind === Kind.FIELD) continue;
    const fragment =
      selection.kind === Kind.INLINE_FRAGMENT ? selection : info.fragments[selection.name.value];
    for (const inner of fragment.selectionSet.selections) found.add(inner);
  }
  return [...found];
}
