import type * as Ast from '@traqula/rules-sparql-1-1';
import { badInput, ErgoqlError, type Position } from '../../logic/errors.js';
import {
  type Constant,
  type Iri,
  type Literal,
  literal,
  type Term,
  type Variable,
  variable,
} from '../../logic/terms.js';
import { literalFault } from '../../logic/values.js';
import { RDF } from '../../logic/vocabulary.js';
import type { Names } from '../names.js';

export const DEEPEST_NESTING = 200;
/** No variable of a query's text has a colon in its name. */
const HIDDEN = '_:';

export interface Located {
  readonly loc: object;
}

export function positionAt(text: string, offset: number): Position {
  const lines = text.slice(0, offset).split('\n');
  return { file: 'query', line: lines.length, column: lines[lines.length - 1].length + 1 };
}

export function isHidden(name: string): boolean {
  return name.startsWith(HIDDEN);
}

/** One query's text, with what is needed to read its terms and to point into it. */
export class Source {
  private readonly prefixes: Map<string, Iri>;
  private readonly blanks = new Map<string, Variable>();
  private base: Iri | undefined;
  private hidden = 0;
  private depth = 0;

  constructor(
    private readonly text: string,
    readonly names: Names,
    prologue: readonly Ast.ContextDefinition[],
  ) {
    this.prefixes = new Map(Object.entries(names.prefixes));
    for (const entry of prologue) {
      if (entry.subType === 'base') this.base = this.iri(entry.value);
      else this.prefixes.set(entry.key, this.iri(entry.value));
    }
  }

  fault(cause: string, { loc }: Located): ErgoqlError {
    return badInput(
      cause,
      'start' in loc ? positionAt(this.text, Number(loc.start)) : { file: 'query' },
    );
  }

  unsupported(feature: string, node: Located): ErgoqlError {
    return this.fault(`${feature} is not supported.`, node);
  }

  /** Reads a part one level further in. */
  nested<Result>(node: Located, read: () => Result): Result {
    this.deepen(node);
    const result = read();
    this.depth--;
    return result;
  }

  /** For a part that wraps all that came before it. */
  deepen(node: Located): void {
    if (++this.depth > DEEPEST_NESTING) {
      throw this.fault(`The query is nested more than ${DEEPEST_NESTING} levels deep.`, node);
    }
  }

  /** A variable that no `SELECT *` shows. */
  fresh(): Variable {
    return variable(HIDDEN + this.hidden++);
  }

  iri(node: Ast.TermIri): Iri {
    if ('prefix' in node)
      return this.prefixes.get(node.prefix) + node.value.replace(/\\(.)/g, '$1');
    if (/^[a-z][a-z0-9+.-]*:/i.test(node.value)) return node.value;
    if (URL.canParse(node.value, this.base)) return new URL(node.value, this.base).href;
    throw this.fault(`The relative IRI <${node.value}> needs a BASE.`, node);
  }

  /** The IRI of a class or property that the knowledge base has. */
  predicate(node: Ast.TermIri, arity: number): Iri {
    const iri = this.iri(node);
    try {
      return this.names.predicate(`<${iri}>`, arity);
    } catch (error) {
      throw error instanceof ErgoqlError ? this.fault(error.message, node) : error;
    }
  }

  constant(node: Ast.TermIri | Ast.TermLiteral): Constant {
    return node.subType === 'namedNode' ? this.iri(node) : this.literal(node);
  }

  term(node: Ast.Term): Term {
    if (node.subType === 'variable') return variable(node.value);
    if (node.subType !== 'blankNode') return this.constant(node);
    const blank = this.blanks.get(node.label) ?? this.fresh();
    this.blanks.set(node.label, blank);
    return blank;
  }

  private literal(node: Ast.TermLiteral): Literal {
    const { value, langOrIri } = node;
    if (typeof langOrIri === 'string')
      return { ...literal(value, `${RDF}langString`), language: langOrIri };
    const read = literal(value, langOrIri && this.iri(langOrIri));
    const fault = literalFault(read);
    if (fault) throw this.fault(`${fault}.`, node);
    return read;
  }
}
