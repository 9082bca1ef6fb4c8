import type { Knowledge, State } from '../../graphql/knowledge.js';
import { namedClass } from '../../logic/axioms.js';
import { Deadline } from '../../logic/deadline.js';
import { ErgoqlError } from '../../logic/errors.js';
import { type Iri, localName } from '../../logic/terms.js';
import { FALLBACK_NAMESPACE } from '../../logic/vocabulary.js';
import { createReasoner } from '../../reasoning/create-reasoner.js';
import { inTime, requireModel } from '../../server/consistency.js';
import { openKnowledge } from '../../server/knowledge.js';
import type { Options } from '../../server/options.js';
import type { Log } from '../../server/sources.js';
import { snapshotOf } from '../../store/memory.js';
import { type Flags, optionsFor } from '../settings.js';
import { conflictLines, profileLines, tierLines, unusedLines } from '../survey.js';
import { counted, EXIT_INCOMPLETE, print, printable, terminalLog } from '../terminal.js';

const SOME_MEMBER = `${FALLBACK_NAMESPACE}member`;
const UNUSED = /^The (axiom|rule) .* cannot be used: /s;

export async function check(files: string[], flags: Flags): Promise<void> {
  const options = await optionsFor(files, flags, 'try');
  const log = terminalLog(flags);
  const knowledge = await openOrListConflicts(options, log);
  try {
    const state = await knowledge.current();
    const { names } = state;
    const deadline = Deadline.after(options.limits.timeoutMs);
    await printLines(await sizesOf(knowledge), ...profileLines(knowledge, state));
    await printLines(...unusedLines(state), ...tierLines(knowledge, state, deadline));
    const doubts = await printConsistency(state, options, deadline);

    const { empty, undecided } = await sortClasses(knowledge, deadline, log);
    for (const iri of empty) {
      const reasons = await reasonsFor(iri, knowledge, deadline);
      await printLines(`${names.shorten(iri)} can have no members.`, ...reasons);
    }
    if (undecided.length > 0) {
      const list = undecided.slice(0, 10).map((iri) => names.shorten(iri));
      const classes = counted(undecided.length, 'class', 'classes');
      const rest = undecided.length > list.length ? ', …' : '.';
      await printLines(`Undecided whether ${classes} can have members: ${list.join(', ')}${rest}`);
    } else if (empty.length === 0) await printLines('Every class can have members.');
    if (doubts.length + undecided.length > 0) process.exitCode = EXIT_INCOMPLETE;
  } finally {
    await knowledge.close();
  }
}

/** The refusal shows one conflict, so the others are listed before it. */
async function openOrListConflicts(options: Options, log: Log): Promise<Knowledge> {
  // The report has a section for these.
  const warn = (text: string): void => (UNUSED.test(text) ? undefined : log.warn(text));
  try {
    return await openKnowledge(options, { ...log, warn });
  } catch (error) {
    const isClash = error instanceof ErgoqlError && error.code === 'INCONSISTENT';
    if (isClash && !options.repairs) await listConflicts(options);
    throw error;
  }
}

/**
 * Reads the files into a temporary store, as a lasting one would keep the contradictions. Prints
 * nothing where conflicts are not defined, or the axioms clash by themselves.
 */
async function listConflicts(options: Options): Promise<void> {
  const deadline = Deadline.after(options.limits.timeoutMs);
  const knowledge = await openKnowledge(
    { ...options, store: undefined, repairs: 'IAR' },
    { warn: () => {} },
  ).catch((error: unknown) => {
    if (!(error instanceof ErgoqlError)) throw error;
  });
  if (!knowledge) return;
  try {
    const whose = options.store === undefined ? undefined : 'The files, without any later writes,';
    await printAll((await conflictLines(await knowledge.current(), deadline, whose)).lines);
  } finally {
    await knowledge.close();
  }
}

/** Gives the reasons why the question is still open. */
async function printConsistency(
  state: State,
  { repairs }: Options,
  deadline: Deadline,
): Promise<readonly string[]> {
  const conflicts = repairs && (await conflictLines(state, deadline));
  if (conflicts && conflicts.lines.length > 0) {
    await printAll(conflicts.lines);
    return conflicts.gaps;
  }
  const refusal = 'The knowledge base is inconsistent.';
  const doubts = conflicts?.gaps.length
    ? conflicts.gaps
    : await requireModel(state.reasoner, { deadline }, refusal);
  await printLines(doubts.length > 0 ? 'Consistency is undecided.' : 'Consistent.');
  return doubts;
}

function printLines(...lines: string[]): Promise<void> {
  return printAll(lines);
}

function printAll(lines: readonly string[]): Promise<void> {
  return print(lines.map((line) => `${printable(line)}\n`).join(''));
}

async function sizesOf(knowledge: Knowledge): Promise<string> {
  const { theory, signature } = knowledge;
  const { snapshot } = await knowledge.current();
  const properties = new Set([...signature.objectProperties, ...signature.dataProperties]);
  const facts = [...snapshot.predicates.values()].reduce((sum, { count }) => sum + count, 0);
  const sizes = [
    counted(signature.classes.size, 'class', 'classes'),
    counted(properties.size, 'property', 'properties'),
    counted(theory.axioms.length, 'axiom'),
    counted(theory.rules.length, 'rule'),
    counted(facts + (await snapshot.gradedFacts()).length, 'assertion'),
  ];
  return `${sizes.join(', ')}.`;
}

async function sortClasses(
  knowledge: Knowledge,
  deadline: Deadline,
  log: Log,
): Promise<{ empty: Iri[]; undecided: Iri[] }> {
  const { reasoner } = await knowledge.current();
  // Where facts conflict, a class is tried against the undisputed ones.
  const asking = { deadline, repairs: knowledge.semantics.repairs && ('IAR' as const) };
  const empty: Iri[] = [];
  const undecided: Iri[] = [];
  for (const iri of [...knowledge.signature.classes].sort()) {
    log.progress?.(`Checking ${localName(iri)}`);
    const verdict =
      deadline.remaining > 0
        ? await inTime(reasoner.satisfiable(namedClass(iri), asking)).catch(ifIncomplete)
        : undefined;
    if (verdict?.value !== true) (verdict?.value === false ? empty : undecided).push(iri);
  }
  return { empty, undecided };
}

function ifIncomplete(error: unknown): undefined {
  if (error instanceof ErgoqlError && error.code === 'REASONING_INCOMPLETE') return undefined;
  throw error;
}

/** What a member would clash with, if the axioms and rules alone forbid one. */
async function reasonsFor(iri: Iri, knowledge: Knowledge, deadline: Deadline): Promise<string[]> {
  const { names } = await knowledge.current();
  const reasoner = createReasoner({
    theory: knowledge.theory,
    semantics: { uniqueNames: false, closed: [], minimize: [], fixed: [], prefer: [] },
    snapshot: snapshotOf([{ predicate: iri, args: [SOME_MEMBER] }]),
    shorten: (name) => (name === SOME_MEMBER ? `<${name}>` : names.shorten(name)),
  });
  if ((await inTime(reasoner.consistent({ deadline })))?.value !== false) return [];
  const conflict = (await inTime(reasoner.conflict({ deadline }))) ?? [];
  return conflict.filter((line) => !line.includes(SOME_MEMBER)).map((line) => `  ${line}`);
}
