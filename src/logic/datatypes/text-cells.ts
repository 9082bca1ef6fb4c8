import { ErgoqlError } from '../errors.js';
import { textOf } from '../values.js';
import {
  type Automaton,
  compilePattern,
  orderAutomaton,
  PatternAutomaton,
  searchAutomaton,
} from './automata.js';
import { type Cell, cellOf, type Mentions, naturals } from './cells.js';
import { boundariesOf, hasCharacter } from './characters.js';
import { DATATYPES, denotationOf } from './datatypes.js';
import { FACET_OPERATORS, LANG_RANGE, LENGTH_FACETS, PATTERN } from './facets.js';
import type { Value } from './value.js';

const MOST_MOVES = 200_000;
const LONGEST_SAMPLE = 100_000;
/** XML 1.1's characters, which are those of `xsd:string`. */
const ALPHABET = [1, 0xd800, 0xe000, 0xfffe, 0x10000, 0x110000];
const LETTER_A = 0x61;

/** The strings that some ranges allow are too hard to find. */
export class RangeTooHard extends ErgoqlError {
  constructor(cause: string) {
    super('REASONING_INCOMPLETE', `A data range cannot be decided: ${cause}.`);
  }
}

/** Code points from the first, up to but not including the second. */
type Span = readonly [number, number];

interface State {
  /** The shortest text that leads here. */
  readonly example: string;
  readonly entries: { readonly from: State; readonly spans: readonly Span[] }[];
  readonly targets: Set<State>;
}

function automataOf({ datatypes, facets }: Mentions): Automaton[] {
  const patterns = new Set([
    ...datatypes.flatMap((iri) => DATATYPES.get(iri)?.pattern ?? []),
    ...facets.filter(({ facet }) => facet === PATTERN).map(({ value }) => value.lexical),
  ]);
  const comparisons = facets.flatMap(({ facet, value }) => {
    const [operator, text] = [FACET_OPERATORS.get(facet), textOf(denotationOf(value))];
    if (!operator || text === undefined) return [];
    return operator === 'contains' ? searchAutomaton(text) : orderAutomaton(text);
  });
  const compiled = [...patterns].map(compilePattern);
  return [...compiled.filter((automaton) => automaton instanceof PatternAutomaton), ...comparisons];
}

/** Groups the characters that no automaton tells apart. Letters come first, to be readable. */
function alphabetOf(automata: readonly Automaton[]): Span[][] {
  const sets = automata.flatMap((automaton) => automaton.sets);
  const points = boundariesOf([...sets, ALPHABET, [LETTER_A]]);
  const spans = points
    .map((point, i): Span => [point, points[i + 1]])
    .filter(([point]) => hasCharacter(ALPHABET, point))
    .sort(([a], [b]) => Number(a < LETTER_A) - Number(b < LETTER_A));
  if (spans.length * sets.length > MOST_MOVES * 10) throw new RangeTooHard('it is too large');
  const groups = new Map<string, Span[]>();
  for (const span of spans) {
    const key = sets.map((set) => Number(hasCharacter(set, span[0]))).join('');
    groups.set(key, [...(groups.get(key) ?? []), span]);
  }
  return [...groups.values()];
}

/** The reachable states of the automata's product, the start first. */
function productOf(automata: readonly Automaton[]): State[] {
  const alphabet = alphabetOf(automata);
  const found = new Map<string, { parts: string[]; state: State }>();
  const reach = (parts: string[], example: string): State => {
    const key = JSON.stringify(parts);
    const entry = found.get(key) ?? { parts, state: { example, entries: [], targets: new Set() } };
    found.set(key, entry);
    return entry.state;
  };
  reach(
    automata.map((automaton) => automaton.start),
    '',
  );
  for (const { parts, state } of found.values()) {
    if (found.size * alphabet.length > MOST_MOVES) throw new RangeTooHard('it has too many states');
    for (const spans of alphabet) {
      const point = spans[0][0];
      const next = automata.map((automaton, i) => automaton.next(parts[i], point));
      const target = reach(next, state.example + String.fromCodePoint(point));
      target.entries.push({ from: state, spans });
      state.targets.add(target);
    }
  }
  return [...found.values()].map(({ state }) => state);
}

/** Lists the texts of a given length that lead to a given state. */
class Texts {
  /** The states that texts of each length lead to. */
  private readonly layers: Set<State>[];
  /** The last layer stands for all longer texts. */
  private settled = false;
  private stored = 0;

  constructor(readonly states: readonly State[]) {
    this.layers = [new Set([states[0]])];
  }

