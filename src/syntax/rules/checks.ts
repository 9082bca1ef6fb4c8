import { badInput, type Position } from '../../logic/errors.js';
import { type Predicate, partsOf, predicateOf } from '../../logic/facts.js';
import type { Condition, Rule } from '../../logic/rules.js';
import { Mentions, termsOf } from '../../logic/signature.js';
import { type Iri, isVariable, type Term } from '../../logic/terms.js';
import type { Statement } from './parser.js';

export interface PlacedRule {
  readonly rule: Rule;
  readonly at: Position;
}

const namesOf = (terms: readonly Term[]): string[] =>
  terms.filter(isVariable).map(({ name }) => name);

/** A variable that no positive condition binds, directly or through `=` and built-ins. */
export function unboundVariable({ head, body }: Rule): string | undefined {
  const bound = new Set<string>();
  const isBound = (term: Term): boolean => !isVariable(term) || bound.has(term.name);
  const binds = (condition: Condition): boolean => {
    if (condition.kind === 'builtin') return condition.args.slice(1).every(isBound);
    if (condition.kind !== 'compare') return condition.kind !== 'not';
    return condition.operator === '=' && termsOf(condition).some(isBound);
  };
  const waiting = new Map<string, Condition[]>();
  const attempt = (condition: Condition): void => {
    if (binds(condition)) for (const name of namesOf(termsOf(condition))) bound.add(name);
  };
  for (const condition of body) {
    attempt(condition);
    if (condition.kind !== 'compare' && condition.kind !== 'builtin') continue;
    for (const name of namesOf(termsOf(condition))) {
      if (!waiting.get(name)?.push(condition)) waiting.set(name, [condition]);
    }
  }
  for (const name of bound) waiting.get(name)?.forEach(attempt);
  return namesOf([...head, ...body].flatMap(termsOf)).find((name) => !bound.has(name));
}

export function checkSafe({ rule, at, variables }: Statement): void {
  const name = variables.size > 0 ? unboundVariable(rule) : undefined;
  if (name === undefined) return;
  const cause =
    rule.body.length === 0
      ? `A fact cannot have the variable ?${name}.`
      : `The variable ?${name} must also occur in a positive atom of the body.`;
  throw badInput(cause, variables.get(name) ?? at);
}

/** Refuses a predicate that depends on its own `not` (Apt, Blair and Walker 1988). */
export function checkStratified(rules: readonly PlacedRule[], shorten: (iri: Iri) => string): void {
  const negating = rules.filter(({ rule }) => rule.body.some(({ kind }) => kind === 'not'));
  if (negating.length === 0) return;
  const needs = new Map<Predicate, Predicate[]>();
  for (const { rule } of rules) {
    const heads = rule.head.map(predicateOf);
    // The disjuncts of a head share a stratum, so they form a ring.
    for (const [index, head] of heads.entries()) {
      const list = needs.get(head) ?? [];
      list.push(heads[(index + 1) % heads.length]);
      for (const other of index === 0 ? rule.body.flatMap(predicatesOf) : []) list.push(other);
      needs.set(head, list);
    }
  }
  const component = components(needs);
  const spell = (key: Predicate): string =>
    (partsOf(key).negated ? '-' : '') + shorten(partsOf(key).iri);
  for (const { rule, at } of negating) {
    const negated = rule.body.filter(({ kind }) => kind === 'not').flatMap(predicatesOf);
    for (const head of rule.head.slice(0, 1).map(predicateOf)) {
      const culprit = negated.find((key) => component.get(key) === component.get(head));
      if (culprit === undefined) continue;
      const back = culprit === head ? '' : `, which depends on ${spell(head)}`;
      throw badInput(
        `The rules are not stratified: ${spell(head)} depends on not ${spell(culprit)}${back}.`,
        at,
      );
    }
  }
}

function predicatesOf(condition: Condition): Predicate[] {
  if (condition.kind === 'atom') return [predicateOf(condition)];
  if (condition.kind === 'not') return predicatesOf(condition.condition);
  const mentions = new Mentions();
  mentions.condition(condition);
  return [...mentions.predicates];
}

/** Maps each node to the root of its strongly connected component (Tarjan 1972). */
function components(edges: ReadonlyMap<string, readonly string[]>): Map<string, string> {
  const component = new Map<string, string>();
  const order = new Map<string, number>();
  const open: string[] = [];
  const frames: { node: string; next: number; low: number }[] = [];
  const enter = (node: string): void => {
    frames.push({ node, next: 0, low: order.size });
    order.set(node, order.size);
    open.push(node);
  };
  for (const start of edges.keys()) {
    if (!order.has(start)) enter(start);
    for (let frame = frames.at(-1); frame; frame = frames.at(-1)) {
      const target = edges.get(frame.node)?.[frame.next++];
      if (target !== undefined) {
        const seen = order.get(target);
        if (seen === undefined) enter(target);
        else if (!component.has(target)) frame.low = Math.min(frame.low, seen);
        continue;
      }
      frames.pop();
      const parent = frames.at(-1);
      if (parent) parent.low = Math.min(parent.low, frame.low);
      if (frame.low !== order.get(frame.node)) continue;
      for (const node of open.splice(open.lastIndexOf(frame.node))) component.set(node, frame.node);
    }
  }
  return component;
}
