import { badInput, type ErgoqlError, type Position } from '../logic/errors.js';
import { detach, type Input, quoted } from './input.js';
import { checkNesting, checkTermSize, MAX_TERM } from './limits.js';

export type TokenType = 'name' | 'iri' | 'string' | 'number' | 'variable' | 'symbol' | 'end';

export interface Token {
  readonly type: TokenType;
  readonly text: string;
  readonly at: Position;
}

/** Sticky patterns, tried in order. */
export type Grammar = readonly (readonly [TokenType | 'space', RegExp])[];

/** Cuts text into tokens as it arrives. */
export class Lexer {
  private text = '';
  private offset = 0;
  private line = 1;
  /** Where the current line starts in `text`; negative if that part is gone. */
  private lineStart = 0;

  constructor(
    private readonly grammar: Grammar,
    private readonly file: string,
  ) {}

  /** Until the last piece, it stays one longest term behind, so that no token is cut in two. */
  *feed(piece: string, last: boolean): Generator<Token> {
    this.text += piece;
    if (!last && this.text.length < 1.5 * MAX_TERM) return;
    const end = last ? this.text.length : this.text.length - MAX_TERM - 1;
    while (this.offset < end) {
      const token = this.next();
      if (token) yield token;
    }
    if (last) yield { type: 'end', text: '', at: this.position() };
    this.text = this.text.slice(this.offset);
    this.lineStart -= this.offset;
    this.offset = 0;
  }

  private position(): Position {
    return { file: this.file, line: this.line, column: this.offset - this.lineStart + 1 };
  }

  private next(): Token | undefined {
    for (const [type, pattern] of this.grammar) {
      pattern.lastIndex = this.offset;
      if (!this.matches(pattern)) continue;
      const text = this.text.slice(this.offset, pattern.lastIndex);
      const token =
        type === 'space' ? undefined : { type, text: detach(text), at: this.position() };
      if (text.length > MAX_TERM) checkTermSize(text.length, this.position());
      for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) {
        this.line++;
        this.lineStart = this.offset + end + 1;
      }
      this.offset += text.length;
      return token;
    }
    const character = String.fromCodePoint(this.text.codePointAt(this.offset) ?? 0);
    const limit = this.text.length - this.offset > MAX_TERM ? ` within ${MAX_TERM} characters` : '';
    const cause = `"'`.includes(character)
      ? `This string is not closed${limit}.`
      : `Unexpected character ${quoted(character)}.`;
    throw badInput(cause, this.position());
  }

  /** On millions of escapes in one token, the pattern runs out of stack. */
  private matches(pattern: RegExp): boolean {
    try {
      return pattern.test(this.text);
    } catch {
      throw badInput('This name or literal is too long.', this.position());
    }
  }
}

/** The input's tokens, a few thousand at a time, up to one of type `end`. */
export async function* tokenBatches(grammar: Grammar, input: Input): AsyncGenerator<Token[]> {
  const lexer = new Lexer(grammar, input.file);
  for await (const piece of input.text()) yield* batched(lexer.feed(piece, false));
  yield* batched(lexer.feed('', true));
}

function* batched(tokens: Iterable<Token>): Generator<Token[]> {
  let batch: Token[] = [];
  for (const token of tokens) {
    if (batch.push(token) < 4096) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

/** A cursor for recursive descent. It stays on the last token. */
export class Tokens {
  private index = 0;
  private depth = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.index + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    this.index++;
    return token;
  }

  sees(text: string, ahead = 0): boolean {
    return this.peek(ahead).text === text;
  }

  accept(text: string): boolean {
    if (!this.sees(text)) return false;
    this.index++;
    return true;
  }

  expect(text: string, wanted = quoted(text)): void {
    if (!this.accept(text)) throw this.unexpected(wanted);
  }

  /** One or more items. */
  list<Item>(separator: string, item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(separator)) items.push(item());
    return items;
  }

  nested<Result>(parse: () => Result): Result {
    checkNesting(++this.depth, this.peek().at);
    const result = parse();
    this.depth--;
    return result;
  }

  unexpected(wanted: string, hint = ''): ErgoqlError {
    return unexpected(this.peek(), wanted, hint);
  }
}

export function unexpected({ type, text, at }: Token, wanted: string, hint = ''): ErgoqlError {
  const found = type === 'end' ? 'the text ends' : `found ${quoted(text)}`;
  return badInput(`Expected ${wanted}, but ${found}.${hint}`, at);
}
