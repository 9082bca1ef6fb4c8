import { predicateOf } from '../../../logic/facts.js';
import { filled, isPlaceholder } from '../../../logic/placeholders.js';
import { byIdentity, Recent } from '../../../logic/recent.js';
import { type Along, type Group, mapAlong } from '../../../logic/selection.js';
import type { Iri } from '../../../logic/terms.js';
import type { Retrieval } from '../../retrieval.js';
import type { Errand } from '../../store.js';
import { type Catalog, MISORDERED } from '../catalog.js';
import type { Run } from '../connection.js';
import { Inexact } from '../forms.js';
import { shapeOf } from '../group-cache.js';
import type { Layout } from '../layout.js';
import type { Drift } from '../snapshot.js';
import { analyse, isEmpty } from './analysis.js';
import { named } from './bindings.js';
import { Blanks, type Inputs } from './blanks.js';
import { BranchWriter } from './branches.js';
import { Estimator } from './estimates.js';
import { isDirect, type Lowered, leavesIn, smallestLabel } from './goals.js';
import { Matcher } from './matcher.js';
import { type Scan, scanFor } from './scans.js';
import { isWhole } from './sorting.js';
import {
  emptyGroups,
  type Outline,
  type Statement,
  StatementWriter,
  type Template,
} from './statement.js';

const MOST_PREPARED = 1000;
/** Past this many patterns, a branch is left to a statement that other requests can share. */
const MOST_PATTERNS_ALONG = 48;

/** Serves all errands of one shape. */
export interface Prepared {
  readonly hasClosure: boolean;
  /** Throws `Inexact` if Cypher cannot take these inputs. */
  execute(run: Run, inputs: Inputs): Promise<Answer | undefined>;
  isChangedBy(drift: Drift): boolean;
}

export interface Answer {
  readonly statements: readonly string[];
  /** To be called only if no newer write has spoiled the rows. */
  read(withAlong: boolean): Group[];
}

/** Turns errands into statements over the graph at one revision. */
export class Preparer {
  readonly #prepared = new Recent<Prepared | false>(MOST_PREPARED);
  readonly #analyse = byIdentity((retrieval: Retrieval) => analyse(retrieval, this.catalog));
  readonly #estimator: Estimator;

  constructor(
    private readonly catalog: Catalog,
    private readonly layout: Layout,
  ) {
    this.#estimator = new Estimator(catalog, layout);
  }

