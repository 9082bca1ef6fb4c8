import { badInput } from '../../logic/errors.js';
import { predicate } from '../../logic/facts.js';
import { ANSWER, type Query } from '../../logic/rules.js';
import { type Iri, isVariable, localName } from '../../logic/terms.js';
import { plainText } from '../input.js';
import { Lexer } from '../lexer.js';
import type { Names } from '../names.js';
import { checkSafe, checkStratified } from './checks.js';
import { datatypeNamed } from './file.js';
import { AS_SPELLED, RULES_GRAMMAR, RuleParser, type Statement } from './parser.js';

const FILE = 'query';
const VIEWS = ANSWER.slice(0, -1);

/** Reads one or more rules for `q`, with any others that hold for this query alone. */
export async function parseQuery(text: string, names: Names): Promise<Query> {
  const tokens = [...new Lexer(RULES_GRAMMAR, FILE).feed(plainText(text), true)];
  const spelled: string[] = [];
  const survey = new RuleParser(
    { ...AS_SPELLED, individual: (name) => spelled[spelled.push(name) - 1] },
    true,
  );
  const drafts = [...survey.statements(tokens)];
  const variables = columnsOf(drafts);
  const parser = new RuleParser(
    {
      predicate: predicateResolver(drafts, variables.length, names),
      individual: await names.individualResolver(spelled),
      datatype: (name) => datatypeNamed(name, names),
    },
    true,
  );
  const statements = [...parser.statements(tokens)];
  statements.forEach(checkSafe);
  checkStratified(statements, (iri) =>
    iri.startsWith(VIEWS) ? localName(iri) : names.shorten(iri),
  );
  return { variables, rules: statements.map(({ rule }) => rule) };
}

/** Checks the heads of `q`, and names each column after a variable that stands in it. */
function columnsOf(statements: readonly Statement[]): string[] {
  const answers = statements.filter(({ rule }) => rule.head.some((atom) => atom.predicate === 'q'));
  if (answers.length === 0) {
    const at = statements[0]?.at ?? { file: FILE, line: 1, column: 1 };
    throw badInput('A query needs a rule with the head q, as in q(?x) :- Person(?x).', at);
  }
  const width = answers[0].rule.head[0].args.length;
  for (const { rule, at } of answers) {
    const [{ args, negated }, ...others] = rule.head;
    if (negated || others.length > 0)
      throw badInput('q must stand alone in a head, without "-".', at);
    if (args.length !== width) {
      throw badInput(
        `Each rule for q needs as many arguments: this has ${args.length}, the first ${width}.`,
        at,
      );
    }
  }
  return Array.from({ length: width }, (_, index) => {
    const terms = answers.map(({ rule }) => rule.head[0].args[index]);
    return terms.find(isVariable)?.name ?? `column${index + 1}`;
  });
}

function predicateResolver(
  statements: readonly Statement[],
  width: number,
  names: Names,
): (name: string, arity: number, inHead: boolean) => Iri {
  /** For each predicate in a head, whether only plain one-headed rules define it. */
  const views = new Map<string, boolean>();
  for (const { rule } of statements) {
    for (const atom of rule.head) {
      const key = predicate(atom.predicate, atom.args.length);
      views.set(key, (views.get(key) ?? true) && rule.head.length === 1 && !atom.negated);
    }
  }
  return (name, arity, inHead) => {
    if (name === 'q' && inHead) return ANSWER;
    const known = names.findPredicate(name, arity);
    if (name === 'q' && arity === width) {
      if (known === undefined) return ANSWER;
      throw badInput(
        `"q" is ambiguous: it may be the query or <${known}>. Use a prefix or the IRI.`,
      );
    }
    const view = views.get(predicate(name, arity));
    if (known !== undefined || view === undefined) return known ?? names.predicate(name, arity);
    if (!view) return names.introduce(name);
    const iri = names.expand(name);
    return VIEWS + (iri === undefined ? name : encodeURIComponent(iri));
  };
}
