/** Random resilient programs over the names a and b, and their answer sets by the definition. */
import type { Random } from '../oracle/random.js';

type Atoms = ReadonlySet<string>;

interface Axiom {
  readonly text: string;
  holds(atoms: Atoms, domain: readonly string[]): boolean;
}

interface Rule {
  readonly head?: string;
  readonly positive: readonly string[];
  readonly negative: readonly string[];
  readonly apart?: boolean;
}

export interface Sample {
  readonly axioms: readonly Axiom[];
  readonly rules: readonly Rule[];
  /** With the bounded class U, of up to two objects. Otherwise with the property r. */
  readonly unnamed: boolean;
}

export const OUTPUT = ['P', 'Q'];
export const OPEN = ['A', 'U', 'r', 'has', 'storm'];
const NAMES = ['a', 'b'];

const isAmong = (keys: readonly string[], atom: string): boolean =>
  keys.includes(atom.split('(')[0]);

export function sampleOf(random: Random): Sample {
  const unnamed = random.chance(0.5);
  const choice = (yes: string, no: string, guard: string): Rule[] => [
    { head: `${yes}(?x)`, positive: [`${guard}(?x)`], negative: [`${no}(?x)`] },
    { head: `${no}(?x)`, positive: [`${guard}(?x)`], negative: [`${yes}(?x)`] },
  ];
  const rules = [
    ...NAMES.map((name) => ({ head: `N(${name})`, positive: [], negative: [] })),
    ...choice('P', 'skip', 'N'),
    ...(random.chance(0.6) ? choice('R', 'S', unnamed ? 'U' : 'N') : []),
    ...random.some(1, 4, () => ruleOf(random, unnamed)),
  ];
  const axioms = random.some(0, 3, () => axiomOf(random, unnamed));
  return { axioms: unnamed ? [...axioms, limitOf(random)] : axioms, rules, unnamed };
}

function ruleOf(random: Random, unnamed: boolean): Rule {
  const variables = random.chance(0.3) ? ['?x', '?y'] : ['?x'];
  const guards = variables.map(() => (unnamed && random.chance(0.6) ? 'U' : 'N'));
  const term = (): string => random.pick(random.chance(0.2) ? NAMES : variables);
  const atom = (): string =>
    random.weighted(
      [8, () => `${random.pick(['P', 'Q', 'R', 'S', 'A', 'A', unnamed ? 'U' : 'P'])}(${term()})`],
      [unnamed ? 0 : 2, () => `r(${term()},${term()})`],
      [0.5, () => 'storm()'],
    );
  const named = [...NAMES, ...variables.filter((_, at) => guards[at] === 'N')];
  const head = random.weighted<string | undefined>(
    [3, () => undefined],
    [3, () => `${random.pick(['R', 'S'])}(${term()})`],
    [2, () => `${random.pick(OUTPUT)}(${random.pick(named)})`],
    [0.5, () => `A(${term()})`],
  );
  return {
    head,
    positive: [
      ...variables.map((name, at) => `${guards[at]}(${name})`),
      ...random.some(1, 2, atom),
    ],
    negative: random.some(0, 1, atom),
    apart: variables.length === 2 && random.chance(0.6),
  };
}

function axiomOf(random: Random, unnamed: boolean): Axiom {
  const names = ['A', 'A', 'P', 'P', 'Q', unnamed ? 'U' : 'A'];
  const [c, d, e] = [0, 1, 2].map(() => random.pick(names));
  const [name, closed] = [random.pick(NAMES), random.pick(OUTPUT)];
  const each = (
    text: string,
    test: (has: (atom: string) => boolean, x: string, all: readonly string[]) => boolean,
  ): Axiom => ({
    text,
    holds: (atoms, domain) => domain.every((x) => test((atom) => atoms.has(atom), x, domain)),
  });
  const ofClasses = [
    each(
      `SubClassOf(:${c} ObjectUnionOf(:${d} :${e}))`,
      (has, x) => !has(`${c}(${x})`) || has(`${d}(${x})`) || has(`${e}(${x})`),
    ),
    each(
      `SubClassOf(:${c} ObjectComplementOf(:${d}))`,
      (has, x) => !has(`${c}(${x})`) || !has(`${d}(${x})`),
    ),
    each(
      `SubClassOf(ObjectComplementOf(:A) :${d})`,
      (has, x) => has(`A(${x})`) || has(`${d}(${x})`),
    ),
    each(`ClassAssertion(:A :${name})`, (has) => has(`A(${name})`)),
    each(`ClassAssertion(ObjectComplementOf(:${c}) :${name})`, (has) => !has(`${c}(${name})`)),
  ];
  const ofEdges = [
    each(
      `SubClassOf(:${c} ObjectSomeValuesFrom(:r :${closed}))`,
      (has, x, all) =>
        !has(`${c}(${x})`) || all.some((y) => has(`r(${x},${y})`) && has(`${closed}(${y})`)),
    ),
    each(
      `SubClassOf(:${c} ObjectAllValuesFrom(:r :${d}))`,
      (has, x, all) =>
        !has(`${c}(${x})`) || all.every((y) => !has(`r(${x},${y})`) || has(`${d}(${y})`)),
    ),
    each('SymmetricObjectProperty(:r)', (has) => has('r(a,b)') === has('r(b,a)')),
    each(
      'TransitiveObjectProperty(:r)',
      (has, x) => !has('r(a,b)') || !has('r(b,a)') || has(`r(${x},${x})`),
    ),
  ];
  return random.pick(unnamed || random.chance(0.4) ? ofClasses : ofEdges);
}

