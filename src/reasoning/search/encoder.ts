import { type Predicate, partsOf, predicate } from '../../logic/facts.js';
import { type Constant, isVariable, type Literal, type Term } from '../../logic/terms.js';
import { SAME_AS } from '../../logic/vocabulary.js';
import type { Dictionary } from '../../store/store.js';
import type { Facts } from '../datalog/database.js';
import {
  type Clause,
  type Conclusion,
  type NormalForm,
  OBJECT,
  type Premise,
  termsOf,
} from '../normal/clauses.js';
import type { Glossary } from './constants.js';
import type { CodedClause, CodedConclusion, CodedForm, CodedPremise } from './problem.js';
import type { Rows } from './search.js';

export const SAME: Predicate = predicate(SAME_AS, 2);

/** Codes what one message to a worker holds, and notes what the worker must be told with it. */
export class Encoder {
  /** The predicates that the forms mention. */
  readonly predicates = new Set<Predicate>();
  /** The individuals that the forms mention. */
  readonly individuals = new Set<number>();
  private readonly dictionary: Dictionary;
  private readonly skolems = new Set<number>();
  private readonly literals = new Map<number, Literal>();

  constructor(private readonly snapshot: Facts) {
    this.dictionary = snapshot.dictionary;
  }

  get glossary(): Glossary {
    return { skolems: [...this.skolems], literals: this.literals };
  }

  form({ clauses, atLeast, atMost }: NormalForm): CodedForm {
    for (const { when, edge, filler } of [...atLeast, ...atMost]) {
      this.predicates.add(when).add(edge.predicate).add(filler);
    }
    return { clauses: clauses.map((clause) => this.clause(clause)), atLeast, atMost };
  }

  constant(constant: Constant): number {
    const code = this.dictionary.encode(constant);
    this.note(code);
    if (typeof constant === 'string') this.individuals.add(code);
    return code;
  }

  /** A view would take all of its buffer along, so it is copied. */
  codes(codes: Int32Array, length = codes.length): Int32Array {
    for (let index = 0; index < length; index++) this.note(codes[index]);
    return 4 * length === codes.buffer.byteLength ? codes : codes.slice(0, length);
  }

  rows({ arity, size, data }: Rows): Rows {
    return { arity, size, data: this.codes(data, arity * size) };
  }

  /** The stored facts of those of the predicates that have some. */
  async facts(keys: Iterable<Predicate>): Promise<Map<Predicate, Rows>> {
    const facts = new Map<Predicate, Rows>();
    for (const key of keys) {
      const summary = this.snapshot.predicates.get(key);
      if (!summary || key === OBJECT) continue;
      const { arity } = partsOf(key);
      const data = await this.snapshot.tuples(key);
      const size = arity === 0 ? Math.min(1, summary.count) : data.length / arity;
      facts.set(key, this.rows({ arity, size, data }));
    }
    return facts;
  }

  private note(code: number): void {
    const sort = this.dictionary.sortOf(code);
    if (sort === 'skolem') this.skolems.add(code);
    else if (sort === 'literal' && !this.literals.has(code)) {
      this.literals.set(code, this.dictionary.decode(code) as Literal);
    }
  }

  private clause({ body, head }: Clause): CodedClause {
    const variables = new Map<string, number>();
    const term = (spelled: Term): number => {
      if (!isVariable(spelled)) return this.constant(spelled);
      if (!variables.has(spelled.name)) variables.set(spelled.name, ~variables.size);
      return variables.get(spelled.name) as number;
    };
    return {
      body: body.map((part) => this.premise(part, termsOf(part).map(term))),
      head: head.map((part) => this.conclusion(part, termsOf(part).map(term))),
    };
  }

  private premise(part: Premise, args: number[]): CodedPremise {
    switch (part.kind) {
      case 'atom':
        if (part.predicate === SAME) return { kind: 'compare', operator: '=', args };
        this.predicates.add(part.predicate);
        return { kind: 'atom', predicate: part.predicate, args };
      case 'compare':
        return { kind: 'compare', operator: part.operator, args };
      case 'inRange':
        return { kind: 'inRange', range: part.range, args };
      case 'builtin':
        return { kind: 'builtin', iri: part.iri, args };
      case 'not':
        return { kind: 'not', predicate: part.goal.predicate, args };
      default:
        return { kind: part.kind, args };
    }
  }

  private conclusion(part: Conclusion, args: number[]): CodedConclusion {
    if (part.kind === 'inRange') return { kind: 'inRange', range: part.range, args };
    if (part.kind === 'same' || part.predicate === SAME) return { kind: 'same', args };
    this.predicates.add(part.predicate);
    return { kind: 'atom', predicate: part.predicate, args };
  }
}
