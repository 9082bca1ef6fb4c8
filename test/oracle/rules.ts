import { type Predicate, predicateOf } from '../../src/logic/facts.js';
import type { Atom, Comparison, Condition, Path, Rule } from '../../src/logic/rules.js';
import { termsOf } from '../../src/logic/signature.js';
import { isVariable, type Term } from '../../src/logic/terms.js';
import { holds } from '../../src/logic/values.js';
import { member } from './axioms.js';
import { BeyondOracle, FALSE, type Formula, truth } from './circuit.js';
import type { Element, Frame } from './frame.js';

export type Binding = ReadonlyMap<string, Element>;
/** A formula for each tuple that may be in a relation, by the tuple's elements joined by commas. */
type Relation = ReadonlyMap<string, Formula>;
/** What `not` means, if not falsity in the model at hand. */
export type Negation = (condition: Condition, binding: Binding) => Formula;

export function variablesOf(conditions: readonly Condition[]): string[] {
  return [
    ...new Set(
      conditions
        .flatMap(termsOf)
        .filter(isVariable)
        .map(({ name }) => name),
    ),
  ];
}

/** Grounds rules over a frame. The predicates that `views` define are their least fixpoint. */
export class Evaluator {
  private readonly relations = new Map<Predicate, Relation>();
  private readonly paths = new Map<Path, Formula[][]>();

  constructor(
    private readonly frame: Frame,
    private readonly views: readonly Rule[],
    private readonly negation?: Negation,
  ) {}

  /** That the rule holds as an implication. */
  satisfies({ head, body }: Rule): Formula {
    const { frame } = this;
    const instances = this.matches(body, variablesOf([...body, ...head])).map(([binding, match]) =>
      frame.implies(match, frame.or(head.map((atom) => this.holds(atom, binding)))),
    );
    return frame.and(instances);
  }

  holds(condition: Condition, binding: Binding = new Map()): Formula {
    const { frame } = this;
    const args = termsOf(condition).map((term) => this.elementOf(term, binding));
    switch (condition.kind) {
      case 'atom':
        return this.atom(condition, args);
      case 'member':
        return member(frame, condition.class, args[0]);
      case 'compare':
        return truth(this.compare(condition, args[0], args[1]));
      case 'path':
        return this.path(condition.path)[args[0]][args[1]];
      case 'named':
        return truth(frame.isNamed(args[0]));
      case 'identified':
        return truth(frame.isObject(args[0]) && frame.constantsOf(args[0]).length > 0);
      case 'not':
        return (
          this.negation?.(condition.condition, binding) ?? -this.holds(condition.condition, binding)
        );
      case 'builtin':
        throw new BeyondOracle('a built-in');
    }
  }

  private elementOf(term: Term, binding: Binding): Element {
    return isVariable(term) ? (binding.get(term.name) as Element) : this.frame.elementOf(term);
  }

  /** Each assignment under which the body may hold, with the formula for that. */
  private matches(body: readonly Condition[], variables: readonly string[]): [Binding, Formula][] {
    let partial: [Binding, Formula][] = [[new Map(), truth(true)]];
    for (let bound = 0; ; bound++) {
      const ready = body.filter(
        (condition) =>
          Math.max(0, ...variablesOf([condition]).map((name) => variables.indexOf(name) + 1)) ===
          bound,
      );
      partial = partial
        .map(([binding, formula]): [Binding, Formula] => [
          binding,
          this.frame.and([formula, ...ready.map((c) => this.holds(c, binding))]),
        ])
        .filter(([, formula]) => formula !== FALSE);
      if (bound === variables.length) return partial;
      if (partial.length > 20_000) throw new BeyondOracle('too many assignments');
      partial = partial.flatMap(([binding, formula]) =>
        this.frame.elements.map((x): [Binding, Formula] => [
          new Map(binding).set(variables[bound], x),
          formula,
        ]),
      );
    }
  }

