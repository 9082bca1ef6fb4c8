import type { Iri } from '../../logic/terms.js';
import { roleOf } from './fields.js';
import { Graph } from './graph.js';
import type { ClassModel, FieldModel, Model } from './model.js';
import type { Outline } from './outline.js';

/** How many fields, over all types, may be spent on properties that have no domain. */
export const FIELD_BUDGET = 50_000;

/** Fills in each class's `fields`. The work is in step with the number of fields placed. */
export function placeFields(
  fields: readonly FieldModel[],
  { thing, classes }: Pick<Model, 'thing' | 'classes'>,
  outline: Outline,
  declared: ReadonlySet<Iri>,
): void {
  const heirs = heirsOf(classes.keys(), outline, declared);
  const homes = new Map(
    fields.map((field) => {
      const { certain, likely } = outline.domainsOf(roleOf(field));
      return [field, [...certain, ...likely]];
    }),
  );
  const homeless = fields.filter((field) => homes.get(field)?.length === 0);
  const everywhere = new Set(withinBudget(homeless, classes.size));
  for (const field of fields) {
    const domains = homes.get(field) ?? [];
    const holders = everywhere.has(field)
      ? classes.keys()
      : heirs.reach([...domains, ...outline.restricted.next(roleOf(field))]);
    const owners = new Set<ClassModel | undefined>();
    for (const iri of holders) owners.add(classes.get(iri));
    owners.delete(undefined);
    if (domains.length === 0 || owners.size === 0) owners.add(thing);
    for (const owner of owners) owner?.fields.push(field);
  }
}

/** Leads from a class to those that get its fields. */
function heirsOf(shown: Iterable<Iri>, outline: Outline, declared: ReadonlySet<Iri>): Graph {
  const heirs = new Graph();
  const classes = new Set(shown);
  for (const iri of classes) {
    const drawnFrom = declared.has(iri) ? [] : outline.drawnFrom.next(iri);
    for (const above of [...outline.superclasses.next(iri), ...drawnFrom]) {
      heirs.add(above, iri);
      classes.add(above);
    }
  }
  return heirs;
}

/** All of them, or all but the inverses, or none: never an arbitrary part. */
function withinBudget(fields: readonly FieldModel[], types: number): readonly FieldModel[] {
  const forward = fields.filter((field) => field.kind === 'data' || !field.inverse);
  return [fields, forward].find((some) => some.length * types <= FIELD_BUDGET) ?? [];
}
