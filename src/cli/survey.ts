import type { Knowledge, State } from '../graphql/knowledge.js';
import { inOrder } from '../graphql/questions/conflicts.js';
import { type Deadline, OutOfTime } from '../logic/deadline.js';
import type { Iri } from '../logic/terms.js';
import type { Tier } from '../reasoning/reasoner.js';
import { profilesOf } from '../reasoning/survey/profiles.js';
import { filled, tiersOf } from '../reasoning/survey/tiers.js';
import { counted } from './terminal.js';

const WIDTH = 100;

export function profileLines({ theory }: Knowledge, { snapshot, names }: State): string[] {
  const obstacles = profilesOf({ theory, snapshot, shorten: (iri) => names.shorten(iri) });
  const rules = theory.rules.length > 0 ? ', with rules' : '';
  if (obstacles.DL) return [`Profile: OWL 2 Full${rules}.`, `  Not DL: ${obstacles.DL}`];
  const profiles = ['EL', 'QL', 'RL'] as const;
  const met = profiles.filter((profile) => !obstacles[profile]);
  return [
    `Profile: OWL 2 ${met.join(', ') || 'DL'}${rules}.`,
    ...profiles.flatMap((each) => (obstacles[each] ? [`  Not ${each}: ${obstacles[each]}`] : [])),
  ];
}

export function unusedLines({ reasoner: { unused } }: State): string[] {
  if (unused.length === 0) return ['Every axiom and rule is used.'];
  const heading = `${counted(unused.length, 'statement')} could not be used:`;
  return [heading, ...unused.map((sentence) => `  ${sentence}`)];
}

/** A tier depends on which predicates have facts, so this also says what more facts can change. */
export function tierLines(knowledge: Knowledge, state: State, deadline: Deadline): string[] {
  const { theory, semantics, signature } = knowledge;
  const listed = (tiers: readonly [Iri, Tier][]): string[] =>
    (['search', 'datalog'] as const).flatMap((tier) => {
      const classes = tiers.filter(([, each]) => each === tier);
      const names = classes.map(([iri]) => state.names.shorten(iri)).sort();
      return names.length > 0 ? wrapped(`  ${tier} (${names.length}):`, names) : [];
    });
  if (signature.classes.size === 0) return [];
  try {
    const now = tiersOf(theory, semantics, state.snapshot, deadline);
    const later = tiersOf(theory, semantics, filled(state.snapshot, signature), deadline);
    const easy = [...now.values()].filter((tier) => tier === 'retrieval').length;
    const changed = listed([...later].filter(([iri, tier]) => tier !== now.get(iri)));
    const which = easy === now.size ? 'every class' : 'every other class';
    return [
      'Tiers for these facts:',
      ...listed([...now]),
      ...(easy > 0 ? [`  retrieval (${easy}): ${which}`] : []),
      ...(changed.length > 0 ? ['Once every class and property has facts, these move:'] : []),
      ...changed,
    ];
  } catch (error) {
    if (error instanceof OutOfTime) return ['The tiers were not worked out in time.'];
    throw error;
  }
}

/** The minimal conflicts, one on a line, and the reasons why there may be more. */
export async function conflictLines(
  { reasoner, names }: State,
  deadline: Deadline,
  whose = 'The facts',
): Promise<{ lines: string[]; gaps: readonly string[] }> {
  const { value, gaps } = await reasoner.conflicts({ deadline, usableOnly: true });
  const count = `${gaps.length > 0 ? 'at least ' : ''}${counted(value.length, 'minimal conflict')}`;
  const lines = inOrder(value, names).map(({ text }) => `  ${text}`);
  return { lines: lines.length > 0 ? [`${whose} have ${count}:`, ...lines] : [], gaps };
}

function wrapped(start: string, words: readonly string[]): string[] {
  const lines = [start];
  for (const word of words) {
    if (lines[lines.length - 1].length + word.length >= WIDTH) lines.push('   ');
    lines[lines.length - 1] += ` ${word}`;
  }
  return lines;
}
