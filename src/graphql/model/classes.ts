import { badInput } from '../../logic/errors.js';
import type { Iri } from '../../logic/terms.js';
import { THING } from '../../logic/vocabulary.js';
import { allocate } from './allocate.js';
import type { Choices } from './choices.js';
import type { ClassModel } from './model.js';
import { RESERVED_ROOT_FIELDS, RESERVED_TYPES } from './reserved.js';
import { lowerFirst, plural, upperFirst } from './spelling.js';
import type { Wording } from './wording.js';

/** Names entities: as the user chose, and otherwise by their own wishes. */
export function nameEntities(
  wishes: readonly { key: string; iri: Iri; names: readonly (string | undefined)[] }[],
  chosen: ReadonlyMap<Iri, string>,
  taken: Set<string>,
): string[] {
  const names = allocate(
    wishes.map(({ key, iri, names }) => ({ key, names: [chosen.get(iri), ...names] })),
    taken,
  );
  wishes.forEach(({ iri }, index) => {
    const wanted = chosen.get(iri);
    if (wanted === undefined || wanted === names[index]) return;
    throw badInput(`In the option "names": "${wanted}", for <${iri}>, is built in or given twice.`);
  });
  return names;
}

/** Classes get their own names first, so that no derived name ever displaces one. */
export function modelClasses(
  choices: Choices,
  wording: Wording,
  fixedTypes: readonly string[],
): ClassModel[] {
  const types = new Set([...fixedTypes, ...RESERVED_TYPES, 'Individual']);
  const wishes = choices.classes.map((iri) => ({
    key: iri,
    iri,
    names: wording.wishes(iri, 'class'),
  }));
  const iris = [THING, ...choices.classes];
  const names = ['Individual', ...nameEntities(wishes, choices.names, types)];
  const derive = (
    taken: Set<string>,
    wish: (name: string, index: number) => string[],
  ): string[] => [
    // `Individual` goes first, since its fields are the same in every schema.
    ...allocate([{ key: THING, names: wish(names[0], 0) }], taken),
    ...allocate(
      choices.classes.map((key, index) => ({ key, names: wish(names[index + 1], index + 1) })),
      taken,
    ),
  ];
  const suffixed = (suffix: string): string[] =>
    derive(types, (name) => [`${name}${suffix}`, `${name}_${suffix}`]);

  const roots = new Set([...RESERVED_ROOT_FIELDS, 'individuals']);
  const lookups = derive(roots, (name) => [lowerFirst(name), name, `${lowerFirst(name)}ById`]);
  roots.delete('individuals');
  const lists = derive(roots, (name, index) => [plural(lookups[index]), `all${upperFirst(name)}`]);
  const [connections, edges, payloads, events] = ['Connection', 'Edge', 'Payload', 'Changes'].map(
    suffixed,
  );
  return iris.map((iri, index) => ({
    iri,
    name: names[index],
    description: iri === THING ? 'Any individual, whatever its classes.' : wording.description(iri),
    deprecation: wording.deprecation(iri),
    lookup: lookups[index],
    list: lists[index],
    connection: connections[index],
    edge: edges[index],
    payload: payloads[index],
    event: events[index],
    fields: [],
  }));
}
