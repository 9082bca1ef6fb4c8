import { type Axiom, type ClassExpression, namedClass } from '../../src/logic/axioms.js';
import { type Fact, predicate } from '../../src/logic/facts.js';
import { ANSWER, atom, type Condition, type Query, type Rule } from '../../src/logic/rules.js';
import { variable } from '../../src/logic/terms.js';
import { type Declaration, EMPTY_THEORY } from '../../src/logic/theory.js';
import { THING } from '../../src/logic/vocabulary.js';
import { OPEN_WORLD, type Semantics } from '../../src/reasoning/reasoner.js';
import type { KnowledgeBase } from './frame.js';
import type { Modality } from './oracle.js';
import { Random } from './random.js';
import {
  CLASSES,
  integers,
  LEVEL,
  NAMES,
  NS,
  RandomLogic,
  ROLES,
  SIMPLE_ROLES,
  TERNARY,
} from './random-logic.js';
import { variablesOf } from './rules.js';

export const FAMILIES = [
  'horn',
  'expressive',
  'rules',
  'paths',
  'closed',
  'circumscription',
] as const;
export type Family = (typeof FAMILIES)[number];

/**
 * What is known about the size of models.
 *
 * - `finite`: an axiom says that every object has a name.
 * - `layered`: only the axioms on `LAYERS` call for unnamed objects. Any model can be cut down to
 *   the names and one chain of witnesses for each asserted member of the first layer.
 * - `free`: nothing.
 */
export type Shape = 'finite' | 'layered' | 'free';

export interface Question extends Modality {
  readonly query: Query;
}

/** Removing any axiom, rule, fact or setting leaves a sample of the same shape. */
export interface Sample {
  readonly shape: Shape;
  readonly axioms: readonly Axiom[];
  readonly rules: readonly Rule[];
  readonly facts: readonly Fact[];
  readonly semantics: Semantics;
  readonly questions: readonly Question[];
}

const LAYERS = [`${NS}Root`, `${NS}Child`];
const VIEW = 'urn:ergoql:query:view';
const [X, Y] = [variable('x'), variable('y')];

const DECLARATIONS: Declaration[] = [
  ...CLASSES.map((iri): Declaration => ({ kind: 'class', iri })),
  ...ROLES.map((iri): Declaration => ({ kind: 'objectProperty', iri })),
];
const ALL_NAMED: Axiom = {
  kind: 'subClass',
  sub: namedClass(THING),
  sup: { kind: 'oneOf', individuals: NAMES },
};

const FOUR_LEVELS: Axiom = { kind: 'range', role: LEVEL, class: integers(0, 3) };

export function knowledgeBaseOf(sample: Sample): KnowledgeBase {
  const { shape, axioms, rules, facts, semantics } = sample;
  const hasLevels = JSON.stringify(sample).includes(LEVEL.iri);
  return {
    theory: {
      ...EMPTY_THEORY,
      declarations: DECLARATIONS,
      axioms: [
        ...(shape === 'finite' ? [ALL_NAMED] : []),
        ...(hasLevels ? [FOUR_LEVELS] : []),
        ...axioms,
      ],
      rules,
    },
    facts: [...NAMES.map((name) => ({ predicate: THING, args: [name] })), ...facts],
    semantics,
  };
}

/** With this many unnamed objects the oracle is exact. Undefined if no such number is known. */
export function enoughUnnamed(sample: Sample, { query, mode }: Question): number | undefined {
  if (sample.shape === 'finite') return 0;
  if (sample.shape === 'free' || sample.semantics.minimize.length > 0) return undefined;
  const conditions = [...sample.rules, ...query.rules].flatMap(({ body }) => body);
  const hasPaths = conditions.some(({ kind }) => kind === 'path');
  const witnesses = LAYERS.length * sample.facts.filter((f) => f.predicate === LAYERS[0]).length;
  if (mode !== 'POSSIBLE') return witnesses;
  if (hasPaths || conditions.some((c) => c.kind === 'atom' && c.predicate === VIEW))
    return undefined;
  // A match may need an object for each variable, too.
  return (
    witnesses +
    Math.max(...query.rules.map(({ body }) => variablesOf(body).length)) -
    query.variables.length
  );
}

export function randomSample(family: Family, seed: number): Sample {
  const random = new Random(seed * FAMILIES.length + FAMILIES.indexOf(family));
  const shape = random.weighted<Shape>(
    [family === 'horn' ? 0 : family === 'circumscription' ? 4 : 1.5, () => 'finite'],
    [3, () => 'layered'],
    [3, () => 'free'],
  );
  const uniqueNames = family === 'closed' || family === 'circumscription' || random.chance(0.65);
  const logic = new RandomLogic(random.between(0, 2 ** 31), {
    horn: family === 'horn' || (family !== 'expressive' && random.chance(0.5)),
    existentials: shape !== 'layered',
    counting: random.chance(family === 'circumscription' ? 0.15 : 0.5),
    nominals: random.chance(0.3),
    data: random.chance(0.2),
    blanks: family !== 'circumscription' && random.chance(0.12),
    paths: family === 'paths',
    equality: !uniqueNames,
  });
  const semantics = { ...OPEN_WORLD, uniqueNames, ...settingsOf(family, logic) };
  const layers = shape === 'layered' ? layersOf(logic) : { axioms: [], facts: [] };
  const hasRules = family === 'rules' || (family !== 'horn' && random.chance(0.15));
  const ternary = (): Fact => ({
    predicate: TERNARY,
    args: logic.some(3, 3, () => logic.pick(NAMES)),
  });
  return {
    shape,
    semantics,
    axioms: [
      ...logic.some(2, hasRules ? 4 : 6, () => logic.axiom()),
      ...layers.axioms,
      ...defaultsOf(semantics, logic),
    ],
    rules: hasRules ? logic.some(1, 3, () => logic.rule(shape === 'free')) : [],
    facts: [
      ...logic.some(3, 7, () => logic.fact()),
      ...layers.facts,
      ...logic.some(0, hasRules ? 2 : 0, ternary),
    ],
    questions: logic.some(4, 4, () => questionOf(logic, shape, semantics)),
  };
}

