import { type Axiom, type ClassExpression, namedClass, type Role } from '../../../logic/axioms.js';
import { badInput } from '../../../logic/errors.js';
import { type Predicate, partsOf, predicate, predicateOf } from '../../../logic/facts.js';
import {
  ANSWER,
  type Atom,
  atom,
  type Condition,
  type Path,
  type Query,
  type Rule,
} from '../../../logic/rules.js';
import { type Iri, isVariable, literal } from '../../../logic/terms.js';
import { THING } from '../../../logic/vocabulary.js';
import { groupBy } from '../../normal/graph.js';
import { isCrisp, weightOf } from '../graded-facts.js';
import type { Ladder } from './ladder.js';

/** No IRI has this character. */
const MARK = '|';
const NOUGHT = literal('0');

/** The predicate and level that a copy stands for; undefined for any other name. */
export function originOf(iri: Iri): { iri: Iri; level: number } | undefined {
  const [, name, level] = iri.match(/^(.*)\|(\d+)$/) ?? [];
  return name === undefined ? undefined : { iri: name, level: Number(level) };
}

/**
 * Turns fuzzy statements into crisp ones about copies of each predicate, one for each level that its
 * degree may reach (Straccia 2004). The copy for degree 1 keeps the predicate's name.
 */
export class Cutter {
  readonly levels: readonly number[];

  constructor(
    readonly ladder: Ladder,
    private readonly dataProperties: ReadonlySet<Iri>,
    /** Hears of each copy that is named. */
    private readonly onCopy?: (key: Predicate, level: number) => void,
    /** The level whose copy of `q` gives the rows. */
    private readonly asked = ladder.top,
  ) {
    this.levels = Array.from({ length: ladder.top }, (_, index) => index + 1);
  }

  name(iri: Iri, arity: number, level: number): Iri {
    this.onCopy?.(predicate(iri, arity), level);
    const plain = iri === ANSWER ? this.asked : this.ladder.top;
    return level === plain || isCrisp(predicate(iri, arity)) ? iri : `${iri}${MARK}${level}`;
  }

  /** The copy that a signed predicate's facts of this level belong to. */
  key(key: Predicate, level: number): Predicate {
    const { iri, arity, negated } = partsOf(key);
    const copy = this.name(iri, arity, negated ? this.ladder.mirror(level) : level);
    return predicate(copy, arity, negated);
  }

  /** The rows that reach the level, with only the copies of views that they need. */
  query(query: Query, asked = this.ladder.top): Query {
    const views = groupBy(query.rules, ({ head }) => head.map(predicateOf));
    const needed = new Map<string, [Predicate, number]>();
    const need = (key: Predicate, level: number): void => {
      if (views.has(key)) needed.set(`${level} ${key}`, [key, level]);
    };
    const cutter = new Cutter(this.ladder, this.dataProperties, need, asked);
    const rules: Rule[] = [];
    need(predicate(ANSWER, query.variables.length), asked);
    for (const [key, level] of needed.values())
      rules.push(...(views.get(key) ?? []).flatMap((rule) => cutter.ruleAt(rule, level)));
    return { ...query, rules };
  }

  rule(rule: Rule): Rule[] {
    const levels = rule.head.length === 0 ? [1] : this.levels;
    return levels.flatMap((level) => this.ruleAt(rule, level));
  }

  axiom(axiom: Axiom): Axiom[] {
    const { top } = this.ladder;
    switch (axiom.kind) {
      case 'datatypeDefinition':
      case 'differentIndividuals':
        return [axiom];
      case 'unsupported': {
        const copies = (iri: Iri): Iri[] => this.levels.map((level) => this.name(iri, 1, level));
        return [{ ...axiom, mentions: axiom.mentions.flatMap(copies) }];
      }
      case 'disjointUnion': {
        const { iri, classes } = axiom;
        const union: ClassExpression = { kind: 'or', operands: classes };
        return [
          ...this.axiom({ kind: 'equivalentClasses', classes: [namedClass(iri), union] }),
          ...this.axiom({ kind: 'disjointClasses', classes }),
        ];
      }
      case 'classAssertion':
      case 'reflexive':
        return [this.axiomAt(axiom, top)];
      // What is crisp or impossible follows from any degree above 0.
      case 'disjointClasses':
      case 'disjointProperties':
      case 'functional':
      case 'inverseFunctional':
      case 'irreflexive':
      case 'asymmetric':
      case 'hasKey':
        return [this.axiomAt(axiom, 1)];
      default:
        return this.levels.map((level) => this.axiomAt(axiom, level));
    }
  }

