import { and, where } from '../cypher.js';
import { type Binding, named } from './bindings.js';

/** The clauses of one subquery as they are written, with what its variables stand for. */
export class Block {
  readonly #bindings = new Map<string, Binding>();
  readonly #clauses: string[] = [];
  #conditions: string[] = [];
  #takesWhere = false;
  /** Two rows may agree on all variables that are still of use. */
  mayRepeat = false;

  constructor(
    private readonly newName: () => string,
    private readonly outer?: Block,
  ) {}

  child(): Block {
    return new Block(this.newName, this);
  }

  has(variable: string): boolean {
    return this.find(variable) !== undefined;
  }

  find(variable: string): Binding | undefined {
    return this.#bindings.get(variable) ?? this.outer?.find(variable);
  }

  bind(variable: string, binding: Binding): void {
    this.#bindings.set(variable, binding);
  }

  /** Binds the variable to a new one of Cypher's, and gives its name. */
  declare(variable: string, value?: Binding['value']): string {
    const name = this.newName();
    this.bind(variable, named(name, value));
    return name;
  }

  add(clause: string): void {
    this.#flush();
    this.#clauses.push(clause);
    this.#takesWhere = /^(MATCH|WITH) /.test(clause) && !/ WHERE |\n/.test(clause);
  }

  require(condition: string): void {
    this.#conditions.push(condition);
  }

  /** Forgets its other variables, and the rows that differ only in them. */
  narrow(kept: ReadonlySet<string>): void {
    const variables = [...this.#bindings.keys()];
    const live = variables.filter((variable) => kept.has(variable));
    if (live.length === 0 || (live.length === variables.length && !this.mayRepeat)) return;
    const items = live.map((variable) => {
      const { text, value } = this.#bindings.get(variable) as Binding;
      return `${text} AS ${this.declare(variable, value)}`;
    });
    for (const variable of variables) if (!kept.has(variable)) this.#bindings.delete(variable);
    this.add(`WITH DISTINCT ${items.join(', ')}`);
    this.mayRepeat = false;
  }

  /** Whether it gives a row. */
  asCondition(): string {
    const condition = and(this.#conditions);
    if (this.#clauses.length === 0 || condition === 'false') return condition;
    const text = this.text();
    return `EXISTS { ${this.#clauses.length === 1 ? text : `${text} RETURN 1`} }`;
  }

  /** True if it only has conditions. */
  get isBare(): boolean {
    return this.#clauses.length === 0;
  }

  text(): string {
    this.#flush();
    return this.#clauses.join(' ');
  }

  #flush(): void {
    // The planner of Neo4j 5.26 fails on some subqueries that it can tell are empty. The other
    // conditions stay, since an index hint needs its own.
    const filter = where(this.#conditions.map((each) => (each === 'false' ? 'rand() < 0' : each)));
    this.#conditions = [];
    if (!filter) return;
    if (this.#takesWhere) this.#clauses[this.#clauses.length - 1] += filter;
    else
      this.#clauses.push(this.isBare ? `WITH 1 AS ${this.newName()}${filter}` : `WITH *${filter}`);
    this.#takesWhere = false;
  }
}
