import { type ClassExpression, type DataRange, namedClass, type Role } from '../../logic/axioms.js';
import { type Predicate, partsOf, predicate } from '../../logic/facts.js';
import type { Constant, Iri, Term } from '../../logic/terms.js';
import { TOP_OBJECT_PROPERTY } from '../../logic/vocabulary.js';
import { backwards } from './automaton.js';
import { type Builder, bound, X, Y } from './builder.js';
import {
  along,
  type Clause,
  type Conclusion,
  type Edge,
  holdsOf,
  OBJECT,
  type PremiseOrWalk,
} from './clauses.js';
import { edgeFor, type Roles } from './roles.js';
import { flatten, isTop, type Sequent, TOP } from './sequent.js';

type Restriction = Extract<ClassExpression, { filler: ClassExpression }>;

/**
 * Turns class inclusions into clauses about one object or one edge. A subexpression is named in
 * the direction that is needed only (Plaisted and Greenbaum 1986).
 */
export class Classes {
  /** Roles that chains imply, used where only their edges are looked at. */
  readonly needEdges = new Map<Predicate, Edge>();

  constructor(
    private readonly out: Builder,
    private readonly roles: Roles,
    private readonly datatypes: ReadonlyMap<Iri, DataRange>,
  ) {}

  include(left: readonly ClassExpression[], right: readonly ClassExpression[]): void {
    const sequent = flatten({ left, right });
    if (!sequent) return;
    const [onlyLeft, onlyRight] = [sole(sequent.left), sole(sequent.right)];
    if (onlyRight?.kind === 'and') {
      for (const operand of onlyRight.operands) this.include(sequent.left, [operand]);
    } else if (onlyRight && 'filler' in onlyRight) {
      this.restrict(this.sufficient({ kind: 'and', operands: sequent.left }), onlyRight);
    } else if (onlyLeft?.kind === 'or') {
      for (const operand of onlyLeft.operands) this.include([operand], sequent.right);
    } else if (onlyLeft?.kind === 'hasValue') {
      const { role, value } = onlyLeft;
      this.include([{ kind: 'some', role, filler: only(value) }], sequent.right);
    } else if (onlyLeft?.kind === 'some') {
      this.detect(
        onlyLeft,
        sequent.right.flatMap((part) => this.conclusions(part, X)),
      );
    } else {
      const { body, head } = this.clauseAt(X, sequent);
      this.out.add(bound(body), ...head);
    }
  }

  /** A predicate that holds for all members. */
  sufficient(expression: ClassExpression): Predicate {
    if (expression.kind === 'class') return predicate(expression.iri, 1);
    if (expression.kind === 'and' && expression.operands.length < 2) {
      return this.sufficient(expression.operands[0] ?? TOP);
    }
    return this.out.define(['if', expression], 1, (name) => {
      if (expression.kind !== 'oneOf') this.include([expression], [classFor(name)]);
      else for (const member of expression.individuals) this.out.add([], holdsOf(name, member));
    });
  }

  /** A predicate that holds for members only. */
  necessary(expression: ClassExpression): Predicate {
    if (expression.kind === 'class') return predicate(expression.iri, 1);
    return this.out.define(['only if', expression], 1, (name) =>
      this.include([classFor(name)], [expression]),
    );
  }

  premise(expression: ClassExpression, term: Term): PremiseOrWalk {
    if (expression.kind === 'self') return along(this.simple(expression.role), term, term);
    if (expression.kind !== 'data') return holdsOf(this.sufficient(expression), term);
    return { kind: 'inRange', range: this.expand(expression.range), term };
  }

  /** The role's edge, where chains are not to be followed. */
  simple(role: Role): Edge {
    const edge = edgeFor(role);
    if (!this.roles.isSimple(edge) || role.iri === TOP_OBJECT_PROPERTY) {
      this.needEdges.set(edge.predicate, edge);
    }
    return edge;
  }

  private conclusions(expression: ClassExpression, term: Term): Conclusion[] {
    switch (expression.kind) {
      case 'oneOf':
        return expression.individuals.map((right) => ({ kind: 'same', left: term, right }));
      case 'hasValue':
        return [along(edgeFor(expression.role), term, expression.value)];
      case 'self':
        return [along(edgeFor(expression.role), term, term)];
      case 'data':
        return [{ kind: 'inRange', range: this.expand(expression.range), term }];
      default:
        return [holdsOf(this.necessary(expression), term)];
    }
  }

