// Workloads for bench/grades.mjs. Those for degrees and bounds come with their answers.
import { seeded, times } from './common.mjs';

function dice(seed) {
  const below = seeded(seed);
  return (least, most) => least + below(most - least + 1);
}

const range = (length) => times(length, (index) => index);

function answers(items, numbersOf) {
  const rows = items.map((item) => [item.name, numbersOf(item)]);
  return new Map(rows.filter(([, numbers]) => numbers.at(-1) > 0));
}

/** Five facts for each hotel, with degrees of four places. */
export function hotels(size) {
  const roll = dice(1);
  const degree = () => roll(1, 9999) / 10_000;
  const all = range(size / 5).map((index) => ({
    name: `h${index}`,
    parent: index > 0 ? roll(Math.floor(index / 2), index - 1) : 0,
    sight: roll(0, size / 5 - 1),
    ...Object.fromEntries(
      ['cheap', 'suite', 'near', 'famous', 'road'].map((key) => [key, degree()]),
    ),
  }));
  const facts = all.map(
    (each, index) =>
      `Cheap(${each.name}) @ ${each.cheap}. Suite(${each.name}) @ ${each.suite}. Famous(s${index}) @ ${each.famous}. ` +
      `near(${each.name}, s${each.sight}) @ ${each.near}. road(h${each.parent}, ${each.name}) @ ${each.road}.`,
  );
  for (const each of all)
    each.reach = Math.min(each.road, each.parent > 0 ? all[each.parent].reach : 1);
  const central = ({ near, sight }) => Math.min(near, all[sight].famous);
  const good = (each) => Math.max(Math.min(each.cheap, central(each)), each.suite);
  return {
    title: `${size} graded facts`,
    axioms: 'SubClassOf(:Suite :Spacious) SubClassOf(ObjectSomeValuesFrom(:near :Famous) :Central)',
    program: `good(?x) :- Cheap(?x), Central(?x). good(?x) :- Spacious(?x).\n${facts.join('\n')}`,
    queries: [
      { query: 'q(?x) :- good(?x).', right: answers(all, (each) => [good(each)]) },
      {
        query: 'q(?x) :- Cheap(?x), Central(?x) @ 0.5.',
        right: answers(all, (each) => [central(each) >= 0.5 ? each.cheap : 0]),
      },
      { query: 'q(?x) :- (road+)(h0, ?x).', right: answers(all, ({ reach }) => [reach]) },
    ],
  };
}

/** Two facts for each patient, under a disjunction that an upper bound may decide. */
export function patients(size) {
  const roll = dice(6);
  const all = times(size / 2, (index) => ({
    name: `p${index}`,
    unwell: roll(1, 9999),
    cool: roll(1, 9999),
  }));
  const facts = all.map(
    ({ name, unwell, cool }) =>
      `Unwell(${name}) @ ${unwell / 10_000}. -Feverish(${name}) @ ${cool / 10_000}.`,
  );
  const dizzy = ({ unwell, cool }) => [unwell + cool > 10_000 ? unwell / 10_000 : 0];
  return {
    title: `${size} graded facts that need cases`,
    axioms: 'SubClassOf(:Unwell ObjectUnionOf(:Feverish :Dizzy))',
    program: facts.join('\n'),
    queries: [{ query: 'q(?x) :- Dizzy(?x).', right: answers(all, dizzy) }],
  };
}

/** No two vehicles need have the same weights. */
export function fleet(size) {
  const roll = dice(2);
  const all = range(size).map((index) => ({
    name: `v${index}`,
    minibus: roll(1, 500) / 1000,
    cancelled: roll(1, 400) / 1000,
  }));
  const facts = all.map(
    ({ name, minibus, cancelled }) =>
      `${minibus} :: Minibus(${name}). ${cancelled} :: Cancelled(${name}).`,
  );
  return {
    title: `${size} individuals`,
    axioms: 'SubClassOf(:Minibus :Bus) DisjointClasses(:Cancelled :Bus)',
    program: `[0.2, 0.5] :: late(?x) :- Bus(?x).\n${facts.join('\n')}`,
    queries: [
      {
        query: 'q(?x) :- Bus(?x), late(?x).',
        right: answers(all, ({ minibus, cancelled }) => [0.2 * minibus, 0.5 * (1 - cancelled)]),
      },
      {
        query: 'q(?x) :- late(?x).',
        right: answers(all, ({ minibus }) => [0.2 * minibus, 1 - 0.5 * minibus]),
      },
    ],
  };
}

