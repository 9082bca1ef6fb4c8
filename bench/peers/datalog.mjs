// A Horn ontology, its facts and conjunctive queries, as Datalog in clingo's syntax. Each existential
// restriction gets one witness that all share, which is exact only for some queries.
import { localName } from '../../dist/logic/terms.js';

const predicateFor = (iri) => `p${localName(iri).replace(/\W/g, '_')}`;
const atom = (iri, ...args) => `${predicateFor(iri)}(${args})`;
const edge = ({ iri, inverse }, x, y) => (inverse ? atom(iri, y, x) : atom(iri, x, y));
const nameIn = (text) => text.slice(0, text.indexOf('('));

/** The atoms that say the class expression of a term. `fresh` gives terms for its successors. */
function atomsOf(expression, term, fresh) {
  if (expression.kind === 'class') return [atom(expression.iri, term)];
  if (expression.kind === 'and') {
    return expression.operands.flatMap((operand) => atomsOf(operand, term, fresh));
  }
  if (expression.kind !== 'some') throw new Error(`"${expression.kind}" has no translation.`);
  const next = fresh();
  return [edge(expression.role, term, next), ...atomsOf(expression.filler, next, fresh)];
}

/** Gives rules as `[head, ...body]`. */
function rulesOf(axioms) {
  let count = 0;
  const implies = (body, expression) =>
    atomsOf(expression, 'X', () => `w${count++}`).map((head) => [head, ...body]);
  const subClass = (sub, sup) =>
    implies(
      atomsOf(sub, 'X', () => `Y${count++}`),
      sup,
    );
  const chain = (roles, sup) => [
    edge(sup, 'X0', `X${roles.length}`),
    ...roles.map((role, i) => edge(role, `X${i}`, `X${i + 1}`)),
  ];
  const inverse = (role) => ({ ...role, inverse: !role.inverse });
  const translations = {
    subClass: ({ sub, sup }) => subClass(sub, sup),
    equivalentClasses: ({ classes }) =>
      classes.flatMap((sub, i) => subClass(sub, classes[(i + 1) % classes.length])),
    subProperty: (axiom) => [chain(axiom.chain, axiom.sup)],
    transitive: ({ role }) => [chain([role, role], role)],
    inverseProperties: ({ first, second }) => [
      chain([inverse(first)], second),
      chain([inverse(second)], first),
    ],
    domain: (axiom) => implies([edge(axiom.role, 'X', 'Y')], axiom.class),
    range: (axiom) => implies([edge(axiom.role, 'Y', 'X')], axiom.class),
  };
  return axioms.flatMap((axiom) => {
    if (!translations[axiom.kind]) throw new Error(`"${axiom.kind}" has no translation.`);
    return translations[axiom.kind](axiom);
  });
}

function ruleOfQuery({ query }, index) {
  const termOf = (text) =>
    text
      .trim()
      .replace(/^\?/, 'V')
      .replace(/^<(.*)>$/, '"$1"');
  return [...query.matchAll(/(\w+)\(([^)]*)\)/g)].map(([, name, list], position) => {
    const terms = list.split(',').map(termOf);
    return position === 0 ? `q${index}(${terms})` : atom(name, ...terms);
  });
}

/** Leaves out the rules that no query needs, which clingo would ground all the same. */
export function programOf(axioms, queries) {
  const all = rulesOf(axioms);
  const goals = queries.map(ruleOfQuery);
  const needed = new Set(goals);
  for (const [, ...body] of needed) {
    for (const rule of all) if (body.map(nameIn).includes(nameIn(rule[0]))) needed.add(rule);
  }
  const shown = goals.map(([head]) => `#show ${nameIn(head)}/${head.split(',').length}.`);
  const rules = [...needed].map(([head, ...body]) => `${head} :- ${body.join(', ')}.`);
  return [...rules, ...shown, ''].join('\n');
}

export function factOf({ predicate, args }) {
  return `${atom(predicate, ...args.map((arg) => JSON.stringify(arg.lexical ?? arg)))}.\n`;
}