function limitOf(random: Random): Axiom {
  const most = random.between(1, 2);
  const least = random.between(0, most);
  return {
    text: `SubClassOf(:U ObjectHasValue(ObjectInverseOf(:has) :a))
      SubClassOf(ObjectOneOf(:a) ObjectIntersectionOf(ObjectMinCardinality(${least} :has :U) ObjectMaxCardinality(${most} :has :U)))`,
    holds(atoms, domain) {
      const size = domain.filter((x) => atoms.has(`U(${x})`)).length;
      return least <= size && size <= most;
    },
  };
}

export function textOf({ axioms, rules }: Sample): { axioms: string; program: string } {
  const lines = rules.map(({ head = '', positive, negative, apart }) => {
    const body = [
      ...positive,
      ...negative.map((atom) => `not ${atom}`),
      ...(apart ? ['?x != ?y'] : []),
    ];
    return body.length > 0 ? `${head} :- ${body.join(', ')}.` : `${head}.`;
  });
  const declarations = [
    ...['A', 'U', 'P', 'Q'].map((name) => `Declaration(Class(:${name}))`),
    ...['r', 'has'].map((name) => `Declaration(ObjectProperty(:${name}))`),
  ];
  return {
    axioms: [...declarations, ...axioms.map(({ text }) => text)].join('\n'),
    program: [...lines, 'wet() :- storm().'].join('\n'),
  };
}

/** Tries every plan in every model. Unnamed objects outside U can be left out of any model. */
export function answerSetsOf(sample: Sample): string[][] {
  const plans = subsets(OUTPUT.flatMap((key) => NAMES.map((name) => `${key}(${name})`)));
  const verdicts = new Map<string[], boolean>();
  for (const others of sample.unnamed ? [[], ['u'], ['u', 'v']] : [[]]) {
    const domain = [...NAMES, ...others];
    const varying = NAMES.flatMap((x) =>
      sample.unnamed ? `U(${x})` : NAMES.map((y) => `r(${x},${y})`),
    );
    for (const chosen of subsets(['storm()', ...domain.map((x) => `A(${x})`), ...varying])) {
      const world = [...chosen, ...others.map((x) => `U(${x})`)];
      const allowed = plans.filter((plan) => {
        const atoms = new Set([...world, ...plan]);
        return (
          verdicts.get(plan) !== false && sample.axioms.every((axiom) => axiom.holds(atoms, domain))
        );
      });
      if (allowed.length === 0) continue;
      const met = stableModels(groundIn(sample.rules, domain, new Set(world))).map((model) =>
        String([...model].filter((atom) => isAmong(OUTPUT, atom)).sort()),
      );
      for (const plan of allowed) verdicts.set(plan, met.includes(String(plan.toSorted())));
    }
  }
  return plans.filter((plan) => verdicts.get(plan));
}

function groundIn(rules: readonly Rule[], domain: readonly string[], world: Atoms): Rule[] {
  const isOpen = (atom: string): boolean => isAmong(OPEN, atom);
  const pairs = domain.flatMap((x) => domain.map((y) => [x, y]));
  return rules.flatMap((rule) =>
    pairs.flatMap(([x, y]): Rule[] => {
      const hasY = rule.positive.some((atom) => atom.includes('?y'));
      if (x === y ? rule.apart : !hasY) return [];
      const put = (atom: string): string => atom.replaceAll('?x', x).replaceAll('?y', y);
      const [head, positive, negative] = [
        rule.head && put(rule.head),
        rule.positive.map(put),
        rule.negative.map(put),
      ];
      if (positive.some((atom) => isOpen(atom) && !world.has(atom))) return [];
      if ([head ?? '', ...negative].some((atom) => world.has(atom))) return [];
      const rest = positive.filter((atom) => !isOpen(atom));
      return [{ head: head && isOpen(head) ? undefined : head, positive: rest, negative }];
    }),
  );
}

/** Guesses the atoms under `not`, and keeps the guesses that the reduct's least model bears out. */
function stableModels(rules: readonly Rule[]): Atoms[] {
  const heads = new Set(rules.map(({ head }) => head));
  const negated = [...new Set(rules.flatMap(({ negative }) => negative))].filter((atom) =>
    heads.has(atom),
  );
  return subsets(negated).flatMap((guess) => {
    const reduct = rules.filter(({ negative }) => !negative.some((atom) => guess.includes(atom)));
    const model = new Set<string>();
    for (let size = -1; size < model.size; ) {
      size = model.size;
      for (const { head = 'clash', positive } of reduct)
        if (positive.every((atom) => model.has(atom))) model.add(head);
    }
    const isStable = negated.every((atom) => model.has(atom) === guess.includes(atom));
    return isStable && !model.has('clash') ? [model] : [];
  });
}

function subsets(items: readonly string[]): string[][] {
  return Array.from({ length: 2 ** items.length }, (_, bits) =>
    items.filter((_item, at) => (bits >> at) & 1),
  );
}
