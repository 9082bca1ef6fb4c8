import type { Axiom, Role } from '../../logic/axioms.js';
import { partsOf, predicate } from '../../logic/facts.js';
import { printAxiom } from '../../logic/print.js';
import { type Iri, isSkolem } from '../../logic/terms.js';
import { SAME_AS, THING, TOP_DATA_PROPERTY, TOP_OBJECT_PROPERTY } from '../../logic/vocabulary.js';
import { groupBy, reachable } from '../normal/graph.js';
import { Roles } from '../normal/roles.js';
import type { Contents } from '../plan/knowledge-base.js';
import { DL_DATATYPES, isEl, isQl, isRl, partsIn, rolesIn } from './profile-grammars.js';

export type Profile = 'EL' | 'QL' | 'RL' | 'DL';

/** For each profile, the first thing that is outside it; undefined if the ontology is in it. */
export type Obstacles = Readonly<Record<Profile, string | undefined>>;

/** Judges the axioms and the kinds of fact. Rules and missing declarations play no part. */
export function profilesOf(contents: Omit<Contents, 'semantics'>): Obstacles {
  const { theory, snapshot, shorten } = contents;
  const DL = outsideDl(theory.axioms, shorten);
  const first = (isAllowed: (axiom: Axiom) => boolean): string | undefined => {
    const axiom = theory.axioms.find((each) => !isAllowed(each));
    return DL ?? (axiom && printAxiom(axiom, shorten));
  };
  const isBlank = (axiom: Axiom): boolean =>
    axiom.kind === 'classAssertion' && isSkolem(axiom.individual);
  const hasBlanks = snapshot.hasSkolems || theory.axioms.some(isBlank);
  const blanks = hasBlanks ? 'a fact mentions a blank node' : undefined;
  const same = snapshot.predicates.has(predicate(SAME_AS, 2)) ? 'a fact is owl:sameAs' : undefined;
  const isNegative = [...snapshot.predicates.keys()].some((key) => partsOf(key).negated);
  const keepsRanges = chainTest(theory.axioms);
  return {
    EL: first((axiom) => isEl(axiom) && keepsRanges(axiom)) ?? blanks,
    QL: first(isQl) ?? blanks ?? same ?? (isNegative ? 'a fact is negative' : undefined),
    RL: first(isRl),
    DL,
  };
}

/** The global restrictions of the structural specification, section 11. */
function outsideDl(axioms: readonly Axiom[], shorten: (iri: Iri) => string): string | undefined {
  const roles = new Roles(axioms);
  const defined = new Set(axioms.flatMap((a) => (a.kind === 'datatypeDefinition' ? [a.iri] : [])));
  const valued = new Set(axioms.flatMap(rolesIn).flatMap(({ iri, data }) => (data ? [iri] : [])));
  const isComposite = ({ iri, inverse = false, data }: Role): boolean =>
    iri === TOP_OBJECT_PROPERTY ||
    (!data && !roles.isSimple({ predicate: predicate(iri, 2), inverse }));
  const faultOf = (axiom: Axiom): string | undefined => {
    if (axiom.kind === 'unsupported') return 'has no meaning there';
    const parts = partsIn(axiom);
    const composite = parts.flatMap(needingSimple).find(isComposite);
    if (composite) return `needs ${shorten(composite.iri)} to follow from no chain or transitivity`;
    const punned = rolesIn(axiom).find(({ iri, data }) => !data && valued.has(iri));
    if (punned) return `uses the data property ${shorten(punned.iri)} as an object property`;
    const below = axiom.kind === 'subProperty' ? axiom.chain : rolesIn(axiom);
    if (below.some(({ iri }) => iri === TOP_DATA_PROPERTY)) return 'restricts owl:topDataProperty';
    const unknown = parts.flatMap(datatypesOf).find((i) => !DL_DATATYPES.has(i) && !defined.has(i));
    return unknown && `uses ${shorten(unknown)}, which is no datatype of OWL 2`;
  };
  for (const axiom of axioms) {
    const fault = faultOf(axiom);
    if (fault) return `${printAxiom(axiom, shorten)} ${fault}`;
  }
  const [cycle] = roles.irregular;
  return cycle && `the chains for ${shorten(partsOf(cycle.sup.predicate).iri)} are not regular`;
}

type Part = ReturnType<typeof partsIn>[number];

function needingSimple(part: Part): readonly Role[] {
  if (part.kind === 'disjointProperties') return part.roles;
  const counts = ['min', 'max', 'exactly', 'functional', 'inverseFunctional'];
  const needsSimple = [...counts, 'self', 'irreflexive', 'asymmetric'].includes(part.kind);
  return needsSimple && 'role' in part ? [part.role] : [];
}

function datatypesOf(part: Part): Iri[] {
  if (part.kind === 'restriction') return [part.datatype];
  return part.kind === 'datatype' ? [part.iri] : [];
}

/** In EL, the last property of a chain must have each range of the property that the chain implies. */
function chainTest(axioms: readonly Axiom[]): (axiom: Axiom) => boolean {
  const bySubject = groupBy(axioms, (axiom) => {
    if (axiom.kind === 'range') return [axiom.role.iri];
    if (axiom.kind === 'equivalentProperties') return axiom.roles.map(({ iri }) => iri);
    return axiom.kind === 'subProperty' && axiom.chain.length === 1 ? [axiom.chain[0].iri] : [];
  });
  const about = (iri: Iri): Axiom[] => bySubject.get(iri) ?? [];
  const rangesOf = (role: Role): string[] =>
    [...reachable([role.iri], (iri) => about(iri).flatMap(rolesAbove))]
      .flatMap(about)
      .flatMap((axiom) => (axiom.kind === 'range' ? [axiom.class] : []))
      .filter((range) => range.kind !== 'class' || range.iri !== THING)
      .map((range) => JSON.stringify(range));
  return (axiom) => {
    if (axiom.kind !== 'subProperty' || axiom.chain.length < 2) return true;
    const inherited = rangesOf(axiom.chain[axiom.chain.length - 1]);
    return rangesOf(axiom.sup).every((range) => inherited.includes(range));
  };
}

function rolesAbove(axiom: Axiom): Iri[] {
  return axiom.kind === 'range' ? [] : rolesIn(axiom).map(({ iri }) => iri);
}
