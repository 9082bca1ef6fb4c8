import { filled } from '../../../logic/placeholders.js';
import { type Constant, isLiteral, type Literal } from '../../../logic/terms.js';
import { SKOLEM_NAMESPACE } from '../../../logic/vocabulary.js';
import type { Catalog, Home } from '../catalog.js';
import { entryOf, isOpaque } from '../codes.js';
import { and, anyName, not, or, type Parameters } from '../cypher.js';
import { CODED, inexact } from '../forms.js';
import type { Layout } from '../layout.js';
import {
  type Binding,
  comparison,
  filledRange,
  named,
  orderOf,
  rangeTest,
  unified,
} from './bindings.js';
import type { Blanks } from './blanks.js';
import { Block } from './block.js';
import type { Estimator } from './estimates.js';
import { isFilter, type Lowered, type Scoped } from './goals.js';

type Of<Kind extends Scoped['kind']> = Scoped & { readonly kind: Kind };
type Stored = Of<'label' | 'link' | 'value' | 'typing'>;
type Union = Scoped & { readonly parts: readonly Scoped[] };

/**
 * Writes goals as Cypher. A goal whose free variables are bound becomes a condition, which is
 * never null; any other becomes clauses that bind them. Each atom has a MATCH of its own, since
 * one MATCH never uses a relationship twice.
 */
export class Matcher {
  #names = 0;

  constructor(
    private readonly catalog: Catalog,
    private readonly layout: Layout,
    private readonly estimator: Estimator,
    readonly blanks: Blanks,
  ) {}

  readonly newName = (): string => `v${this.#names++}`;

  block(): Block {
    return new Block(this.newName);
  }

