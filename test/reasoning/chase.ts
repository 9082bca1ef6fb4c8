// The oblivious chase, for Horn axioms whose witnesses come to an end, and queries by trial.
import type { Axiom, ClassExpression, Role } from '../../src/logic/axioms.js';
import type { Fact } from '../../src/logic/facts.js';
import type { Condition, Path, Rule } from '../../src/logic/rules.js';
import { isVariable, type Term } from '../../src/logic/terms.js';

export class Clash extends Error {}

const isWitness = (object: string) => object.startsWith('_');

export class Chase {
  objects = new Set<string>();
  private atoms = new Set<string>();
  private met = new Set<string>();
  private changed = true;

  constructor(axioms: readonly Axiom[], facts: readonly Fact[]) {
    for (const { predicate, args } of facts) this.add(predicate, ...(args as string[]));
    while (this.changed) {
      this.changed = false;
      for (const [index, axiom] of axioms.entries()) this.apply(axiom, index);
    }
  }

  answers({ head, body }: Rule): string[] {
    const rows = new Set<string>();
    const match = (index: number, values: Record<string, string>) => {
      const options = (term: Term, known = values) =>
        isVariable(term)
          ? known[term.name]
            ? [known[term.name]]
            : [...this.objects]
          : [`${term}`];
      const bind = (term: Term, object: string, known = values) =>
        isVariable(term) ? { ...known, [term.name]: object } : known;
      if (index === body.length) {
        const row = head[0].args.map((term) => options(term)[0]);
        if (!row.some(isWitness)) rows.add(row.join());
        return;
      }
      const { path, from, to } = body[index] as Extract<Condition, { kind: 'path' }>;
      for (const start of options(from)) {
        const half = bind(from, start);
        for (const end of this.walk(path, start)) {
          if (options(to, half).includes(end)) match(index + 1, bind(to, end, half));
        }
      }
    };
    match(0, {});
    return [...rows].sort();
  }

  private walk(path: Path, start: string): string[] {
    if (path.kind === 'step') return this.neighbours(path.role, start);
    if (path.kind === 'test') return this.atoms.has(`${path.class} ${start}`) ? [start] : [];
    if ('parts' in path) {
      if (path.kind === 'choice') return path.parts.flatMap((part) => this.walk(part, start));
      const step = (ends: string[], part: Path) => ends.flatMap((end) => this.walk(part, end));
      return [...new Set(path.parts.reduce(step, [start]))];
    }
    const ends = new Set(path.kind === 'star' ? [start] : this.walk(path.path, start));
    for (const end of ends) for (const next of this.walk(path.path, end)) ends.add(next);
    return [...ends];
  }

  private neighbours({ iri, inverse }: Role, x: string): string[] {
    return [...this.objects].filter((y) =>
      this.atoms.has(inverse ? `${iri} ${y} ${x}` : `${iri} ${x} ${y}`),
    );
  }

  private add(predicate: string, ...args: string[]) {
    const key = [predicate, ...args].join(' ');
    this.changed ||= !this.atoms.has(key);
    this.atoms.add(key);
    for (const arg of args) this.objects.add(arg);
  }

  private link({ iri, inverse }: Role, x: string, y: string) {
    this.add(iri, ...(inverse ? [y, x] : [x, y]));
  }

  private has(expression: ClassExpression, x: string): boolean {
    if (expression.kind === 'class') return this.atoms.has(`${expression.iri} ${x}`);
    if (expression.kind === 'and') return expression.operands.every((part) => this.has(part, x));
    if (expression.kind !== 'some') throw new Error(`Cannot test ${expression.kind}.`);
    return this.neighbours(expression.role, x).some((y) => this.has(expression.filler, y));
  }

  private apply(axiom: Axiom, index: number) {
    for (const x of [...this.objects]) {
      if (!this.objects.has(x)) continue;
      if (axiom.kind === 'subClass' && this.has(axiom.sub, x)) this.give(axiom.sup, x, index);
      if (axiom.kind !== 'subProperty') continue;
      const parts = axiom.chain.map((role): Path => ({ kind: 'step', role }));
      for (const y of this.walk({ kind: 'sequence', parts }, x)) this.link(axiom.sup, x, y);
    }
  }

  private give(expression: ClassExpression, x: string, index: number) {
    if (expression.kind === 'class') this.add(expression.iri, x);
    if (expression.kind === 'and')
      for (const part of expression.operands) this.give(part, x, index);
    if (!('filler' in expression)) return;
    const { kind, role, filler } = expression;
    const near = this.neighbours(role, x);
    if (kind === 'all') for (const y of near) this.give(filler, y, index);
    if (kind === 'max') this.merge(near.filter((y) => this.has(filler, y)));
    if (kind !== 'some' || this.met.has(`${index} ${x}`)) return;
    const witness = `_${this.met.add(`${index} ${x}`).size}`;
    this.link(role, x, witness);
    this.give(filler, witness, index);
  }

  /** Objects are kept in order of age, names first. */
  private merge([kept, other]: string[]) {
    if (other === undefined) return;
    if (!isWitness(other)) throw new Clash();
    const rename = (key: string) =>
      key
        .split(' ')
        .map((part) => (part === other ? kept : part))
        .join(' ');
    this.atoms = new Set([...this.atoms].map(rename));
    for (const key of [...this.met]) this.met.add(rename(key));
    this.objects.delete(other);
    this.changed = true;
  }
}
