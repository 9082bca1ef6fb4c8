import type { Predicate } from '../../logic/facts.js';
import { type Bound, OBJECT } from '../normal/clauses.js';
import { memoise, pushTo } from '../normal/graph.js';
import { type CodedClause, type CodedForm, eachRow, type Model } from '../search/problem.js';

/** What a finite model can do without, and what it can have more of. */
export interface Template {
  /** Unnamed objects that are needed as witnesses, or that cannot be copied. */
  readonly needed: ReadonlySet<number>;
  /** Unnamed objects that can be copied, with all their edges, any number of times. */
  readonly copyable: ReadonlySet<number>;
}

/** `unnamed` lists the skolems that stand for the model's unnamed objects. */
export function templateOf(form: CodedForm, model: Model, unnamed: readonly number[]): Template {
  const view = new ModelView(model);
  const codes = new Map(unnamed.map((code) => [model.aliases.get(code) ?? code, code]));
  const kept = new Set([...model.objects].filter((object) => !codes.has(object)));
  const bounds = form.atLeast.filter(({ data }) => !data);
  const lacking = (object: number): number[] =>
    bounds.flatMap((bound) => {
      const witnesses = view.neighbours(object, bound);
      const others = witnesses.filter((other) => other !== object && !kept.has(other));
      return others.slice(0, Math.max(0, bound.count - witnesses.length + others.length));
    });
  const keep = (object: number): void => {
    const pending = [object];
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      kept.add(next);
      for (let [other] = lacking(next); other !== undefined; [other] = lacking(next)) {
        kept.add(other);
        pending.push(other);
      }
    }
  };
  const copyable = new Set([...codes.keys()].filter((object) => canCopy(form, view, object)));
  for (const object of [...kept]) keep(object);
  for (const object of codes.keys()) {
    if (!copyable.has(object) || lacking(object).length > 0) keep(object);
  }
  const among = (objects: ReadonlySet<number>): Set<number> =>
    new Set([...codes].filter(([object]) => objects.has(object)).map(([, code]) => code));
  return { needed: among(kept), copyable: among(copyable) };
}

/** Only counting and equality can tell an object from its copy. */
function canCopy({ atMost, clauses }: CodedForm, view: ModelView, object: number): boolean {
  const isCounted = (bound: Bound): boolean =>
    view.objects.some((centre) => view.neighbours(centre, bound).includes(object));
  const fits = ({ body }: CodedClause, variable: number): boolean =>
    variable < 0 &&
    body.every((part) => {
      const position = part.args.indexOf(variable);
      if (position < 0) return true;
      if (part.kind === 'atom') return view.occurs(part.predicate, position, object);
      return part.kind !== 'named' && part.kind !== 'individual';
    });
  const isCompared = (clause: CodedClause): boolean =>
    [...clause.body, ...clause.head].some(
      (part) =>
        (part.kind === 'same' || (part.kind === 'compare' && part.operator === '!=')) &&
        part.args.every((term) => fits(clause, term)),
    );
  return !atMost.some(isCounted) && !clauses.some(isCompared);
}

class ModelView {
  readonly objects: readonly number[];
  private readonly columns = memoise((key: Predicate) => {
    const rows = this.model.facts.get(key);
    const columns = Array.from({ length: rows?.arity ?? 0 }, () => new Map<number, number[]>());
    for (const row of rows ? eachRow(rows) : []) {
      for (const [at, code] of row.entries()) pushTo(columns[at], code, row[row.length - 1 - at]);
    }
    return columns;
  });

  constructor(private readonly model: Model) {
    this.objects = [...model.objects];
  }

  occurs(key: Predicate, position: number, object: number): boolean {
    return key === OBJECT || this.columns(key)[position]?.has(object) === true;
  }

  /** Those that the bound counts, if it applies to the object. */
  neighbours(object: number, { when, edge, filler }: Bound): number[] {
    if (!this.occurs(when, 0, object)) return [];
    const all = this.columns(edge.predicate)[Number(edge.inverse)]?.get(object) ?? [];
    return all.filter((other) => this.occurs(filler, 0, other));
  }
}
