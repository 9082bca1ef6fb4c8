import {
  type Axiom,
  type ClassExpression,
  inverseOf,
  namedClass,
  type Role,
} from '../../logic/axioms.js';
import type { Deadline } from '../../logic/deadline.js';
import { type Fact, predicate } from '../../logic/facts.js';
import { ANSWER, type Atom, atom, type Condition } from '../../logic/rules.js';
import { type Constant, type Iri, isSkolem, type Term, variable } from '../../logic/terms.js';
import { DIFFERENT_FROM, SKOLEM_NAMESPACE } from '../../logic/vocabulary.js';
import { pairsOf } from '../normal/axioms.js';
import { X, Y } from '../normal/builder.js';
import { only } from '../normal/classes.js';
import { not, TOP } from '../normal/sequent.js';
import type { KnowledgeBase } from '../plan/knowledge-base.js';
import type { Statements } from '../plan/usable.js';
import type { Verdict } from '../reasoner.js';
import { consistency, hasModel } from './consistency.js';

const SOMEONE: Iri = `${SKOLEM_NAMESPACE}someone`;
const MARKED = namedClass('urn:ergoql:query:marked');
const LINK: Iri = 'urn:ergoql:query:link';

export function satisfiable(
  base: KnowledgeBase,
  expression: ClassExpression,
  deadline: Deadline,
): Promise<Verdict> {
  return canHold(base, member(expression), deadline);
}

/** An axiom follows if no model has a counterexample to it. Assertions are asked as one query. */
export async function entails(
  base: KnowledgeBase,
  axioms: readonly Axiom[],
  facts: readonly Fact[],
  deadline: Deadline,
): Promise<Verdict> {
  const gaps: string[] = [];
  const verdicts = [
    ...assertionsIn(axioms, facts).map((body) => () => follows(base, body, deadline)),
    ...axioms.flatMap(counterexamples).map((statements) => async (): Promise<Verdict> => {
      const verdict = await canHold(base, statements, deadline);
      return { ...verdict, value: verdict.value === null ? null : !verdict.value };
    }),
  ];
  for (const decide of verdicts) {
    const verdict = await decide();
    if (verdict.value === false) return verdict;
    gaps.push(...verdict.gaps);
  }
  return { value: gaps.length > 0 ? null : true, gaps, tier: 'search' };
}

async function canHold(
  base: KnowledgeBase,
  statements: Partial<Statements>,
  deadline: Deadline,
): Promise<Verdict> {
  const plan = base.plan(statements);
  const { holds, gaps } = await hasModel(base, plan, deadline);
  const unused = holds ? plan.unused.map((each) => each.describe(base.contents.shorten)) : [];
  return { value: unused.length > 0 ? null : holds, gaps: [...gaps, ...unused], tier: 'search' };
}

async function follows(
  base: KnowledgeBase,
  body: readonly Condition[],
  deadline: Deadline,
): Promise<Verdict> {
  const plan = base.plan({ rules: [{ head: [atom(ANSWER)], body }] });
  const rows = await base.certain({ plan, predicate: predicate(ANSWER, 0) }, deadline);
  if (rows.value.size > 0) return { ...rows, value: true, gaps: [] };
  if (rows.gaps.length > 0) return { ...rows, value: null };
  const { value, gaps } = await consistency(base, deadline);
  return { ...rows, value: value === null ? null : !value, gaps };
}

/** The bodies to ask. Blank nodes are variables, so the assertions with one go together. */
function assertionsIn(axioms: readonly Axiom[], facts: readonly Fact[]): Condition[][] {
  const isBlank = (c: Constant): c is Iri => typeof c === 'string' && isSkolem(c);
  const open = (constant: Constant): Term => (isBlank(constant) ? variable(constant) : constant);
  const assertions = [
    ...facts.map((fact) => ({
      about: fact.args,
      condition: {
        ...atom(fact.predicate, ...fact.args.map(open)),
        negated: fact.negated,
      } as Condition,
    })),
    ...axioms
      .filter((axiom) => axiom.kind === 'classAssertion')
      .map((axiom) => ({
        about: [axiom.individual],
        condition: {
          kind: 'member',
          class: axiom.class,
          term: open(axiom.individual),
        } as Condition,
      })),
  ];
  const groups = [true, false].map((blank) =>
    assertions.filter(({ about }) => about.some(isBlank) === blank),
  );
  return groups
    .filter((group) => group.length > 0)
    .map((group) => group.map(({ condition }) => condition));
}

function member(...operands: ClassExpression[]): Statements {
  return {
    axioms: [{ kind: 'classAssertion', class: { kind: 'and', operands }, individual: SOMEONE }],
    rules: [],
  };
}

function some(role: Role, filler: ClassExpression = MARKED): ClassExpression {
  return { kind: 'some', role, filler };
}

