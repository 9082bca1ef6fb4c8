import type { Transition, Walk } from '../datalog/program.js';

export interface Letter extends Pick<Transition, 'predicate' | 'move'> {
  readonly kind: 'letter';
}

/** A regular expression over a walk's moves. An empty sequence is the empty walk. */
export type Pattern =
  | Letter
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly Pattern[] }
  | { readonly kind: 'star' | 'plus'; readonly part: Pattern };

const EMPTY: Pattern = { kind: 'sequence', parts: [] };
const [START, END] = [-1, -2];
/** Each state that is eliminated may triple the pattern. */
const MAX_PATTERN_TEXT = 50_000;

/** State elimination (Brzozowski and McCluskey 1963). Undefined if the pattern grows too large. */
export function patternOf({ transitions, initial, final }: Walk): Pattern | undefined {
  let arcs: { from: number; to: number; pattern: Pattern }[] = [
    ...initial.map((to) => ({ from: START, to, pattern: EMPTY })),
    ...final.map((from) => ({ from, to: END, pattern: EMPTY })),
    ...transitions.map(({ from, to, predicate, move }) => {
      return { from, to, pattern: { kind: 'letter' as const, predicate, move } };
    }),
  ];
  const between = (from: number, to: number): Pattern[] =>
    arcs.filter((arc) => arc.from === from && arc.to === to).map((arc) => arc.pattern);

  for (const state of new Set(arcs.flatMap(({ from, to }) => [from, to]))) {
    if (state === START || state === END) continue;
    const loops = between(state, state);
    const loop: Pattern = loops.length > 0 ? { kind: 'star', part: choice(loops) } : EMPTY;
    const others = arcs.filter(({ from, to }) => from !== to);
    const sources = new Set(others.filter(({ to }) => to === state).map(({ from }) => from));
    const targets = new Set(others.filter(({ from }) => from === state).map(({ to }) => to));
    const bypasses = [...sources].flatMap((from) =>
      [...targets].map((to) => {
        const parts = [choice(between(from, state)), loop, choice(between(state, to))];
        return { from, to, pattern: sequence(parts) };
      }),
    );
    if (JSON.stringify(bypasses).length > MAX_PATTERN_TEXT) return undefined;
    arcs = [...arcs.filter(({ from, to }) => from !== state && to !== state), ...bypasses];
  }
  return choice(between(START, END));
}

export function matchesEmpty(pattern: Pattern): boolean {
  switch (pattern.kind) {
    case 'letter':
      return false;
    case 'sequence':
      return pattern.parts.every(matchesEmpty);
    case 'choice':
      return pattern.parts.some(matchesEmpty);
    default:
      return pattern.kind === 'star' || matchesEmpty(pattern.part);
  }
}

/** Its letters, if repeating the pattern is the same as repeating any of them in any order. */
export function freeLetters(pattern: Pattern): Letter[] | undefined {
  const letters = lettersOf(pattern);
  const isFree = (letter: Letter): boolean => letter.move !== 'stay' && matches(pattern, letter);
  return letters.every(isFree) ? letters : undefined;
}

function lettersOf(pattern: Pattern): Letter[] {
  if (pattern.kind === 'letter') return [pattern];
  return 'parts' in pattern ? pattern.parts.flatMap(lettersOf) : lettersOf(pattern.part);
}

function matches(pattern: Pattern, letter: Letter): boolean {
  switch (pattern.kind) {
    case 'letter':
      return same(pattern, letter);
    case 'choice':
      return pattern.parts.some((part) => matches(part, letter));
    case 'sequence':
      return pattern.parts.some(
        (part, at, parts) => matches(part, letter) && parts.toSpliced(at, 1).every(matchesEmpty),
      );
    default:
      return matches(pattern.part, letter);
  }
}

function same(a: Pattern, b: Pattern): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

function choice(operands: readonly Pattern[]): Pattern {
  const flat = operands.flatMap((part) => (part.kind === 'choice' ? part.parts : part));
  const parts = [...new Map(flat.map((part) => [JSON.stringify(part), part])).values()];
  return parts.length === 1 ? parts[0] : { kind: 'choice', parts };
}

/** Writes `p p*` and `p* p` as `p+`. */
function sequence(operands: readonly Pattern[]): Pattern {
  const parts: Pattern[] = [];
  for (const part of operands.flatMap((each) => (each.kind === 'sequence' ? each.parts : each))) {
    const last = parts.at(-1);
    if (last && part.kind === 'star' && same(part.part, last)) {
      parts[parts.length - 1] = { kind: 'plus', part: last };
    } else if (last?.kind === 'star' && same(last.part, part)) {
      parts[parts.length - 1] = { kind: 'plus', part };
    } else parts.push(part);
  }
  return parts.length === 1 ? parts[0] : { kind: 'sequence', parts };
}
