import { append } from '../../../logic/lists.js';
import { isPlaceholder } from '../../../logic/placeholders.js';
import { comparisonRange } from '../../../logic/ranges.js';
import type { Comparison, Operator } from '../../../logic/rules.js';
import { type Constant, isLiteral, isVariable, type Term } from '../../../logic/terms.js';
import { compareConstants, holds } from '../../../logic/values.js';
import { type Formula, type Retrieval, variablesOf } from '../../retrieval.js';
import type { Catalog, Home } from '../catalog.js';
import { inexact } from '../forms.js';
import { argumentType } from '../layout.js';
import {
  combine,
  type Goal,
  isFilter,
  leavesIn,
  type Scoped,
  type Shape,
  scoped,
  truth,
  variablesIn,
} from './goals.js';

type FactFormula = Formula & { kind: 'fact' };

const MIRRORED: Partial<Record<Operator, Operator>> = {
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};
const SHAPES = {
  label: 'label',
  relationship: 'link',
  property: 'value',
  typing: 'typing',
} as const;

/** Puts labels, types and keys in the place of predicates, and variables in that of constants. */
export function lower({ columns, formula }: Retrieval, catalog: Catalog): Scoped {
  const [seen, repeated] = [new Set(columns), new Set<string>()];
  for (const name of variablesOf(formula)) (seen.has(name) ? repeated : seen).add(name);
  return scoped(new Lowering(catalog, repeated).goalOf(formula), new Set(columns));
}

class Lowering {
  #variables = 0;

  constructor(
    private readonly catalog: Catalog,
    private readonly repeated: ReadonlySet<string>,
  ) {}

  goalOf(formula: Formula): Goal {
    switch (formula.kind) {
      case 'fact':
        return this.#union([formula]);
      case 'or':
        return this.#union(formula.parts);
      case 'and':
        return conjunction(formula.parts.map((part) => this.goalOf(part)));
      case 'not':
        return { kind: 'not', parts: [this.goalOf(formula.part)] };
      case 'reach':
        return this.#reach(formula);
      case 'compare':
        return this.#comparison(formula);
      case 'inRange':
        return this.#leaf({ kind: 'inRange', range: formula.range }, [formula.term]);
      default:
        return this.#leaf({ kind: formula.kind }, [formula.term]);
    }
  }