  /** Adds what the goal says to the block, binding its free variables. */
  match(goal: Scoped, block: Block): void {
    if (goal.free.every((name) => block.has(name))) block.require(this.#test(goal, block));
    else if (goal.kind === 'and') this.#join(goal.parts, goal.free, block);
    else this.#generate(goal, block);
  }

  /** A block that matches a relation whose first column is the subject. */
  from(subject: Binding, { columns, goal }: Lowered): Block {
    const outer = this.block();
    outer.bind(columns[0], subject);
    const block = outer.child();
    this.match(goal, block);
    return block;
  }

  /** `CALL` with the variables that the goal takes from the block. */
  call(goal: Scoped, block: Block, body: string): string {
    const roots = new Set(goal.free.flatMap((name) => block.find(name)?.root ?? []));
    return `CALL (${[...roots].join(', ')}) { ${body} }`;
  }

  #test(goal: Scoped, block: Block): string {
    if ('parts' in goal) {
      if (goal.kind === 'and') return this.#exists(goal.parts, block);
      const tests = goal.parts.map((part) => this.#test(part, block));
      return goal.kind === 'or' ? or(tests) : not(tests[0]);
    }
    const args = goal.args.map((name) => block.find(name));
    if (args.every((arg) => arg !== undefined)) {
      const condition = this.#check(goal, args);
      if (condition !== undefined) return condition;
    }
    const inner = block.child();
    this.#generate(goal, inner);
    return inner.asCondition();
  }

  /** Undefined for a goal that needs a pattern even when all its arguments are known. */
  #check(goal: Exclude<Scoped, Union>, [first, second]: readonly Binding[]): string | undefined {
    const { blanks, layout } = this;
    switch (goal.kind) {
      case 'label':
        return first.value ? 'false' : `(${first.text}:${namesOf(goal.homes)})`;
      case 'compare':
        return comparison(goal.operator, first, second);
      case 'inRange':
        return blanks.add(({ args = [] }, parameters) =>
          rangeTest(filledRange(goal.range, args), first, parameters),
        );
      case 'oneOf':
        return this.#withConstants(goal, (constants, parameters) =>
          this.#isOneOf(first, constants, parameters),
        );
      case 'individual':
      case 'named':
        if (first.value) return 'false';
        if (goal.kind === 'individual' || this.catalog.profile.skolems === 0) return 'true';
        return not(`${layout.iriOf(first.text)} STARTS WITH ${blanks.fixed.add(SKOLEM_NAMESPACE)}`);
      default:
        return undefined;
    }
  }

  #withConstants(
    { constants }: Of<'oneOf'>,
    write: (constants: readonly Constant[], parameters: Parameters) => string,
  ): string {
    return this.blanks.add(({ args = [] }, parameters) =>
      write(
        constants.map((each) => filled(each, args)),
        parameters,
      ),
    );
  }

  #isOneOf(
    { text, value }: Binding,
    constants: readonly Constant[],
    parameters: Parameters,
  ): string {
    if (value) return orderOf(value).isOneOf(text, constants.filter(isLiteral), parameters);
    const iris = constants.filter((constant) => !isLiteral(constant));
    const iri = this.layout.iriOf(text);
    return iris.length === 1
      ? `${iri} = ${parameters.add(iris[0])}`
      : `${iri} IN ${parameters.add(iris)}`;
  }

  /** Whether the conjuncts can all be met. Those that share no open variable are tried apart. */
  #exists(parts: readonly Scoped[], block: Block): string {
    const tests = componentsOf(parts, block).map((component) => {
      if (component[0].free.every((name) => block.has(name)))
        return this.#test(component[0], block);
      const inner = block.child();
      const first = this.#next(component, inner);
      const rest = component.filter((part) => part !== first);
      if (first.kind === 'value' && block.has(first.args[0]) && rest.every(isFilter)) {
        return this.#anyValue(first, inner, () => this.#exists(rest, inner));
      }
      this.#generate(first, inner);
      this.#join(rest, [], inner);
      return inner.asCondition();
    });
    return and(tests);
  }

  /** Binds the wanted variables, cheapest conjunct first, and leaves the rest to conditions. */
  #join(parts: readonly Scoped[], wanted: readonly string[], block: Block): void {
    const binds = (part: Scoped): boolean =>
      part.free.some((name) => wanted.includes(name) && !block.has(name));
    for (let open = parts, isFirst = true; open.length > 0; isFirst = false) {
      const components = componentsOf(open, block);
      block.require(this.#exists(components.filter((each) => !each.some(binds)).flat(), block));
      open = components.filter((each) => each.some(binds)).flat();
      if (open.length === 0) return;
      if (!isFirst) block.narrow(new Set([...wanted, ...open.flatMap((part) => part.free)]));
      const next = this.#next(open, block);
      this.#generate(next, block);
      open = open.filter((part) => part !== next);
    }
  }

  #next(parts: readonly Scoped[], block: Block): Scoped {
    const [next] = this.estimator.cheapest(parts, block) ?? [];
    if (!next) inexact();
    return next;
  }

  #generate(goal: Scoped, block: Block): void {
    if (goal.kind === 'or') this.#union(goal, block);
    else if (goal.kind === 'value') this.#value(goal, block);
    else if (goal.kind === 'reach') this.#reach(goal, block);
    else if (goal.kind === 'oneOf' && goal.constants.some(isLiteral)) this.#literals(goal, block);
    else if (goal.kind === 'oneOf') this.#seek(goal, block);
    else if ('homes' in goal) this.#pattern(goal, block);
    else if (goal.kind === 'compare' && goal.operator === '=') {
      const [known, unknown] = block.has(goal.args[0]) ? goal.args : goal.args.toReversed();
      block.bind(unknown, block.find(known) ?? inexact());
    } else if (goal.kind === 'individual' || goal.kind === 'named') {
      this.#anyIndividual(goal.args[0], block);
      block.require(this.#test(goal, block));
    } else inexact();
  }

  #literals(goal: Of<'oneOf'>, block: Block): void {
    const exact = (constants: readonly Constant[]): Literal[] =>
      constants.map((each) => (isLiteral(each) && !isOpaque(each) ? each : inexact()));
    // Later tests depend on the datatypes, so other inputs must have the same.
    const datatypes = this.#withConstants(goal, (constants) =>
      JSON.stringify(exact(constants).map(({ datatype }) => datatype)),
    );
    const entries = this.#withConstants(goal, (constants, parameters) =>
      parameters.add(exact(constants).map(entryOf)),
    );
    const name = block.declare(goal.args[0], { form: CODED, datatypes: JSON.parse(datatypes) });
    block.add(`UNWIND ${entries} AS ${name}`);
  }

  #seek(goal: Of<'oneOf'>, block: Block): void {
    const isOne = goal.constants.length === 1;
    const given = this.#withConstants(goal, (iris, parameters) =>
      parameters.add(isOne ? iris[0] : [...new Set(iris)]),
    );
    const iri = isOne ? given : this.newName();
    if (!isOne) block.add(`UNWIND ${given} AS ${iri}`);
    block.add(this.layout.seek(block.declare(goal.args[0]), iri));
  }

  #anyIndividual(variable: string, block: Block): string {
    const node = block.declare(variable);
    block.add(`MATCH (${node}:${this.layout.labels})`);
    if (!this.layout.iriKey) block.require(this.layout.isIndividual(node));
    return node;
  }

  #union(goal: Union, block: Block): void {
    const open = goal.free.filter((name) => !block.has(name));
    const branches = goal.parts.map((part) => {
      const branch = block.child();
      this.match(part, branch);
      if (!open.every((name) => branch.has(name))) inexact();
      return branch;
    });
    if (branches.length === 0) inexact();
    const columns = open.map((name) => unified(branches.map((each) => each.find(name) as Binding)));
    const names = open.map(this.newName);
    const texts = branches.map((branch, at) => {
      const items = columns.map((column, index) => `${column[at].text} AS ${names[index]}`);
      return `${branch.text()} RETURN ${items.join(', ')}`.trim();
    });
    block.add(this.call(goal, block, texts.join(' UNION ')));
    for (const [at, name] of open.entries())
      block.bind(name, named(names[at], columns[at][0].value));
  }

  #pattern(goal: Stored, block: Block): void {
    const isPartial = goal.homes.some((home) => home.traits.includes('partial'));
    const guards: string[] = [];
    const [from, to] = goal.args.map((name) => {
      const known = block.find(name);
      if (known?.value) guards.push('false');
      if (known) return known.value ? '' : known.text;
      const isUsed = goal.free.includes(name);
      block.mayRepeat ||= !isUsed;
      if (!isUsed && !isPartial) return '';
      const node = block.declare(name);
      if (isPartial) guards.push(this.layout.isIndividual(node));
      return node;
    });
    const [home] = goal.homes;
    if (goal.kind === 'label') block.add(`MATCH (${from}:${namesOf(goal.homes)})`);
    else if (goal.kind === 'link') block.add(`MATCH (${from})-[:${namesOf(goal.homes)}]->(${to})`);
    else {
      const iri = this.blanks.fixed.add(home.target);
      block.add(`MATCH ${this.layout.typing?.(from, home, iri)}`);
    }
    block.require(and(guards));
  }

  #value(goal: Stored, block: Block): void {
    const [subject, variable] = goal.args;
    const [home] = goal.homes;
    const { form, many, read } = this.layout.columnOf(home);
    const known = block.find(variable);
    if (block.find(subject)?.value) inexact();
    const node = block.find(subject)?.text ?? this.#anyIndividual(subject, block);
    block.require(`${read(node)} IS NOT NULL`);
    if (!goal.free.includes(variable)) return;
    const type = { form, datatypes: home.datatypes };
    const value = many
      ? named(this.newName(), type)
      : { text: read(node), root: node, value: type };
    if (many) block.add(`UNWIND ${read(node)} AS ${value.text}`);
    if (known) block.require(comparison('=', value, known));
    else block.bind(variable, value);
  }

  /** Whether some value of a known node passes a test, with no subquery. */
  #anyValue(goal: Stored, block: Block, test: () => string): string {
    const [home] = goal.homes;
    const subject = block.find(goal.args[0]) as Binding;
    if (subject.value) return 'false';
    const { form, many, read } = this.layout.columnOf(home);
    const stored = read(subject.text);
    const text = many ? this.newName() : stored;
    block.bind(goal.args[1], {
      text,
      root: subject.root,
      value: { form, datatypes: home.datatypes },
    });
    return and([
      `${stored} IS NOT NULL`,
      many ? `any(${text} IN ${stored} WHERE ${test()})` : test(),
    ]);
  }

  /** The DISTINCT makes Neo4j search breadth first, where it would else list every path. */
  #reach(goal: Of<'reach'>, block: Block): void {
    const isForward = block.has(goal.args[0]);
    const [start, end] = isForward ? goal.args : goal.args.toReversed();
    const [from, known] = [block.find(start), block.find(end)];
    if (!from || from.value || known?.value) inexact();
    const [left, right] = goal.bothWays ? ['-', '-'] : isForward ? ['-', '->'] : ['<-', '-'];
    const to = known ? this.newName() : block.declare(end);
    const path = `(${from.text})${left}[:${namesOf(goal.homes)}*0..]${right}(${to})`;
    block.add(`CALL (${from.text}) { MATCH ${path} RETURN DISTINCT ${to} }`);
    if (known) block.require(`${to} = ${known.text}`);
  }
}

function namesOf(homes: readonly Home[]): string {
  return anyName(homes.map((home) => home.name));
}

/** Groups conjuncts that are connected through variables that are not bound yet. */
function componentsOf(parts: readonly Scoped[], block: Block): Scoped[][] {
  const left = new Set(parts);
  const components: Scoped[][] = [];
  for (const first of left) {
    const component = [first];
    left.delete(first);
    for (const member of component) {
      const open = member.free.filter((name) => !block.has(name));
      for (const part of left) {
        if (part.free.some((name) => open.includes(name)) && left.delete(part))
          component.push(part);
      }
    }
    components.push(component);
  }
  return components;
}
