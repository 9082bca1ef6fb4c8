import { badInput } from '../../logic/errors.js';
import { type Fact, predicate } from '../../logic/facts.js';
import type { Rule } from '../../logic/rules.js';
import type { Constant, Iri } from '../../logic/terms.js';
import type { Content } from '../content.js';
import type { Input } from '../input.js';
import { tokenBatches } from '../lexer.js';
import type { Spellings } from '../named.js';
import type { Names } from '../names.js';
import { checkSafe, type PlacedRule } from './checks.js';
import { AS_SPELLED, RULES_GRAMMAR, RuleParser } from './parser.js';

export interface RuleScope {
  readonly names: Names;
  /** The classes and properties of the ontology alone, whose arity is fixed. */
  readonly declared: Names;
  individual(name: string): Iri;
}

/** Notes which names the file uses. */
export async function surveyRules(input: Input, spellings: Spellings): Promise<void> {
  const parser = new RuleParser({
    datatype: AS_SPELLED.datatype,
    predicate(name, arity) {
      spellings.predicates.add(predicate(name, arity));
      return name;
    },
    individual(name) {
      spellings.individuals.add(name);
      return name;
    },
  });
  for await (const tokens of tokenBatches(RULES_GRAMMAR, input)) {
    for (const statement of parser.statements(tokens)) checkSafe(statement);
  }
  Object.assign(spellings.prefixes, { ...parser.prefixes, ...spellings.prefixes });
}

/** Yields the facts, and adds the rules to `content` and to `placed`. */
export async function* parseRules(
  input: Input,
  { names, declared, individual }: RuleScope,
  content: Content,
  placed: PlacedRule[],
): AsyncGenerator<Fact[]> {
  const resolved = new Map<string, Iri>();
  const resolve = (name: string, arity: number): Iri => {
    const found = names.findPredicate(name, arity);
    if (found !== undefined) return found;
    const misused = names.expand(name) === undefined && declared.findPredicate(name) !== undefined;
    return misused ? declared.predicate(name, arity) : names.introduce(name);
  };
  const parser = new RuleParser({
    individual,
    datatype: (name) => datatypeNamed(name, names),
    predicate(name, arity) {
      const iri = resolved.get(predicate(name, arity)) ?? resolve(name, arity);
      resolved.set(predicate(name, arity), iri);
      return iri;
    },
  });
  for await (const tokens of tokenBatches(RULES_GRAMMAR, input)) {
    const facts: Fact[] = [];
    for (const statement of parser.statements(tokens)) {
      checkSafe(statement);
      const { rule, at } = statement;
      if (rule.body.length === 0 && rule.head.length === 1) facts.push(factOf(rule));
      else {
        content.rules.push(rule);
        placed.push({ rule, at });
      }
    }
    if (facts.length > 0) yield facts;
  }
  Object.assign(content.prefixes, parser.prefixes);
}

export function datatypeNamed(name: string, names: Names): Iri {
  const iri = names.expand(name);
  if (iri !== undefined) return iri;
  throw badInput(`A datatype needs a prefix, as in xsd:${name}.`);
}

function factOf({ head: [{ predicate: iri, args, negated }], grade }: Rule): Fact {
  return {
    predicate: iri,
    args: args as Constant[],
    ...(negated && { negated }),
    ...(grade && { grade }),
  };
}