  /** Undefined if Cypher cannot give exactly the errand's rows, values and order. */
  prepare(errand: Errand): Prepared | undefined {
    if (this.#wouldMisorder(errand)) return undefined;
    if (errand.given?.some((term) => typeof term !== 'string')) return undefined;
    const given = errand.given && (errand.given.length === 1 ? 'one' : 'many');
    const cursor = errand.after && (errand.after.keys[0] === null ? 'missing key' : 'key');
    const make = (): Prepared | false =>
      ifExact(() => this.#make(errand, { given, cursor })) ?? false;
    return this.#prepared.get(`${shapeOf(errand)} ${given} ${cursor}`, make) || undefined;
  }

  #wouldMisorder(errand: Errand): boolean {
    const { after, limit } = errand;
    if (limit === 0 || isWhole(errand, after !== undefined)) return false;
    const isOdd = (term: unknown): boolean => typeof term === 'string' && MISORDERED.test(term);
    return this.catalog.profile.hasMisorderedIris || (after?.row ?? []).some(isOdd);
  }

  /** A branch runs again for each path to its owner, so a join or a closure does not come along. */
  #branches(along: Along<Retrieval>): Along<Lowered> {
    let patterns = 0;
    return mapAlong(along, (retrieval) =>
      ifExact(() => {
        const rows = this.#analyse(retrieval);
        const size = rows.goal.kind === 'value' ? 0 : leavesIn(rows.goal).length;
        const isCostly = !isDirect(rows.goal) || patterns + size > MOST_PATTERNS_ALONG;
        if (isCostly || rows.needed.length > 0) return undefined;
        // A trial, which throws if the branch cannot be written.
        const writer = new BranchWriter(this.#matcher({}), this.layout);
        writer.fieldsOf([{ rows, along: [] }], named('subject'));
        patterns += size;
        return rows;
      }),
    );
  }

  #make(errand: Errand, kinds: Pick<Outline, 'given' | 'cursor'>): Prepared {
    const { limit, count, descending, backward } = errand;
    const rows = this.#analyse(errand.rows);
    const order = (errand.order ?? []).map((key) => ({
      ...key,
      values: this.#analyse(key.values),
    }));
    const along = this.#branches(errand.along ?? []);
    const label = kinds.given ? undefined : smallestLabel(rows.goal);
    const size = label?.count ?? this.catalog.profile.individuals;
    const mostRows = Math.min(limit ?? size, size);
    const outline = { ...kinds, rows, order, along, limit, mostRows, count, descending, backward };
    const answer = this.#answerer(outline);
    const parts = [rows, ...order.map(({ values }) => values)];
    const needed = [...new Set(parts.flatMap((part) => part.needed))];
    let areNodes = needed.length === 0;
    return {
      hasClosure: parts.some((part) => part.hasClosure),
      execute: async (run, inputs) => {
        if (!areNodes) {
          const iris = needed.map((iri) => filled(iri, inputs.args ?? []));
          if (!(await areAllNodes(iris, run, this.layout))) return undefined;
          areNodes = !needed.some(isPlaceholder);
        }
        return answer(run, inputs);
      },
      isChangedBy({ facts, individuals }) {
        if (individuals.size > 0 && parts.some((part) => part.listsIndividuals)) return true;
        const touched = [...facts.values()].map(({ fact }) => predicateOf(fact));
        return parts.some(({ predicates }) => touched.some((key) => predicates.has(key)));
      },
    };
  }

  /** A second statement stands by for a page that a scan cannot fill. */
  #answerer(outline: Outline): (run: Run, inputs: Inputs) => Promise<Answer> {
    if (isEmpty(outline.rows)) {
      return async (_, { given }) => ({
        statements: [],
        read: () => emptyGroups(given?.length ?? 1, outline.count),
      });
    }
    const scan = scanFor(outline, this.catalog, this.layout, this.#estimator);
    const ways = (scan?.mustFill ? [scan, undefined] : [scan]).map((each) =>
      this.#statementFor(outline, each),
    );
    return async (run, inputs) => {
      const statements: string[] = [];
      for (;;) {
        const { text, values, read } = ways[statements.length](inputs);
        const records = await run(text, values);
        const isLast = statements.push(text) === ways.length;
        if (isLast || (records[0][2] as unknown[]).length === outline.limit)
          return { statements, read: (withAlong) => read(records, withAlong) };
      }
    };
  }

  /** Writes a statement only for inputs that the last one does not fit. */
  #statementFor(outline: Outline, scan: Scan | undefined): (inputs: Inputs) => Statement {
    let template: Template | undefined;
    return (inputs) => {
      const known = template?.(inputs);
      if (known) return known;
      const matcher = this.#matcher(inputs);
      template = new StatementWriter(outline, matcher, this.layout).write(
        scan?.candidates(matcher),
      );
      return template(inputs) as Statement;
    };
  }

  #matcher(inputs: Inputs): Matcher {
    return new Matcher(this.catalog, this.layout, this.#estimator, new Blanks(inputs));
  }
}

function ifExact<Value>(make: () => Value): Value | undefined {
  try {
    return make();
  } catch (error) {
    if (error instanceof Inexact) return undefined;
    throw error;
  }
}

async function areAllNodes(iris: readonly Iri[], run: Run, layout: Layout): Promise<boolean> {
  const text = `UNWIND $iris AS iri ${layout.seek('x', 'iri')} RETURN count(*)`;
  return Number((await run<[bigint]>(text, { iris }))[0][0]) === iris.length;
}
