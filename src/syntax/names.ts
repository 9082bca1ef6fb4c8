import { badInput } from '../logic/errors.js';
import { type PredicateParts, partsOf, predicate } from '../logic/facts.js';
import { BUILT_IN_ANNOTATIONS, BUILT_IN_PREDICATES, type Signature } from '../logic/signature.js';
import { didYouMean } from '../logic/suggest.js';
import { type Iri, isSkolem, localName } from '../logic/terms.js';
import { FALLBACK_NAMESPACE, STANDARD_PREFIXES } from '../logic/vocabulary.js';

/** For each local name, the stored individuals that have it. */
export type IndividualsCalled = (localNames: readonly string[]) => Promise<Map<string, Iri[]>>;
export type Prefixes = Readonly<Record<string, Iri>>;

const BARE = /^(?!(?:not|true|false|Named|q)$)[\p{L}_][\p{L}\p{M}\p{N}_-]*$/u;
const LOCAL = /^[\p{L}\p{N}_](?:[\p{L}\p{M}\p{N}_-]|%[0-9a-fA-F]{2})*$/u;
/** Schemes whose IRIs have no `//` to tell them from a prefixed name. */
const FULL_IRI = /^(?:[a-z][a-z0-9+.-]*:\/|(?:urn|mailto|tag|tel|did|doi|geo|info|uuid|data):)/i;
// biome-ignore lint/suspicious/noControlCharactersInRegex: IRIs exclude exactly these
const NOT_IN_IRI = /[\u0000- <>"{}|\\^`]/g;

const STANDARD_ANNOTATIONS = new Map([...BUILT_IN_ANNOTATIONS].map((iri) => [localName(iri), iri]));
const BUILT_INS = groupByLocalName(
  [...BUILT_IN_PREDICATES, ...[...BUILT_IN_ANNOTATIONS].map((iri) => predicate(iri, 2))].map(
    partsOf,
  ),
  (parts) => parts.iri,
);

/** Turns the names that users write (bare, prefixed or full) into IRIs, and back. */
export class Names {
  readonly prefixes: Prefixes;
  /** Where new individuals and predicates go. */
  readonly namespace: Iri;
  private predicateIndex?: Map<string, PredicateParts[]>;
  private individualIndex?: Map<string, Iri[]>;

  constructor(
    readonly signature: Signature,
    prefixes: Prefixes,
    readonly individualsCalled: IndividualsCalled,
  ) {
    this.prefixes = { '': FALLBACK_NAMESPACE, ...STANDARD_PREFIXES, ...prefixes };
    this.namespace = this.prefixes[''];
  }

  /** The same names, with more prefixes. */
  withPrefixes(prefixes: Prefixes): Names {
    if (Object.keys(prefixes).length === 0) return this;
    return new Names(this.signature, { ...this.prefixes, ...prefixes }, this.individualsCalled);
  }

  /** The IRI of a prefixed or full name; undefined for a bare one. */
  expand(name: string): Iri | undefined {
    if (name.startsWith('<') && name.endsWith('>')) return absolute(name.slice(1, -1));
    const colon = name.indexOf(':');
    if (colon < 0) return undefined;
    const prefix = name.slice(0, colon);
    if (Object.hasOwn(this.prefixes, prefix) && !name.startsWith('//', colon + 1)) {
      return this.prefixes[prefix] + name.slice(colon + 1);
    }
    if (FULL_IRI.test(name)) return name;
    const hint = didYouMean(prefix, Object.keys(this.prefixes));
    throw badInput(`Unknown prefix "${prefix}:" in "${name}".${hint}`);
  }

  /** The IRI that a name has if it is new. */
  introduce(name: string): Iri {
    if (name === '') throw badInput('A name cannot be empty.');
    return this.expand(name) ?? this.namespace + name.replace(NOT_IN_IRI, encodeURIComponent);
  }

  /** A predicate that something declares, uses or defines. */
  predicate(name: string, arity?: number): Iri {
    const found = this.findPredicate(name, arity);
    if (found !== undefined) return found;
    const standard = STANDARD_ANNOTATIONS.get(name);
    if (standard !== undefined && (arity ?? 2) === 2) return standard;
    const arities = [...new Set(this.candidates(name).map((parts) => parts.arity))].sort();
    if (arities.length > 0) {
      const noun = arities.join() === '1' ? 'argument' : 'arguments';
      throw badInput(`"${name}" takes ${arities.join(' or ')} ${noun}, not ${arity}.`);
    }
    const iri = this.expand(name);
    const local = iri === undefined ? name : localName(iri);
    const namesake = this.predicates.get(local)?.[0];
    const hint = namesake
      ? ` Did you mean <${namesake.iri}>?`
      : didYouMean(local, this.predicates.keys());
    const noun = arity === 1 ? 'class' : arity === 2 ? 'property' : 'predicate';
    throw badInput(`Unknown ${noun} "${name}".${hint}`);
  }

  /** As `predicate`, but undefined for an unknown name. */
  findPredicate(name: string, arity?: number): Iri | undefined {
    const fits = (parts: PredicateParts): boolean => arity === undefined || parts.arity === arity;
    const known = this.candidates(name).filter(fits);
    const own = known.filter(({ iri }) => !BUILT_IN_ANNOTATIONS.has(iri));
    const chosen = own.length > 0 ? own : known;
    return this.only(name, [...new Set(chosen.map(({ iri }) => iri))]);
  }

  /** A bare name that no individual has is a new one, in the default namespace. */
  async individuals(names: readonly string[]): Promise<Iri[]> {
    return names.map(await this.individualResolver(names));
  }

  /** Looks the names up in one go. An ambiguous one throws only when it is asked for. */
  async individualResolver(names: Iterable<string>): Promise<(name: string) => Iri> {
    const bare = [...new Set(names)].filter((name) => !name.includes(':'));
    const stored = bare.length > 0 ? await this.individualsCalled(bare) : new Map<string, Iri[]>();
    this.individualIndex ??= groupByLocalName(this.signature.individuals, (iri) => iri);
    const stated = this.individualIndex;
    return (name) => {
      const candidates = new Set([...(stored.get(name) ?? []), ...(stated.get(name) ?? [])]);
      const named = name.includes(':') ? [] : [...candidates].filter((iri) => !isSkolem(iri));
      return this.only(name, named) ?? this.introduce(name);
    };
  }

  /** A short spelling for messages: bare, else prefixed, else in angle brackets. */
  shorten(iri: Iri): string {
    const local = localName(iri);
    const namesakes = this.predicates.get(local) ?? [];
    const own = iri === this.namespace + local;
    const builtIn = BUILT_INS.get(local)?.[0].iri === iri;
    const unique = namesakes.every((parts) => parts.iri === iri);
    if (BARE.test(local) && unique && !builtIn && (own || namesakes.length > 0)) return local;
    return abbreviate(iri, this.prefixes);
  }

  private get predicates(): Map<string, PredicateParts[]> {
    this.predicateIndex ??= groupByLocalName(
      [...this.signature.predicates].map(partsOf),
      (parts) => parts.iri,
    );
    return this.predicateIndex;
  }

  /** The user's own names hide OWL's. */
  private candidates(name: string): PredicateParts[] {
    const iri = this.expand(name);
    if (iri === undefined) {
      return (
        this.predicates.get(name) ??
        (STANDARD_ANNOTATIONS.has(name) ? [] : (BUILT_INS.get(name) ?? []))
      );
    }
    const local = localName(iri);
    const namesakes = [...(this.predicates.get(local) ?? []), ...(BUILT_INS.get(local) ?? [])];
    return namesakes.filter((parts) => parts.iri === iri);
  }

  private only(name: string, candidates: Iri[]): Iri | undefined {
    if (candidates.length < 2) return candidates[0];
    const list = candidates.sort().map((iri) => `<${iri}>`);
    throw badInput(
      `"${name}" is ambiguous: it may be ${list.join(' or ')}. Use a prefix or the IRI.`,
    );
  }
}

/** A prefixed name if a prefix fits, else the IRI in angle brackets. */
export function abbreviate(iri: Iri, prefixes: Prefixes): string {
  for (const [prefix, namespace] of Object.entries(prefixes)) {
    const rest = iri.slice(namespace.length);
    if (iri.startsWith(namespace) && LOCAL.test(rest)) return `${prefix}:${rest}`;
  }
  return `<${iri}>`;
}

function absolute(iri: string): Iri {
  if (/^[a-z][a-z0-9+.-]*:/i.test(iri)) return iri;
  throw badInput(`<${iri}> is not a full IRI: it lacks a scheme such as "https:".`);
}

function groupByLocalName<Item>(
  items: Iterable<Item>,
  iriOf: (item: Item) => Iri,
): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const name = localName(iriOf(item));
    if (!groups.get(name)?.push(item)) groups.set(name, [item]);
  }
  return groups;
}
