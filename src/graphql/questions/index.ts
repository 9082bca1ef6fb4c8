import type { Resolvers } from '../generated.js';
import { answerResolvers } from './answer.js';
import { changesResolvers } from './changes.js';
import { conflictResolvers } from './conflicts.js';
import { countResolvers } from './count.js';
import { explainResolvers } from './explain.js';
import { gradeResolvers } from './grades.js';
import { planResolvers } from './plans.js';
import { rowResolvers } from './rows.js';
import { sparqlResolvers } from './sparql.js';
import { verdictResolvers } from './verdicts.js';

/** A question under `reasoner` is a file in schema/, a file here, and an entry in this list. */
export const QUESTIONS: readonly Resolvers[] = [
  { Query: { reasoner: (session) => session.scope() } },
  rowResolvers,
  answerResolvers,
  sparqlResolvers,
  countResolvers,
  gradeResolvers,
  verdictResolvers,
  planResolvers,
  conflictResolvers,
  explainResolvers,
  changesResolvers,
];
