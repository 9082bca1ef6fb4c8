import { type Predicate, predicateOf } from '../../../logic/facts.js';
import type { Group, Selection } from '../../../logic/selection.js';
import type { Iri } from '../../../logic/terms.js';
import { leavesOf, predicatesOf, type Retrieval, termsOf } from '../../retrieval.js';
import { type Catalog, MISORDERED } from '../catalog.js';
import type { Run } from '../connection.js';
import { Inexact } from '../forms.js';
import type { Layout } from '../layout.js';
import type { Drift } from '../snapshot.js';
import { Estimator } from './estimates.js';
import { anchored, isAnchoredWithin } from './goals.js';
import { lower } from './lower.js';
import { Matcher } from './matcher.js';
import { scanFor } from './scans.js';
import { type Lowered, type Result, type Statement, StatementWriter } from './statement.js';

export interface Prepared {
  /** The text of its statement. */
  readonly text: string;
  readonly hasClosure: boolean;
  /** Also fetches the values of the rows' individuals under some keys. */
  execute(run: Run, keys: readonly string[]): Promise<Answer | undefined>;
  isChangedBy(drift: Drift): boolean;
}

export interface Answer {
  readonly statements: readonly string[];
  /** To be called only if no newer write has spoiled the records. */
  read(): Result;
}

/** All that is known of a retrieval before it is paged. */
interface Analysed extends Lowered {
  readonly predicates: ReadonlySet<Predicate>;
  readonly hasClosure: boolean;
  readonly listsIndividuals: boolean;
  /** The individuals that must have a node for the goal to be exact. */
  readonly needed: readonly Iri[];
}

/** Turns selections into statements over the graph at one revision. */
export class Preparer {
  readonly #analysed = new WeakMap<Retrieval, Analysed>();
  readonly #estimator: Estimator;

  constructor(
    private readonly catalog: Catalog,
    private readonly layout: Layout,
  ) {
    this.#estimator = new Estimator(catalog, layout);
  }

  /** Undefined if Cypher cannot give exactly the selection's rows, values and order. */
  prepare(selection: Selection<Retrieval>): Prepared | undefined {
    const { given = [], after, limit, order = [] } = selection;
    const sorts = limit !== 0 && (limit !== undefined || after || order.length > 0);
    const isMisordered =
      this.catalog.profile.hasMisorderedIris ||
      after?.row.some((term) => typeof term === 'string' && MISORDERED.test(term));
    if ((sorts && isMisordered) || given.some((term) => typeof term !== 'string')) return undefined;
    try {
      const keys = order.map((key) => ({ ...key, values: this.#analyse(key.values) }));
      return this.#prepared({ ...selection, rows: this.#analyse(selection.rows), order: keys });
    } catch (error) {
      if (error instanceof Inexact) return undefined;
      throw error;
    }
  }

  #analyse(retrieval: Retrieval): Analysed {
    let analysed = this.#analysed.get(retrieval);
    if (!analysed) {
      const lowered = { columns: retrieval.columns, goal: lower(retrieval, this.catalog) };
      const kinds = new Set(leavesOf(retrieval.formula).map((leaf) => leaf.kind));
      const needed = neededNodes(lowered, retrieval);
      analysed = {
        ...lowered,
        needed,
        predicates: new Set(predicatesOf(retrieval.formula)),
        hasClosure: kinds.has('reach'),
        listsIndividuals: needed.length > 0 || kinds.has('individual') || kinds.has('named'),
      };
      this.#analysed.set(retrieval, analysed);
    }
    return analysed;
  }

  #prepared(selection: Selection<Analysed>): Prepared {
    const parts = [selection.rows, ...(selection.order ?? []).map((key) => key.values)];
    const needed = [...new Set(parts.flatMap((part) => part.needed))];
    const statements = isEmpty(selection.rows) ? [] : this.#statements(selection);
    return {
      text: statements[0]?.text ?? '',
      hasClosure: parts.some((part) => part.hasClosure),
      execute: async (run, keys) =>
        (await areAllNodes(needed, run, this.layout))
          ? answer(selection, statements, (each) =>
              run(each.text, { ...each.values, along: { keys } }),
            )
          : undefined,
      isChangedBy({ facts, individuals }) {
        if (individuals.size > 0 && parts.some((part) => part.listsIndividuals)) return true;
        const touched = [...facts.values()].map(({ fact }) => predicateOf(fact));
        return parts.some(({ predicates }) => touched.some((key) => predicates.has(key)));
      },
    };
  }

  /** A second one stands by for a page that the first cannot fill. */
  #statements(selection: Selection<Lowered>): Statement[] {
    const { catalog, layout } = this;
    const scan = scanFor(selection, catalog, layout, this.#estimator);
    return (scan?.mustFill ? [scan, undefined] : [scan]).map((shortcut) => {
      const matcher = new Matcher(catalog, layout, this.#estimator);
      return new StatementWriter(selection, matcher, layout).write(shortcut?.candidates(matcher));
    });
  }
}

async function answer(
  { given, limit, count }: Selection<unknown>,
  [first, second]: readonly Statement[],
  send: (statement: Statement) => Promise<unknown[][]>,
): Promise<Answer> {
  if (!first) {
    const groups = (given ?? [0]).map((): Group => ({ rows: [], ...(count && { count: 0 }) }));
    return { statements: [], read: () => ({ groups, along: [] }) };
  }
  const records = await send(first);
  if (!second || (records[0][2] as unknown[]).length === limit) {
    return { statements: [first.text], read: () => first.read(records) };
  }
  const all = await send(second);
  return { statements: [first.text, second.text], read: () => second.read(all) };
}

function isEmpty({ goal }: Lowered): boolean {
  return goal.kind === 'or' && goal.parts.length === 0;
}

/**
 * A variable ranges over nodes. Where no stored fact ties it down, that is exact only if every
 * individual that it could otherwise be has a node.
 */
function neededNodes(lowered: Lowered, { formula, individuals }: Retrieval): Iri[] {
  const tied = anchored(lowered.goal, new Set());
  const areAllTied = lowered.columns.every((name) => tied.has(name));
  if (isEmpty(lowered) || (areAllTied && isAnchoredWithin(lowered.goal))) return [];
  return [...individuals, ...termsOf(formula).filter((term) => typeof term === 'string')];
}

async function areAllNodes(iris: readonly Iri[], run: Run, layout: Layout): Promise<boolean> {
  if (iris.length === 0) return true;
  const text = `UNWIND $iris AS iri ${layout.seek('x', 'iri')} RETURN count(*)`;
  return Number((await run<[bigint]>(text, { iris }))[0][0]) === iris.length;
}
