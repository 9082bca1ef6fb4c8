import type { Knowledge } from '../../graphql/knowledge.js';
import type { Axiom, ClassExpression } from '../../logic/axioms.js';
import { badInput, ErgoqlError } from '../../logic/errors.js';
import { type Iri, localName } from '../../logic/terms.js';
import { NOTHING, SAME_AS, THING } from '../../logic/vocabulary.js';
import { pushTo, reachable } from '../../reasoning/normal/graph.js';
import type { Names } from '../../syntax/names.js';
import type { Options } from '../options.js';

type RoleOptions = Exclude<Options['auth'], false | undefined>['roles'][string];

/** What a caller may do, by class and property. */
export interface Permissions {
  /** Nothing is hidden. */
  readonly readsAll: boolean;
  readonly writesAny: boolean;
  readonly metrics: boolean;
  reads(predicate: Iri): boolean;
  writes(predicate: Iri): boolean;
}

export const EVERYTHING: Permissions = {
  readsAll: true,
  writesAny: true,
  metrics: true,
  reads: () => true,
  writes: () => true,
};

export const READ_ONLY: Permissions = { ...EVERYTHING, writesAny: false, writes: () => false };

/** A caller with several roles may do whatever one of them may. */
export function unionOf(roles: readonly Permissions[]): Permissions {
  return {
    readsAll: roles.some((role) => role.readsAll),
    writesAny: roles.some((role) => role.writesAny),
    metrics: roles.some((role) => role.metrics),
    reads: (iri) => iri === THING || iri === NOTHING || roles.some((role) => role.reads(iri)),
    writes: (iri) => roles.some((role) => role.writes(iri)),
  };
}

/** Resolves the names in each role, so that a misspelled one stops the start. */
export function permissionsByRole(
  roles: Readonly<Record<string, RoleOptions>>,
  { theory }: Pick<Knowledge, 'theory'>,
  names: Names,
): Map<string, Permissions> {
  const below = new Map<Iri, Iri[]>();
  for (const [sub, sup] of theory.axioms.flatMap(inclusionsIn)) pushTo(below, sup, sub);
  return new Map(
    Object.entries(roles).map(([role, options]) => [
      role,
      permissionsOf(`auth.roles.${role}`, options, names, below),
    ]),
  );
}

function permissionsOf(
  option: string,
  { read, hide, write, metrics }: RoleOptions,
  names: Names,
  below: ReadonlyMap<Iri, readonly Iri[]>,
): Permissions {
  const resolve = (key: string, list: readonly string[]): Set<Iri> => {
    try {
      return new Set(list.map((name) => names.predicate(name)));
    } catch (error) {
      if (!(error instanceof ErgoqlError)) throw error;
      throw badInput(`In the option "${option}.${key}": ${error.message}`);
    }
  };
  const hidden = reachable(resolve('hide', hide), (iri) => below.get(iri));
  const readable = read === 'all' ? undefined : resolve('read', read);
  const writable = write === 'all' ? undefined : resolve('write', write);
  const readsAll = !readable && hidden.size === 0;
  const reads = (iri: Iri): boolean => !hidden.has(iri) && (readable?.has(iri) ?? true);

  const unread = [...(writable ?? [])].find((iri) => iri !== THING && !reads(iri));
  if (unread !== undefined) {
    const cause = `the role may not read ${localName(unread)}, so it cannot write it.`;
    throw badInput(`In the option "${option}.write": ${cause}`);
  }
  const writesAny = writable?.size !== 0;
  const writes = (iri: Iri): boolean => {
    if (iri === THING) return writesAny;
    // Merging two individuals changes their hidden facts too.
    return writable ? writable.has(iri) : reads(iri) && (readsAll || iri !== SAME_AS);
  };
  return { readsAll, writesAny, metrics, reads, writes };
}

/** Pairs of names such that each fact of the first gives away one of the second. */
function inclusionsIn(axiom: Axiom): [Iri, Iri][] {
  const under = (sub: ClassExpression, sup: ClassExpression): [Iri, Iri][] =>
    namesIn(sub, 'or').flatMap((a) => namesIn(sup, 'and').map((b): [Iri, Iri] => [a, b]));
  const mutual = (iris: readonly Iri[]): [Iri, Iri][] =>
    iris.map((iri, index) => [iri, iris[(index + 1) % iris.length]]);
  switch (axiom.kind) {
    case 'subClass':
      return under(axiom.sub, axiom.sup);
    case 'equivalentClasses':
      return axiom.classes.flatMap((sub) => axiom.classes.flatMap((sup) => under(sub, sup)));
    case 'disjointUnion':
      return under({ kind: 'or', operands: axiom.classes }, { kind: 'class', iri: axiom.iri });
    case 'subProperty':
      return axiom.chain.length === 1 ? [[axiom.chain[0].iri, axiom.sup.iri]] : [];
    case 'equivalentProperties':
      return mutual(axiom.roles.map(({ iri }) => iri));
    case 'inverseProperties':
      return mutual([axiom.first.iri, axiom.second.iri]);
    default:
      return [];
  }
}

function namesIn(expression: ClassExpression, connective: 'and' | 'or'): Iri[] {
  if (expression.kind === 'class') return expression.iri === THING ? [] : [expression.iri];
  if (expression.kind !== connective) return [];
  return expression.operands.flatMap((operand) => namesIn(operand, connective));
}
