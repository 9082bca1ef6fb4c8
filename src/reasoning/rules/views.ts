import { type Predicate, predicate, predicateOf } from '../../logic/facts.js';
import { type Atom, atom, type Condition, type Path, type Rule } from '../../logic/rules.js';
import { type Iri, isVariable, type Term, variable } from '../../logic/terms.js';
import { X, Y } from '../normal/builder.js';
import { nameOf } from '../normal/clauses.js';
import { groupBy, memoise } from '../normal/graph.js';

const Z = variable('z');

/** A query's rules by their heads, with a view for each path that is asked for. */
export class Views {
  readonly rules: Map<Predicate, Rule[]>;

  constructor(
    rules: readonly Rule[],
    /** Binary predicates whose second argument is always a value. */
    private readonly valued: ReadonlySet<Predicate>,
  ) {
    this.rules = groupBy(rules, ({ head }) => head.map(predicateOf));
  }

  atomFor(path: Path, from: Term, to: Term): Atom {
    if (path.kind === 'inverse') return this.atomFor(path.path, to, from);
    if (path.kind !== 'step') return atom(this.viewFor(JSON.stringify(path)), from, to);
    return path.role.inverse ? atom(path.role.iri, to, from) : atom(path.role.iri, from, to);
  }

  /** Whether the body makes the term a data value. */
  isValue(term: Term, body: readonly Condition[], within: readonly Predicate[] = []): boolean {
    if (!isVariable(term)) return typeof term !== 'string';
    const is = (other: Term | undefined): boolean =>
      other !== undefined && nameOf(other) === term.name;
    return body.some((condition) => {
      if (condition.kind === 'member') return condition.class.kind === 'data' && is(condition.term);
      if (condition.kind === 'compare') {
        return (
          !['=', '!='].includes(condition.operator) && (is(condition.left) || is(condition.right))
        );
      }
      const part =
        condition.kind === 'path'
          ? this.atomFor(condition.path, condition.from, condition.to)
          : condition;
      if (part.kind !== 'atom' || within.includes(predicateOf(part))) return false;
      const key = predicateOf(part);
      if (this.valued.has(key)) return is(part.args[1]);
      return (this.rules.get(key) ?? []).some(({ head: [head], body: inner }) =>
        head.args.some(
          (arg, index) => is(part.args[index]) && this.isValue(arg, inner, [...within, key]),
        ),
      );
    });
  }

  private paths = 0;

  private readonly viewFor = memoise((text: string): Iri => {
    const name = `urn:ergoql:query:path:${this.paths++}`;
    const rules = this.bodiesOf(JSON.parse(text), name).map((body) => ({
      head: [atom(name, X, Y)],
      body,
    }));
    this.rules.set(predicate(name, 2), rules);
    return name;
  });

  private bodiesOf(path: Path, name: Iri): Condition[][] {
    const stay: Condition = { kind: 'compare', operator: '=', left: X, right: Y };
    if (path.kind === 'step') return [[this.atomFor(path, X, Y)]];
    if (path.kind === 'test') return [[atom(path.class, X), stay]];
    if ('parts' in path) {
      if (path.kind === 'choice') return path.parts.map((part) => [this.atomFor(part, X, Y)]);
      const stops = [X, ...path.parts.slice(1).map((_, index) => variable(`z${index}`)), Y];
      return [path.parts.map((part, index) => this.atomFor(part, stops[index], stops[index + 1]))];
    }
    const once = [this.atomFor(path.path, X, Y)];
    if (path.kind === 'optional') return [[stay], once];
    return [
      path.kind === 'star' ? [stay] : once,
      [this.atomFor(path.path, X, Z), atom(name, Z, Y)],
    ];
  }
}

export function predicatesIn(condition: Condition): Predicate[] {
  if (condition.kind === 'not') return predicatesIn(condition.condition);
  if (condition.kind === 'path') return predicatesAlong(condition.path);
  return condition.kind === 'atom' ? [predicate(condition.predicate, condition.args.length)] : [];
}

function predicatesAlong(path: Path): Predicate[] {
  if (path.kind === 'step') return [predicate(path.role.iri, 2)];
  if (path.kind === 'test') return [predicate(path.class, 1)];
  return 'parts' in path ? path.parts.flatMap(predicatesAlong) : predicatesAlong(path.path);
}
