import { describe, expect, it } from 'vitest';
import { Deadline, OutOfTime } from '../../src/logic/deadline.js';
import type { Fact } from '../../src/logic/facts.js';
import { type Constant, literal, type Term, variable } from '../../src/logic/terms.js';
import { XSD } from '../../src/logic/vocabulary.js';
import { Database, EndlessValues } from '../../src/reasoning/datalog/database.js';
import type { DatalogAtom, DatalogRule, Goal, Walk } from '../../src/reasoning/datalog/program.js';
import { MemoryDictionary } from '../../src/store/dictionary.js';
import { factsOver } from './facts.js';
import { SWRLB } from './random.js';

const { NEVER } = Deadline;
const [x, y, z, w] = ['x', 'y', 'z', 'w'].map(variable);
const range = (length: number) => Array.from({ length }, (_, i) => i);
const integer = (lexical: string) => literal(lexical, `${XSD}integer`);
const fact = (predicate: string, ...args: Constant[]): Fact => ({ predicate, args });
const rule = (head: DatalogAtom, ...body: Goal[]): DatalogRule => ({ head, body });
const not = (goal: Goal): Goal => ({ kind: 'not', goal });

function atom(name: string, ...args: Term[]): DatalogAtom {
  return { kind: 'atom', predicate: `${name}/${args.length}`, args };
}

function repeated(times: '*' | '+', from: Term, to: Term): Walk {
  const transitions = [0, 1].map((state) => ({
    from: state,
    to: 1,
    predicate: 'r/2',
    move: 'forward' as const,
  }));
  return { kind: 'walk', transitions, initial: [0], final: times === '*' ? [0, 1] : [1], from, to };
}

function open(facts: Fact[], ...rules: DatalogRule[]): Database {
  return new Database(factsOver(new MemoryDictionary(), facts), rules);
}

async function count(database: Database, predicate: string, given?: Int32Array): Promise<number> {
  return (await database.tuples(predicate, NEVER, given)).size;
}

// Each of these has a quadratic or exponential reading, which would never finish.
describe('on a chain of 100,000', { timeout: 120_000 }, () => {
  const length = 100_000;
  const half = length / 2;
  const middle = `n${half}`;
  const dictionary = new MemoryDictionary();
  const links = range(length - 1).map((i) => fact('r', `n${i}`, `n${i + 1}`));
  const facts = factsOver(dictionary, [...links, fact('A', middle)]);
  const base = rule(atom('t', x, y), atom('r', x, y));
  const q = atom('q', x);

  it.each<[string, DatalogRule[], number]>([
    ['walks to a constant', [rule(q, repeated('+', x, middle))], half],
    ['walks from a constant', [rule(q, repeated('+', middle, x))], half - 1],
    ['projects an end away', [rule(q, atom('r', y, z), repeated('*', x, y))], length - 1],
    ['ignores an end', [rule(q, atom('r', x, z), repeated('+', x, y))], length - 1],
    ['negates a walk', [rule(q, atom('r', x, y), not(repeated('+', x, middle)))], half - 1],
    [
      'recurses through a walk',
      [rule(q, atom('A', x)), rule(q, repeated('+', x, y), atom('q', y))],
      half + 1,
    ],
    [
      'recurses 100,000 rounds deep',
      [rule(atom('q', 'n0')), rule(q, atom('q', y), atom('r', y, x))],
      length,
    ],
    [
      'reads a transitive rule as a walk',
      [
        base,
        rule(atom('t', x, z), atom('t', x, y), atom('t', y, z)),
        rule(q, atom('t', middle, x)),
      ],
      half - 1,
    ],
    [
      'reads a right-linear rule as a walk',
      [
        base,
        rule(atom('t', x, z), atom('r', x, y), atom('t', y, z)),
        rule(q, atom('t', x, y), atom('r', y, z)),
      ],
      length - 2,
    ],
    [
      'passes a constant into a product',
      [rule(atom('t', x, y), atom('r', x, z), atom('r', y, w)), rule(q, atom('t', middle, x))],
      length - 1,
    ],
    [
      'projects a product without listing it',
      [rule(atom('t', x, y), atom('r', x, z), atom('r', y, w)), rule(q, atom('t', x, y))],
      length - 1,
    ],
    [
      'checks a disconnected part once',
      [rule(q, atom('r', x, y), atom('r', z, w), not(atom('r', w, z)))],
      length - 1,
    ],
  ])('%s', async (_, rules, expected) => {
    expect(await count(new Database(facts, rules), 'q/1')).toBe(expected);
  });

  it('computes a closure for the given subjects alone', async () => {
    const database = new Database(facts, [rule(atom('t', x, y), repeated('+', x, y))]);
    expect(await count(database, 't/2', Int32Array.of(dictionary.encode(middle)))).toBe(half - 1);
  });

  it('follows a cascade of merges', async () => {
    const twins = range(20_000).map((i) => fact('r', `m${i}`, `m${i + 1}`));
    const all = [...links.slice(0, 20_000), ...twins, fact('same', 'n0', 'm0')];
    const functional = rule(atom('same', y, z), atom('r', x, y), atom('r', x, z));
    const database = new Database(factsOver(dictionary, all), [functional], { equality: 'same/2' });
    expect(await count(database, 'r/2')).toBe(20_000);
    const { aliases } = await database.equalities(NEVER);
    const last = aliases(dictionary.encode('n20000')).map((code) => dictionary.decode(code));
    expect(last.sort()).toEqual(['m20000', 'n20000']);
  });

  it('stops when told to, keeps sound rows, and goes on for the next caller', async () => {
    const pair = rule(atom('q', x, y), atom('r', x, z), atom('S', y));
    const marks = range(20).map((i) => fact('S', `n${i}`));
    const database = open([...links, ...marks], pair);
    const client = new AbortController();
    const watch = setInterval(() => database.partial('q/2').size > 0 && client.abort(), 0);
    const stopped = database.tuples('q/2', Deadline.after(false, client.signal));
    await expect(stopped).rejects.toThrow(OutOfTime);
    clearInterval(watch);
    expect(database.partial('q/2').size).toBeLessThan(20 * links.length);
    expect(await count(database, 'q/2')).toBe(20 * links.length);
  });
});

