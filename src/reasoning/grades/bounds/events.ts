import { type Predicate, predicate } from '../../../logic/facts.js';
import { type Atom, atom, type Condition, type Rule } from '../../../logic/rules.js';
import { isLiteral, isVariable, type Term } from '../../../logic/terms.js';
import { holds } from '../../../logic/values.js';
import { SAME_AS } from '../../../logic/vocabulary.js';
import type { KnowledgeBase } from '../../plan/knowledge-base.js';
import type { CodedFact } from '../../repairs/facts.js';
import { Undecided } from '../../repairs/turns.js';
import { variablesIn } from '../../rules/translate.js';

/** The number of a ground atom, counted from 1, and negative where the atom is false. */
export type Event = number;

/** A weighted statement without variables. Some event of its head is likely, given all of its body. */
export interface Instance {
  readonly head: readonly Event[];
  readonly body: readonly Event[];
}

/** Says at place n whether atom n is true. Place 0 says whether the target is known to hold. */
export type Column = Uint8Array;

export function happens(column: Column, event: Event): boolean {
  return column[Math.abs(event)] === (event > 0 ? 1 : 0);
}

export function applies(column: Column, { body }: Instance): boolean {
  return body.every((event) => happens(column, event));
}

export function succeeds(column: Column, { head }: Instance): boolean {
  return head.some((event) => happens(column, event));
}

/** Numbers the ground atoms that weighted statements are about. */
export class Events {
  readonly atoms: CodedFact[] = [];
  private readonly numbers = new Map<string, Event>();

  constructor(private readonly base: KnowledgeBase) {}

  of(key: Predicate, row: Int32Array): Event {
    if (key.startsWith('-')) return -this.of(key.slice(1), row);
    const text = `${row.join()} ${key}`;
    const event = this.numbers.get(text) ?? this.atoms.push({ predicate: key, row });
    this.numbers.set(text, event);
    return event;
  }

  /** The rule with these values for its variables. Undefined if its body holds in no world. */
  instanceOf({ head, body }: Rule, binding: Int32Array): Instance | undefined {
    const { dictionary } = this.base.snapshot;
    const names = variablesIn(body);
    const codeOf = (term: Term): number =>
      isVariable(term) ? binding[names.indexOf(term.name)] : dictionary.encode(term);
    const parts = body.map((part) => this.decided(part, codeOf));
    if (parts.includes(false)) return undefined;
    const eventOf = ({ predicate: iri, args, negated }: Atom): Event =>
      this.of(predicate(iri, args.length, negated), Int32Array.from(args, codeOf));
    const atoms = parts.filter((part) => typeof part !== 'boolean');
    return { head: head.map(eventOf), body: atoms.map(eventOf) };
  }

  /** The condition's truth if all worlds agree on it, and else an atom. */
  private decided(part: Condition, codeOf: (term: Term) => number): Atom | boolean {
    const { snapshot, program } = this.base;
    const { dictionary } = snapshot;
    if (part.kind === 'atom') return part;
    if (part.kind === 'named') return dictionary.sortOf(codeOf(part.term)) === 'name';
    if (part.kind === 'not' && part.condition.kind !== 'atom') {
      const inner = this.decided(part.condition, codeOf);
      if (typeof inner === 'boolean') return !inner;
    }
    if (part.kind !== 'compare')
      throw new Undecided(
        '"bounds" cannot weigh a rule that has a path. Give the path a rule of its own.',
      );
    const codes = [part.left, part.right].map(codeOf);
    const [left, right] = codes.map((code) => dictionary.decode(code));
    const { operator } = part;
    if (operator !== '=' && operator !== '!=')
      return isLiteral(left) && isLiteral(right) && holds(operator, left, right);
    if (codes[0] === codes[1] || !program.hasAliases || isLiteral(left) || isLiteral(right))
      return (codes[0] === codes[1]) === (operator === '=');
    return { ...atom(SAME_AS, left, right), negated: operator === '!=' };
  }
}
