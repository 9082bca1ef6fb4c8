// Knowledge bases whose answers are known by construction. Each gives axioms and settings for
// ergoql, a program for clingo, facts as [predicate, ...names], and [query, expected names] pairs.
import { times } from './common.mjs';

/** Of the ways to the cautious consequences, this tries the shown atoms as false first. */
const CAUTIOUS = ['--enum-mode=cautious', '--heuristic=Domain', '--dom-mod=neg,show'];

/** Closed lists, a default and recursion together. */
function compliance(size, below) {
  const facts = [
    ...times(20, (c) => ['Country', `c${c}`]),
    ...times(3, (c) => ['Embargoed', `c${c}`]),
    ...times(2, (c) => ['Haven', `c${c}`]),
  ];
  const flagged = new Set();
  const suppliers = times(size, (i) => `s${i}`);
  for (const [i, supplier] of suppliers.entries()) {
    const [percentile, country] = [below(100), below(20)];
    const [isOffshore, isPlaced] = [percentile < 3, percentile >= 20];
    const source = i > 0 && below(2) ? suppliers[below(i)] : undefined;
    facts.push(['Supplier', supplier]);
    if (isOffshore) facts.push(['Offshore', supplier]);
    if (isPlaced) facts.push(['basedIn', supplier, `c${country}`]);
    if (source) facts.push(['buysFrom', supplier, source]);
    if (isOffshore || (isPlaced && country < 3) || flagged.has(source)) flagged.add(supplier);
  }
  return {
    axioms: `SubClassOf(:Supplier ObjectSomeValuesFrom(:basedIn :Country))
      SubClassOf(:Supplier ObjectUnionOf(:Approved :Flagged))
      SubClassOf(:Offshore ObjectAllValuesFrom(:basedIn :Haven))
      SubClassOf(ObjectSomeValuesFrom(:basedIn :Embargoed) :Flagged)
      SubClassOf(ObjectSomeValuesFrom(:buysFrom :Flagged) :Flagged)`,
    settings: { closed: ['Country', 'Embargoed', 'Haven'], minimize: ['Flagged'] },
    program: `allHavensEmbargoed :- embargoed(C) : haven(C).
      q0(S) :- offshore(S), allHavensEmbargoed.
      q0(S) :- basedIn(S,C), embargoed(C).
      q0(S) :- buysFrom(S,T), q0(T).
      q1(S) :- supplier(S), not q0(S).`,
    facts,
    queries: [
      ['q(?x) :- Flagged(?x).', [...flagged]],
      ['q(?x) :- Approved(?x).', suppliers.filter((supplier) => !flagged.has(supplier))],
    ],
  };
}

/** Reasoning by cases: a route that starts cold and ends warm has a step from cold to warm. */
function coldChain(size, below) {
  const [facts, broken] = [[], []];
  for (const batch of times(Math.ceil(size / 6), (b) => `b${b}`)) {
    const stops = times(3 + below(7), (s) => `${batch}s${s}`);
    const end = ['Warm', 'Cold', 'Stop'][below(3)];
    facts.push(
      ...stops.map((stop) => ['stop', batch, stop]),
      ...stops.slice(1).map((stop, s) => ['next', stops[s], stop]),
      ['Cold', stops[0]],
      [end, stops.at(-1)],
    );
    if (end === 'Warm') broken.push(batch);
  }
  return {
    axioms: `ObjectPropertyRange(:stop :Stop) DisjointUnion(:Stop :Cold :Warm)
      Declaration(ObjectProperty(:next))`,
    program: `{ isCold(X) } :- stop(_,X), not warm(X), not cold(X).
      isCold(X) :- cold(X).
      q0(B) :- stop(B,X), isCold(X), next(X,Y), not isCold(Y).`,
    flags: CAUTIOUS,
    facts,
    queries: [['q(?b) :- stop(?b, ?x), Cold(?x), next(?x, ?y), Warm(?y).', broken]],
  };
}

/** Two defaults that clash for a third of the people, so preferred models are exponentially many. */
function clashingDefaults(size, below) {
  const roles = [['Student'], ['Employee'], ['Student', 'Employee']];
  const people = times(size, (i) => ({ name: `p${i}`, classes: roles[below(3)] }));
  const namesOf = (some) => some.map(({ name }) => name);
  return {
    axioms: `DisjointUnion(:Assessed :Exempt :Taxed)
      SubClassOf(:Student ObjectUnionOf(:Exempt :OddStudent))
      SubClassOf(:Employee ObjectUnionOf(:Taxed :OddEmployee))`,
    settings: { minimize: ['OddStudent', 'OddEmployee'] },
    program: `q0(X) :- student(X), not taxed(X).
      taxed(X) :- employee(X), not q0(X).
      q1(X) :- q0(X).
      q1(X) :- taxed(X).`,
    flags: CAUTIOUS,
    facts: people.flatMap(({ name, classes }) => classes.map((type) => [type, name])),
    queries: [
      ['q(?x) :- Exempt(?x).', namesOf(people.filter(({ classes }) => classes === roles[0]))],
      ['q(?x) :- Assessed(?x).', namesOf(people)],
    ],
  };
}

/** The pigeonhole principle: with as many guests as seats, every seat is taken. */
function fullHouse(size) {
  const seats = times(Math.min(200, Math.ceil(size / 500)), (i) => `seat${i}`);
  return {
    axioms: `InverseFunctionalObjectProperty(:sitsOn)
      SubClassOf(:Guest ObjectSomeValuesFrom(:sitsOn :Seat))
      SubClassOf(:Guest ObjectAllValuesFrom(:sitsOn :Taken))`,
    settings: { closed: ['Seat'] },
    // The last constraint is a lemma. Without it, clause learning takes exponential time.
    program: `1 { sitsOn(G,S) : seat(S) } 1 :- guest(G).
      :- seat(S), 2 { sitsOn(G,S) }.
      q0(S) :- sitsOn(_,S).
      :- N = #count { G : guest(G) }, #count { S : q0(S) } < N.`,
    flags: CAUTIOUS,
    facts: seats.flatMap((seat, i) => [
      ['Guest', `g${i}`],
      ['Seat', seat],
    ]),
    queries: [['q(?x) :- Taken(?x).', seats]],
  };
}

/** A transitive chain, whose closure is quadratic though the answers are not. */
function longChain(size) {
  const parts = times(size, (i) => `n${i}`);
  const middle = size >> 1;
  return {
    axioms: `TransitiveObjectProperty(:partOf)
      SubClassOf(ObjectSomeValuesFrom(:partOf :Recalled) :Recalled)`,
    program: `q0(Y) :- partOf(${parts[middle]},Y).
      q0(Y) :- q0(X), partOf(X,Y).
      q1(X) :- recalled(X).
      q1(X) :- q1(Y), partOf(X,Y).`,
    facts: [
      ...times(size - 1, (i) => ['partOf', parts[i], parts[i + 1]]),
      ['Recalled', parts[middle]],
    ],
    queries: [
      [`q(?x) :- partOf(${parts[middle]}, ?x).`, parts.slice(middle + 1)],
      ['q(?x) :- Recalled(?x).', parts.slice(0, middle + 1)],
    ],
  };
}

export const WORKLOADS = {
  compliance,
  'cold-chain': coldChain,
  'clashing-defaults': clashingDefaults,
  'full-house': fullHouse,
  'long-chain': longChain,
};
