import {
  type CharacterSet,
  complement,
  escapeSet,
  propertySet,
  union,
  withCases,
} from './characters.js';

export type Pattern =
  | { readonly kind: 'set'; readonly set: CharacterSet }
  | { readonly kind: 'anchor'; readonly at: 'start' | 'end' }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly Pattern[] }
  | { readonly kind: 'repeat'; readonly part: Pattern; readonly min: number; readonly max: number };

/** The pattern is malformed, or past a limit. The message is a clause about "it". */
export class PatternFault extends Error {}

const DEEPEST_NESTING = 100;
const LINE_ENDS = [10, 11, 13, 14];
const CONTROLS: Record<string, string> = { n: '\n', r: '\r', t: '\t' };
const QUANTIFIERS: Record<string, [number, number]> = {
  '?': [0, 1],
  '*': [0, Number.POSITIVE_INFINITY],
  '+': [1, Number.POSITIVE_INFINITY],
};

function single(character: string): CharacterSet {
  const point = character.codePointAt(0) ?? 0;
  return [point, point + 1];
}

/** Reads a regular expression of XML Schema 1.1, part 2, appendix G. */
export function parsePattern(text: string): Pattern {
  return new PatternParser([...text]).whole();
}

/**
 * Reads one of XPath's, which may match anywhere in a text, and adds `^`, `$` and lazy quantifiers.
 * The flags are `i` to ignore case and `s` to let a dot match a line's end.
 */
export function parseSearch(text: string, flags: string): Pattern {
  const other = /[^is]/.exec(flags);
  if (other) throw new PatternFault(`the flag "${other[0]}" is not supported`);
  const part: Pattern = { kind: 'set', set: [0] };
  const anything: Pattern = { kind: 'repeat', part, min: 0, max: Number.POSITIVE_INFINITY };
  const pattern = new PatternParser([...text], { flags }).whole();
  return { kind: 'sequence', parts: [anything, pattern, anything] };
}

class PatternParser {
  private at = 0;

  constructor(
    private readonly characters: readonly string[],
    private readonly search?: { readonly flags: string },
  ) {}

  whole(): Pattern {
    const pattern = this.choice(0);
    if (this.peek() !== undefined) throw new PatternFault('it has a stray ")"');
    return pattern;
  }

  private peek(ahead = 0): string | undefined {
    return this.characters[this.at + ahead];
  }

  private take(): string {
    if (this.peek() === undefined) throw new PatternFault('it ends too soon');
    return this.characters[this.at++];
  }

  private accept(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private upTo(end: string): string {
    let text = '';
    while (!this.accept(end)) text += this.take();
    return text;
  }

  private choice(depth: number): Pattern {
    const parts: Pattern[] = [];
    do {
      const pieces: Pattern[] = [];
      while (!'|)'.includes(this.peek() ?? ')')) {
        pieces.push(this.quantified(this.atom(depth)));
        if (this.search) this.accept('?');
      }
      parts.push({ kind: 'sequence', parts: pieces });
    } while (this.accept('|'));
    return { kind: 'choice', parts };
  }

  private quantified(part: Pattern): Pattern {
    if (QUANTIFIERS[this.peek() ?? '']) {
      const [min, max] = QUANTIFIERS[this.take()];
      return { kind: 'repeat', part, min, max };
    }
    if (!this.accept('{')) return part;
    const [, low, comma, high] = /^(\d+)(,)?(\d*)$/.exec(this.upTo('}')) ?? [];
    const min = Number(low);
    const max = comma ? Number(high || Number.POSITIVE_INFINITY) : min;
    if (!(min <= max)) throw new PatternFault('it has a malformed count');
    return { kind: 'repeat', part, min, max };
  }

  private atom(depth: number): Pattern {
    if (depth > DEEPEST_NESTING) throw new PatternFault('it is nested too deeply');
    const character = this.take();
    if (character === '(') {
      if (this.search && this.peek(1) === ':' && this.accept('?')) this.take();
      const inner = this.choice(depth + 1);
      this.take();
      return inner;
    }
    if ('?*+{'.includes(character)) throw new PatternFault(`it has a stray "${character}"`);
    if (character === '[') return { kind: 'set', set: this.group(depth) };
    if (character === '.') {
      return { kind: 'set', set: complement(this.search?.flags.includes('s') ? [] : LINE_ENDS) };
    }
    if (this.search && '^$'.includes(character)) {
      return { kind: 'anchor', at: character === '^' ? 'start' : 'end' };
    }
    return { kind: 'set', set: character === '\\' ? this.escape() : this.cased(single(character)) };
  }

  /** A range of characters, with their other cases if case is ignored. */
  private cased(range: CharacterSet): CharacterSet {
    return this.search?.flags.includes('i') && range.length === 2 ? withCases(range) : range;
  }

  private group(depth: number): CharacterSet {
    if (depth > DEEPEST_NESTING) throw new PatternFault('it is nested too deeply');
    const negated = this.accept('^');
    const members = [this.member()];
    while (this.peek() !== ']' && !(this.peek() === '-' && this.peek(1) === '[')) {
      members.push(this.member());
    }
    const set = negated ? complement(union(members)) : union(members);
    const removed = this.accept('-') && this.accept('[') ? this.group(depth + 1) : [];
    if (!this.accept(']')) throw new PatternFault('it lacks a "]"');
    return complement(union([complement(set), removed]));
  }

  private member(): CharacterSet {
    const first = this.accept('\\') ? this.escape() : single(this.take());
    if (this.peek() !== '-' || '[]'.includes(this.peek(1) ?? ']')) return this.cased(first);
    this.take();
    const last = this.accept('\\') ? this.escape() : single(this.take());
    const singles = [first, last].every((set) => set.length === 2 && set[1] === set[0] + 1);
    if (!singles || last[0] < first[0]) throw new PatternFault('it has a malformed range');
    return this.cased([first[0], last[1]]);
  }

  private escape(): CharacterSet {
    const letter = this.take();
    if (CONTROLS[letter]) return single(CONTROLS[letter]);
    if (!/[a-z0-9]/i.test(letter)) return single(letter);
    const name = 'pP'.includes(letter) && this.accept('{') ? this.upTo('}') : undefined;
    const set = name === undefined ? escapeSet(letter) : propertySet(name);
    if (!set) throw new PatternFault(`\\${letter}${name ? `{${name}}` : ''} is not supported`);
    return letter === 'P' ? complement(set) : set;
  }
}