  private atom(atom: Atom, args: Element[]): Formula {
    const key = predicateOf({ ...atom, negated: false });
    if (this.rulesFor(key).length > 0) {
      const formula = this.relation(key).get(args.join()) ?? FALSE;
      return atom.negated ? -formula : formula;
    }
    if (!this.frame.isWellSorted(atom.predicate, args)) return FALSE;
    return (atom.negated ? -1 : 1) * this.frame.atom(atom.predicate, ...args);
  }

  private compare({ operator }: Comparison, x: Element, y: Element): boolean {
    const [left, right] = [this.frame.literalOf(x), this.frame.literalOf(y)];
    if (left && right) return holds(operator, left, right);
    return operator === '=' ? x === y : operator === '!=' && x !== y;
  }

  private rulesFor(key: Predicate): Rule[] {
    return this.views.filter((rule) => predicateOf(rule.head[0]) === key);
  }

  /** The views that a view reads, in one step or more, other than through `not`. */
  private reads(key: Predicate): Set<Predicate> {
    const direct = (view: Predicate): Predicate[] =>
      this.rulesFor(view).flatMap(({ body }) =>
        body.filter((c) => c.kind === 'atom').map(predicateOf),
      );
    const reached = new Set(direct(key));
    for (const view of reached) for (const next of direct(view)) reached.add(next);
    return reached;
  }

  private relation(key: Predicate): Relation {
    if (!this.relations.has(key)) {
      const cycle = [...this.reads(key)].filter((other) => this.reads(other).has(key));
      for (const view of cycle) this.relations.set(view, new Map());
      // A round that changes something adds a tuple, so as many rounds as tuples are enough.
      const tuples = (): number => cycle.reduce((sum, view) => sum + this.relation(view).size, 0);
      for (let round = 0; cycle.length > 0 && round <= tuples(); round++) {
        for (const view of cycle) this.relations.set(view, this.derive(view));
      }
      if (cycle.length === 0) this.relations.set(key, this.derive(key));
    }
    return this.relations.get(key) as Relation;
  }

  private derive(key: Predicate): Relation {
    const ways = new Map<string, Formula[]>();
    for (const { head, body } of this.rulesFor(key)) {
      for (const [binding, match] of this.matches(body, variablesOf([...body, ...head]))) {
        const tuple = head[0].args.map((term) => this.elementOf(term, binding)).join();
        ways.set(tuple, [...(ways.get(tuple) ?? []), match]);
      }
    }
    return new Map([...ways].map(([tuple, matches]) => [tuple, this.frame.or(matches)]));
  }

  private path(path: Path): Formula[][] {
    const matrix = this.paths.get(path) ?? this.newPath(path);
    this.paths.set(path, matrix);
    return matrix;
  }

  private newPath(path: Path): Formula[][] {
    const { frame } = this;
    const { elements } = frame;
    const matrix = (cell: (x: Element, y: Element) => Formula): Formula[][] =>
      elements.map((x) => elements.map((y) => cell(x, y)));
    const step = (predicate: string, ...args: Element[]): Formula =>
      this.atom({ kind: 'atom', predicate, args: args.map(String) }, args);
    switch (path.kind) {
      case 'step':
        return matrix((x, y) =>
          path.role.inverse ? step(path.role.iri, y, x) : step(path.role.iri, x, y),
        );
      case 'test':
        return matrix((x, y) => (x === y ? step(path.class, x) : FALSE));
      case 'inverse':
        return matrix((x, y) => this.path(path.path)[y][x]);
      case 'choice':
        return matrix((x, y) => frame.or(path.parts.map((part) => this.path(part)[x][y])));
      case 'sequence':
        return path.parts
          .map((part) => this.path(part))
          .reduce((a, b) =>
            matrix((x, z) => frame.or(elements.map((y) => frame.and([a[x][y], b[y][z]])))),
          );
      case 'optional':
        return matrix((x, y) =>
          frame.or([truth(x === y && frame.isObject(x)), this.path(path.path)[x][y]]),
        );
      case 'star':
        return this.newPath({ kind: 'optional', path: { kind: 'plus', path: path.path } });
      case 'plus':
        // Warshall (1962).
        return elements.reduce(
          (m, y) => matrix((x, z) => frame.or([m[x][z], frame.and([m[x][y], m[y][z]])])),
          this.path(path.path),
        );
    }
  }
}
