import { partsOf } from '../../../logic/facts.js';
import { ANSWER, type Condition, type Query, type Rule } from '../../../logic/rules.js';
import { isVariable, type Term } from '../../../logic/terms.js';
import type { KnowledgeBase } from '../../plan/knowledge-base.js';
import { variablesIn } from '../../rules/translate.js';
import { predicatesIn } from '../../rules/views.js';
import { isIslandwise } from '../locality.js';

/** A theory, and what has been compiled of it. */
type Outline = Pick<KnowledgeBase, 'contents' | 'program'>;

export function isGround({ head, body }: Rule): boolean {
  return variablesIn([...head, ...body]).length === 0;
}

/** Whether individuals that no fact or ground rule connects have worlds of their own. */
export function hasIslands(base: Outline, views: readonly Rule[] = []): boolean {
  const { contents, program } = base;
  const rules = contents.theory.rules.filter((rule) => !isGround(rule));
  const theory = { ...contents.theory, rules };
  return isIslandwise({ contents: { ...contents, theory }, program }, views);
}

/**
 * Whether a row's query is about the islands of its values and constants alone. A match that strays
 * to another island has a twin on unnamed objects, unless they need names or are in a closed class.
 */
export function staysAtHome(base: Outline, { rules }: Query): boolean {
  const answers = rules.filter(({ head }) => head[0].predicate === ANSWER);
  const views = rules.filter((rule) => !answers.includes(rule));
  const conditions = rules.flatMap(({ body }) => body);
  const isRecursive = conditions.flatMap(predicatesIn).some((key) => partsOf(key).iri === ANSWER);
  const mayStray =
    views.length > 0 ||
    conditions.some(({ kind }) => kind === 'path') ||
    answers.some(({ head, body }) => variablesIn(body).length > variablesIn(head).length);
  if (isRecursive || (mayStray && needsNames(base, conditions)) || !hasIslands(base, views))
    return false;
  return answers.every((rule) => isAnchored(base, rule));
}

/** Whether a query without columns holds exactly if it does on some island, named or not. */
export function holdsByIslands(base: Outline, { variables, rules }: Query): boolean {
  const conditions = rules.flatMap(({ body }) => body);
  return variables.length === 0 && !needsNames(base, conditions) && hasIslands(base, rules);
}

function needsNames({ program }: Outline, conditions: readonly Condition[]): boolean {
  return program.closed.size > 0 || conditions.some(({ kind }) => kind === 'named');
}

/** Whether edges lead from the row's values and the constants to the subject of each condition. */
function isAnchored({ program }: Outline, { head, body }: Rule): boolean {
  const { objectProperties, dataProperties } = program.signature;
  const joinsObjects = (iri: string): boolean =>
    objectProperties.has(iri) && !dataProperties.has(iri);
  const near = new Set(variablesIn(head));
  const isNear = (term: Term): boolean =>
    isVariable(term) ? near.has(term.name) : typeof term === 'string';
  const isReached = (part: Condition): boolean => {
    if (part.kind === 'path') {
      const steps = predicatesIn(part).map(partsOf);
      const isAmongObjects = steps.every(({ iri, arity }) => arity === 1 || joinsObjects(iri));
      return isAmongObjects && [part.from, part.to].some(isNear);
    }
    if (part.kind !== 'atom' || part.negated || part.args.length === 0)
      return variablesIn([part]).every((name) => near.has(name));
    const isEdge = part.args.length === 2 && joinsObjects(part.predicate);
    return part.args.slice(0, isEdge ? 2 : 1).some(isNear);
  };
  for (let size = -1; size !== near.size; ) {
    size = near.size;
    for (const name of variablesIn(body.filter(isReached))) near.add(name);
  }
  return body.every(isReached);
}