const PATHS = 'path(?x, ?y) :- edge(?x, ?y). path(?x, ?y) :- edge(?x, ?z), path(?z, ?y).';

function grid(width, height, isTwoWay) {
  const roll = dice(3);
  const edges = range(width * height).flatMap((cell) => [
    ...((cell + 1) % width > 0 ? [[cell, cell + 1]] : []),
    ...(cell + width < width * height ? [[cell, cell + width]] : []),
  ]);
  const facts = edges.map(([from, to]) => `${roll(50, 95) / 100} :: link(n${from}, n${to}).`);
  const back = isTwoWay ? 'edge(?x, ?y) :- link(?y, ?x).' : '';
  return {
    program: ['edge(?x, ?y) :- link(?x, ?y).', back, PATHS, ...facts].join('\n'),
    query: `q() :- path(n0, n${width * height - 1}).`,
  };
}

/** Each newcomer befriends two others, both ways. */
function smokers(size) {
  const roll = dice(4);
  const pairs = range(size - 1).flatMap((index) =>
    [roll(0, index), roll(0, index)].map((other) => [index + 1, other]),
  );
  const friends = pairs.flatMap(([a, b]) => [`friend(p${a}, p${b}).`, `friend(p${b}, p${a}).`]);
  const rules = [
    '0.3 :: stress(?x) :- person(?x).',
    '0.2 :: influences(?x, ?y) :- friend(?x, ?y).',
    'smokes(?x) :- stress(?x).',
    'smokes(?x) :- influences(?y, ?x), smokes(?y).',
    '0.4 :: asthma(?x) :- smokes(?x).',
  ];
  const people = range(size).map((index) => `person(p${index}).`);
  return {
    program: [...rules, ...people, ...new Set(friends)].join('\n'),
    query: 'q(?x) :- asthma(?x).',
  };
}

function alarms(size) {
  const roll = dice(5);
  const rules = [
    '0.9 :: alarm(?x) :- burglary(?x).',
    '0.3 :: alarm(?x) :- town(?x, ?t), quake(?t).',
    'calls(?x) :- alarm(?x), not away(?x).',
  ];
  const towns = range(10).map((index) => `${roll(1, 20) / 100} :: quake(t${index}).`);
  const houses = range(size).map(
    (index) =>
      `town(h${index}, t${index % 10}). ${roll(1, 9) / 100} :: burglary(h${index}). ${roll(10, 60) / 100} :: away(h${index}).`,
  );
  return { program: [...rules, ...towns, ...houses].join('\n'), query: 'q(?x) :- calls(?x).' };
}

/** Two hidden states, with a choice for each move. */
function weather(days) {
  const rules = [
    '0.5 :: rain(d0).',
    '0.7 :: rain(?y) :- next(?x, ?y), rain(?x).',
    '0.2 :: rain(?y) :- next(?x, ?y), wind(?x).',
    '0.4 :: wind(?y) :- next(?x, ?y).',
  ];
  const links = range(days).map((day) => `next(d${day}, d${day + 1}).`);
  return { program: [...rules, ...links].join('\n'), query: 'q(?x) :- rain(?x).' };
}

/** Programs that both ergoql and ProbLog can read, after a change of spelling. */
export const PROGRAMS = {
  'one-way grid, 7 by 7': grid(7, 7, false),
  'two-way grid, 4 by 4': grid(4, 4, true),
  'two-way grid, 5 by 5': grid(5, 5, true),
  'smokers, 8 people': smokers(8),
  'smokers, 12 people': smokers(12),
  'alarms, 300 houses': alarms(300),
  'alarms, 2,000 houses': alarms(2000),
  'weather, 100 days': weather(100),
  'weather, 1,000 days': weather(1000),
};
