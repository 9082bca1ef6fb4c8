import { type ClassExpression, namedClass } from '../../logic/axioms.js';
import { ANY_LITERAL, NOTHING, THING } from '../../logic/vocabulary.js';

export const TOP = namedClass(THING);
export const BOTTOM = namedClass(NOTHING);

/** Whatever is in all of `left` is in some of `right`. */
export interface Sequent {
  readonly left: readonly ClassExpression[];
  readonly right: readonly ClassExpression[];
}

export function not(operand: ClassExpression): ClassExpression {
  if (operand.kind === 'data')
    return { kind: 'data', range: { kind: 'not', operand: operand.range } };
  return operand.kind === 'not' ? operand.operand : { kind: 'not', operand };
}

export function isTop(expression: ClassExpression): boolean {
  if (expression.kind !== 'data') return expression.kind === 'class' && expression.iri === THING;
  return expression.range.kind === 'datatype' && expression.range.iri === ANY_LITERAL;
}

function isBottom(expression: ClassExpression): boolean {
  return expression.kind === 'class' && expression.iri === NOTHING;
}

/** Removes the forms that abbreviate others, at the top only. */
function plain(expression: ClassExpression): ClassExpression {
  if (expression.kind === 'and' || expression.kind === 'or') {
    return expression.operands.length === 1 ? plain(expression.operands[0]) : expression;
  }
  if (!('count' in expression)) return expression;
  const { kind, count, role, filler } = expression;
  if (kind === 'min' && count === 0) return TOP;
  if (kind === 'min' && count === 1) return { kind: 'some', role, filler };
  if (kind !== 'min' && count === 0) return { kind: 'all', role, filler: not(filler) };
  if (kind !== 'exactly') return expression;
  return {
    kind: 'and',
    operands: [
      { ...expression, kind: 'min' },
      { ...expression, kind: 'max' },
    ],
  };
}

/** The complement, with its negation pushed one level in. */
function complement(expression: ClassExpression): ClassExpression {
  switch (expression.kind) {
    case 'and':
    case 'or':
      return {
        kind: expression.kind === 'and' ? 'or' : 'and',
        operands: expression.operands.map(not),
      };
    case 'all':
      return { ...expression, kind: 'some', filler: not(expression.filler) };
    case 'some':
      return { ...expression, kind: 'all', filler: not(expression.filler) };
    case 'min':
      return { ...expression, kind: 'max', count: expression.count - 1 };
    case 'max':
      return { ...expression, kind: 'min', count: expression.count + 1 };
    default:
      return not(expression);
  }
}

/** Whether a Horn body can test the expression, or with `sign` false its complement. */
function isTestable(whole: ClassExpression, sign: boolean): boolean {
  const expression = plain(whole);
  switch (expression.kind) {
    case 'not':
      return isTestable(expression.operand, !sign);
    case 'and':
    case 'or':
      return expression.operands.every((operand) => isTestable(operand, sign));
    case 'some':
    case 'all':
      return sign === (expression.kind === 'some') && isTestable(expression.filler, sign);
    case 'min':
    case 'max':
      return false;
    default:
      return sign || isBottom(expression) || isTop(expression);
  }
}

/**
 * Moves each part to the side where it needs no guessing, so that whatever can be Horn is.
 * Undefined if the sequent always holds.
 */
export function flatten(sequent: Sequent): Sequent | undefined {
  const left: ClassExpression[] = [];
  const right: ClassExpression[] = [];
  let trivial = false;
  const toLeft = (whole: ClassExpression): void => {
    const part = plain(whole);
    if (isBottom(part)) trivial = true;
    else if (part.kind === 'and') part.operands.forEach(toLeft);
    else if (['not', 'all', 'min', 'max'].includes(part.kind)) toRight(complement(part));
    else if (!isTop(part)) left.push(part);
  };
  const toRight = (whole: ClassExpression): void => {
    const part = plain(whole);
    if (isTop(part)) trivial = true;
    else if (isBottom(part)) return;
    else if (part.kind === 'or') part.operands.forEach(toRight);
    else if (part.kind === 'not' || isTestable(part, false)) toLeft(complement(part));
    else right.push(part);
  };
  sequent.left.forEach(toLeft);
  sequent.right.forEach(toRight);
  return trivial ? undefined : { left, right };
}
