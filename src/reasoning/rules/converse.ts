import { type Axiom, type ClassExpression, namedClass } from '../../logic/axioms.js';
import { type Predicate, predicateOf } from '../../logic/facts.js';
import { type Atom, atom, type Condition, type Rule } from '../../logic/rules.js';
import { type Iri, isVariable, type Term, variable } from '../../logic/terms.js';
import { ANY_LITERAL, SKOLEM_NAMESPACE } from '../../logic/vocabulary.js';
import { variablesOf } from '../normal/clauses.js';
import { not, TOP } from '../normal/sequent.js';
import { assertChain, repeats, type Shortcut } from './chain.js';
import { mapCondition, onColumns, partsOf, renamed } from './conditions.js';
import { asRange } from './fold.js';
import { isAboutValues, opposite, variablesIn } from './translate.js';
import { predicatesIn, type Views } from './views.js';

/** Past this many rules, views are unfolded no further. */
const MOST_RULES = 3000;

const ANY_VALUE: ClassExpression = { kind: 'data', range: { kind: 'datatype', iri: ANY_LITERAL } };

export interface Approximation {
  /** How often a recursive view is unfolded. */
  readonly depth: number;
  /** What cannot be asserted exactly is taken as false if so, and else as true. */
  readonly strict: boolean;
  /** Whether `not` means false in the model at hand. */
  readonly perModel: boolean;
  /** All that `named` and `identified` hold for, unless there are too many to list. */
  readonly members: Readonly<Partial<Record<'named' | 'identified', readonly Iri[]>>>;
}

/** A view that is being asserted. With `once`, for one row only, so constants can be witnesses. */
interface Call {
  readonly above: readonly (readonly [view: Predicate, trigger: Iri])[];
  readonly once: boolean;
}

/**
 * The "only if" half of views (Clark 1978): axioms and rules that make a view's body true wherever
 * a fresh predicate, its trigger, is. Possible answers and negation in each model both need it.
 */
export class Converse {
  readonly axioms: Axiom[] = [];
  readonly rules: Rule[] = [];
  readonly shortcuts: Shortcut[] = [];
  /** False once something has been approximated. */
  exact = true;
  private count = 0;
  private readonly forwards = new Set<Predicate>();

  constructor(
    private readonly views: Views,
    private readonly options: Approximation,
  ) {}

  /** The trigger of a view that is asserted for one row at a time. */
  once(view: Predicate): Iri {
    return this.trigger(view, { above: [], once: true });
  }

  /** Adds the view's own rules, and those of the views that it uses. */
  forward(view: Predicate): void {
    if (this.forwards.has(view)) return;
    this.forwards.add(view);
    for (const { head, body } of this.views.rules.get(view) ?? []) {
      this.rules.push({ head, body: body.map((condition) => this.tested(condition)) });
    }
  }

  private tested(condition: Condition): Condition {
    const inner = condition.kind === 'not' ? condition.condition : condition;
    if (
      condition.kind === 'not' &&
      this.options.perModel &&
      (inner.kind === 'atom' || inner.kind === 'path')
    ) {
      const negated = this.asAtom(inner);
      const key = predicateOf({ ...negated, negated: false });
      if (!this.views.rules.has(key) || negated.negated) return this.tested(opposite(negated));
      return {
        ...negated,
        predicate: this.trigger(key, { above: [], once: false }),
        negated: true,
      };
    }
    for (const key of predicatesIn(condition)) this.forward(key);
    return condition;
  }

  private asAtom(condition: Extract<Condition, { kind: 'atom' | 'path' }>): Atom {
    return condition.kind === 'atom'
      ? condition
      : this.views.atomFor(condition.path, condition.from, condition.to);
  }

  private fresh(): Iri {
    return `urn:ergoql:query:converse:${this.count++}`;
  }

