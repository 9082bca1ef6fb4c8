import { type ClassExpression, namedClass } from '../../logic/axioms.js';
import type { Deadline } from '../../logic/deadline.js';
import { type Predicate, partsOf } from '../../logic/facts.js';
import { printRule } from '../../logic/print.js';
import { type Iri, isVariable, type Term } from '../../logic/terms.js';
import { hasFewObjects, type Ontology, startOf } from '../bounded/bounded.js';
import type { DatalogAtom } from '../datalog/program.js';
import { nameOf, variablesOf } from '../normal/clauses.js';
import { memoise, pushTo, reachable } from '../normal/graph.js';
import type { Verdict } from '../reasoner.js';
import { atomsOf, type NormalRule, type ResilientProgram, refusal } from './program.js';

/** One argument place of a predicate. */
export type Place = `${number} ${Predicate}`;

/** A variable that only open predicates bind, and the bounded place that makes it safe. */
export interface Guard {
  readonly rule: NormalRule;
  readonly variable: string;
  readonly place: Place;
}

/** Guards whose variables can meet, with the closed places and the names that they can meet. */
export interface Sort {
  readonly guards: readonly Guard[];
  readonly places: readonly Place[];
  readonly names: readonly Iri[];
}

export function placeParts(place: Place): [index: number, key: Predicate] {
  const cut = place.indexOf(' ');
  return [Number(place.slice(0, cut)), place.slice(cut + 1)];
}

/** The objects at a place of a class or a property. */
export function membersAt(place: Place): ClassExpression {
  const [index, key] = placeParts(place);
  const { iri, arity } = partsOf(key);
  return arity === 1 ? namedClass(iri) : startOf(index === 0 ? { iri } : { iri, inverse: true });
}

/**
 * Checks relaxed safety (Lukumbuzya 2024, Definition 7.3.3), with the exact test for bounds. There
 * are gaps if it is undecided whether some variable is bounded.
 */
export async function guardsOf(
  program: ResilientProgram,
  ontology: Ontology,
  deadline: Deadline,
): Promise<{ guards: Guard[]; gaps: string[] }> {
  const { signature, shorten } = ontology;
  checkOutputs(program, ontology);
  const given = [...program.output].filter((k) => program.inOntology.has(k)).map(partsOf);
  const finite = given.map(({ iri }) => iri);
  const isBounded = memoise(
    (place: Place): Promise<Verdict> => hasFewObjects(ontology, membersAt(place), finite, deadline),
  );
  const canGuard = ({ predicate: key, args }: DatalogAtom): boolean =>
    args.length === 1 || (args.length === 2 && signature.objectProperties.has(partsOf(key).iri));
  const guards: Guard[] = [];
  for (const rule of program.rules) {
    const atoms = rule.positive.filter(canGuard).sort((a, b) => a.args.length - b.args.length);
    for (const variable of looseIn(rule, program)) {
      const gaps: string[] = [];
      let place: Place | undefined;
      for (const candidate of placesOf(variable, atoms)) {
        const verdict = await isBounded(candidate);
        gaps.push(...verdict.gaps);
        if (!verdict.value) continue;
        place = candidate;
        break;
      }
      if (place) guards.push({ rule, variable, place });
      else if (gaps.length > 0) {
        const text = printRule(rule.source, shorten);
        return {
          guards,
          gaps: [`It is undecided whether ?${variable} is bounded in ${text}`, ...gaps],
        };
      } else {
        const cause = `?${variable} must occur in a positive atom of an output or a response, or of an open predicate that is bounded given the outputs.`;
        throw refusal(rule.source, cause, shorten);
      }
    }
  }
  return { guards, gaps: [] };
}

/** Groups the guards. Outside its sort's names, one object is like another to the program. */
export function sortsOf(program: ResilientProgram, guards: readonly Guard[]): Sort[] {
  const links = new Map<string, string[]>();
  const names = new Map<string, Iri[]>();
  const places = new Set<string>();
  const numbers = new Map(program.rules.map((rule, index) => [rule, index]));
  const nodeOf = (rule: NormalRule, name: string): string => `?${name} ${numbers.get(rule)}`;
  const link = (a: string, b: string): void => {
    pushTo(links, a, b);
    pushTo(links, b, a);
  };
  const meet = (node: string, term: Term, rule: NormalRule): void => {
    if (isVariable(term)) link(node, nodeOf(rule, term.name));
    else if (typeof term === 'string') pushTo(names, node, term);
  };
  for (const rule of program.rules) {
    for (const { predicate: key, args } of atomsOf(rule)) {
      if (program.open.has(key)) continue;
      for (const [index, term] of args.entries()) {
        places.add(`${index} ${key}`);
        meet(`${index} ${key}`, term, rule);
      }
    }
    for (const { left, right } of rule.tests.map(({ comparison }) => comparison)) {
      if (isVariable(left)) meet(nodeOf(rule, left.name), right, rule);
      else if (isVariable(right)) meet(nodeOf(rule, right.name), left, rule);
    }
  }
  for (const { rule, variable, place } of guards) link(place, nodeOf(rule, variable));
  const sorts: Sort[] = [];
  for (let left = guards; left.length > 0; ) {
    const nodes = reachable<string>([left[0].place], (node) => links.get(node));
    sorts.push({
      guards: left.filter(({ place }) => nodes.has(place)),
      places: [...nodes].filter((node): node is Place => places.has(node)),
      names: [...nodes].flatMap((node) => names.get(node) ?? []),
    });
    left = left.filter(({ place }) => !nodes.has(place));
  }
  return sorts;
}

/** Follows unnamed objects through the heads (Calì, Gottlob and Kifer 2013): none may be output. */
function checkOutputs({ rules, open, output }: ResilientProgram, { shorten }: Ontology): void {
  const affected = new Set<Place>();
  for (let size = -1; size < affected.size; ) {
    size = affected.size;
    for (const { head, positive, source } of rules) {
      if (!head) continue;
      const closed = positive.filter((atom) => !open.has(atom.predicate));
      for (const name of variablesOf([head])) {
        if (!placesOf(name, closed).every((place) => affected.has(place))) continue;
        if (output.has(head.predicate)) {
          throw refusal(source, `?${name} could carry an unnamed object into an output.`, shorten);
        }
        for (const place of placesOf(name, [head])) affected.add(place);
      }
    }
  }
}

function looseIn(rule: NormalRule, { open }: ResilientProgram): string[] {
  const bound = variablesOf(rule.positive.filter((atom) => !open.has(atom.predicate)));
  const all = variablesOf([...atomsOf(rule), ...rule.tests.map((test) => test.comparison)]);
  return [...all].filter((name) => !bound.has(name));
}

function placesOf(name: string, atoms: readonly DatalogAtom[]): Place[] {
  return atoms.flatMap(({ predicate: key, args }) =>
    args.flatMap((term, index): Place[] => (nameOf(term) === name ? [`${index} ${key}`] : [])),
  );
}