function edge(role: Role, from: Term, to: Term): Atom {
  return role.inverse ? atom(role.iri, to, from) : atom(role.iri, from, to);
}

function escapes(chain: readonly Role[], sup: Role): Statements {
  return member(
    chain.reduceRight<ClassExpression>((filler, role) => some(role, filler), MARKED),
    not(some(sup)),
  );
}

/** Someone has all of these roles to one neighbour. */
function sharing(roles: readonly Role[]): Statements {
  const rules = roles.map((role) => ({ head: [edge(role, X, Y)], body: [atom(LINK, X, Y)] }));
  return { ...member(some({ iri: LINK, data: roles[0].data })), rules };
}

function bothWays<Item>(items: readonly Item[]): [Item, Item][] {
  return items.slice(1).flatMap((other): [Item, Item][] => [
    [items[0], other],
    [other, items[0]],
  ]);
}

/** Each way in which a model can break the axiom. */
function counterexamples(axiom: Axiom): Partial<Statements>[] {
  switch (axiom.kind) {
    case 'subClass':
      return [member(axiom.sub, not(axiom.sup))];
    case 'equivalentClasses':
      return bothWays(axiom.classes).map(([a, b]) => member(a, not(b)));
    case 'disjointClasses':
      return pairsOf(axiom.classes).map((pair) => member(...pair));
    case 'disjointUnion': {
      const classes: ClassExpression[] = [
        namedClass(axiom.iri),
        { kind: 'or', operands: axiom.classes },
      ];
      const parts: Axiom[] = [
        { kind: 'equivalentClasses', classes },
        { kind: 'disjointClasses', classes: axiom.classes },
      ];
      return parts.flatMap(counterexamples);
    }
    case 'subProperty':
      return [escapes(axiom.chain, axiom.sup)];
    case 'equivalentProperties':
      return bothWays(axiom.roles).map(([a, b]) => escapes([a], b));
    case 'inverseProperties':
      return bothWays([axiom.first, inverseOf(axiom.second)]).map(([a, b]) => escapes([a], b));
    case 'symmetric':
      return [escapes([axiom.role], inverseOf(axiom.role))];
    case 'transitive':
      return [escapes([axiom.role, axiom.role], axiom.role)];
    case 'disjointProperties':
      return pairsOf(axiom.roles).map(sharing);
    case 'asymmetric':
      return [sharing([axiom.role, inverseOf(axiom.role)])];
    case 'domain':
      return [member(some(axiom.role), not(axiom.class))];
    case 'range':
      return [member(some(axiom.role, not(axiom.class)))];
    case 'functional':
    case 'inverseFunctional': {
      const role = axiom.kind === 'functional' ? axiom.role : inverseOf(axiom.role);
      return [member({ kind: 'min', count: 2, role, filler: MARKED })];
    }
    case 'reflexive':
      return [
        { ...member(TOP), rules: [{ head: [], body: [edge(axiom.role, SOMEONE, SOMEONE)] }] },
      ];
    case 'irreflexive':
      return [member({ kind: 'self', role: axiom.role })];
    case 'differentIndividuals':
      return pairsOf(axiom.individuals).map((pair) => member(...pair.map(only)));
    case 'datatypeDefinition':
      return bothWays([{ kind: 'datatype', iri: axiom.iri } as const, axiom.range]).map(
        ([a, operand]) => {
          const range = { kind: 'and', operands: [a, { kind: 'not', operand }] } as const;
          return member(some({ iri: LINK, data: true }, { kind: 'data', range }));
        },
      );
    case 'hasKey':
      return [twins(axiom)];
    case 'classAssertion':
      return [];
    case 'unsupported':
      return [{ axioms: [axiom] }];
  }
}

/** Two new names that differ and agree on the key. */
function twins({ class: members, roles }: Extract<Axiom, { kind: 'hasKey' }>): Statements {
  const [a, b] = ['urn:ergoql:query:first', 'urn:ergoql:query:second'];
  const linkOf = (index: number): Role => ({ iri: `${LINK}${index}`, data: roles[index].data });
  const values = roles.map((role, index) =>
    role.data ? some(linkOf(index)) : some(linkOf(index), only(`${a}${index}`)),
  );
  const shared = roles.flatMap((role, index) =>
    [a, b].map((twin) => ({ head: [edge(role, twin, Y)], body: [atom(linkOf(index).iri, a, Y)] })),
  );
  return {
    axioms: [
      {
        kind: 'classAssertion',
        class: { kind: 'and', operands: [members, ...values] },
        individual: a,
      },
      { kind: 'classAssertion', class: members, individual: b },
    ],
    rules: [...shared, { head: [atom(DIFFERENT_FROM, a, b)], body: [] }],
  };
}