  private trigger(view: Predicate, { above, once }: Call): Iri {
    const name = this.fresh();
    const rules = this.views.rules.get(view) ?? [];
    const columns = (rules[0]?.head[0].args ?? []).map((_, index) => variable(`column ${index}`));
    const trigger = atom(name, ...columns);
    const outers = above.filter(([other]) => other === view);
    // A shortest derivation never needs a fact in order to derive that same fact.
    for (const [, outer] of once ? outers : []) this.forbid([trigger, atom(outer, ...columns)]);
    if (outers.length >= this.options.depth || this.rules.length > MOST_RULES) {
      this.approximate([trigger]);
      if (!once) this.needObjects(trigger, rules, outers.length);
      return name;
    }
    const cases = rules.length === 1 ? [trigger] : rules.map(() => atom(this.fresh(), ...columns));
    if (rules.length !== 1) this.rules.push({ head: cases, body: [trigger] });
    const call: Call = { above: [...above, [view, name]], once };
    for (const [index, rule] of rules.entries())
      this.assertBody(cases[index], onColumns(rule, columns), call);
    return name;
  }

  /** A fact that no shorter derivation gives rests on `depth` other facts of the same view. */
  private needObjects(trigger: Atom, rules: readonly Rule[], depth: number): void {
    const hasValues = rules.some(({ head, body }) =>
      head[0].args.some((arg) => this.views.isValue(arg, body)),
    );
    if (hasValues || trigger.args.length === 0) return;
    const count = Math.floor(depth ** (1 / trigger.args.length)) + 1;
    const many: ClassExpression = { kind: 'min', count, role: { iri: this.fresh() }, filler: TOP };
    this.assertMember([trigger], many, this.skolem());
  }

  private skolem(): Iri {
    return `${SKOLEM_NAMESPACE}witness-${this.count++}`;
  }

  private assertBody(trigger: Atom, whole: readonly Condition[], call: Call): void {
    const known = variablesOf([trigger]);
    const body = [...whole, ...this.rootedByNot(whole, known)];
    for (const part of partsOf(body, known)) {
      const names = variablesIn(part);
      const anchors = call.once ? [] : names.filter((name) => known.has(name)).map(variable);
      const witnesses = names.filter((name) => !known.has(name));
      if (
        witnesses.length > 0 &&
        (anchors.length > 1 || anchors.some((a) => this.views.isValue(a, body)))
      ) {
        this.approximate([trigger]);
        continue;
      }
      const { links, constants } = this.witness(trigger, anchors[0], witnesses, body);
      for (const condition of part.map((c) => renamed(c, constants))) {
        const used = links.filter((link) =>
          variablesIn([condition]).some(
            (name) => variablesOf([link]).has(name) && !known.has(name),
          ),
        );
        this.assert([trigger, ...used], condition, call, body);
      }
    }
  }

  /** By default the variables under `not` range over individuals only. */
  private rootedByNot(body: readonly Condition[], known: ReadonlySet<string>): Condition[] {
    const negated = this.options.perModel
      ? []
      : variablesIn(body.filter(({ kind }) => kind === 'not'));
    const terms = negated.filter((name) => !known.has(name)).map(variable);
    return terms
      .filter((term) => !this.views.isValue(term, body))
      .map((term) => ({ kind: 'identified', term }));
  }

  /** A witness is a Skolem constant, or the neighbour of its anchor by a role of its own. */
  private witness(
    trigger: Atom,
    anchor: Term | undefined,
    names: readonly string[],
    body: readonly Condition[],
  ): { links: Atom[]; constants: Map<string, Term> } {
    const links: Atom[] = [];
    const constants = new Map<string, Term>();
    for (const name of names) {
      const data = this.views.isValue(variable(name), body);
      if (!anchor && !data) {
        constants.set(name, this.skolem());
        continue;
      }
      const [from, role] = [anchor ?? this.skolem(), { iri: this.fresh(), data }];
      this.assertMember([trigger], { kind: 'some', role, filler: data ? ANY_VALUE : TOP }, from);
      links.push(atom(role.iri, from, variable(name)));
    }
    return { links, constants };
  }

