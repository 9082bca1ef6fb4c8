// Times the first plan of resilient programs over 50 named objects, and tries it in every failure.
// Usage: node bench/plans.mjs [objects]
import { ok } from 'node:assert';
import { createGateway } from '../dist/index.js';
import { seeded, times, writeKnowledge } from './generators/common.mjs';
import { ask, LIMITS, scratchFolder } from './harness/ask.mjs';
import { timed } from './harness/measure.mjs';

const SIZE = Number(process.argv[2] ?? 50);
const below = seeded();

/** Any `most` members of the output class may be down. */
const failing = (type, most) => `SubClassOf(:Down :${type})
  SubClassOf(:Down ObjectHasValue(ObjectInverseOf(:hits) :fault))
  ClassAssertion(ObjectMaxCardinality(${most} :hits :Down) :fault)`;

const facts = (name, rows) => rows.map((row) => `${name}(${row}).`).join('\n');

/** Depots, never two side by side, so that each town keeps one nearby when any two are down. */
function depots() {
  const towns = times(SIZE, (at) => `t${at}`);
  const next = towns.map((town, at) => [town, towns[(at + 1) % SIZE]]);
  const near = towns.flatMap((town, at) => times(9, (step) => [town, towns[(at + step) % SIZE]]));
  return {
    axioms: failing('Depot', 2),
    rules: `${facts('Town', towns)} ${facts('next', next)} ${facts('near', near)}
      Depot(?t) :- Town(?t), not Bare(?t).
      Bare(?t) :- Town(?t), not Depot(?t).
      :- next(?a, ?b), Depot(?a), Depot(?b).
      Served(?t) :- near(?t, ?d), Depot(?d), not Down(?d).
      :- Town(?t), not Served(?t).`,
    output: ['Depot'],
    holdsUp(plan) {
      const built = new Set(plan.flat());
      const nearby = (town) => near.filter(([from, to]) => from === town && built.has(to));
      const isSpaced = !next.some((pair) => pair.every((town) => built.has(town)));
      return isSpaced && towns.every((town) => nearby(town).length > 2);
    },
  };
}

/** Staff to hire, so that whoever is ill the shifts can be dealt out anew, one to a person. */
function rota() {
  const shifts = times(Math.floor(SIZE * 0.3), (at) => `s${at}`);
  const people = times(SIZE - shifts.length, (at) => `p${at}`);
  const can = people.flatMap((person, at) =>
    [at % shifts.length, below(shifts.length)].map((shift) => [person, shifts[shift]]),
  );
  const rivals = times(people.length >> 1, (at) => people.slice(2 * at, 2 * at + 2));
  const canCover = (staff) => {
    const duty = new Map();
    const fill = (shift, tried) =>
      can.some(([person, at]) => {
        if (at !== shift || !staff.includes(person) || tried.has(person)) return false;
        tried.add(person);
        return (!duty.has(person) || fill(duty.get(person), tried)) && duty.set(person, shift);
      });
    return shifts.every((shift) => fill(shift, new Set()));
  };
  return {
    axioms: failing('Hired', 1),
    rules: `${facts('Shift', shifts)} ${facts('can', can)} ${facts('rival', rivals)}
      Hired(?p) :- can(?p, ?s), not Passed(?p).
      Passed(?p) :- can(?p, ?s), not Hired(?p).
      :- rival(?p, ?q), Hired(?p), Hired(?q).
      takes(?p, ?s) :- can(?p, ?s), Hired(?p), not Down(?p), not skips(?p, ?s).
      skips(?p, ?s) :- can(?p, ?s), not takes(?p, ?s).
      :- takes(?p, ?s), takes(?p, ?t), ?s != ?t.
      Covered(?s) :- takes(?p, ?s).
      :- Shift(?s), not Covered(?s).`,
    output: ['Hired'],
    holdsUp(plan) {
      const staff = plan.flat();
      const isCalm = !rivals.some((pair) => pair.every((person) => staff.includes(person)));
      return isCalm && staff.every((ill) => canCover(staff.filter((person) => person !== ill)));
    },
  };
}

/** Cables, at most three to a node, so that the network stays in one piece when any node is down. */
function network() {
  const nodes = times(SIZE, (at) => `n${at}`);
  const routes = nodes.flatMap((node, at) =>
    [1, 2, 3 + below(SIZE >> 2)].map((step) => [node, nodes[(at + step) % SIZE]]),
  );
  return {
    axioms: failing('Node', 1),
    rules: `${facts('Node', nodes)} ${facts('route', routes)}
      cable(?a, ?b) :- route(?a, ?b), not unused(?a, ?b).
      unused(?a, ?b) :- route(?a, ?b), not cable(?a, ?b).
      joined(?a, ?b) :- cable(?a, ?b).
      joined(?b, ?a) :- cable(?a, ?b).
      :- joined(?n, ?a), joined(?n, ?b), joined(?n, ?c), joined(?n, ?d),
        ?a != ?b, ?a != ?c, ?a != ?d, ?b != ?c, ?b != ?d, ?c != ?d.
      Reached(n0) :- Node(n0), not Down(n0).
      Reached(n1) :- Down(n0).
      Reached(?b) :- Reached(?a), joined(?a, ?b), not Down(?b).
      :- Node(?n), not Down(?n), not Reached(?n).`,
    output: ['cable', 'Node'],
    holdsUp(cables) {
      const around = (node) => cables.filter((ends) => ends.includes(node));
      return nodes.every((down) => {
        const reached = new Set([down === 'n0' ? 'n1' : 'n0']);
        for (const node of reached)
          for (const end of around(node).flat()) if (end !== down) reached.add(end);
        return reached.size === SIZE - 1 && around(down).length <= 3;
      });
    },
  };
}

const scratch = scratchFolder();
for (const make of [depots, rota, network]) {
  const { axioms, rules, output, holdsUp } = make();
  const settings = {
    rules: [scratch.file('plan.rules', rules)],
    resilient: { output, open: ['Down', 'hits'] },
    limits: LIMITS,
  };
  const options = writeKnowledge(scratch, make.name, { axioms, settings });
  const [start, gateway] = await timed(() => createGateway(options));
  const [search, { sets }] = await timed(() =>
    ask(gateway, `answerSets(show: ["${output[0]}"], first: 1) { sets { atoms { values } } }`),
  );
  await gateway.close();
  ok(sets.length === 1, `No plan was found for ${make.name}.`);
  const plan = sets[0].atoms.map(({ values }) => values.map((iri) => iri.split('#')[1]));
  ok(plan.length > 0 && holdsUp(plan), `The plan for ${make.name} fails.`);
  console.log(
    `${make.name.padEnd(8)} ${SIZE} objects, ${plan.length} atoms of ${output[0]}: ` +
      `start ${start.seconds.toFixed(2)} s, plan ${search.seconds.toFixed(2)} s`,
  );
}
