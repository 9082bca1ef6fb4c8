import type { DataRange } from '../../src/logic/axioms.js';
import { predicateOf } from '../../src/logic/facts.js';
import { sampleValues } from '../../src/logic/ranges.js';
import { ANSWER, atom, type Condition, type Query, type Rule } from '../../src/logic/rules.js';
import { Mentions, signatureOf } from '../../src/logic/signature.js';
import {
  type Constant,
  type Iri,
  isLiteral,
  isSkolem,
  type Literal,
} from '../../src/logic/terms.js';
import { valueKey } from '../../src/logic/values.js';
import { SAME_AS } from '../../src/logic/vocabulary.js';
import type { Asking } from '../../src/reasoning/reasoner.js';
import { satisfies } from './axioms.js';
import { BeyondOracle, type Formula, truth } from './circuit.js';
import { type Domain, Frame, type KnowledgeBase, tuplesOf } from './frame.js';
import { PreferredModels } from './preference.js';
import { type Binding, Evaluator, type Negation, variablesOf } from './rules.js';

export type Modality = Pick<Asking, 'mode' | 'negation'>;

const MOST_DOMAINS = 300;

/**
 * The rows of a query, by the definitions, over all models with at most `unnamed` unnamed objects.
 * These are real models: a row that fails in one is not certain, and a row that holds in one is
 * possible. The converses need a bound on the size of models. Undefined if there is no model.
 */
export function oracleRows(
  base: KnowledgeBase,
  query: Query,
  { mode, negation }: Modality,
  unnamed: number,
): Constant[][] | undefined {
  const models = new SmallModels(base, query, negation === 'PER_MODEL');
  try {
    const domains = domainsOf(base, query, unnamed);
    for (const domain of domains) models.add(domain);
    if (!models.exist()) return undefined;
    const constants = domains[0].objects.flat();
    return tuplesOf<Constant>(
      [...constants, ...mentionedLiterals(base, query)],
      query.variables.length,
    ).filter((row) => {
      const goal = atom(ANSWER, ...row);
      return mode === 'POSSIBLE' ? models.possible(goal) : models.certain(goal);
    });
  } finally {
    models.dispose();
  }
}

interface Space {
  readonly frame: Frame;
  readonly evaluator: Evaluator;
  readonly preferred: PreferredModels;
}

class SmallModels {
  private readonly spaces: Space[] = [];
  private readonly views: Rule[];
  private readonly implications: Rule[];
  private readonly verdicts = new Map<string, boolean>();

  constructor(
    private readonly base: KnowledgeBase,
    query: Query,
    private readonly perModel: boolean,
  ) {
    const stored = new Set([
      ...signatureOf(base.theory, new Map()).predicates,
      ...base.facts.map(predicateOf),
    ]);
    const guessed = query.rules.flatMap(({ head }) =>
      head.length > 1 ? head.map(predicateOf) : [],
    );
    const isView = ({ head }: Rule): boolean =>
      head.length === 1 &&
      !head[0].negated &&
      !stored.has(predicateOf(head[0])) &&
      !guessed.includes(predicateOf(head[0]));
    this.views = query.rules.filter(isView);
    this.implications = [...base.theory.rules, ...query.rules.filter((rule) => !isView(rule))];
    if (this.implications.some(({ body }) => body.some(({ kind }) => kind === 'not'))) {
      throw new BeyondOracle('"not" outside a view');
    }
  }

  add(domain: Domain): void {
    const { theory, facts, semantics } = this.base;
    const frame = new Frame(domain, this.base);
    const notCertain: Negation = (condition, binding) => this.notCertain(frame, condition, binding);
    const evaluator = new Evaluator(frame, this.views, this.perModel ? undefined : notCertain);
    this.spaces.push({ frame, evaluator, preferred: new PreferredModels(frame, semantics) });
    for (const axiom of theory.axioms) frame.assert(satisfies(frame, axiom));
    for (const rule of this.implications) frame.assert(evaluator.satisfies(rule));
    for (const fact of facts) {
      if (
        !frame.isWellSorted(
          fact.predicate,
          fact.args.map((arg) => frame.elementOf(arg)),
        )
      ) {
        throw new BeyondOracle('a literal outside a data property');
      }
      frame.assert(evaluator.holds({ ...fact, kind: 'atom' }));
    }
  }

  exist(): boolean {
    return this.spaces.some(({ frame }) => frame.satisfiable([]));
  }