  /** Labels of one node become one test, and so do types between the same two nodes. */
  #union(parts: readonly Formula[]): Goal {
    const groups = new Map<string, [Home, readonly Term[]][]>();
    for (const { predicate, args } of parts.filter((p): p is FactFormula => p.kind === 'fact')) {
      const terms = args.map((arg) => (isVariable(arg) && !this.repeated.has(arg.name) ? 0 : arg));
      for (const home of this.catalog.homesOf(predicate)) {
        const merges = home.kind === 'label' || home.kind === 'relationship';
        append(groups, JSON.stringify([home.kind, merges || groups.size, terms]), [home, args]);
      }
    }
    const facts = [...groups.values()].map((group) => {
      const [[home, args]] = group;
      if (home.kind === 'node' || home.kind === 'graded') return this.#factNode(home, args);
      return this.#leaf({ kind: SHAPES[home.kind], homes: group.map(([each]) => each) }, args);
    });
    const others = parts.filter((part) => part.kind !== 'fact').map((part) => this.goalOf(part));
    return combine('or', withListsJoined([...facts, ...others]));
  }

  #factNode(home: Home, args: readonly Term[]): Goal {
    if (home.datatypes.length > 0) inexact();
    const node = { kind: 'variable', name: this.#fresh() } as const;
    const links = args.map((arg, at) => {
      const homes = [{ ...home, name: argumentType(at) }];
      return this.#leaf({ kind: 'link', homes }, [node, arg]);
    });
    return combine('and', [{ kind: 'label', homes: [home], args: [node.name] }, ...links]);
  }

  /** Neo4j visits each node once only if all steps go one way, or each goes both ways. */
  #reach({ steps, args }: Formula & { kind: 'reach' }): Goal {
    const going = (backward: boolean): Home[] =>
      steps.flatMap((s) => (s.backward === backward ? this.catalog.homesOf(s.predicate) : []));
    const [forward, backward] = [going(false), going(true)];
    const homes = [...new Set([...forward, ...backward])];
    const bothWays = forward.length > 0 && backward.length > 0;
    const isMixed = bothWays && forward.length + backward.length < 2 * homes.length;
    const isPlain = (home: Home): boolean =>
      home.kind === 'relationship' && !home.traits.includes('partial');
    if (isMixed || homes.length === 0 || !homes.every(isPlain)) inexact();
    const ends = forward.length > 0 ? args : args.toReversed();
    return this.#leaf({ kind: 'reach', homes, bothWays }, ends);
  }

  #comparison({ operator, left, right }: Comparison): Goal {
    if (operator === '!=') {
      const equal = this.#comparison({ kind: 'compare', operator: '=', left, right });
      return { kind: 'not', parts: [equal] };
    }
    if (!isVariable(left) && !isVariable(right)) return truth(constantsHold(operator, left, right));
    if (isVariable(left) && !isVariable(right)) {
      if (operator === '=') return { kind: 'oneOf', constants: [right], args: [left.name] };
      if (!isLiteral(right)) return truth(false);
      return { kind: 'inRange', range: comparisonRange(operator, right), args: [left.name] };
    }
    const mirrored = operator === '=' ? operator : MIRRORED[operator];
    if (isVariable(left) || !mirrored)
      return this.#leaf({ kind: 'compare', operator }, [left, right]);
    return this.#comparison({ kind: 'compare', operator: mirrored, left: right, right: left });
  }

  #leaf(shape: Shape, terms: readonly Term[]): Goal {
    const parts: Goal[] = [];
    const args: string[] = [];
    for (const term of terms) {
      const name = isVariable(term) && !args.includes(term.name) ? term.name : this.#fresh();
      args.push(name);
      if (!isVariable(term)) parts.push({ kind: 'oneOf', constants: [term], args: [name] });
      else if (name !== term.name)
        parts.push({ kind: 'compare', operator: '=', args: [name, term.name] });
    }
    return combine('and', [{ ...shape, args }, ...parts]);
  }

  #fresh(): string {
    return `lowered ${this.#variables++}`;
  }
}

function constantsHold(operator: Operator, left: Constant, right: Constant): boolean {
  if (isPlaceholder(left) || isPlaceholder(right)) inexact();
  if (operator === '=') return compareConstants(left, right) === 0;
  return isLiteral(left) && isLiteral(right) && holds(operator, left, right);
}

function withListsJoined(goals: readonly Goal[]): Goal[] {
  const lists = new Map<string, Constant[]>();
  const others: Goal[] = [];
  for (const goal of goals.flatMap((each) => (each.kind === 'or' ? each.parts : each))) {
    if (goal.kind !== 'oneOf') others.push(goal);
    else for (const constant of goal.constants) append(lists, goal.args[0], constant);
  }
  const joined = [...lists].map(([name, constants]): Goal => {
    return { kind: 'oneOf', constants, args: [name] };
  });
  return [...others, ...joined];
}

/** Moves each test of a value into the union that finds the value, next to the indexed property. */
function conjunction(operands: readonly Goal[]): Goal {
  const whole = combine('and', operands);
  if (whole.kind !== 'and') return whole;
  const labelled = whole.parts.flatMap((part) => (part.kind === 'label' ? part.args : []));
  const isImplied = (part: Goal): boolean =>
    part.kind === 'individual' && labelled.includes(part.args[0]);
  const parts = whole.parts.filter((part) => !isFilter(part) && !isImplied(part));
  for (const filter of whole.parts.filter(isFilter)) {
    const [name] = variablesIn(filter);
    const findsValue = (goal: Goal): boolean =>
      leavesIn(goal).some((leaf) => leaf.kind === 'value' && leaf.args[1] === name);
    const at = parts.findIndex((part) => part.kind === 'or' && findsValue(part));
    const union = parts[at];
    if (union?.kind !== 'or') parts.push(filter);
    else
      parts[at] = combine(
        'or',
        union.parts.map((branch) => conjunction([branch, filter])),
      );
  }
  return combine('and', parts);
}
