import { type Fact, type Predicate, predicate } from '../logic/facts.js';
import { printFact } from '../logic/print.js';
import { type Iri, isSkolem } from '../logic/terms.js';
import { DIFFERENT_FROM, SAME_AS } from '../logic/vocabulary.js';
import { Content, type Parser } from './content.js';
import type { Input } from './input.js';
import type { Kinds } from './kinds.js';
import { isIllTyped, unmarked, wellTyped } from './literals.js';
import { abbreviate } from './names.js';

/** How many more facts may stay in memory, which saves small files a second parse. */
export interface Allowance {
  facts: number;
}

/**
 * A document after its first pass. All but the plain assertions is in `content`; those are parsed
 * again whenever they are needed, so that a file of any size streams.
 */
export class Draft {
  readonly content = new Content();
  /** For each predicate of a fact, by arity, the sorts of its last argument. */
  private readonly sorts: Map<Iri, { individuals: boolean; literals: boolean }>[] = [];
  private kept: Fact[] | undefined = [];
  /** Hashes of the subjects, which show without a pass that no fact is about a class. */
  private readonly subjects: number[] = [];
  private illTyped = false;
  /** Facts that came out of the pending part. */
  private late: Fact[] = [];
  private isFact?: (fact: Fact) => boolean;

  private constructor(
    private readonly input: Input,
    private readonly parser: Parser,
  ) {}

  static async scan(
    input: Input,
    parser: Parser,
    allowance: Allowance,
    onProgress?: (file: string, facts: number) => void,
  ): Promise<Draft> {
    const draft = new Draft(input, parser);
    let count = 0;
    for await (const facts of batches(input, parser, draft.content)) {
      draft.note(facts);
      count += facts.length;
      if (count > allowance.facts) draft.kept = undefined;
      for (const fact of draft.kept ? facts : []) draft.kept?.push(fact);
      onProgress?.(input.file, count);
    }
    if (draft.kept) allowance.facts -= count;
    return draft;
  }

  /** Settles what each draft says, in the light of what they all declare. */
  static async settle(drafts: readonly Draft[], kinds: Kinds): Promise<void> {
    for (const { content, sorts } of drafts) {
      kinds.learn(content.theory);
      content.pending?.survey(kinds);
      for (const [iri, found] of sorts.flatMap((map) => [...map])) kinds.observe(iri, found);
    }
    for (const draft of drafts) {
      draft.content.pending?.interpret(kinds);
      draft.content.pending = undefined;
      draft.late = draft.content.takeFacts();
      draft.note(draft.late);
    }
    for (const { content } of drafts) kinds.learnTerms(content.theory);
    const termHashes = new Set([...kinds.terms, ...kinds.used.keys()].map(hash));
    for (const draft of drafts) {
      const suspect = draft.illTyped || draft.content.scaffolding.size > 0;
      if (suspect || draft.subjects.some((subject) => termHashes.has(subject)))
        await draft.sift(kinds);
      draft.subjects.length = 0;
    }
  }

  async *facts(): AsyncGenerator<readonly Fact[]> {
    for await (const batch of this.assertions()) {
      const facts = this.isFact ? batch.filter(this.isFact) : batch;
      if (facts.length > 0) yield facts;
    }
  }

  /** The predicates of its facts, and maybe of some annotations. */
  get predicates(): Predicate[] {
    return this.sorts.flatMap((map, arity) => [...map.keys()].map((iri) => predicate(iri, arity)));
  }

  private async *assertions(): AsyncGenerator<readonly Fact[]> {
    if (!this.kept) yield* batches(this.input, this.parser, new Content());
    for (const facts of [this.kept ?? [], this.late]) {
      for (let start = 0; start < facts.length; start += 4096)
        yield facts.slice(start, start + 4096);
    }
  }

  private note(facts: readonly Fact[]): void {
    let previous: Iri | undefined;
    for (const { predicate: iri, args } of facts) {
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
  }

  /** Takes out of the facts what is said of classes, properties, ontologies and axioms. */
  private async sift(kinds: Kinds): Promise<void> {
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

    for await (const facts of this.assertions()) {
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

async function* batches(input: Input, parser: Parser, content: Content): AsyncGenerator<Fact[]> {
  for await (const _ of parser(input, content)) {
    if (content.facts.length > 0) yield content.takeFacts();
  }
  if (content.facts.length > 0) yield content.takeFacts();
}

/** FNV-1a, cut to a small integer. */
function hash(text: string): number {
  let value = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) {
    value = Math.imul(value ^ text.charCodeAt(index), 0x01000193);
  }
  return value >> 1;
}
