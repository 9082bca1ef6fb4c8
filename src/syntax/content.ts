import type { Axiom } from '../logic/axioms.js';
import type { Fact } from '../logic/facts.js';
import type { Rule } from '../logic/rules.js';
import type { Iri } from '../logic/terms.js';
import type { Annotation, Declaration, EntityKind, Theory } from '../logic/theory.js';
import type { Input } from './input.js';
import type { Kinds } from './kinds.js';

/** Adds what it reads to `content`, and yields now and then so that the facts can be taken out. */
export type Parser = (input: Input, content: Content) => AsyncIterable<void>;

/** The part of a document whose meaning depends on what all the documents declare. */
export interface Pending {
  survey(kinds: Kinds): void;
  interpret(kinds: Kinds): void;
}

/** What a parser has read so far. */
export class Content {
  /** Plain assertions. Some may turn out to be annotations of classes or properties. */
  facts: Fact[] = [];
  pending?: Pending;
  readonly axioms: Axiom[] = [];
  readonly rules: Rule[] = [];
  readonly annotations: Annotation[] = [];
  readonly prefixes: Record<string, Iri> = {};
  readonly names: Iri[] = [];
  readonly imports: Iri[] = [];
  /** Sentences on parts that claim nothing, and were left out. */
  readonly warnings: string[] = [];
  /** Nodes that spell out an expression, an axiom or a rule, and so are no individuals. */
  readonly scaffolding = new Set<Iri>();
  private readonly declarations = new Map<string, Declaration>();

  declare(kind: EntityKind, iri: Iri): void {
    this.declarations.set(`${kind} ${iri}`, { kind, iri });
  }

  takeFacts(): Fact[] {
    const { facts } = this;
    this.facts = [];
    return facts;
  }

  get theory(): Theory {
    const { axioms, rules, annotations, prefixes, names, imports } = this;
    const declarations = [...this.declarations.values()];
    return { axioms, rules, declarations, annotations, prefixes, names, imports };
  }
}
