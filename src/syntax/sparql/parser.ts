import { sparql11ParserBuilder } from '@traqula/parser-sparql-1-1';
import * as Ast from '@traqula/rules-sparql-1-1';
import { badInput, type ErgoqlError } from '../../logic/errors.js';
import { boundBy, type GraphPattern, type SparqlQuery } from '../../logic/sparql.js';
import { didYouMean } from '../../logic/suggest.js';
import type { Names } from '../names.js';
import { readBind, readElement, readExpression, readGroup } from './patterns.js';
import { DEEPEST_NESTING, isHidden, positionAt, Source } from './source.js';

/** The parser met a token that cannot stand there. At the end of the text it has no offset. */
class Unexpected extends Error {
  constructor(readonly token: { readonly image: string; readonly startOffset: number }) {
    super();
  }
}

const grammar = sparql11ParserBuilder.build({
  tokenVocabulary: Ast.lex.sparql11LexerBuilder.tokenVocabulary,
  queryPreProcessor: Ast.sparqlCodepointEscape,
  lexerConfig: { positionTracking: 'full' },
  errorHandler: ([first]) => {
    throw new Unexpected(first.token);
  },
});

function syntaxTreeOf(text: string, names: Names): Ast.SparqlQuery {
  const astFactory = new Ast.AstFactory({ tracksSourceLocation: true });
  try {
    return grammar.queryOrUpdate(
      text,
      Ast.completeParseContext({ astFactory, prefixes: names.prefixes }),
    );
  } catch (error) {
    throw error instanceof Error ? syntaxFault(error, text, names) : error;
  }
}

function syntaxFault(error: Error, text: string, names: Names): ErgoqlError {
  if (error instanceof Unexpected) {
    const { image, startOffset } = error.token;
    if (!image) return badInput('The query ends too soon.', positionAt(text, text.length));
    return badInput(`Unexpected "${image.slice(0, 80)}".`, positionAt(text, startOffset));
  }
  if (error instanceof RangeError) {
    return badInput(`The query is nested more than ${DEEPEST_NESTING} levels deep.`, {
      file: 'query',
    });
  }
  const [, character, offset] =
    /^unexpected character: ->(.+)<- at offset: (\d+)/s.exec(error.message) ?? [];
  if (character) return badInput(`Unexpected "${character}".`, positionAt(text, Number(offset)));
  const [, prefix] = /^Unknown prefix: (.*)/.exec(error.message) ?? [];
  if (prefix === undefined) return badInput(error.message, { file: 'query' });
  const hint = didYouMean(prefix, Object.keys(names.prefixes));
  return badInput(
    `Unknown prefix "${prefix}:".${hint}`,
    positionAt(text, text.indexOf(`${prefix}:`)),
  );
}

/** The columns of `SELECT *`: the user's own variables, as they first appear in the text. */
function inOrderOf(text: string, variables: readonly string[]): string[] {
  const written = [...new Set(text.match(/(?<=[?$])[\p{L}\p{M}\p{N}_]+/gu))];
  const own = [...new Set(variables)].filter((name) => !isHidden(name));
  return own.sort((a, b) => written.indexOf(a) - written.indexOf(b));
}

export function readSparql(text: string, names: Names): SparqlQuery {
  const tree = syntaxTreeOf(text, names);
  if (tree.type === 'update') {
    const empty = tree.updates.every(({ operation }) => !operation);
    throw badInput(empty ? 'The query is empty.' : 'SPARQL Update is not supported.', {
      file: 'query',
    });
  }
  const source = new Source(text, names, tree.context);
  if (tree.subType !== 'select' && tree.subType !== 'ask')
    throw source.unsupported(tree.subType.toUpperCase(), tree);
  const { group, having, order, limitOffset } = tree.solutionModifiers;
  if (tree.datasets.clauses.length > 0)
    throw source.unsupported('FROM', tree.datasets.clauses[0].value);
  if (group) throw source.unsupported('GROUP BY', group);
  if (having) throw source.unsupported('HAVING', having);

  let pattern: GraphPattern = readGroup(tree.where.patterns, source);
  if (tree.values) pattern = { kind: 'join', parts: [pattern, readElement(tree.values, source)] };
  const variables = (tree.subType === 'ask' ? [] : [...tree.variables]).flatMap((column) => {
    if (column.type === 'wildcard') return inOrderOf(text, boundBy(pattern));
    if (column.type === 'term') return column.value;
    pattern = readBind(pattern, column, source);
    return column.variable.value;
  });
  const keys = (order?.orderDefs ?? []).map(({ expression, descending }) => {
    if (expression.subType === 'variable') return { variable: expression.value, descending };
    source.deepen(expression);
    const variable = source.fresh().name;
    pattern = {
      kind: 'bind',
      input: pattern,
      variable,
      expression: readExpression(expression, source),
    };
    return { variable, descending };
  });
  return {
    form: tree.subType === 'ask' ? 'ASK' : 'SELECT',
    variables: [...new Set(variables)],
    pattern,
    order: keys,
    offset: limitOffset?.offset ?? 0,
    limit: limitOffset?.limit,
  };
}
