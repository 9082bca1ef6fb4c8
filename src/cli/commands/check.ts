import type { Knowledge } from '../../graphql/knowledge.js';
import { namedClass } from '../../logic/axioms.js';
import { Deadline } from '../../logic/deadline.js';
import { type Iri, localName } from '../../logic/terms.js';
import { FALLBACK_NAMESPACE } from '../../logic/vocabulary.js';
import { createReasoner } from '../../reasoning/create-reasoner.js';
import { inTime, requireModel } from '../../server/consistency.js';
import { openKnowledge } from '../../server/knowledge.js';
import type { Log } from '../../server/sources.js';
import { snapshotOf } from '../../store/memory.js';
import { type Flags, optionsFor } from '../settings.js';
import { counted, EXIT_INCOMPLETE, print, printable, terminalLog } from '../terminal.js';

const SOME_MEMBER = `${FALLBACK_NAMESPACE}member`;

export async function check(files: string[], flags: Flags): Promise<void> {
  const options = await optionsFor(files, flags, 'try');
  const log = terminalLog(flags);
  const knowledge = await openKnowledge(options, log);
  try {
    const { reasoner, names } = await knowledge.current();
    const deadline = Deadline.after(options.limits.timeoutMs);
    const doubts = await requireModel(
      reasoner,
      { deadline },
      'The knowledge base is inconsistent.',
    );
    await printLines(
      await sizesOf(knowledge),
      doubts.length ? 'Consistency is undecided.' : 'Consistent.',
    );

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

function printLines(...lines: string[]): Promise<void> {
  return print(`${lines.map(printable).join('\n')}\n`);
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
  const empty: Iri[] = [];
  const undecided: Iri[] = [];
  for (const iri of [...knowledge.signature.classes].sort()) {
    log.progress?.(`Checking ${localName(iri)}`);
    const verdict =
      deadline.remaining > 0
        ? await inTime(reasoner.satisfiable(namedClass(iri), { deadline }))
        : undefined;
    if (verdict?.value !== true) (verdict?.value === false ? empty : undecided).push(iri);
  }
  return { empty, undecided };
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