  private clauseAt(term: Term, { left, right }: Sequent): Clause<PremiseOrWalk> {
    return {
      body: left.map((part) => this.premise(part, term)),
      head: right.flatMap((part) => this.conclusions(part, term)),
    };
  }

  /** Adds: `body`, and the sequent's left on Y, give `head`, or the sequent's right on Y. */
  private acrossEdge(body: PremiseOrWalk[], there: Sequent, head: Conclusion[]): void {
    const sequent = flatten(there);
    if (!sequent) return;
    const far = this.clauseAt(Y, sequent);
    this.out.add([...body, ...far.body], ...head, ...far.head);
  }

  private detect({ role, filler }: Restriction, head: Conclusion[]): void {
    const edge = edgeFor(role);
    if (role.iri === TOP_OBJECT_PROPERTY) {
      this.out.add([holdsOf(OBJECT, X), holdsOf(this.inhabited(this.sufficient(filler)))], ...head);
    } else if (this.roles.isSimple(edge)) {
      this.acrossEdge([along(edge, X, Y)], { left: [filler], right: [] }, head);
    } else {
      const source = members(this.sufficient(filler));
      const starts = this.out.ends(backwards(this.roles.automaton(edge)), source);
      this.out.add([holdsOf(starts, X)], ...head);
    }
  }

  private restrict(when: Predicate, restriction: Restriction): void {
    const { kind, role, filler } = restriction;
    const count = 'count' in restriction ? restriction.count : 1;
    const data = role.data === true;
    if (kind === 'all') this.forAll(when, restriction);
    else if (kind === 'max') {
      const edge = this.simple(role);
      this.out.atMost.push({ when, count, edge, filler: this.counted(edge, filler), data });
    } else if (kind === 'some' && filler.kind === 'oneOf' && filler.individuals.length === 1) {
      this.out.add([holdsOf(when, X)], along(edgeFor(role), X, filler.individuals[0]));
    } else {
      const edge = edgeFor(role);
      this.out.atLeast.push({ when, count, edge, filler: this.necessary(filler), data });
    }
  }

  private forAll(when: Predicate, { role, filler }: Restriction): void {
    const edge = edgeFor(role);
    if (role.iri === TOP_OBJECT_PROPERTY) {
      const body = [holdsOf(this.inhabited(when)), holdsOf(OBJECT, Y)];
      this.acrossEdge(body, { left: [], right: [filler] }, []);
    } else if (this.roles.isSimple(edge)) {
      this.acrossEdge([...members(when), along(edge, X, Y)], { left: [], right: [filler] }, []);
    } else {
      const reached = this.out.ends(this.roles.automaton(edge), members(when));
      this.include([classFor(reached)], [filler]);
    }
  }

  private counted(edge: Edge, filler: ClassExpression): Predicate {
    if (filler.kind === 'class') return predicate(filler.iri, 1);
    return this.out.define(['counted', edge, filler], 1, (name) => {
      const left = isTop(filler) ? [] : [filler];
      this.acrossEdge([along(edge, X, Y)], { left, right: [] }, [holdsOf(name, Y)]);
    });
  }

  private inhabited(members: Predicate): Predicate {
    return this.out.define(['inhabited', members], 0, (name) =>
      this.out.add([holdsOf(members, X)], holdsOf(name)),
    );
  }

  private expand(range: DataRange, within: readonly Iri[] = []): DataRange {
    if (range.kind === 'not') return { ...range, operand: this.expand(range.operand, within) };
    if ('operands' in range) {
      return { ...range, operands: range.operands.map((part) => this.expand(part, within)) };
    }
    if (range.kind !== 'datatype' || within.includes(range.iri)) return range;
    const definition = this.datatypes.get(range.iri);
    return definition ? this.expand(definition, [...within, range.iri]) : range;
  }
}

export function classFor(key: Predicate): ClassExpression {
  return namedClass(partsOf(key).iri);
}

/** The class, or data range, with this one member. */
export function only(value: Constant): ClassExpression {
  if (typeof value === 'string') return { kind: 'oneOf', individuals: [value] };
  return { kind: 'data', range: { kind: 'oneOf', values: [value] } };
}

function members(key: Predicate): PremiseOrWalk[] {
  return key === OBJECT ? [] : [holdsOf(key, X)];
}

function sole<Item>(items: readonly Item[]): Item | undefined {
  return items.length === 1 ? items[0] : undefined;
}
