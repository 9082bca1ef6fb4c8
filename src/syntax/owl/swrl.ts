import { knowsBuiltin } from '../../logic/builtins.js';
import { type Atom, atom, type Condition, type Operator, type Rule } from '../../logic/rules.js';
import { type Iri, isVariable, localName, type Term, variable } from '../../logic/terms.js';
import { DIFFERENT_FROM, SAME_AS } from '../../logic/vocabulary.js';
import { unboundVariable } from '../rules/checks.js';
import type { Expressions } from './expressions.js';
import { type Call, isCall, type Tree, Unsupported } from './tree.js';

export const SWRL = 'http://www.w3.org/2003/11/swrl#';
export const SWRLB = 'http://www.w3.org/2003/11/swrlb#';

const COMPARISONS = new Map<Iri, Operator>([
  [`${SWRLB}equal`, '='],
  [`${SWRLB}notEqual`, '!='],
  [`${SWRLB}lessThan`, '<'],
  [`${SWRLB}lessThanOrEqual`, '<='],
  [`${SWRLB}greaterThan`, '>'],
  [`${SWRLB}greaterThanOrEqual`, '>='],
]);

/** Whether the rule is a stored query, such as SQWRL's: its head only calls foreign built-ins. */
export function assertsNothing(rule: Call): boolean {
  const atoms = rule.args.find((arg): arg is Call => isCall(arg, 'Head'))?.args ?? [];
  const foreign = (tree: Tree): boolean =>
    isCall(tree, 'BuiltInAtom') && !String(tree.args[0]).startsWith(SWRLB);
  return atoms.length > 0 && atoms.every(foreign);
}

/** A rule for each atom of the head. Variables for individuals range over named ones only. */
export function translateRule(tree: Call, read: Expressions): Rule[] {
  const [bodyAtoms, headAtoms] = read.argumentsOf(tree, 2).map((part, index) => {
    const name = index === 0 ? 'Body' : 'Head';
    if (!isCall(part, name)) throw read.unexpected(part, `${name}(…)`);
    return part.args;
  });

  const atoms = new Atoms(read);
  const conditions = bodyAtoms.map((part) => atoms.condition(part));
  const heads = headAtoms.map((part) => atoms.condition(part, true));
  const named = [...atoms.individuals].map(
    (name): Condition => ({ kind: 'named', term: variable(name) }),
  );
  const body = [...conditions, ...named];
  const rules =
    heads.length === 0 ? [{ head: [], body }] : heads.map((head) => conclude(head, body));
  for (const rule of rules) {
    const name = unboundVariable(rule);
    if (name !== undefined) throw new Unsupported(`nothing in its body gives ?${name} a value`);
  }
  return rules;
}

/** A head that is no atom becomes a constraint against its opposite. */
function conclude(head: Condition, body: readonly Condition[]): Rule {
  if (head.kind === 'atom') return { head: [head], body };
  if (head.kind !== 'member')
    return { head: [], body: [...body, { kind: 'not', condition: head }] };
  const opposite: Condition = {
    ...head,
    class:
      head.class.kind === 'data'
        ? { kind: 'data', range: { kind: 'not', operand: head.class.range } }
        : { kind: 'not', operand: head.class },
  };
  return { head: [], body: [...body, opposite] };
}

class Atoms {
  /** The variables that stand for individuals. */
  readonly individuals = new Set<string>();
  private readonly variables = new Map<Iri, string>();

  constructor(private readonly read: Expressions) {}

  condition(tree: Tree, inHead = false): Condition {
    const { read } = this;
    if (!isCall(tree)) throw read.unexpected(tree, 'an atom');
    switch (tree.name) {
      case 'ClassAtom': {
        const [expression, subject] = read.argumentsOf(tree, 2);
        const found = read.class(expression);
        const term = this.individual(subject);
        return found.kind === 'class'
          ? atom(found.iri, term)
          : { kind: 'member', class: found, term };
      }
      case 'DataRangeAtom': {
        const [range, value] = read.argumentsOf(tree, 2);
        return { kind: 'member', class: read.filler(range, true), term: this.value(value) };
      }
      case 'ObjectPropertyAtom':
      case 'DataPropertyAtom':
        return this.property(tree, tree.name === 'DataPropertyAtom');
      case 'SameIndividualAtom':
      case 'DifferentIndividualsAtom': {
        const [left, right] = read.argumentsOf(tree, 2).map((arg) => this.individual(arg));
        const same = tree.name === 'SameIndividualAtom';
        if (inHead) return atom(same ? SAME_AS : DIFFERENT_FROM, left, right);
        return { kind: 'compare', operator: same ? '=' : '!=', left, right };
      }
      case 'BuiltInAtom':
        return this.builtin(tree);
      default:
        throw read.unexpected(tree, 'an atom');
    }
  }

  private property(tree: Call, data: boolean): Atom {
    const [property, first, second] = this.read.argumentsOf(tree, 3);
    const { iri, inverse } = this.read.role(property, data);
    const args = [this.individual(first), data ? this.value(second) : this.individual(second)];
    return atom(iri, ...(inverse ? args.reverse() : args));
  }

  private builtin(tree: Call): Condition {
    const [name, ...rest] = this.read.argumentsOf(tree, 1, Infinity);
    const iri = this.read.name(name, 'property');
    const operator = COMPARISONS.get(iri);
    if (!operator && !knowsBuiltin(iri))
      throw new Unsupported(`the built-in <${iri}> is not implemented`);
    const args = rest.map((arg) => this.value(arg));
    if (!operator) return { kind: 'builtin', iri, args };
    if (args.length !== 2) throw new Unsupported(`swrlb:${localName(iri)} takes 2 arguments`);
    return { kind: 'compare', operator, left: args[0], right: args[1] };
  }

  private individual(tree: Tree): Term {
    const term = isCall(tree, 'Variable')
      ? this.variable(tree)
      : this.read.name(tree, 'individual');
    if (isVariable(term)) this.individuals.add(term.name);
    return term;
  }

  private value(tree: Tree): Term {
    return isCall(tree, 'Variable') ? this.variable(tree) : this.read.literal(tree);
  }

  /** Variables are IRIs, and two of them may share a local name. */
  private variable(tree: Call): Term {
    const iri = this.read.name(this.read.argumentsOf(tree, 1)[0], 'individual');
    let name = this.variables.get(iri);
    if (name === undefined) {
      name = localName(iri).replace(/[^\p{L}\p{N}_]/gu, '_') || 'v';
      const taken = new Set(this.variables.values());
      while (taken.has(name)) name += '_';
      this.variables.set(iri, name);
    }
    return variable(name);
  }
}
