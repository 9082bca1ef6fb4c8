import { type Fact, type Predicate, predicate } from '../logic/facts.js';
import { printFact } from '../logic/print.js';
import { type Iri, isSkolem } from '../logic/terms.js';
import { DIFFERENT_FROM, SAME_AS } from '../logic/vocabulary.js';
import { Content, type Parser } from './content.js';
import type { Input } from './input.js';
import type { Kinds } from './kinds.js';
import { isIllTyped, unmarked, wellTyped } from './literals.js';
import { abbreviate } from './names.js';
import { Spool } from './spool.js';

/** A parsed document. Its plain assertions are spooled, and all the rest is in `content`. */
export class Draft {
  readonly content = new Content();
  /** For each predicate of a fact, by arity, the sorts of its last argument. */
  private readonly sorts: Map<Iri, { individuals: boolean; literals: boolean }>[] = [];
  private readonly spool = new Spool();
  /** Hashes of the subjects, which show without a pass that no fact is about a class. */
  private readonly subjects: number[] = [];
  private illTyped = false;
  private isFact?: (fact: Fact) => boolean;

  static async scan(
    input: Input,
    parser: Parser,
    onProgress?: (file: string, facts: number) => void,
  ): Promise<Draft> {
    const draft = new Draft();
    let count = 0;
    for await (const _ of parser(input, draft.content)) {
      count += draft.takeFacts();
      onProgress?.(input.file, count);
    }
    draft.takeFacts();
    return draft;
  }

  /** Settles what each draft says, in the light of what they all declare. */
  static settle(drafts: readonly Draft[], kinds: Kinds): void {
    for (const { content, sorts } of drafts) {
      kinds.learn(content.theory);
      content.pending?.survey(kinds);
      for (const [iri, found] of sorts.flatMap((map) => [...map])) kinds.observe(iri, found);
    }
    for (const draft of drafts) {
      draft.content.pending?.interpret(kinds);
      draft.content.pending = undefined;
      draft.takeFacts();
    }
    for (const { content } of drafts) kinds.learnTerms(content.theory);
    const termHashes = new Set([...kinds.terms, ...kinds.used.keys()].map(hash));
    for (const draft of drafts) {
      const suspect = draft.illTyped || draft.content.scaffolding.size > 0;
      if (suspect || draft.subjects.some((subject) => termHashes.has(subject))) draft.sift(kinds);
      draft.subjects.length = 0;
    }
  }

  async *facts(): AsyncGenerator<readonly Fact[]> {
    for (const batch of this.spool.batches()) {
      const facts = this.isFact ? batch.filter(this.isFact) : batch;
      if (facts.length > 0) yield facts;
    }
  }

  /** The predicates of its facts, and maybe of some annotations. */
  get predicates(): Predicate[] {
    return this.sorts.flatMap((map, arity) => [...map.keys()].map((iri) => predicate(iri, arity)));
  }

  /** Moves the content's facts to the spool, and says how many there were. */
  private takeFacts(): number {
    const facts = this.content.takeFacts();
    let previous: Iri | undefined;
    for (const fact of facts) {
      const { predicate: iri, args } = fact;
      this.spool.add(fact);
      this.sorts[args.length] ??= new Map();
      let sorts = this.sorts[args.length].get(iri);
      if (!sorts) {
        sorts = { individuals: false, literals: false };
        this.sorts[args.length].set(iri, sorts);
      }
      if (args.length !== 2) continue;
      const [subject, value] = args;
      if (typeof value === 'string') sorts.individuals = true;
      else sorts.literals = true;
      this.illTyped ||= isIllTyped(value);
      if (typeof subject !== 'string' || subject === previous) continue;
      previous = subject;
      this.subjects.push(hash(subject));
    }
    return facts.length;
  }

  /** Takes out of the facts what is said of classes, properties, ontologies and axioms. */
  private sift(kinds: Kinds): void {
    const { scaffolding, annotations, axioms, prefixes } = this.content;
    const isTerm = (iri: Iri): boolean => kinds.terms.has(iri) || kinds.used.has(iri);
    const punned = new Set<Iri>();
    const held: Fact[] = [];
    const isFact = ({ predicate: iri, args, negated }: Fact): boolean => {
      const [subject, value] = args as [Iri, unknown];
      if (scaffolding.has(subject)) return false;
      if (typeof value === 'string' && isSkolem(value) && scaffolding.has(value)) return false;
      if (args.length !== 2 || negated || !isTerm(subject) || isLogical(iri)) return true;
      if (punned.has(subject)) return true;
      return !kinds.isAnnotation(iri) && (kinds.constrained.has(iri) || !kinds.terms.has(subject));
    };
    const isLogical = (iri: Iri): boolean =>
      kinds.isTyped(iri) || iri === SAME_AS || iri === DIFFERENT_FROM;

    for (const facts of this.spool.batches()) {
      for (const fact of facts) {
        const subject = fact.args[0] as Iri;
        if (fact.args.length === 1 && isTerm(subject)) punned.add(subject);
        if (isTerm(subject) || !isFact(fact)) held.push(fact);
        else fact.args.forEach(wellTyped);
      }
    }
    for (const fact of held) {
      const { predicate: property, args } = fact;
      const subject = args[0] as Iri;
      const describes = args.length === 2 && isTerm(subject) && !isLogical(property);
      if (describes) annotations.push({ subject, property, value: unmarked(args[1]) });
      if (isFact(fact)) {
        args.forEach(wellTyped);
        continue;
      }
      this.isFact = isFact;
      const remark = scaffolding.has(subject) || describes || kinds.isAnnotation(property);
      if (remark) continue;
      axioms.push({
        kind: 'unsupported',
        text: printFact(fact, (iri) => abbreviate(iri, prefixes)),
        reason: 'its value is an expression or an axiom, not an individual',
        mentions: [property],
      });
    }
  }
}

/** FNV-1a of the length and the end, where IRIs differ most, cut to a small integer. */
function hash(text: string): number {
  let value = 0x811c9dc5 ^ text.length;
  for (let index = Math.max(0, text.length - 16); index < text.length; index++) {
    value = Math.imul(value ^ text.charCodeAt(index), 0x01000193);
  }
  return value >> 1;
}
