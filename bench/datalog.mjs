// The Datalog engine against clingo's grounder, on the same rules and facts in the same run.
// Neither time includes reading the facts. Needs `pip install clingo`; PYTHON names the interpreter.
// Usage: node bench/datalog.mjs [workload...]
import { spawnSync } from 'node:child_process';
import { Deadline } from '../dist/logic/deadline.js';
import { variable } from '../dist/logic/terms.js';
import { Database } from '../dist/reasoning/datalog/database.js';
import { snapshotOf } from '../dist/store/memory.js';

const CLINGO = `
import clingo, json, sys, time
job = json.load(sys.stdin)
control = clingo.Control(['--warn=none'])
control.add('facts', [], job['facts'])
control.ground([('facts', [])])
control.add('rules', [], job['rules'])
start = time.perf_counter()
control.ground([('rules', [])])
ms = (time.perf_counter() - start) * 1000
print(json.dumps([sum(1 for _ in control.symbolic_atoms.by_signature('q', job['arity'])), ms]))`;

let state = 1;
function below(count) {
  state = (state * 48271) % 2147483647;
  return state % count;
}
const times = (length, make) => Array.from({ length }, (_, i) => make(i));
const graph = (nodes, edges) => times(edges, () => ['e', below(nodes), below(nodes)]);

/** Each gives facts, and rules for `q` in clingo's syntax. */
const WORKLOADS = {
  closure: () => [graph(1000, 3000), 'q(X,Y) :- e(X,Y). q(X,Z) :- q(X,Y), e(Y,Z).'],
  'same-generation': () => [
    times(3000, (i) => ['e', i + 1, below(i + 1)]),
    'q(X,Y) :- e(X,P), e(Y,P). q(X,Y) :- e(X,P), q(P,Q), e(Y,Q).',
  ],
  triangles: () => [graph(20_000, 300_000), 'q(X,Y,Z) :- e(X,Y), e(Y,Z), e(Z,X).'],
  unreached: () => [
    [['s', 0], ...graph(500_000, 1_000_000), ...times(9, (i) => ['e', 0, i])],
    's(Y) :- s(X), e(X,Y). q(X) :- e(X,Y), not s(X).',
  ],
  'deep-recursion': () => [
    [['q', 0], ...times(200_000, (i) => ['e', i, i + 1])],
    'q(Y) :- q(X), e(X,Y).',
  ],
  'many-rules': () => [
    [...graph(20_000, 5000), ...times(20_000, (i) => [`c${below(10_000)}`, i])],
    [
      ...times(9999, (i) => `c${i >> 2}(X) :- c${i + 1}(X).`),
      ...times(5000, () => `c${below(10_000)}(X) :- c${below(10_000)}(X), c${5 + below(80)}(X).`),
      ...times(5000, () => `c${below(10_000)}(X) :- e(X,Y), c${1000 + below(9000)}(Y).`),
      'q(X) :- c1(X).',
    ].join(' '),
  ],
};

function parseRules(text) {
  const goalOf = ([, negated, name, list]) => {
    const args = list.split(',').map(variable);
    const goal = { kind: 'atom', predicate: `${name}/${args.length}`, args };
    return negated ? { kind: 'not', goal } : goal;
  };
  return text.match(/[^.]+/g).map((rule) => {
    const [head, ...body] = [...rule.matchAll(/(not )?(\w+)\(([^)]*)\)/g)].map(goalOf);
    return { head, body };
  });
}

async function ours(facts, rules, goal) {
  const snapshot = snapshotOf(
    facts.map(([predicate, ...args]) => ({ predicate, args: args.map((n) => `urn:n:${n}`) })),
  );
  for (const predicate of snapshot.predicates.keys()) await snapshot.tuples(predicate);
  const start = performance.now();
  const { size } = await new Database(snapshot, rules).tuples(goal, Deadline.NEVER);
  return [size, performance.now() - start];
}

function clingo(facts, rules, arity) {
  const text = facts.map(([name, ...args]) => `${name}(${args}).`).join('\n');
  const input = JSON.stringify({ facts: text, rules, arity });
  const run = spawnSync(process.env.PYTHON ?? 'python3', ['-c', CLINGO], {
    input,
    timeout: 120_000,
  });
  return run.status === 0 ? JSON.parse(run.stdout) : undefined;
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(WORKLOADS);
for (const name of names) {
  state = 1;
  const [facts, text] = WORKLOADS[name]();
  const rules = parseRules(text);
  const { predicate, args } = rules.at(-1).head;
  const [rows, ms] = await ours(facts, rules, predicate);
  const peer = clingo(facts, text, args.length);
  if (peer && peer[0] !== rows)
    throw new Error(`${name}: ${rows} rows, but clingo has ${peer[0]}.`);
  const ratio = peer
    ? `clingo ${Math.round(peer[1])} ms, ${(peer[1] / ms).toFixed(1)} times as long`
    : 'clingo is missing or did not finish';
  console.log(`${name}: ${rows} rows in ${Math.round(ms)} ms; ${ratio}`);
}