  private assert(
    context: readonly Atom[],
    condition: Condition,
    call: Call,
    body: readonly Condition[],
  ): void {
    switch (condition.kind) {
      case 'atom':
        this.assertAtom(context, condition, call);
        break;
      case 'path':
        this.assertPath(context, condition, call, body);
        break;
      case 'member':
        this.assertMember(context, condition.class, condition.term);
        break;
      case 'compare':
        this.assertComparison(context, condition);
        break;
      case 'named':
      case 'identified': {
        const individuals = this.options.members[condition.kind];
        if (individuals) this.assertMember(context, { kind: 'oneOf', individuals }, condition.term);
        else if (call.once && call.above.length === 1 && isVariable(condition.term))
          this.forbid([...context, { kind: 'not', condition }]);
        else this.approximate(context);
        break;
      }
      case 'not': {
        const inner = condition.condition;
        const hasValues = variablesIn([inner]).some((name) =>
          this.views.isValue(variable(name), body),
        );
        if (this.options.perModel || isAboutValues(inner))
          this.forbid([...context, this.tested(inner)]);
        else if (hasValues) this.approximate(context);
        else this.forbidCertain(context, condition);
        break;
      }
      default:
        this.approximate(context);
    }
  }

  /** Forbids that the condition fails, as decided for individuals and not for witnesses' names. */
  private forbidCertain(context: readonly Atom[], condition: Condition): void {
    const equalities: Condition[] = [];
    const general = mapCondition(condition, (term) => {
      if (typeof term !== 'string' || !term.startsWith(`${SKOLEM_NAMESPACE}witness-`)) return term;
      const marker = this.fresh();
      this.rules.push({ head: [atom(marker, term)], body: [] });
      equalities.push(atom(marker, variable(marker)));
      return variable(marker);
    });
    this.forbid([...context, ...equalities, { kind: 'not', condition: this.tested(general) }]);
  }

  private assertPath(
    context: readonly Atom[],
    condition: Extract<Condition, { kind: 'path' }>,
    call: Call,
    body: readonly Condition[],
  ): void {
    const hasValues = [condition.from, condition.to].some((end) => this.views.isValue(end, body));
    if (!call.once || hasValues || !repeats(condition.path)) {
      this.assertAtom(context, this.asAtom(condition), call);
      return;
    }
    assertChain(context, condition, this.options.depth, {
      rules: this.rules,
      shortcuts: this.shortcuts,
      fresh: () => this.fresh(),
      skolem: () => this.skolem(),
      assertAtom: (when, fact) => this.assertAtom(when, fact, call),
      overflow: (when) => this.approximate(when),
    });
  }

  private assertAtom(context: readonly Atom[], fact: Atom, call: Call): void {
    if (fact.negated) {
      this.forbid([...context, this.tested(opposite(fact))]);
      return;
    }
    const key = predicateOf(fact);
    const name = this.views.rules.has(key) ? this.trigger(key, call) : fact.predicate;
    this.rules.push({ head: [atom(name, ...fact.args)], body: context });
  }

  private assertMember(context: readonly Atom[], expression: ClassExpression, term: Term): void {
    if (expression.kind === 'data') {
      this.forbid([...context, { kind: 'member', class: not(expression), term }]);
      return;
    }
    const name = this.fresh();
    this.axioms.push({ kind: 'subClass', sub: namedClass(name), sup: expression });
    this.rules.push({ head: [atom(name, term)], body: context });
  }

  private assertComparison(
    context: readonly Atom[],
    comparison: Extract<Condition, { kind: 'compare' }>,
  ): void {
    const { operator } = comparison;
    if (operator === '=' || operator === '!=') {
      this.forbid([...context, { ...comparison, operator: operator === '=' ? '!=' : '=' }]);
      return;
    }
    const test = asRange(comparison, variablesOf([comparison]));
    if (test.kind === 'inRange')
      this.assertMember(context, { kind: 'data', range: test.range }, test.term);
    else this.approximate(context);
  }

  private approximate(context: readonly Atom[]): void {
    this.exact = false;
    if (this.options.strict) this.forbid(context);
  }

  private forbid(body: readonly Condition[]): void {
    this.rules.push({ head: [], body });
  }
}
