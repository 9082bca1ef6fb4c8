import { type Predicate, partsOf, predicate } from '../../logic/facts.js';
import { byIdentity, Recent } from '../../logic/recent.js';
import { type Signature, signatureOf } from '../../logic/signature.js';
import type { Iri } from '../../logic/terms.js';
import type { Theory } from '../../logic/theory.js';
import type { Snapshot } from '../../store/store.js';
import type { DatalogRule } from '../datalog/program.js';
import { HornPart } from '../horn/horn-part.js';
import { EQUALITY } from '../horn/named.js';
import { X } from '../normal/builder.js';
import { holdsOf, type NormalForm, OBJECT, type PremiseOrWalk } from '../normal/clauses.js';
import { type Draft, draftOntology, type Vocabulary, vocabularyOf } from '../normal/normalise.js';
import { predicatesRead, predicatesWritten, Unnamed } from '../normal/unnamed.js';
import type { Semantics } from '../reasoner.js';
import { type Compiled, compileRules } from '../rules/compile.js';
import { Forest } from '../rules/forest.js';
import { withoutCycles } from './strata.js';
import { type Statements, type Unused, usable } from './usable.js';

/** All that compiling needs to know of the facts. */
export type Outline = Pick<Snapshot, 'predicates' | 'hasSkolems'>;

const LEAST_ALLOWANCE_MS = 4000;

const programsOf = byIdentity((_: Theory) => byIdentity((_: Semantics) => new Recent<Program>(4)));

/** Most writes leave the outline as it was, and so need no new program. */
export function programFor(theory: Theory, semantics: Semantics, outline: Outline): Program {
  const recent = programsOf(theory)(semantics);
  const sorts = [...outline.predicates].map(
    ([key, sort]) => `${key} ${sort.individuals} ${sort.literals}`,
  );
  const key = `${outline.hasSkolems} ${sorts.sort().join('\n')}`;
  return recent.get(key, () => new Program(theory, semantics, outline));
}

/** An ontology and its rules, compiled. */
export class Program {
  readonly signature: Signature;
  /** Binary predicates whose second argument is always a value. */
  readonly valued: ReadonlySet<Predicate>;
  readonly vocabulary: Vocabulary;
  readonly unused: Unused[];
  readonly compiled: Compiled;
  readonly horn: HornPart;
  readonly datalog: readonly DatalogRule[];
  /** Set if some names may denote one object. */
  readonly equality: Predicate | undefined;
  readonly closed: ReadonlySet<Predicate>;
  /** Whether two individuals may be one object though no fact says so. */
  readonly mayMerge: boolean;
  /** What holds by facts, by axioms or by cases, and not by one-headed rules alone. */
  readonly givenElsewhere = new Set<Predicate>();
  /** How long compiling a question may take. It may have to saturate the ontology again. */
  readonly allowanceMs: number;
  private readonly statements: Statements;
  readonly stored: Outline['predicates'];
  private hasRules = false;
  private general: Compiled | undefined;

  constructor(
    theory: Theory,
    readonly semantics: Semantics,
    { predicates, hasSkolems }: Outline,
  ) {
    const start = performance.now();
    const { unused, ...statements } = usable(theory);
    this.signature = signatureOf(theory, predicates);
    this.valued = valuedIn(this.signature);
    this.vocabulary = vocabularyOf(statements.axioms);
    this.stored = new Map(predicates);
    this.closed = new Set(semantics.closed);
    this.mayMerge = !semantics.uniqueNames || hasSkolems;
    this.unused = unused;
    this.statements = withoutCycles(statements, (each) => this.draft(each), this.closed, unused);
    this.compiled = this.compile(this.start(), true);
    this.horn = new HornPart(this.compiled.form, this.compiled.unnamed, {
      uniqueNames: semantics.uniqueNames,
      mayMerge: this.mayMerge,
      valued: this.valued,
      closed: this.closed,
      minimises: semantics.minimize.length > 0,
    });
    const objects: DatalogRule = {
      head: holdsOf(OBJECT, X),
      body: [{ kind: 'individual', term: X }],
    };
    this.datalog = [objects, ...this.horn.rules];
    this.equality = this.horn.equates || predicates.has(EQUALITY) ? EQUALITY : undefined;
    this.allowanceMs = LEAST_ALLOWANCE_MS + 3 * (performance.now() - start);
  }

  /** Whether two individuals are, or may be, one object. */
  get hasAliases(): boolean {
    return this.mayMerge || this.equality !== undefined;
  }

  /** The individuals that axioms and rules name. */
  get individuals(): Iri[] {
    return [...this.signature.individuals];
  }

  /**
   * A form that assumes nothing of where unnamed objects stand. A question needs it if it can put
   * them in new places, and so does circumscription, whose models need not be forests.
   */
  get withoutAssumptions(): Compiled {
    if (!this.hasRules) return this.compiled;
    if (!this.general) {
      const compiled = this.compile(Unnamed.anywhere(this.closed), false);
      this.general = { ...compiled, unnamed: this.start().with(compiled.form) };
    }
    return this.general;
  }

  private start(): Unnamed {
    return Unnamed.of(this.stored, this.closed);
  }

  private draft({ axioms, rules }: Statements): Draft {
    const closedRoles = [...this.closed].filter((key) => partsOf(key).arity === 2);
    return draftOntology(this.vocabulary, axioms, rules, [...this.stored.keys()], closedRoles);
  }

  private compile(unnamed: Unnamed, inForest: boolean): Compiled {
    const { out, rules } = this.draft(this.statements);
    this.hasRules = rules.length > 0;
    const { minimize, fixed } = this.semantics;
    const shared = new Set([
      ...readIn(out),
      ...this.closed,
      ...[...minimize, ...fixed].map((c) => predicate(c, 1)),
    ]);
    const sideHeads = rules.flatMap((rule) => predicatesWritten(rule).slice(rule.defines ? 1 : 0));
    for (const key of [...this.stored.keys(), ...writtenIn(out), ...sideHeads])
      this.givenElsewhere.add(key);
    return compileRules(rules, out, {
      unnamed,
      definitions: new Map(),
      isPrivate: (key) => !shared.has(key),
      hasFacts: (key) => !inForest || this.givenElsewhere.has(key),
      forestWith: (form, places) => (inForest ? new Forest(form, places) : undefined),
    });
  }
}

export function readIn({ clauses, atLeast, atMost }: NormalForm<PremiseOrWalk>): Predicate[] {
  return [
    ...clauses.flatMap(({ body }) => predicatesRead(body)),
    ...atLeast.map(({ when }) => when),
    ...atMost.flatMap(({ when, edge, filler }) => [when, edge.predicate, filler]),
  ];
}

export function writtenIn({ clauses, atLeast }: NormalForm<PremiseOrWalk>): Predicate[] {
  return [
    ...clauses.flatMap(predicatesWritten),
    ...atLeast.flatMap(({ edge, filler }) => [edge.predicate, filler]),
  ];
}

function valuedIn({ dataProperties, objectProperties }: Signature): Set<Predicate> {
  const valued = [...dataProperties].filter((iri) => !objectProperties.has(iri));
  return new Set(valued.map((iri) => predicate(iri, 2)));
}
