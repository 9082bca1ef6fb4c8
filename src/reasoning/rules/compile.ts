import { variable } from '../../logic/terms.js';
import { Builder } from '../normal/builder.js';
import { conjoin, type NormalForm, type PremiseOrWalk, variablesOf } from '../normal/clauses.js';
import type { Unnamed } from '../normal/unnamed.js';
import { fold, isTest, linkOf, mentionsAny } from './fold.js';
import type { Forest } from './forest.js';
import { type Definitions, Inliner, type Inlining } from './inline.js';
import { TooManyWays } from './marks.js';
import { amongRoots, placements } from './place.js';
import { type RuleClause, rootGuard, safe } from './translate.js';

/** Clauses, with what later clauses need to know of them. */
export interface Compiled {
  readonly form: NormalForm<PremiseOrWalk>;
  readonly unnamed: Unnamed;
  /** Missing where models need not be forests. */
  readonly forest: Forest | undefined;
  readonly definitions: Definitions;
}

export interface Setting extends Pick<Inlining, 'isPrivate' | 'hasFacts'> {
  readonly unnamed: Unnamed;
  readonly definitions: Definitions;
  /** Says what trees of witnesses can look like once the new clauses are added. */
  forestWith(form: NormalForm<PremiseOrWalk>, unnamed: Unnamed): Forest | undefined;
}

/**
 * Adds rules to a builder, as clauses that are each about one object, one edge, or roots only. A
 * rule that has no such form is added as it is, for the search tier.
 */
export function compileRules(
  rules: readonly RuleClause[],
  out: Builder,
  setting: Setting,
): Compiled {
  const along = (clauses: readonly RuleClause[]): NormalForm<PremiseOrWalk> =>
    conjoin(out, { clauses, atLeast: [], atMost: [] });
  const { definitions, clauses } = new Inliner(rules, {
    ...setting,
    out,
    inherited: setting.definitions,
    unnamed: setting.unnamed.with(along([...[...setting.definitions.values()].flat(), ...rules])),
  });
  const unnamed = setting.unnamed.with(along(clauses));
  const forest = setting.forestWith(along(clauses), unnamed);
  const written = out.clauses.splice(0);
  for (const clause of written) {
    if (clause.body.some(({ kind }) => kind === 'walk')) clauses.push(clause);
    else out.clauses.push(clause);
  }
  for (const clause of clauses) compileRule(clause, unnamed, forest, out);
  return { form: conjoin(out), unnamed: setting.unnamed.with(out), forest, definitions };
}

function compileRule(
  rule: RuleClause,
  unnamed: Unnamed,
  forest: Forest | undefined,
  out: Builder,
): void {
  const mayBeUnnamed = unnamed.openVariables(rule.body);
  const { body, head } = fold(rule, mayBeUnnamed, out);
  const names = [...variablesOf(body)];
  const open = new Set(names.filter((name) => mayBeUnnamed.has(name)));
  const guards = names.filter((name) => !open.has(name)).map((name) => rootGuard(variable(name)));
  const inLinksOnly =
    ![...variablesOf(head)].some((name) => open.has(name)) &&
    body.every((part) => isTest(part) || linkOf(part) || !mentionsAny(part, open));
  const bodies = forest && inLinksOnly ? rootBodies(body, open, forest, out) : undefined;
  if (!forest || !bodies) {
    const isLocal = names.length <= 2 && body.every(({ kind }) => kind !== 'walk');
    out.add(isLocal || !forest ? body : [...body, ...guards], ...head);
    return;
  }
  for (const way of bodies) {
    const clause = safe({ body: [...amongRoots(way, forest, out), ...guards], head });
    out.add(distinct(clause.body), ...clause.head);
  }
}

function rootBodies(
  body: readonly PremiseOrWalk[],
  open: ReadonlySet<string>,
  forest: Forest,
  out: Builder,
): (readonly PremiseOrWalk[])[] | undefined {
  if (open.size === 0) return [body];
  if (forest.hasHubs) return undefined;
  const trial = new Builder(`${out.scope}.${out.clauses.length}.`);
  try {
    const bodies = placements(body, open, forest, trial);
    for (const clause of trial.clauses) out.clauses.push(clause);
    return bodies;
  } catch (error) {
    if (error instanceof TooManyWays) return undefined;
    throw error;
  }
}

function distinct(body: readonly PremiseOrWalk[]): PremiseOrWalk[] {
  return [...new Map(body.map((part) => [JSON.stringify(part), part])).values()];
}
