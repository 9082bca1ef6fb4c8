import type { Predicate } from '../../logic/facts.js';
import { inRange, rangeFault } from '../../logic/ranges.js';
import type { Literal } from '../../logic/terms.js';
import { holds } from '../../logic/values.js';
import type { Bound } from '../normal/clauses.js';
import { memoise } from '../normal/graph.js';
import {
  ALIAS,
  atom,
  dependenciesOf,
  freshPredicate,
  joinForms,
  unaryRows,
} from '../search/coded.js';
import type { Constants } from '../search/constants.js';
import type {
  CodedAtom,
  CodedClause,
  CodedConclusion,
  CodedForm,
  CodedPremise,
  Problem,
} from '../search/problem.js';
import type { Rows } from '../search/search.js';

const MOST_RECALLED = 16;
const findings = new WeakMap<Int32Array, Map<string, unknown>>();

/** Reading a value costs far more than reading a code, so recent findings stay with the facts. */
function recall<Finding>(data: Int32Array, question: string, find: () => Finding): Finding {
  const known = findings.get(data) ?? new Map<string, unknown>();
  const finding = (known.get(question) ?? find()) as Finding;
  known.delete(question);
  findings.set(data, known.set(question, finding));
  if (known.size > MOST_RECALLED) known.delete([...known.keys()][0]);
  return finding;
}

/**
 * Looks at stored values once, where nothing can derive more of them. A test of a value becomes a
 * class of the subjects that pass it, and a limit on the number of values that the facts keep is
 * dropped. Individuals then look alike although their values differ.
 */
export function withValuesTested(
  problem: Problem,
  query: CodedForm,
  free: readonly Predicate[],
): [Problem, CodedForm] {
  const { constants, semantics } = problem;
  const facts = new Map(problem.facts);
  const writes = dependenciesOf(joinForms(problem.form, query)).flatMap((each) => each.writes);
  const written = new Set([...free, ...writes]);
  const valuesOf = memoise((key: Predicate): Int32Array | undefined => {
    const rows = written.has(key) ? undefined : facts.get(key);
    const isValue = (code: number, at: number): boolean =>
      (constants.sortOf(code) === 'literal') === (at % 2 === 1);
    if (rows?.arity !== 2) return undefined;
    return recall(rows.data, 'values', () => rows.data.every(isValue)) ? rows.data : undefined;
  });

  const tested = (clause: CodedClause): CodedClause => {
    for (const part of clause.body) {
      const data = part.kind === 'atom' && part.args[1] < 0 ? valuesOf(part.predicate) : undefined;
      const rewritten = data && withClassFor(part as CodedAtom, clause, data, constants);
      if (!rewritten) continue;
      facts.set(rewritten.name, rewritten.members);
      return tested(rewritten.clause);
    }
    return clause;
  };

  const aliased = new Set(facts.get(ALIAS)?.data);
  const isKept = ({ edge, count }: Bound): boolean => {
    const data = edge.inverse || !semantics.uniqueNames ? undefined : valuesOf(edge.predicate);
    if (!data) return false;
    const keepsLimit = (): boolean => {
      const counts = new Map<number, number>();
      for (let at = 0; at < data.length; at += 2) {
        counts.set(data[at], (counts.get(data[at]) ?? 0) + 1);
      }
      return [...counts].every(([code, n]) => n <= count && constants.sortOf(code) === 'name');
    };
    const hasAliases = aliased.size > 0 && data.some((code) => aliased.has(code));
    return !hasAliases && recall(data, `at most ${count}`, keepsLimit);
  };

  const [form, asked] = [problem.form, query].map(({ clauses, atLeast, atMost }) => ({
    clauses: clauses.map(tested),
    atLeast,
    atMost: atMost.filter((bound) => !isKept(bound)),
  }));
  return [{ ...problem, form, facts }, asked];
}

/** Undefined unless all else that the clause does with the value is to test it. */
function withClassFor(
  edge: CodedAtom,
  { body, head }: CodedClause,
  data: Int32Array,
  constants: Constants,
): { clause: CodedClause; name: Predicate; members: Rows } | undefined {
  const [subject, value] = edge.args;
  const usesValue = (part: CodedPremise | CodedConclusion): boolean => part.args.includes(value);
  const [required, excluded] = [body.filter((part) => part !== edge), head].map((parts) =>
    parts.filter(usesValue).map((part) => testOf(part, value, constants)),
  );
  if (subject === value || [...required, ...excluded].includes(undefined)) return undefined;
  const passes = memoise((code: number): boolean => {
    const literal = constants.literal(code) as Literal;
    return required.every((test) => test?.(literal)) && !excluded.some((test) => test?.(literal));
  });
  const tests = [body.filter((part) => part !== edge), head].map((parts) =>
    parts.filter(usesValue),
  );
  const members = recall(data, JSON.stringify([value, tests]), () => {
    const subjects = new Set<number>();
    for (let at = 0; at < data.length; at += 2) if (passes(data[at + 1])) subjects.add(data[at]);
    return unaryRows([...subjects]);
  });
  const name = freshPredicate(1);
  const clause = {
    body: [atom(name, subject), ...body.filter((part) => !usesValue(part))],
    head: head.filter((part) => !usesValue(part)),
  };
  return { clause, name, members };
}

function testOf(
  part: CodedPremise | CodedConclusion,
  variable: number,
  constants: Constants,
): ((value: Literal) => boolean) | undefined {
  if (part.kind === 'inRange') {
    return rangeFault(part.range) === undefined ? (value) => inRange(part.range, value) : undefined;
  }
  if (part.kind !== 'compare' || part.operator === '=' || part.operator === '!=') return undefined;
  const other = constants.literal(part.args.find((term) => term !== variable) ?? variable);
  if (!other) return undefined;
  return part.args[0] === variable
    ? (value) => holds(part.operator, value, other)
    : (value) => holds(part.operator, other, value);
}