  possible(condition: Condition): boolean {
    return this.spaces.some(({ evaluator, preferred }) =>
      preferred.someMeets(evaluator.holds(condition)),
    );
  }

  certain(condition: Condition, constants: readonly (readonly [string, Constant])[] = []): boolean {
    const key = JSON.stringify([condition, constants]);
    const fails = ({ frame, evaluator, preferred }: Space): boolean => {
      const binding = new Map(constants.map(([name, value]) => [name, frame.elementOf(value)]));
      return preferred.someMeets(-evaluator.holds(condition, binding));
    };
    const verdict = this.verdicts.get(key) ?? !this.spaces.some(fails);
    this.verdicts.set(key, verdict);
    return verdict;
  }

  /** The elements have names, or are values, of which the condition is not certain. */
  private notCertain(frame: Frame, condition: Condition, binding: Binding): Formula {
    let choices: [string, Constant][][] = [[]];
    for (const name of variablesOf([condition])) {
      const constants = frame.constantsOf(binding.get(name) as number);
      choices = choices.flatMap((chosen) =>
        constants.map((c): [string, Constant][] => [...chosen, [name, c]]),
      );
    }
    return truth(choices.some((constants) => !this.certain(condition, constants)));
  }

  dispose(): void {
    for (const { frame } of this.spaces) frame.dispose();
  }
}

/** Every object inside a value of plain data that has this kind. */
function collect<Found>(data: unknown, kind: string): Found[] {
  if (typeof data !== 'object' || data === null) return [];
  const inner = Object.values(data).flatMap((part) => collect<Found>(part, kind));
  return 'kind' in data && data.kind === kind ? [data as Found, ...inner] : inner;
}

function distinct(literals: readonly Literal[]): Literal[] {
  return [
    ...new Map(literals.toReversed().map((literal) => [valueKey(literal), literal])).values(),
  ];
}

function mentionedLiterals({ theory, facts }: KnowledgeBase, query: Query): Literal[] {
  return distinct(collect([facts, theory.axioms, theory.rules, query], 'literal'));
}

function domainsOf(base: KnowledgeBase, query: Query, unnamed: number): Domain[] {
  const { theory, facts } = base;
  const mentions = new Mentions();
  for (const axiom of theory.axioms) mentions.axiom(axiom);
  for (const rule of [...theory.rules, ...query.rules]) mentions.rule(rule);
  for (const fact of facts) mentions.condition({ ...fact, kind: 'atom' });
  const dataProperties = new Set([
    ...signatureOf(theory, new Map()).dataProperties,
    ...facts.filter(({ args }) => args.length === 2 && isLiteral(args[1])).map((f) => f.predicate),
  ]);
  const mentioned = mentionedLiterals(base, query);
  const other: DataRange = { kind: 'not', operand: { kind: 'oneOf', values: mentioned } };
  const ranges = collect<{ range: DataRange }>([theory.axioms, query], 'data');
  const literals = distinct([
    ...mentioned,
    ...ranges.flatMap(({ range }) => sampleValues([range, other], 2)),
  ]);
  return partitionsOf([...mentions.individuals], mayCorefer(base))
    .flatMap((named) =>
      Array.from({ length: unnamed + 1 }, (_, n) => [...named, ...Array<Iri[]>(n).fill([])]),
    )
    .filter((objects) => objects.length > 0)
    .map((objects) => ({ objects, literals, dataProperties }));
}

function mayCorefer({ facts, semantics }: KnowledgeBase): (a: Iri, b: Iri) => boolean {
  const links = facts.filter((fact) => fact.predicate === SAME_AS && !fact.negated);
  return (a, b) => {
    const aliases = new Set<Constant>([a]);
    for (const alias of aliases) {
      for (const { args } of links)
        if (args.includes(alias)) for (const arg of args) aliases.add(arg);
    }
    return !semantics.uniqueNames || isSkolem(a) || isSkolem(b) || aliases.has(b);
  };
}

function partitionsOf(names: readonly Iri[], mayJoin: (a: Iri, b: Iri) => boolean): Iri[][][] {
  let partitions: Iri[][][] = [[]];
  for (const name of names) {
    partitions = partitions.flatMap((blocks) => [
      [...blocks, [name]],
      ...blocks.flatMap((block, i) =>
        block.every((other) => mayJoin(name, other)) ? [blocks.with(i, [...block, name])] : [],
      ),
    ]);
    if (partitions.length > MOST_DOMAINS) throw new BeyondOracle('too many ways to join names');
  }
  return partitions;
}