describe('a database', { timeout: 120_000 }, () => {
  it('takes 20,000 rules in a chain or in one cycle', async () => {
    const rules = range(20_000).map((i) => rule(atom(`C${i + 1}`, x), atom(`C${i}`, x)));
    const facts = [fact('C0', 'a'), fact('C10000', 'b')];
    expect(await count(open(facts, ...rules), 'C20000/1')).toBe(2);
    const back = rule(atom('C0', x), atom('C20000', x));
    expect(await count(open(facts, back, ...rules), 'C5/1')).toBe(2);
  });

  it('projects in the middle of a long join', async () => {
    const complete = range(30).flatMap((i) => range(30).map((j) => fact('r', `n${i}`, `n${j}`)));
    const hops = range(12).map((i) => atom('r', variable(`v${i}`), variable(`v${i + 1}`)));
    const ends = atom('q', variable('v0'), variable('v12'));
    expect(await count(open(complete, rule(ends, ...hops)), 'q/2')).toBe(900);
  });

  it('joins through a computed value', async () => {
    const numbers = range(30_000).map((i) => fact('n', integer(`${i}`)));
    const sum: Goal = { kind: 'builtin', iri: `${SWRLB}add`, args: [x, y, integer('1')] };
    const successor = rule(atom('q', x, y), atom('n', x), atom('n', y), sum);
    expect(await count(open(numbers, successor), 'q/2')).toBe(29_999);
  });

  it('fetches only what a question needs, once, and again after a failure', async () => {
    const facts = factsOver(
      new MemoryDictionary(),
      ['A', 'B', 'C'].map((name) => fact(name, 'a')),
    );
    const fetched: string[] = [];
    const tuples = async (predicate: string) => {
      if (fetched.push(predicate) === 1) throw new Error('The store is down.');
      return facts.tuples(predicate);
    };
    const rules = [
      rule(atom('q', x), atom('A', x)),
      rule(atom('q', x), atom('B', x), atom('E', x)),
    ];
    const database = new Database({ ...facts, tuples }, rules);
    await expect(count(database, 'q/1')).rejects.toThrow('The store is down.');
    const child = database.extend([rule(atom('p', x), atom('q', x))]);
    expect(await Promise.all([count(database, 'q/1'), count(child, 'p/1')])).toEqual([1, 1]);
    expect(fetched).toEqual(['A/1', 'A/1']);
  });

  it('keeps a value that is still asserted in another spelling', async () => {
    const dictionary = new MemoryDictionary();
    const [plain, padded] = [fact('age', 'a', integer('1')), fact('age', 'a', integer('01'))];
    const rules = [rule(atom('q', x), atom('age', x, y))];
    const both = new Database(factsOver(dictionary, [plain, padded]), rules);
    expect(await count(both, 'q/1')).toBe(1);
    const one = both.advance(factsOver(dictionary, [plain]), { added: [], removed: [padded] });
    const none = one.advance(factsOver(dictionary, []), { added: [], removed: [plain] });
    expect([await count(one, 'q/1'), await count(none, 'q/1')]).toEqual([1, 0]);
  });

  it('lists an individual while some fact mentions it', async () => {
    const dictionary = new MemoryDictionary();
    const [link, mark] = [fact('r', 'a', 'b'), fact('A', 'a')];
    const rules = [rule(atom('q', x), { kind: 'individual', term: x })];
    const before = new Database(factsOver(dictionary, [link, mark]), rules);
    expect(await count(before, 'q/1')).toBe(2);
    const after = before.advance(factsOver(dictionary, [mark]), { added: [], removed: [link] });
    expect([...(await after.tuples('q/1', NEVER)).data]).toEqual([dictionary.encode('a')]);
  });

  it.each([
    ['add', integer('1'), /built-in add made more than \d+ values/],
    ['multiply', y, /computed a number of \d+ digits/],
    ['stringConcat', y, /built-in stringConcat made a value of more than 10000 characters/],
  ])('stops an endless recursion through %s', async (name, operand, message) => {
    const step: Goal = { kind: 'builtin', iri: SWRLB + name, args: [x, y, operand] };
    const database = open([fact('n', integer('2'))], rule(atom('n', x), atom('n', y), step));
    await expect(count(database, 'n/1')).rejects.toThrow(EndlessValues);
    await expect(count(database, 'n/1')).rejects.toThrow(message);
    expect(database.partial('n/1').size).toBeGreaterThan(10);
  });

  it('refuses rules that are not stratified or not safe', async () => {
    const facts = [fact('A', 'a')];
    const circular = open(facts, rule(atom('q', x), atom('A', x), not(atom('q', x))));
    await expect(count(circular, 'q/1')).rejects.toThrow('<q> depends on its own negation');
    const unsafe = open(facts, rule(atom('q', x), atom('A', y)));
    await expect(count(unsafe, 'q/1')).rejects.toThrow('binds the variable ?x');
  });
});
