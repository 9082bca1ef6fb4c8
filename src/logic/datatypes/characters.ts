import { NAME_PART, NAME_START } from './datatypes.js';

/** Ascending code points at which membership flips: `[48, 58]` is the digits. */
export type CharacterSet = readonly number[];

export const CODE_POINTS = 0x110000;

export function hasCharacter(set: CharacterSet, point: number): boolean {
  let [low, high] = [0, set.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (set[middle] <= point) low = middle + 1;
    else high = middle;
  }
  return low % 2 === 1;
}

function setOf(points: Iterable<number>, has: (point: number) => boolean): CharacterSet {
  const flips: number[] = [];
  for (const point of points) if (has(point) !== (flips.length % 2 === 1)) flips.push(point);
  return flips;
}

export function boundariesOf(sets: readonly CharacterSet[]): number[] {
  return [...new Set([0, ...sets.flat()])].sort((a, b) => a - b);
}

export function union(sets: readonly CharacterSet[]): CharacterSet {
  return setOf(boundariesOf(sets), (point) => sets.some((set) => hasCharacter(set, point)));
}

export function complement(set: CharacterSet): CharacterSet {
  return set[0] === 0 ? set.slice(1) : [0, ...set];
}

/** No character from here on has a case. */
const END_OF_CASES = 0x20000;

/** One run of characters, with their upper and lower cases. */
export function withCases([first, end]: CharacterSet): CharacterSet {
  const others = new Set<number>();
  for (let point = first; point < Math.min(end, END_OF_CASES); point++) {
    const character = String.fromCodePoint(point);
    for (const other of [character.toLowerCase(), character.toUpperCase()]) {
      if (other !== character && [...other].length === 1) others.add(other.codePointAt(0) ?? 0);
    }
  }
  const points = boundariesOf([[first, end], ...[...others].map((point) => [point, point + 1])]);
  return setOf(points, (point) => (point >= first && point < end) || others.has(point));
}

function* everyCodePoint(): Generator<number> {
  for (let point = 0; point < CODE_POINTS; point++) yield point;
}

const scanned = new Map<string, CharacterSet>();

/** The members of a JavaScript character class, which knows Unicode's categories. */
function scan(inside: string): CharacterSet {
  let set = scanned.get(inside);
  if (!set) {
    const expression = new RegExp(`[${inside}]`, 'u');
    set = setOf(everyCodePoint(), (point) => expression.test(String.fromCodePoint(point)));
    scanned.set(inside, set);
  }
  return set;
}

/** The set of an escape such as `\d`, by its letter. */
export function escapeSet(letter: string): CharacterSet | undefined {
  if (/^[SDWIC]$/.test(letter)) return complement(escapeSet(letter.toLowerCase()) ?? []);
  if (letter === 's') return [9, 11, 13, 14, 32, 33];
  if (letter === 'd') return scan('\\p{Nd}');
  if (letter === 'w') return scan('^\\p{P}\\p{Z}\\p{C}');
  if (letter === 'i') return scan(`:${NAME_START}`);
  return letter === 'c' ? scan(`:${NAME_PART}`) : undefined;
}

const CATEGORY = /^(?:L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfon]?)$/;
const BLOCKS = new Map<string, CharacterSet>([
  ['IsBasicLatin', [0, 0x80]],
  ['IsLatin-1Supplement', [0x80, 0x100]],
  ['IsLatinExtended-A', [0x100, 0x180]],
  ['IsLatinExtended-B', [0x180, 0x250]],
  ['IsGreek', [0x370, 0x400]],
  ['IsCyrillic', [0x400, 0x500]],
]);

/** The set of `\p{name}`. */
export function propertySet(name: string): CharacterSet | undefined {
  return CATEGORY.test(name) ? scan(`\\p{${name}}`) : BLOCKS.get(name);
}
