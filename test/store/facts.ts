import type { Fact } from '../../src/logic/facts.js';
import { printFact } from '../../src/logic/print.js';
import { type Constant, type Literal, literal } from '../../src/logic/terms.js';
import { EMPTY_THEORY } from '../../src/logic/theory.js';
import { RDF, SKOLEM_NAMESPACE, XSD } from '../../src/logic/vocabulary.js';
import type { Delta, Load, Snapshot, Store } from '../../src/store/store.js';

export const NS = 'http://example.org/zoo#';

export const typed = (lexical: string, type: string): Literal => literal(lexical, XSD + type);
export const tagged = (lexical: string, language: string): Literal => ({
  ...literal(lexical, `${RDF}langString`),
  language,
});

/** Names without a colon go in the test namespace. */
export function fact(name: string, ...args: Constant[]): Fact {
  const full = (text: string): string => (text.includes(':') ? text : NS + text);
  const constants = args.map((arg) => (typeof arg === 'string' ? full(arg) : arg));
  return { predicate: full(name), args: constants };
}

export function source(id: string, facts: readonly Fact[], digest = 'v1'): Load['add'][number] {
  return {
    id,
    digest,
    theory: EMPTY_THEORY,
    async *facts() {
      yield facts;
    },
  };
}

export function edit(store: Store, add: Fact[], remove: Fact[] = []): ReturnType<Store['change']> {
  return store.change({ plan: async () => ({ add, remove }) });
}

export function shown(facts: readonly Fact[]): string[] {
  return facts.map((item) => printFact(item, (iri) => iri.replace(NS, ''))).sort();
}

export function shownDelta(delta: Delta | undefined): Record<string, string[]> | undefined {
  return delta && { added: shown(delta.added), removed: shown(delta.removed) };
}

export async function factsIn(holder: Store | Snapshot): Promise<string[]> {
  const snapshot = 'snapshot' in holder ? await holder.snapshot() : holder;
  const facts: Fact[] = [];
  for await (const batch of snapshot.facts()) for (const item of batch) facts.push(item);
  return shown(facts);
}

/** A seeded source of whole numbers below a bound (Park and Miller 1988). */
export function randomFrom(seed: number): (below: number) => number {
  let state = seed * 7919 + 1;
  return (below) => {
    state = (state * 48271) % 2147483647;
    return state % below;
  };
}

/** One of everything that a store must keep whole. */
export const EVERY_KIND: readonly Fact[] = [
  fact('Cat', 'tom'),
  fact('Cat', 'tom', 'jerry'),
  fact('owns', 'ann', `${SKOLEM_NAMESPACE}b1`),
  fact('Dog', `${SKOLEM_NAMESPACE}b1`),
  fact('owns', 'ann', 'tom'),
  fact('owns', 'ann', literal('a bicycle')),
  fact('serial', 'tom', typed('9007199254740993', 'integer')),
  fact('serial', 'jerry', typed('007', 'int')),
  fact('mass', 'tom', typed('0.10', 'decimal')),
  fact('mass', 'jerry', typed('0.1000000000000000000001', 'decimal')),
  fact('speed', 'tom', typed('-INF', 'double')),
  fact('born', 'tom', typed('2026-03-01T00:30:00.000123+01:00', 'dateTime')),
  fact('tame', 'tom', typed('1', 'boolean')),
  fact('size', 'tom', literal('3x4', `${NS}grid`)),
  fact('nick', 'tom', tagged('lift', 'en-GB')),
  fact('nick', 'tom', tagged('lift', 'es-419')),
  fact('nick', 'tom', literal('me@home')),
  fact('nick', 'tom', literal('')),
  fact('nick', '書籍', literal('"a"\\ `b`\n\t% 😀')),
  fact('note', 'tom', literal('long '.repeat(3000))),
  fact('ships', 'acme', 'bolts', 'lisbon'),
  fact('price', typed('2', 'integer'), 'bolts', typed('4.50', 'decimal')),
  fact('Even', typed('2', 'integer')),
  fact('raining'),
  { ...fact('Dog', 'tom'), negated: true },
  { ...fact('owns', 'bob', 'tom'), negated: true },
  { ...fact('Tall', 'ann'), grade: { kind: 'degree', degree: 0.7 } },
  { ...fact('Tall', 'bob'), grade: { kind: 'degree', degree: 1e-7 } },
  { ...fact('snowing'), grade: { kind: 'probability', lower: 0.3, upper: 0.3 } },
  { ...fact('late', 'bus', 'ann'), grade: { kind: 'probability', lower: 0.2, upper: 0.5 } },
];