function settingsOf(family: Family, logic: RandomLogic): Partial<Semantics> {
  const closable = [
    ...CLASSES.map((iri) => predicate(iri, 1)),
    ...SIMPLE_ROLES.map((iri) => predicate(iri, 2)),
  ];
  if (family === 'closed')
    return { closed: [...new Set(logic.some(1, 2, () => logic.pick(closable)))] };
  if (family !== 'circumscription') return {};
  const minimize = CLASSES.slice(-logic.between(1, 3));
  return {
    minimize,
    fixed: logic.chance(0.25) ? [CLASSES[0]] : [],
    prefer: minimize
      .slice(1)
      .map((later, i) => [minimize[i], later] as const)
      .filter(() => logic.chance(0.4)),
  };
}

/** Axioms that hold unless an object is in a minimised class. */
function defaultsOf({ minimize }: Semantics, logic: RandomLogic): Axiom[] {
  return minimize.map((abnormal) => ({
    kind: 'subClass',
    sub: logic.premise(1),
    sup: { kind: 'or', operands: [logic.conclusion(1), namedClass(abnormal)] },
  }));
}

function layersOf(logic: RandomLogic): Pick<Sample, 'axioms' | 'facts'> {
  const axioms = LAYERS.map((iri, level): Axiom => {
    const operands = [
      ...LAYERS.slice(level + 1).map(namedClass),
      logic.conclusion(logic.between(0, 1)),
    ];
    const filler: ClassExpression = operands.length === 1 ? operands[0] : { kind: 'and', operands };
    return {
      kind: 'subClass',
      sub: namedClass(iri),
      sup: { kind: 'some', role: logic.role(), filler },
    };
  });
  return {
    axioms,
    facts: NAMES.slice(0, logic.between(0, 2)).map((name) => ({
      predicate: LAYERS[0],
      args: [name],
    })),
  };
}

function questionOf(logic: RandomLogic, shape: Shape, semantics: Semantics): Question {
  const mode = logic.chance(0.3) ? 'POSSIBLE' : 'CERTAIN';
  // An error under `not` would turn the oracle's refutations around, so it must be exact there.
  const exact = shape === 'finite' || (shape === 'layered' && semantics.minimize.length === 0);
  // It is not defined whether a name is possibly "not C" by being an alias of one that is.
  const mayNegate =
    exact && (mode === 'CERTAIN' || (semantics.uniqueNames && !logic.features.blanks));
  const negation = shape === 'finite' && logic.chance(0.3) ? 'PER_MODEL' : 'NOT_CERTAIN';
  const first = logic.body(3);
  const arity = logic.pick(variablesOf(first).includes('y') ? [0, 1, 1, 2] : [0, 1, 1, 1]);
  const bodies = [first, ...(arity < 2 && logic.chance(0.3) ? [logic.body(2)] : [])];
  const views = logic.chance(0.12) ? recursiveView(logic) : [];
  const not = (condition: Condition): Condition => ({ kind: 'not', condition });
  if (views.length > 0)
    first.push(mayNegate && logic.chance(0.4) ? not(atom(VIEW, X)) : atom(VIEW, X));
  const extra = logic.weighted<Condition[]>(
    [negation === 'PER_MODEL' ? 0 : 6, () => []],
    [0.7, () => [{ ...logic.atomOver(first), negated: true }]],
    [0.5, () => [{ kind: 'named', term: variable(logic.pick(variablesOf(first))) }]],
    [arity === 2 ? 1 : 0, () => [{ kind: 'compare', operator: '!=', left: X, right: Y }]],
    [mayNegate ? 1.5 : 0, () => [not(logic.atomOver(first))]],
  );
  first.push(...extra, ...(logic.features.data && logic.chance(0.6) ? logic.levelTest() : []));
  const head = [atom(ANSWER, ...[X, Y].slice(0, arity))];
  const rules = [...bodies.map((body) => ({ head, body })), ...views];
  return { query: { variables: ['x', 'y'].slice(0, arity), rules }, mode, negation };
}

function recursiveView(logic: RandomLogic): Rule[] {
  const bodies = [logic.body(2), [atom(logic.role().iri, X, Y), atom(VIEW, Y)]];
  return bodies.map((body) => ({ head: [atom(VIEW, X)], body }));
}
