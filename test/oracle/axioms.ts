// The direct semantics of OWL 2, section 2, written out over a finite domain.
import type { Axiom, ClassExpression, Role } from '../../src/logic/axioms.js';
import { inRange } from '../../src/logic/ranges.js';
import { BeyondOracle, type Formula, truth } from './circuit.js';
import type { Element, Frame } from './frame.js';

export function edge(frame: Frame, role: Role, x: Element, y: Element): Formula {
  return role.inverse ? frame.atom(role.iri, y, x) : frame.atom(role.iri, x, y);
}

export function member(frame: Frame, expression: ClassExpression, x: Element): Formula {
  const literal = frame.literalOf(x);
  if (expression.kind === 'data') return truth(!!literal && inRange(expression.range, literal));
  if (literal) return truth(false);
  const count = (least: number, role: Role, filler: ClassExpression, sign = 1): Formula =>
    frame.atLeast(
      least,
      frame.elements.map((y) =>
        frame.and([edge(frame, role, x, y), sign * member(frame, filler, y)]),
      ),
    );
  switch (expression.kind) {
    case 'class':
      return frame.atom(expression.iri, x);
    case 'and':
    case 'or':
      return frame[expression.kind](expression.operands.map((part) => member(frame, part, x)));
    case 'not':
      return -member(frame, expression.operand, x);
    case 'oneOf':
      return truth(expression.individuals.some((name) => frame.elementOf(name) === x));
    case 'hasValue':
      return edge(frame, expression.role, x, frame.elementOf(expression.value));
    case 'self':
      return edge(frame, expression.role, x, x);
    case 'some':
      return count(1, expression.role, expression.filler);
    case 'all':
      return -count(1, expression.role, expression.filler, -1);
    case 'min':
      return count(expression.count, expression.role, expression.filler);
    case 'max':
      return -count(expression.count + 1, expression.role, expression.filler);
    case 'exactly':
      return frame.and(
        (['min', 'max'] as const).map((kind) => member(frame, { ...expression, kind }, x)),
      );
  }
}

function chained(frame: Frame, [first, ...rest]: readonly Role[], x: Element, z: Element): Formula {
  if (rest.length === 0) return edge(frame, first, x, z);
  return frame.or(
    frame.objects.map((y) => frame.and([edge(frame, first, x, y), chained(frame, rest, y, z)])),
  );
}

export function satisfies(frame: Frame, axiom: Axiom): Formula {
  const is = (expression: ClassExpression, x: Element): Formula => member(frame, expression, x);
  const has = (role: Role, x: Element, y: Element): Formula => edge(frame, role, x, y);
  const allPairs = (formula: (x: Element, y: Element) => Formula): Formula =>
    frame.forAll(formula, frame.elements);
  const alike = (all: Formula[]): Formula => frame.and(all.map((each) => frame.iff(each, all[0])));
  const atMostOne = (all: Formula[]): Formula => -frame.atLeast(2, all);
  switch (axiom.kind) {
    case 'subClass':
      return frame.forAll((x) => frame.implies(is(axiom.sub, x), is(axiom.sup, x)));
    case 'equivalentClasses':
      return frame.forAll((x) => alike(axiom.classes.map((each) => is(each, x))));
    case 'disjointClasses':
      return frame.forAll((x) => atMostOne(axiom.classes.map((each) => is(each, x))));
    case 'disjointUnion':
      return frame.forAll((x) => {
        const parts = axiom.classes.map((each) => is(each, x));
        return frame.and([atMostOne(parts), frame.iff(frame.atom(axiom.iri, x), frame.or(parts))]);
      });
    case 'subProperty':
      return allPairs((x, y) =>
        frame.implies(chained(frame, axiom.chain, x, y), has(axiom.sup, x, y)),
      );
    case 'equivalentProperties':
      return allPairs((x, y) => alike(axiom.roles.map((role) => has(role, x, y))));
    case 'disjointProperties':
      return allPairs((x, y) => atMostOne(axiom.roles.map((role) => has(role, x, y))));
    case 'inverseProperties':
      return allPairs((x, y) => frame.iff(has(axiom.first, x, y), has(axiom.second, y, x)));
    case 'domain':
      return allPairs((x, y) => frame.implies(has(axiom.role, x, y), is(axiom.class, x)));
    case 'range':
      return allPairs((x, y) => frame.implies(has(axiom.role, x, y), is(axiom.class, y)));
    case 'functional':
      return frame.forAll((x) => atMostOne(frame.elements.map((y) => has(axiom.role, x, y))));
    case 'inverseFunctional':
      return frame.forAll((y) => atMostOne(frame.objects.map((x) => has(axiom.role, x, y))));
    case 'reflexive':
      return frame.forAll((x) => has(axiom.role, x, x));
    case 'irreflexive':
      return frame.forAll((x) => -has(axiom.role, x, x));
    case 'symmetric':
      return allPairs((x, y) => frame.implies(has(axiom.role, x, y), has(axiom.role, y, x)));
    case 'asymmetric':
      return allPairs((x, y) => frame.implies(has(axiom.role, x, y), -has(axiom.role, y, x)));
    case 'transitive':
      return satisfies(frame, {
        kind: 'subProperty',
        chain: [axiom.role, axiom.role],
        sup: axiom.role,
      });
    case 'hasKey': {
      const named = frame.objects.filter((x) => frame.isNamed(x));
      const share = (role: Role, x: Element, y: Element): Formula =>
        frame.or(
          [...named, ...frame.values].map((z) => frame.and([has(role, x, z), has(role, y, z)])),
        );
      const twins = (x: Element, y: Element): Formula =>
        frame.and([
          is(axiom.class, x),
          is(axiom.class, y),
          ...axiom.roles.map((r) => share(r, x, y)),
        ]);
      return frame.forAll((x, y) => frame.implies(twins(x, y), truth(x === y)), named);
    }
    case 'classAssertion':
      return is(axiom.class, frame.elementOf(axiom.individual));
    case 'differentIndividuals':
      return truth(
        new Set(axiom.individuals.map((name) => frame.elementOf(name))).size ===
          axiom.individuals.length,
      );
    default:
      throw new BeyondOracle(`an axiom of the kind ${axiom.kind}`);
  }
}
