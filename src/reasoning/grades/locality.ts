import type { Rule } from '../../logic/rules.js';
import type { KnowledgeBase } from '../plan/knowledge-base.js';
import { isLocal } from '../repairs/islands.js';

/**
 * Whether models of facts with no individual in common make a model when put side by side, with no
 * new match of these rules. They would match a denied edge, and might share a closed class.
 */
export function isIslandwise(
  base: Pick<KnowledgeBase, 'contents' | 'program'>,
  views: readonly Rule[] = [],
): boolean {
  const { program, contents } = base;
  const deniesEdge = ({ body }: Rule): boolean =>
    body.some((part) => part.kind === 'atom' && part.negated && part.args.length > 1);
  if ([...contents.theory.rules, ...views].some(deniesEdge)) return false;
  if (program.closed.size > 0 && program.compiled.form.atLeast.length > 0) return false;
  return program.semantics.minimize.length === 0 && isLocal(base, views);
}