  class(expression: ClassExpression, level: number): ClassExpression {
    const mirror = this.ladder.mirror(level);
    switch (expression.kind) {
      case 'class':
        return namedClass(this.name(expression.iri, 1, level));
      case 'data':
      case 'oneOf':
        return expression;
      case 'and':
      case 'or':
        return { ...expression, operands: expression.operands.map((c) => this.class(c, level)) };
      case 'not':
        return { kind: 'not', operand: this.class(expression.operand, mirror) };
      case 'hasValue':
      case 'self':
        return { ...expression, role: this.role(expression.role, level) };
      case 'exactly': {
        const ends = (['min', 'max'] as const).map((kind) => ({ ...expression, kind }));
        return this.class({ kind: 'and', operands: ends }, level);
      }
      default: {
        const { kind, role, filler } = expression;
        return {
          ...expression,
          role: this.role(role, kind === 'all' || kind === 'max' ? mirror : level),
          filler: this.class(filler, kind === 'max' ? mirror : level),
        };
      }
    }
  }

  role(role: Role, level: number): Role {
    return { ...role, iri: this.name(role.iri, 2, level) };
  }

  /** Cuts each of the fields that axioms have in common. */
  private axiomAt(axiom: Axiom, level: number): Axiom {
    const role = (each: Role): Role => this.role(each, level);
    const cut = (each: ClassExpression): ClassExpression => this.class(each, level);
    switch (axiom.kind) {
      case 'subClass':
        return { ...axiom, sub: cut(axiom.sub), sup: cut(axiom.sup) };
      case 'subProperty':
        return { ...axiom, chain: axiom.chain.map(role), sup: role(axiom.sup) };
      case 'inverseProperties':
        return { ...axiom, first: role(axiom.first), second: role(axiom.second) };
      default:
        return {
          ...axiom,
          ...('role' in axiom && { role: role(axiom.role) }),
          ...('roles' in axiom && { roles: axiom.roles.map(role) }),
          ...('class' in axiom && { class: cut(axiom.class) }),
          ...('classes' in axiom && { classes: axiom.classes.map(cut) }),
        };
    }
  }

  private ruleAt(rule: Rule, level: number): Rule[] {
    const { head, body, grade } = rule;
    if (weightOf(rule)) return [];
    if (grade?.kind === 'degree' && this.ladder.levelOf(grade.degree) < level) return [];
    return [
      {
        head: head.map((part) => this.atom(part, level)),
        body: body.flatMap((part) => this.condition(part, level)),
        ...(grade?.kind === 'probability' && { grade }),
      },
    ];
  }

  private atom({ predicate: iri, args, negated }: Atom, level: number): Atom {
    const copy = this.name(iri, args.length, negated ? this.ladder.mirror(level) : level);
    return { ...atom(copy, ...args), ...(negated && { negated }) };
  }

  private condition(condition: Condition, level: number): Condition[] {
    switch (condition.kind) {
      case 'atom': {
        const { threshold } = condition;
        if (threshold === 0) return this.anyDegree(condition);
        const least = threshold === undefined ? level : this.ladder.levelOf(threshold);
        return [this.atom(condition, least)];
      }
      case 'member':
        return [{ ...condition, class: this.class(condition.class, level) }];
      case 'path':
        return [{ ...condition, path: this.path(condition.path, level) }];
      case 'not': {
        const inner = condition.condition;
        if (inner.kind === 'atom' && inner.threshold === 0)
          return [{ kind: 'compare', operator: '!=', left: NOUGHT, right: NOUGHT }];
        return [{ kind: 'not', condition: this.condition(inner, this.ladder.top)[0] }];
      }
      default:
        return [condition];
    }
  }

  private anyDegree({ predicate: iri, args }: Atom): Condition[] {
    if (this.dataProperties.has(iri) && args.length === 2 && isVariable(args[1]))
      throw badInput(`Every value meets the threshold 0, so ?${args[1].name} needs a greater one.`);
    return args.filter(isVariable).map((term) => atom(THING, term));
  }

  private path(path: Path, level: number): Path {
    if (path.kind === 'step') return { ...path, role: this.role(path.role, level) };
    if (path.kind === 'test') return { ...path, class: this.name(path.class, 1, level) };
    if ('parts' in path) return { ...path, parts: path.parts.map((p) => this.path(p, level)) };
    return { ...path, path: this.path(path.path, level) };
  }
}
