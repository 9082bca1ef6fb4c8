import { expect } from 'vitest';
import { Deadline } from '../../src/logic/deadline.js';
import type { Fact } from '../../src/logic/facts.js';
import type { Snapshot } from '../../src/store/store.js';
import { byValue, expected, type Generator, type Question, unfolded } from './random-programs.js';

/** Asks random questions, each also from a cursor, and gives the share that Neo4j answered. */
export async function compareWithDatalog(
  snapshot: Snapshot,
  facts: readonly Fact[],
  generator: Generator,
  questions: number,
): Promise<number> {
  const agrees = async (question: Question): Promise<boolean> => {
    const selection = unfolded(question, snapshot.predicates);
    const retrieved = selection && (await snapshot.retrieve?.(selection, Deadline.NEVER));
    if (!retrieved) return false;
    const context = `${JSON.stringify(question)}\n${retrieved.statements.join('\n')}`;
    expect(byValue(retrieved.groups), context).toEqual(byValue(await expected(facts, question)));
    return true;
  };
  let answered = 0;
  for (let count = 0; count < questions; count++) {
    const question = generator.question();
    const { selection } = question;
    const whole = await expected(facts, { ...question, selection: { ...selection, limit: 4 } });
    const after = generator.pick([undefined, ...whole.flatMap((group) => group.rows)]);
    const paged = generator.below(2) === 0 ? { ...selection, after } : selection;
    if (await agrees({ ...question, selection: paged })) answered++;
  }
  return answered / questions;
}
