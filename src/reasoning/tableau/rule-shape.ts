import type { Rule } from './program.js';
import type { Relation } from './relations.js';

export type Draft = Pick<Rule, 'binding' | 'body' | 'tests' | 'head'>;

type Parts = readonly { readonly args: readonly number[] }[];

/** Numbers the groups of places that the parts join, counting only those that `counts`. */
function groupsOf(size: number, parts: Parts, counts: (place: number) => boolean): number[] {
  const groups = Array.from({ length: size }, (_, place) => place);
  const top = (place: number): number => {
    let at = place;
    while (groups[at] !== at) at = groups[at];
    groups[place] = at;
    return at;
  };
  for (const { args } of parts) {
    const joined = args.filter(counts).map(top);
    for (const place of joined) groups[place] = joined[0];
  }
  return groups.map((_, place) => top(place));
}

/**
 * Sets apart the pieces of the body that share no variable with the rest of the rule, so that each
 * is matched once, and not once for each match of the others.
 */
export function connectedParts(draft: Draft): { main: Draft; others: Draft[] } {
  const { binding, body, tests, head } = draft;
  if (body.length < 2) return { main: draft, others: [] };
  const isVariable = (place: number): boolean => binding[place] < 0;
  const groups = groupsOf(binding.length, [...body, ...tests], isVariable);
  const inHead = new Set(head.flatMap(({ args }) => args.map((place) => groups[place])));
  const groupOf = ({ args }: Parts[number]): number => {
    const place = args.find(isVariable);
    return place === undefined || inHead.has(groups[place]) ? -1 : groups[place];
  };
  const pieces = new Set([...body, ...tests].map(groupOf));
  if (pieces.size < 2) return { main: draft, others: [] };
  pieces.delete(-1);
  const piece = (group: number): Draft => ({
    binding,
    body: body.filter((part) => groupOf(part) === group),
    tests: tests.filter((part) => groupOf(part) === group),
    head,
  });
  return { main: piece(-1), others: [...pieces].map(piece) };
}

/** Judges a rule by its variables that can match a node of a tree. */
export function shapeOf(
  { binding, body, tests, head }: Draft,
  holdsOfRoots: (relation: Relation) => boolean,
): Pick<Rule, 'local' | 'wide'> {
  const free = new Set(body.flatMap(({ args }) => args).filter((place) => binding[place] < 0));
  for (const { relation, args } of body) {
    if (holdsOfRoots(relation)) for (const place of args) free.delete(place);
  }
  if (free.size < 2) return { local: true, wide: false };
  const parts = [...body, ...tests, ...head];
  const groups = groupsOf(binding.length, parts, (place) => free.has(place));
  const local = [...free].every((place) => {
    const group = [...free].filter((other) => groups[other] === groups[place]);
    const isEdge = ({ args }: Parts[number]): boolean => group.every((end) => args.includes(end));
    return group.length <= 2 && body.some(isEdge);
  });
  return { local, wide: new Set(parts.flatMap(({ args }) => args)).size > 2 };
}
