import type { Random } from '../oracle/random.js';
import { product } from './ask.js';

export const OBJECTS = ['a', 'b'];
export const CLASSES = ['A', 'B', 'C'];

export const ATOMS = [
  ...CLASSES.flatMap((name) => OBJECTS.map((x) => `${name}(${x})`)),
  ...product([OBJECTS, OBJECTS]).map(([x, y]) => `r(${x}, ${y})`),
  'p()',
];

/** The atoms that are true, as bits in the order of `ATOMS`. */
export type World = number;

export const WORLDS: World[] = Array.from({ length: 1 << ATOMS.length }, (_, world) => world);

/** Literals as text. The head is a disjunction. */
export interface Clause {
  readonly head: readonly string[];
  readonly body: readonly string[];
}

const BITS = new Map(ATOMS.map((atom, index) => [atom, 1 << index]));

export function holds(world: World, literal: string): boolean {
  if (literal.startsWith('-')) return !holds(world, literal.slice(1));
  const bit = BITS.get(literal);
  return bit === undefined ? literal[0] !== literal.at(-1) : (world & bit) !== 0;
}

export function satisfies(world: World, { head, body }: Clause): boolean {
  return body.some((part) => !holds(world, part)) || head.some((part) => holds(world, part));
}

export function textOf({ head, body }: Clause): string {
  return `${head.join(' | ')}${body.length > 0 ? ` :- ${body.join(', ')}` : ''}.`;
}

export function instancesOf({ head, body }: Clause): Clause[] {
  const names = [...new Set(body.join().match(/\?\w/g))];
  return product(names.map(() => OBJECTS)).map((values) => {
    const ground = (part: string): string =>
      part.replace(/\?\w/g, (name) => values[names.indexOf(name)]);
    return { head: head.map(ground), body: body.map(ground) };
  });
}

/** `cases` is the chance of a negation or a disjunction at each place that can have one. */
export function randomBody(random: Random, cases: number): string[] {
  const of = (term: string): string =>
    `${random.chance(cases / 2) ? '-' : ''}${random.pick(CLASSES)}(${term})`;
  return random.weighted(
    [3, () => [of('?x')]],
    [2, () => [of('?x'), of('?x')]],
    [2, () => [random.pick(['r(?x, ?y)', 'r(?y, ?x)']), of('?y')]],
    [0.5, () => ['r(?x, ?y)', '?x != ?y']],
    [0.5, () => [of('?x'), 'p()']],
  );
}

export function randomRule(random: Random, cases: number): Clause {
  const of = (): string => `${random.chance(cases / 3) ? '-' : ''}${random.pick(CLASSES)}(?x)`;
  return { head: random.chance(cases) ? [of(), of()] : [of()], body: randomBody(random, cases) };
}

/** Names every object and predicate, and asserts nothing of them. */
export const PREAMBLE = [
  ...OBJECTS.map((x) => `Declaration(NamedIndividual(:${x}))`),
  ...CLASSES.map((name) => `Declaration(Class(:${name}))`),
  'Declaration(ObjectProperty(:r))',
].join(' ');
