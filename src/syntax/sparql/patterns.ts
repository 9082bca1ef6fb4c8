import type * as Ast from '@traqula/rules-sparql-1-1';
import { compileSearch, PatternAutomaton } from '../../logic/datatypes/automata.js';
import {
  boundBy,
  type Expression,
  FUNCTION_NAMES,
  type FunctionName,
  type GraphPattern,
  mentionedBy,
} from '../../logic/sparql.js';
import { isLiteral } from '../../logic/terms.js';
import type { Source } from './source.js';
import { readTriples } from './triples.js';

function joinOf(parts: readonly GraphPattern[]): GraphPattern {
  const flat = parts.flatMap((part) => (part.kind === 'join' ? part.parts : [part]));
  return flat.length === 1 ? flat[0] : { kind: 'join', parts: flat };
}

/** SPARQL 1.1, section 18.2.2.6. A group's filters apply to all of it, wherever they stand. */
export function readGroup(elements: readonly Ast.Pattern[], source: Source): GraphPattern {
  let parts: GraphPattern[] = [];
  const tests: Expression[] = [];
  for (const element of elements) {
    if (element.subType === 'filter') {
      for (const test of operandsOf('&&', element.expression))
        tests.push(readExpression(test, source));
    } else if (element.subType === 'bind') {
      parts = [readBind(joinOf(parts), element, source)];
    } else if (element.subType === 'optional' || element.subType === 'minus') {
      source.deepen(element);
      const other = source.nested(element, () => readGroup(element.patterns, source));
      const kind = element.subType;
      parts = [
        {
          kind,
          input: joinOf(parts),
          other: kind === 'optional' ? withOwnFilters(other, element.patterns) : other,
        },
      ];
    } else {
      parts.push(source.nested(element, () => readElement(element, source)));
    }
  }
  return tests.length > 0 ? { kind: 'filter', input: joinOf(parts), tests } : joinOf(parts);
}

/** The filters of an `OPTIONAL` see the row outside it, but those of a group within it do not. */
function withOwnFilters(pattern: GraphPattern, elements: readonly Ast.Pattern[]): GraphPattern {
  const own = elements.some(({ subType }) => subType === 'filter');
  return own || pattern.kind !== 'filter' ? pattern : { kind: 'join', parts: [pattern] };
}

export function readBind(input: GraphPattern, node: Ast.PatternBind, source: Source): GraphPattern {
  source.deepen(node);
  const variable = node.variable.value;
  if (boundBy(input).includes(variable))
    throw source.fault(`?${variable} is bound already.`, node.variable);
  return { kind: 'bind', input, variable, expression: readExpression(node.expression, source) };
}

export function readElement(element: Ast.Pattern, source: Source): GraphPattern {
  switch (element.subType) {
    case 'bgp':
      return joinOf(readTriples(element.triples, source));
    case 'group':
      return readGroup(element.patterns, source);
    case 'union':
      return {
        kind: 'union',
        parts: element.patterns.map((part) => readGroup(part.patterns, source)),
      };
    case 'values': {
      const rows = element.values.map(
        (row) =>
          new Map(
            Object.entries(row).flatMap(([name, term]) =>
              term ? [[name, source.constant(term)] as const] : [],
            ),
          ),
      );
      return { kind: 'values', rows };
    }
    case 'select':
      throw source.unsupported('A subquery', element);
    default:
      throw source.unsupported(element.subType.toUpperCase(), element);
  }
}

/** The parser nests a chain of one operator to the left, however long it is. */
function operandsOf(operator: string, expression: Ast.Expression): Ast.Expression[] {
  const operands: Ast.Expression[] = [];
  const pending = [expression];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.subType === 'operation' && next.operator === operator)
      pending.push(...next.args.toReversed());
    else operands.push(next);
  }
  return operands;
}

function call(name: FunctionName, args: readonly Expression[]): Expression {
  return { kind: 'call', name, args };
}

export function readExpression(node: Ast.Expression, source: Source): Expression {
  switch (node.subType) {
    case 'aggregate':
      throw source.unsupported(
        `The aggregate ${'aggregation' in node ? node.aggregation.toUpperCase() : ''}`,
        node,
      );
    case 'functionCall':
      throw source.unsupported(`The function <${source.iri(node.function)}>`, node);
    case 'patternOperation':
      return source.nested(node, () => readExists(node, source));
    case 'operation':
      return source.nested(node, () => readOperation(node, source));
    default:
      return { kind: 'term', term: source.term(node) };
  }
}

function readOperation(node: Ast.ExpressionOperation, source: Source): Expression {
  const operator = node.operator === 'isuri' ? 'isiri' : node.operator;
  const operands = operator === '&&' || operator === '||' ? operandsOf(operator, node) : node.args;
  const args = operands.map((operand) => readExpression(operand, source));
  if (operator === 'in')
    return call(
      '||',
      args.slice(1).map((arg) => call('=', [args[0], arg])),
    );
  if (operator === 'notin')
    return call(
      '&&',
      args.slice(1).map((arg) => call('!=', [args[0], arg])),
    );
  const name = FUNCTION_NAMES.find((known) => known === operator);
  if (!name) throw source.unsupported(`The function ${operator.toUpperCase()}`, node);
  if (name === 'regex') checkRegex(node, args, source);
  return call(name, args);
}

function checkRegex(
  node: Ast.ExpressionOperation,
  args: readonly Expression[],
  source: Source,
): void {
  const [pattern, flags] = args.slice(1).map((arg) => {
    if (arg.kind === 'term' && isLiteral(arg.term)) return arg.term.lexical;
    throw source.unsupported('REGEX with a pattern or flags that are not constant', node);
  });
  const automaton = compileSearch(pattern, flags);
  if (automaton instanceof PatternAutomaton) return;
  throw source.fault(
    `The pattern "${pattern}" cannot be used: ${automaton.message}.`,
    node.args[1],
  );
}

function readExists(node: Ast.ExpressionPatternOperation, source: Source): Expression {
  const pattern = readGroup(node.args.patterns, source);
  if (!isSelfContained(pattern.kind === 'filter' ? pattern.input : pattern)) {
    const feature =
      'Within EXISTS, a BIND, MINUS, OPTIONAL or inner FILTER that may see variables from outside';
    throw source.unsupported(feature, node);
  }
  const exists: Expression = { kind: 'exists', pattern };
  return node.operator === 'exists' ? exists : call('!', [exists]);
}

/** Whether putting a row's values into the pattern is the same as joining the row with it. */
function isSelfContained(pattern: GraphPattern): boolean {
  if (pattern.kind === 'match' || pattern.kind === 'values') return true;
  if ('parts' in pattern) return pattern.parts.every(isSelfContained);
  if (pattern.kind !== 'filter' || !isSelfContained(pattern.input)) return false;
  return pattern.tests.flatMap(mentionedBy).every((name) => alwaysBinds(pattern.input, name));
}

function alwaysBinds(pattern: GraphPattern, name: string): boolean {
  if (pattern.kind === 'values') return pattern.rows.every((row) => row.has(name));
  if (pattern.kind === 'union') return pattern.parts.every((part) => alwaysBinds(part, name));
  if (pattern.kind === 'join') return pattern.parts.some((part) => alwaysBinds(part, name));
  return 'input' in pattern ? alwaysBinds(pattern.input, name) : boundBy(pattern).includes(name);
}
