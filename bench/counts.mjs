// Times a least count for each department of LUBM, with named and with unnamed values.
// Usage: node bench/counts.mjs univ-bench.owl lubm-1.ttl.gz
import { deepStrictEqual, ok } from 'node:assert';
import { createGateway } from '../dist/index.js';
import { ask, LIMITS, rowsOf, scratchFolder } from './harness/ask.mjs';
import { timed } from './harness/measure.mjs';

/** LUBM lets any two objects be one. This keeps an assistant's unnamed group from the department. */
const APART = `@prefix ub: <http://www.lehigh.edu/~zhp2/2004/0401/univ-bench.owl#> .
ub:ResearchGroup <http://www.w3.org/2002/07/owl#disjointWith> ub:Department .`;

/** Each counts ?x for ?d. `unnamed` is how many values a department has beyond its named ones. */
const COUNTS = [
  { name: 'students', body: 'memberOf(?x, ?d), Student(?x)', unnamed: 0 },
  { name: 'papers', body: 'worksFor(?p, ?d), publicationAuthor(?x, ?p)', unnamed: 0 },
  { name: 'courses taken', body: 'memberOf(?p, ?d), takesCourse(?p, ?x)', unnamed: 0 },
  { name: 'groups', body: 'memberOf(?p, ?d), worksFor(?p, ?x), ResearchGroup(?x)', unnamed: 1 },
  { name: 'employers', body: 'memberOf(?p, ?d), worksFor(?p, ?x)', unnamed: 1 },
];

const [ontology, data] = process.argv.slice(2);
if (!data) {
  console.error('Usage: node bench/counts.mjs univ-bench.owl lubm-1.ttl.gz');
  process.exit(1);
}
const gateway = await createGateway({
  ontology: [ontology, scratchFolder().file('apart.ttl', APART)],
  data: [data],
  limits: LIMITS,
});
const departments = (await rowsOf(gateway, 'q(?d) :- Department(?d).')).flat();
ok(departments.length > 0, 'The facts have no department.');

for (const { name, body, unnamed } of COUNTS) {
  const query = `q(?d) :- Department(?d), ${body}.`;
  const [{ seconds }, { rows }] = await timed(() =>
    ask(gateway, `count(query: "${query}", counting: ["?x"]) { rows { values atLeast } }`),
  );
  const right = new Map(departments.map((id) => [id, unnamed]));
  for (const [id] of await rowsOf(gateway, query.replace('(?d)', '(?d, ?x)')))
    right.set(id, right.get(id) + 1);
  deepStrictEqual(new Map(rows.map(({ values, atLeast }) => [values[0], atLeast])), right);
  const total = rows.reduce((sum, { atLeast }) => sum + atLeast, 0);
  console.log(
    `${name.padEnd(14)} ${rows.length} departments, ${total} in all: ${seconds.toFixed(2)} s`,
  );
}
await gateway.close();
