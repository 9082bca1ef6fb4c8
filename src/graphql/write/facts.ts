import { badInput, ErgoqlError } from '../../logic/errors.js';
import { type Fact, predicateOf } from '../../logic/facts.js';
import { Mentions } from '../../logic/signature.js';
import { type Constant, type Iri, isLiteral } from '../../logic/terms.js';
import type { Theory } from '../../logic/theory.js';
import { DIFFERENT_FROM, SAME_AS, THING } from '../../logic/vocabulary.js';
import type { FactInput, TermInput } from '../generated.js';
import { literalFromParts } from '../literals.js';
import type { Model } from '../model/model.js';
import type { Scope } from '../scope.js';

/** Turns the facts of `changeFacts` into those of the logic, checking each against the ontology. */
export class FactReader {
  private readonly ranges = new Map<Iri, Iri>();
  /** Predicates that only rules speak of, whose arguments may be of either sort. */
  private readonly unsorted: ReadonlySet<string>;

  constructor(model: Model, theory: Theory) {
    for (const field of model.fields.values()) {
      if (field.kind === 'data' && field.datatype && !field.tagged) {
        this.ranges.set(field.iri, field.datatype);
      }
    }
    const [inRules, inAxioms] = [new Mentions(), new Mentions()];
    for (const rule of theory.rules) inRules.rule(rule);
    for (const axiom of theory.axioms) inAxioms.axiom(axiom);
    for (const { iri, kind } of theory.declarations) inAxioms.add(iri, kind === 'class' ? 1 : 2);
    this.unsorted = new Set([...inRules.predicates].filter((key) => !inAxioms.predicates.has(key)));
  }

  /** An error names the list and the index of its fact. */
  read(scope: Scope, list: string, inputs: readonly FactInput[]): Promise<Fact[]> {
    const each = inputs.map((input, index) =>
      this.fact(scope, input).catch((error: unknown) => {
        if (!(error instanceof ErgoqlError) || error.code !== 'BAD_INPUT') throw error;
        throw badInput(`In ${list}[${index}]: ${error.message}`);
      }),
    );
    return Promise.all(each);
  }

  private async fact(scope: Scope, input: FactInput): Promise<Fact> {
    const predicate = scope.names.predicate(input.predicate, input.args.length);
    const range = input.args.length === 2 ? this.ranges.get(predicate) : undefined;
    const args = await Promise.all(input.args.map((term) => constantOf(scope, term, range)));
    const fact = { predicate, args, ...(input.negated && { negated: true }) };
    const fault = this.sortFault(scope, fact);
    if (fault) throw badInput(`"${input.predicate}" ${fault}.`);
    return fact;
  }

  private sortFault({ names }: Scope, fact: Fact): string | undefined {
    const { predicate, args } = fact;
    const builtIn = [THING, SAME_AS, DIFFERENT_FROM].includes(predicate);
    if (args.length === 0 || args.length > 2) return undefined;
    if (!builtIn && this.unsorted.has(predicateOf({ predicate, args }))) return undefined;
    if (isLiteral(args[0])) return 'takes an individual first: give an "id"';
    if (args.length === 1) return undefined;
    const object = builtIn || names.signature.objectProperties.has(predicate);
    const data = names.signature.dataProperties.has(predicate);
    if (object === data || isLiteral(args[1]) === data) return undefined;
    return data
      ? 'takes a literal second: give a "value"'
      : 'takes an individual second: give an "id"';
  }
}

async function constantOf(scope: Scope, term: TermInput, range?: Iri): Promise<Constant> {
  const { id, value, datatype, language } = term;
  if (id != null && (value ?? datatype ?? language) == null) return scope.identify(id);
  if (id != null || value == null) {
    throw badInput('A term has either an "id", or a "value" with its "datatype" or "language".');
  }
  const type = datatype ?? (language || range === undefined ? undefined : `<${range}>`);
  return literalFromParts({ value, datatype: type, language }, scope.names.prefixes);
}
