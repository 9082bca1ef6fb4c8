import type { Deadline } from '../../logic/deadline.js';
import { badInput } from '../../logic/errors.js';
import { partsOf, predicate } from '../../logic/facts.js';
import { signatureOf } from '../../logic/signature.js';
import { SAME_AS } from '../../logic/vocabulary.js';
import type { Ontology } from '../bounded/bounded.js';
import type { Contents } from '../plan/knowledge-base.js';
import { atomsOf, type ResilientProgram, readProgram } from './program.js';
import { guardsOf, type Sort, sortsOf } from './safety.js';

export interface Checked {
  readonly program: ResilientProgram;
  readonly ontology: Ontology;
  readonly sorts: readonly Sort[];
  readonly gaps: readonly string[];
}

/** Programs that were found safe, by their `Resilience`. The facts have no say in that. */
const checked = new WeakMap<object, Checked>();

/** Throws `BAD_INPUT` unless rules and facts are a safe resilient program. Gaps leave that open. */
export async function requireProgram(contents: Contents, deadline: Deadline): Promise<Checked> {
  const result = await checkRules(contents, deadline);
  await checkFacts(contents, result.program);
  return result;
}

async function checkRules(contents: Contents, deadline: Deadline): Promise<Checked> {
  const { theory, semantics, snapshot, shorten } = contents;
  const { resilient } = semantics;
  if (!resilient) throw badInput('"answerSets" needs the option "resilient".');
  const known = checked.get(resilient);
  if (known) return known;
  const program = readProgram(theory, resilient, shorten);
  const signature = signatureOf(theory, snapshot.predicates);
  const axioms = theory.axioms.filter(({ kind }) => kind !== 'differentIndividuals');
  const ontology = { axioms, signature, uniqueNames: true, shorten };
  const { guards, gaps } = await guardsOf(program, ontology, deadline);
  const result = { program, ontology, sorts: sortsOf(program, guards), gaps };
  if (gaps.length === 0) checked.set(resilient, result);
  return result;
}

async function checkFacts(
  { snapshot, shorten }: Contents,
  program: ResilientProgram,
): Promise<void> {
  const { predicates, dictionary } = snapshot;
  if (predicates.has(predicate(SAME_AS, 2))) {
    throw badInput('A resilient program needs unique names, so no fact may use owl:sameAs.');
  }
  const used = new Set([
    ...program.output,
    ...program.rules.flatMap(atomsOf).map((a) => a.predicate),
  ]);
  for (const key of [...used].filter((each) => !program.open.has(each))) {
    const name = shorten(partsOf(key).iri);
    if (predicates.has(`-${key}`) && !program.output.has(key)) {
      throw badInput(`${name} is a response, so it cannot have negative facts.`);
    }
    const codes = snapshot.hasSkolems && predicates.has(key) ? await snapshot.tuples(key) : [];
    if (codes.some((code) => dictionary.sortOf(code) === 'skolem')) {
      throw badInput(`${name} is not open, so its facts cannot mention a blank node.`);
    }
  }
}
