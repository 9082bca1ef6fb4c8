import { ErgoqlError } from '../../logic/errors.js';
import {
  ANSWER,
  atom,
  type Comparison,
  type Condition,
  type Query,
  type Rule,
} from '../../logic/rules.js';
import {
  type Expression,
  type GraphPattern,
  type Solution,
  variablesIn,
} from '../../logic/sparql.js';
import { isLiteral, isVariable, type Term, variable } from '../../logic/terms.js';
import { compare, OPERATORS } from './expressions.js';
import { keyOn, merge } from './solutions.js';

const MOST_BRANCHES = 20_000;
const MOST_PAIRS = 2_000_000;
/** A longer `VALUES` or `IN` is applied to a query's rows instead of being written into it. */
const MOST_INLINE = 16;

/** One disjunct of a pattern: a rule's body, in which some variables have known values. */
interface Branch {
  readonly body: readonly Condition[];
  readonly fixed: Solution;
}

/** A query, each of whose rows makes a solution together with `fixed`. */
export interface Piece {
  readonly query: Query;
  readonly fixed: Solution;
}

const UNIT: Branch = { body: [], fixed: new Map() };

/** Whether the rule language can say all of it, so that the reasoner answers it as a whole. */
export function isPositive(pattern: GraphPattern): boolean {
  if (pattern.kind === 'values') return pattern.rows.length <= MOST_INLINE;
  if (pattern.kind === 'filter')
    return isPositive(pattern.input) && pattern.tests.every(isPositiveTest);
  return pattern.kind === 'match' || ('parts' in pattern && pattern.parts.every(isPositive));
}

export function isPositiveTest(test: Expression): boolean {
  if (test.kind !== 'call') return false;
  if (test.name === '&&') return test.args.every(isPositiveTest);
  if (test.name === '||') return test.args.length <= MOST_INLINE && test.args.every(isPositiveTest);
  return comparisonOf(test) !== undefined;
}

function comparisonOf({
  name,
  args: [left, right],
}: Expression & { kind: 'call' }): Comparison | undefined {
  if (!(name in OPERATORS) || left.kind !== 'term' || right.kind !== 'term') return undefined;
  const operator = OPERATORS[name as keyof typeof OPERATORS];
  return { kind: 'compare', operator, left: left.term, right: right.term };
}

/**
 * The queries for the `wanted` variables of a positive pattern. Branches that could give the same
 * solution share a query, so that a row is found even if no one branch holds in every model.
 */
export function piecesOf(pattern: GraphPattern, wanted: readonly string[]): Piece[] {
  const pieces = new Map<string, { fixed: Solution; query: Query & { rules: Rule[] } }>();
  for (const branch of branchesOf(pattern)) {
    const body = substitute(branch);
    if (!body) continue;
    const bound = new Set(body.flatMap(variablesIn));
    const variables = wanted.filter((name) => bound.has(name));
    const key = JSON.stringify(variables) + keyOn(branch.fixed, wanted);
    const fixed = new Map([...branch.fixed].filter(([name]) => wanted.includes(name)));
    const piece = pieces.get(key) ?? { fixed, query: { variables, rules: [] } };
    piece.query.rules.push({ head: [atom(ANSWER, ...variables.map(variable))], body });
    pieces.set(key, piece);
  }
  return [...pieces.values()];
}

function branchesOf(pattern: GraphPattern): Branch[] {
  switch (pattern.kind) {
    case 'match':
      return [{ ...UNIT, body: [pattern.condition] }];
    case 'values':
      return pattern.rows.map((fixed) => ({ body: [], fixed }));
    case 'union':
      return sum(pattern.parts, branchesOf);
    case 'join':
      return product(pattern.parts.map(branchesOf));
    case 'filter': {
      const tests = product(pattern.tests.map(testBranches));
      // A comparison is false of a variable that its own group leaves unbound.
      return sum(branchesOf(pattern.input), (branch) => {
        const bound = new Set([...branch.body.flatMap(variablesIn), ...branch.fixed.keys()]);
        const seen = tests.filter(({ body }) =>
          body.flatMap(variablesIn).every((name) => bound.has(name)),
        );
        return product([[branch], seen]);
      });
    }
    default:
      throw new Error(`A pattern of the kind ${pattern.kind} is not positive.`);
  }
}

function testBranches(test: Expression): Branch[] {
  if (test.kind !== 'call') throw new Error('The test is not positive.');
  const comparison = comparisonOf(test);
  if (comparison) return [{ ...UNIT, body: [comparison] }];
  return test.name === '&&' ? product(test.args.map(testBranches)) : sum(test.args, testBranches);
}

function tooManyBranches(): ErgoqlError {
  const cause = `The query's unions, alternatives and variable properties make more than ${MOST_BRANCHES} cases.`;
  return new ErgoqlError('LIMIT_EXCEEDED', cause);
}

function sum<Item>(items: readonly Item[], branches: (item: Item) => Branch[]): Branch[] {
  let count = 0;
  return items.flatMap((item) => {
    const more = branches(item);
    count += more.length;
    if (count > MOST_BRANCHES) throw tooManyBranches();
    return more;
  });
}

/** Short lists go first, so that a `VALUES` prunes the cases of a variable property early. */
function product(factors: readonly Branch[][]): Branch[] {
  let branches = [UNIT];
  for (const factor of factors.toSorted((a, b) => a.length - b.length)) {
    if (branches.length * factor.length > MOST_PAIRS) throw tooManyBranches();
    branches = sum(branches, (a) =>
      factor.flatMap((b) => {
        const fixed = merge(a.fixed, b.fixed);
        return fixed ? [{ body: [...a.body, ...b.body], fixed }] : [];
      }),
    );
  }
  return branches;
}

/** The body with the known values put in; undefined if it plainly fails. */
function substitute({ body, fixed }: Branch): Condition[] | undefined {
  const put = (term: Term): Term => (isVariable(term) ? (fixed.get(term.name) ?? term) : term);
  const result: Condition[] = [];
  for (const condition of body) {
    if (condition.kind === 'atom') {
      const args = condition.args.map(put);
      if (isLiteral(args[0])) return undefined;
      result.push({ ...condition, args });
    } else if (condition.kind === 'path') {
      result.push({ ...condition, from: put(condition.from), to: put(condition.to) });
    } else if (condition.kind === 'compare') {
      const [left, right] = [put(condition.left), put(condition.right)];
      if (isVariable(left) || isVariable(right)) result.push({ ...condition, left, right });
      else if (!compare(condition.operator, left, right)) return undefined;
    } else {
      result.push('term' in condition ? { ...condition, term: put(condition.term) } : condition);
    }
  }
  return result;
}