  *between(state: State, shortest: number, longest: number): Generator<string> {
    // By the pumping lemma, a gap in the lengths that is longer than the automaton never ends.
    let gap = 0;
    for (let length = shortest; length <= longest && gap <= this.states.length; length++) {
      gap = this.layer(length).has(state) ? 0 : gap + 1;
      if (gap === 0) yield* this.ofLength(state, length);
    }
  }

  private layer(length: number): Set<State> {
    while (this.layers.length <= length && !this.settled) {
      const last = this.layers[this.layers.length - 1];
      const next = new Set([...last].flatMap((state) => [...state.targets]));
      this.settled = next.size === last.size && [...next].every((state) => last.has(state));
      this.stored += next.size;
      if (this.stored > MOST_MOVES * 5) throw new RangeTooHard('it has too many states');
      this.layers.push(next);
    }
    return this.layers[Math.min(length, this.layers.length - 1)];
  }

  /** A depth-first walk from the last character to the first, which never meets a dead end. */
  private *ofLength(state: State, length: number): Generator<string> {
    if (length > LONGEST_SAMPLE) throw new RangeTooHard('its strings are too long');
    if (length === 0) yield '';
    const stack = length === 0 ? [] : [{ steps: this.stepsInto(state, length), tail: '' }];
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const step = top.steps.next();
      if (step.done) {
        stack.pop();
        continue;
      }
      const [from, character] = step.value;
      const [tail, left] = [character + top.tail, length - stack.length];
      if (left === 0) yield tail;
      else stack.push({ steps: this.stepsInto(from, left), tail });
    }
  }

  private *stepsInto(state: State, length: number): Generator<[State, string]> {
    for (const { from, spans } of state.entries) {
      if (!this.layer(length - 1).has(from)) continue;
      for (const [first, end] of spans) {
        for (let point = first; point < end; point++) yield [from, String.fromCodePoint(point)];
      }
    }
  }
}

/** Runs of lengths that no facet tells apart, with both ends included. */
function lengthRuns({ facets }: Mentions): [number, number][] {
  const limits = facets
    .filter(({ facet }) => LENGTH_FACETS.has(facet))
    .map(({ value }) => Number(value.lexical))
    .filter((limit) => Number.isInteger(limit) && limit >= 0);
  const starts = boundariesOf(limits.map((limit) => [limit, limit + 1]));
  return starts.map((start, i) => [start, (starts[i + 1] ?? Number.POSITIVE_INFINITY) - 1]);
}

/** A tag for each mentioned language range, and one outside them all. */
function languagesOf({ facets }: Mentions): string[] {
  const ranges = facets
    .filter(({ facet, value }) => facet === LANG_RANGE && value.lexical !== '*')
    .map(({ value }) => value.lexical.toLowerCase());
  let other = 'und';
  while (ranges.includes(other)) other += 'x';
  return [...ranges, other];
}

export function* textCells(
  space: 'string' | 'anyURI' | 'tagged',
  mentions: Mentions,
): Generator<Cell> {
  const texts = new Texts(productOf(automataOf(mentions)));
  for (const [length, longest] of lengthRuns(mentions)) {
    for (const state of texts.states) {
      const members = (): Iterable<string> => texts.between(state, length, longest);
      if (space !== 'tagged') {
        const probe = { value: { space, text: state.example }, length };
        yield { ...cellOf(members, (text) => ({ space, text })), probe };
        continue;
      }
      for (const language of languagesOf(mentions)) {
        const probe = { value: { space, text: state.example, language }, length };
        yield { values: () => taggedValues(members(), language), probe };
      }
    }
  }
}

/** One text is enough, since a language has no end of private subtags. */
function* taggedValues(texts: Iterable<string>, language: string): Generator<Value> {
  for (const text of texts) {
    yield { space: 'tagged', text, language };
    for (const n of naturals()) yield { space: 'tagged', text, language: `${language}-x-v${n}` };
  }
}

export function* binaryCells(
  space: 'hexBinary' | 'base64Binary',
  mentions: Mentions,
): Generator<Cell> {
  for (const [shortest, longest] of lengthRuns(mentions)) {
    yield {
      probe: { value: { space, hex: '' }, length: shortest },
      *values() {
        for (let length = shortest; length <= longest; length++) {
          if (length > LONGEST_SAMPLE) throw new RangeTooHard('its values are too long');
          for (let n = 0n; n >> BigInt(8 * length) === 0n; n++) {
            yield { space, hex: length === 0 ? '' : n.toString(16).padStart(2 * length, '0') };
          }
        }
      },
    };
  }
}
