import type { Census } from './census.js';
import { type Catalogue, counts, type End, type Kind, type Link } from './kinds.js';

const MOST_ITEMS = 200_000;

/** A finite structure. Its objects are the positions in `objects`. */
export interface Structure {
  readonly objects: readonly Kind[];
  readonly edges: readonly { readonly from: number; readonly to: number; readonly link: Link }[];
}

/**
 * Makes objects and edges in the numbers of a census, and checks each object's bounds. Totals that
 * add up cannot always be shared out, and then there is no result.
 */
export function realise({ kinds, links, ends }: Catalogue, census: Census): Structure | undefined {
  if ([...census.values()].reduce((sum, size) => sum + size, 0) > MOST_ITEMS) return undefined;
  const objects: Kind[] = [];
  const stubs = new Map(links.map((link): [Link, number[][]] => [link, [[], []]]));
  for (const kind of kinds) {
    const [first, size] = [objects.length, census.get(kind) ?? 0];
    for (let i = 0; i < size; i++) objects.push(kind);
    const own = (ends.get(kind) ?? []).filter(({ link }) => census.get(link));
    const shares = shareOut(kind, size, own, census);
    if (!shares) return undefined;
    for (const [end, owners] of shares) {
      const side = end.roles === end.link.roles ? 0 : 1;
      (stubs.get(end.link) as number[][])[side] = owners.map((owner) => first + owner);
    }
  }
  const taken = new Set<number>();
  const pair = (a: number, b: number): number => Math.min(a, b) * objects.length + Math.max(a, b);
  const edges: Structure['edges'][number][] = [];
  for (const [link, [left, right]] of stubs) {
    const partners = link.loop ? left : right;
    if (!link.loop && !join(left, right, taken, pair)) return undefined;
    for (const [i, from] of left.entries()) edges.push({ from, to: partners[i], link });
  }
  return { objects, edges };
}

/**
 * Deals the ends of edges round the objects of a kind, the least loaded first. Ends that the same
 * bounds count are dealt one after another, so that every object gets an even share of them.
 */
function shareOut(
  kind: Kind,
  size: number,
  ends: readonly End[],
  census: Census,
): Map<End, number[]> | undefined {
  const bounds = [...kind.atLeast, ...kind.atMost];
  const breadth = new Map(bounds.map((b) => [b, ends.filter((end) => counts(b, end)).length]));
  const widestFirst = bounds.toSorted((a, b) => (breadth.get(b) ?? 0) - (breadth.get(a) ?? 0));
  const key = (end: End): string => widestFirst.map((bound) => Number(counts(bound, end))).join('');
  const loads = Array.from({ length: size }, () => bounds.map(() => 0));
  const load = (object: number, end: End): number =>
    bounds.reduce((sum, bound, at) => sum + (counts(bound, end) ? loads[object][at] : 0), 0);
  const shares = new Map<End, number[]>();
  const looped = new Set<number>();
  for (const end of ends.toSorted((a, b) => key(b).localeCompare(key(a)))) {
    const turns = [...loads.keys()]
      .filter((object) => !(end.link.loop && looped.has(object)))
      .sort((a, b) => load(a, end) - load(b, end));
    const owners = Array.from({ length: census.get(end.link) ?? 0 }, (_, i) => turns[i % size]);
    for (const owner of owners) {
      if (end.link.loop) looped.add(owner);
      for (const [at, bound] of bounds.entries()) if (counts(bound, end)) loads[owner][at]++;
    }
    shares.set(end, owners);
  }
  const within = (total: number, at: number): boolean =>
    at < kind.atLeast.length ? total >= bounds[at].count : total <= bounds[at].count;
  return loads.every((totals) => totals.every(within)) ? shares : undefined;
}

/** Reorders `right` so that each position makes a new pair of two different objects. */
function join(
  left: readonly number[],
  right: number[],
  taken: Set<number>,
  pair: (a: number, b: number) => number,
): boolean {
  const isFree = (a: number, b: number): boolean => a !== b && !taken.has(pair(a, b));
  for (const [i, from] of left.entries()) {
    let j = i;
    while (j < right.length && !isFree(from, right[j])) j++;
    if (j === right.length) {
      const trades = (other: number, k: number): boolean =>
        k < i &&
        isFree(from, right[k]) &&
        isFree(other, right[i]) &&
        pair(from, right[k]) !== pair(other, right[i]);
      j = left.findIndex(trades);
      if (j < 0) return false;
      taken.delete(pair(left[j], right[j]));
      taken.add(pair(left[j], right[i]));
    }
    [right[i], right[j]] = [right[j], right[i]];
    taken.add(pair(from, right[i]));
  }
  return true;
}
