import { type Predicate, predicateOf } from '../../logic/facts.js';
import { byIdentity, Recent } from '../../logic/recent.js';
import { type Iri, isSkolem } from '../../logic/terms.js';
import type { HornPart } from '../horn/horn-part.js';
import { Influence, MERGE } from '../horn/influence.js';
import { EQUALITY } from '../horn/named.js';
import { withAllowance } from '../normal/allowance.js';
import { isAuxiliary } from '../normal/builder.js';
import { conjoin, type NormalForm, type PremiseOrWalk, termsOf } from '../normal/clauses.js';
import { memoise } from '../normal/graph.js';
import { draft, IMPOSSIBLE } from '../normal/normalise.js';
import { predicatesWritten, Unnamed } from '../normal/unnamed.js';
import { type Compiled, compileRules } from '../rules/compile.js';
import { Forest } from '../rules/forest.js';
import { type Program, readIn, writtenIn } from './program.js';
import { type Statements, type Unused, usable } from './usable.js';

/** One predicate of a plan. */
export interface Goal {
  readonly plan: Plan;
  readonly predicate: Predicate;
}

const plansOf = byIdentity((_: Program) => new Recent<Plan>(500));

export function planFor(program: Program, statements: Statements): Plan {
  return plansOf(program).get(JSON.stringify(statements), () =>
    withAllowance(program.allowanceMs, () => new Plan(program, statements)),
  );
}

/** A question's own axioms and rules, compiled against a program. */
export class Plan {
  readonly unused: readonly Unused[];
  readonly compiled: Compiled;
  readonly horn: HornPart;
  /** The individuals that it names. */
  readonly individuals: readonly Iri[];
  /** Whether it can make a predicate of the program true, or two objects one. */
  private readonly intrudes: boolean;
  private readonly statements: Statements;
  private influence: Influence | undefined;
  private general: Compiled | undefined;

  constructor(
    readonly program: Program,
    statements: Statements,
  ) {
    const { unused, ...rest } = usable(statements);
    this.statements = { ...statements, ...rest };
    this.unused = [...program.unused, ...unused];
    const { compiled } = program;
    this.compiled = this.compile(
      compiled,
      false,
      (form, places) => new Forest(form, places, compiled.forest),
    );
    const { form, unnamed } = this.compiled;
    this.horn = program.horn.extend(form, unnamed);
    this.intrudes =
      form.atLeast.length + form.atMost.length > 0 ||
      form.clauses.some(
        ({ head }) => head.length === 0 || head.some(({ kind }) => kind === 'same'),
      ) ||
      writtenIn(form).some((key) => !this.isOwn(key));
    const terms = form.clauses.flatMap(({ body, head }) => [...body, ...head]).flatMap(termsOf);
    this.individuals = [...new Set(terms.filter((term) => typeof term === 'string'))];
  }

  /** The program and the question, as the search tier needs them. */
  get forSearch(): { base: Compiled; own: Compiled } {
    const { program } = this;
    const assumesNothing = program.semantics.minimize.length > 0 || this.statements.foldsAll;
    const isPlain = !assumesNothing && !this.intrudes && !this.individuals.some(isSkolem);
    if (isPlain) return { base: program.compiled, own: this.compiled };
    const base = program.withoutAssumptions;
    this.general ??= withAllowance(program.allowanceMs, () =>
      assumesNothing
        ? this.compile(
            { ...base, unnamed: Unnamed.anywhere(program.closed) },
            true,
            () => undefined,
          )
        : this.compile(base, true, (form, places) => new Forest(conjoin(base.form, form), places)),
    );
    return { base, own: this.general };
  }

  /** What could not be used, if it bears on the goal. A search by cases can reach anything. */
  unusedFor(goal: Predicate): readonly Unused[] {
    if (this.horn.isDoubtful(goal)) return this.unused;
    return this.unused.filter((unused) => {
      const reached = this.reachOf(unused);
      return (
        reached.has(goal) || reached.has(EQUALITY) || (this.program.mayMerge && reached.has(MERGE))
      );
    });
  }

  /** What is left out may give facts to predicates that have none, so every clause counts here. */
  private readonly reachOf = memoise(({ bearsOn }: Unused): Set<Predicate> => {
    const { compiled, closed } = this.program;
    this.influence ??= new Influence(conjoin(compiled.form, this.compiled.form), closed);
    return this.influence.from(bearsOn);
  });

  private isOwn(key: Predicate): boolean {
    return isAuxiliary(key) || !this.program.signature.predicates.has(key);
  }

  private compile(
    base: Compiled,
    isGeneral: boolean,
    forestWith: (form: NormalForm<PremiseOrWalk>, unnamed: Unnamed) => Forest | undefined,
  ): Compiled {
    const { axioms, rules, assumed = [] } = this.statements;
    const { out, rules: clauses } = draft('q', this.program.vocabulary, axioms, rules);
    const written = new Set([...writtenIn(out), ...clauses.flatMap(predicatesWritten)]);
    for (const body of IMPOSSIBLE) if (written.has(body.predicate)) out.add([body]);
    const shared = new Set(readIn(out));
    // Class expressions cannot unfold a rule's predicate, so it is derived for all objects.
    for (const key of shared) {
      clauses.push(...(base.definitions.get(key) ?? []).map(({ body, head }) => ({ body, head })));
    }
    const views = new Set(
      rules.flatMap(({ head }) => head.map(predicateOf)).filter((key) => this.isOwn(key)),
    );
    const byAxioms = new Set([...writtenIn(out), ...assumed]);
    return compileRules(clauses, out, {
      ...base,
      unnamed: base.unnamed.assuming(assumed),
      isPrivate: (key) => views.has(key) && !shared.has(key),
      hasFacts: (key) =>
        views.has(key) ? byAxioms.has(key) : isGeneral || this.program.givenElsewhere.has(key),
      forestWith,
    });
  }
}
