import { type CharacterSet, hasCharacter } from './characters.js';
import { type Pattern, PatternFault, parsePattern, parseSearch } from './pattern-syntax.js';

/** A deterministic automaton over code points, whose states are built on demand. */
export interface Automaton {
  /** Characters that are alike in all of these sets have the same moves. */
  readonly sets: readonly CharacterSet[];
  readonly start: string;
  next(state: string, point: number): string;
}

const MOST_NODES = 20_000;
const ACCEPT = 0;

interface Node {
  /** Without it, the node is left without reading. */
  readonly set?: CharacterSet;
  /** The node can be left only at this end of the text. */
  readonly at?: 'start' | 'end';
  readonly targets: number[];
}

/** Thompson's (1968) construction. Matching never backtracks, so no pattern makes it hang. */
export class PatternAutomaton implements Automaton {
  private readonly nodes: Node[] = [{ targets: [] }];
  private readonly entry: number[];
  private work = 0;
  readonly sets: readonly CharacterSet[];
  readonly start: string;

  constructor(pattern: Pattern) {
    this.entry = this.closure([this.build(pattern, ACCEPT)], ['start']);
    this.start = this.entry.join();
    this.sets = [...new Set(this.nodes.map((node) => node.set ?? []))];
  }

  next(state: string, point: number): string {
    return state && this.step(state.split(',').map(Number), point).join();
  }

  matches(text: string): boolean {
    let active = this.entry;
    for (const character of text) active = this.step(active, character.codePointAt(0) ?? 0);
    return this.closure(active, text ? ['end'] : ['start', 'end'])[0] === ACCEPT;
  }

  private step(active: readonly number[], point: number): number[] {
    const moved = active.filter((id) => hasCharacter(this.nodes[id].set ?? [], point));
    return this.closure(moved.map((id) => this.nodes[id].targets[0]));
  }

  private closure(ids: readonly number[], ends: readonly Node['at'][] = []): number[] {
    const seen = new Set(ids);
    for (const id of seen) {
      const { set, at, targets } = this.nodes[id];
      if (!set && (!at || ends.includes(at))) for (const target of targets) seen.add(target);
    }
    const waits = (id: number): unknown => id === ACCEPT || this.nodes[id].set || this.nodes[id].at;
    return [...seen].filter(waits).sort((a, b) => a - b);
  }

  private add(node: Node): number {
    return this.nodes.push(node) - 1;
  }

  /** The node from which `pattern` leads to `exit`. */
  private build(pattern: Pattern, exit: number): number {
    if (++this.work > MOST_NODES) throw new PatternFault('it is too large');
    switch (pattern.kind) {
      case 'set':
        return this.add({ set: pattern.set, targets: [exit] });
      case 'anchor':
        return this.add({ at: pattern.at, targets: [exit] });
      case 'sequence':
        return pattern.parts.reduceRight((next, part) => this.build(part, next), exit);
      case 'choice':
        return this.add({ targets: pattern.parts.map((part) => this.build(part, exit)) });
      case 'repeat': {
        let entry = exit;
        if (pattern.max === Number.POSITIVE_INFINITY) {
          entry = this.add({ targets: [exit] });
          this.nodes[entry].targets.push(this.build(pattern.part, entry));
        } else {
          for (let i = pattern.min; i < pattern.max; i++) {
            entry = this.add({ targets: [exit, this.build(pattern.part, entry)] });
          }
        }
        for (let i = 0; i < pattern.min; i++) entry = this.build(pattern.part, entry);
        return entry;
      }
    }
  }
}

const MOST_CACHED = 1000;
const compiled = new Map<string, PatternAutomaton | PatternFault>();

/** An XML Schema pattern, which must match a whole text. */
export function compilePattern(text: string): PatternAutomaton | PatternFault {
  return compile(`=${text}`, () => parsePattern(text));
}

/** An XPath pattern, which may match any part of a text. */
export function compileSearch(text: string, flags = ''): PatternAutomaton | PatternFault {
  return compile(JSON.stringify([text, flags]), () => parseSearch(text, flags));
}

function compile(key: string, parse: () => Pattern): PatternAutomaton | PatternFault {
  let result = compiled.get(key);
  if (result) return result;
  try {
    result = new PatternAutomaton(parse());
  } catch (error) {
    if (!(error instanceof PatternFault)) throw error;
    result = error;
  }
  if (compiled.size >= MOST_CACHED) compiled.clear();
  compiled.set(key, result);
  return result;
}

function setsOf(text: string): CharacterSet[] {
  return [...new Set(text)].map((character) => {
    const point = character.codePointAt(0) ?? 0;
    return [point, point + 1];
  });
}

/** Tells apart the texts before `pivot`, those that start with it, and those after them. */
export function orderAutomaton(pivot: string): Automaton {
  return {
    // JavaScript sorts the characters beyond 16 bits before those from U+E000.
    sets: [...setsOf(pivot).flat(), 0xe000, 0x10000].map((point) => [point]),
    start: '0',
    next(state, point) {
      const matched = Number(state);
      if (Number.isNaN(matched)) return state;
      if (matched === pivot.length) return 'longer';
      const character = String.fromCodePoint(point);
      if (pivot.startsWith(character, matched)) return String(matched + character.length);
      return character < pivot.slice(matched, matched + 2) ? 'before' : 'after';
    },
  };
}

/** Its state is the longest start of `part` that ends the text, until `part` is found. */
export function searchAutomaton(part: string): Automaton {
  return {
    sets: setsOf(part),
    start: '',
    next(state, point) {
      if (state === part) return state;
      let tail = state + String.fromCodePoint(point);
      while (!part.startsWith(tail)) tail = tail.slice(1);
      return tail;
    },
  };
}
