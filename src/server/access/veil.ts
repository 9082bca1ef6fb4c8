import { ErgoqlError } from '../../logic/errors.js';
import { partsOf } from '../../logic/facts.js';
import type { Query } from '../../logic/rules.js';
import { Mentions, type Signature } from '../../logic/signature.js';
import { type Iri, localName } from '../../logic/terms.js';
import { FALLBACK_NAMESPACE, TOP_DATA_PROPERTY } from '../../logic/vocabulary.js';
import type { Outcome } from '../../reasoning/reasoner.js';
import type { Names } from '../../syntax/names.js';
import type { Permissions } from './permissions.js';

export const WITHHELD = 'The reasons involve statements that you may not read.';

const WORD_CHARACTER = /[\p{L}\p{M}\p{N}_]/u;

export function forbidden(message: string): ErgoqlError {
  return new ErgoqlError('FORBIDDEN', message);
}

/** What a restricted caller may name in a question, and may be told in reply. */
export class Veil {
  /** The knowledge base's names, less the hidden ones. */
  readonly signature: Signature;
  private readonly hidden: ReadonlySet<Iri>;
  private readonly spellings: readonly string[];

  constructor(
    readonly permissions: Permissions,
    names: Names,
  ) {
    const whole = names.signature;
    const shown = (iris: Iterable<Iri>): Set<Iri> => new Set([...iris].filter(permissions.reads));
    const keys = [...whole.predicates];
    this.signature = {
      classes: shown(whole.classes),
      objectProperties: shown(whole.objectProperties),
      dataProperties: shown(whole.dataProperties),
      annotationProperties: shown(whole.annotationProperties),
      predicates: new Set(keys.filter((key) => permissions.reads(partsOf(key).iri))),
      individuals: whole.individuals,
    };
    const iris = keys.map((key) => partsOf(key).iri);
    this.hidden = new Set(iris.filter((iri) => !permissions.reads(iri)));
    const spellings = [...this.hidden].flatMap((iri) => [localName(iri), names.shorten(iri)]);
    this.spellings = [...new Set(spellings)].filter((spelling) => spelling !== '');
  }

  /**
   * Refuses a question that names a hidden predicate. A name that is neither readable nor `stored`
   * nor in the ontology is the question's own.
   */
  admit(mention: (mentions: Mentions) => void, stored: ReadonlySet<Iri>): void {
    const iri = this.hiddenIn(mention, stored);
    if (iri !== undefined) throw forbidden(`You may not read <${iri}>.`);
  }

  hiddenIn(mention: (mentions: Mentions) => void, stored: ReadonlySet<Iri>): Iri | undefined {
    const mentions = new Mentions();
    mention(mentions);
    const isHidden = (iri: Iri): boolean =>
      this.hidden.has(iri) ||
      (stored.has(iri) && !this.permissions.reads(iri)) ||
      showsAllValues(iri);
    return [...mentions.predicates].map((key) => partsOf(key).iri).find(isHidden);
  }

  /** Whether a sentence, axiom or fact names something hidden. It errs towards yes. */
  reveals(text: string): boolean {
    return this.spellings.some((spelling) => hasWord(text, spelling));
  }

  /** Cypher names the hidden predicates that the asked ones follow from, so it goes too. */
  outcome<Value>({ value, gaps, tier }: Outcome<Value>): Outcome<Value> {
    return { value, tier, gaps: gaps.map((gap) => (this.reveals(gap) ? WITHHELD : gap)) };
  }

  /** The whole text goes, since its other lines name the individuals of the hidden ones. */
  error(error: unknown): unknown {
    if (!(error instanceof ErgoqlError) || error.code === 'FORBIDDEN') return error;
    if (!this.reveals(`${error.message} ${JSON.stringify(error.details)}`)) return error;
    const cause =
      error.code === 'INCONSISTENT' ? 'There would be no model.' : 'The request failed.';
    return new ErgoqlError(error.code, `${cause} ${WITHHELD}`);
  }
}

export function mentionsOf(...queries: readonly Query[]): (mentions: Mentions) => void {
  return (mentions) => {
    for (const { rules } of queries) for (const rule of rules) mentions.rule(rule);
  };
}

/** The top property holds of every value, and the reasoner's own predicates stand for any axiom. */
function showsAllValues(iri: Iri): boolean {
  const isUsers = iri.startsWith('urn:ergoql:query:') || iri.startsWith(FALLBACK_NAMESPACE);
  return iri === TOP_DATA_PROPERTY || (iri.startsWith('urn:ergoql:') && !isUsers);
}

function hasWord(text: string, word: string): boolean {
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1)) {
    if (!WORD_CHARACTER.test(text.charAt(at - 1) + text.charAt(at + word.length))) return true;
  }
  return false;
}

/** An object with only the members of `allowed`. Using any other of `whole`'s is refused. */
export function only<Whole extends object>(whole: Whole, allowed: Partial<Whole>): Whole {
  return new Proxy(allowed, {
    get(target, key) {
      if (key in target || !(key in whole)) return Reflect.get(target, key);
      throw forbidden(`"${String(key)}" is only for those who may read everything.`);
    },
  }) as Whole;
}
