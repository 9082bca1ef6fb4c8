import { type Predicate, predicate } from '../../../logic/facts.js';
import { ANSWER, type Condition, type Query, type Rule } from '../../../logic/rules.js';
import { BUILT_IN_PREDICATES, Mentions } from '../../../logic/signature.js';
import { isVariable } from '../../../logic/terms.js';
import type { KnowledgeBase } from '../../plan/knowledge-base.js';
import type { CodedFact } from '../../repairs/facts.js';
import { variablesIn } from '../../rules/translate.js';
import { predicatesIn } from '../../rules/views.js';
import { unsigned } from '../graded-facts.js';

/**
 * The arguments that only ever label a subject, like `high` in `price(?x, high)`. Nothing can pass
 * through such a constant, so it connects none of the individuals that share it.
 */
export class Labels {
  /** For each predicate, the places after the first where no statement has a variable. */
  private readonly places = new Map<Predicate, number[]>();

  constructor({ contents: { theory }, program }: KnowledgeBase, query: Query) {
    if (program.hasAliases) return;
    const others = new Mentions();
    for (const axiom of theory.axioms) others.axiom(axiom);
    for (const { head, body } of [...theory.rules, ...query.rules]) {
      // A row gives values to the variables of its head.
      const given = head[0]?.predicate === ANSWER ? variablesIn(head) : [];
      for (const part of [...head, ...body]) {
        if (part.kind === 'atom') this.note(part, given);
        else others.condition(part);
      }
    }
    const views = query.rules.flatMap(({ head }) => head.flatMap(predicatesIn));
    for (const key of [...others.predicates, ...views, ...BUILT_IN_PREDICATES])
      this.places.delete(key);
  }

  /** The fact's arguments, less its labels. */
  row({ predicate: key, row }: CodedFact): Int32Array {
    const places = this.places.get(unsigned(key));
    return places?.length ? row.filter((_, place) => !places.includes(place)) : row;
  }

  /** The rule with no label in its atoms. */
  rule(rule: Rule): Rule {
    const bare = <Part extends Condition>(part: Part): Part => {
      if (part.kind !== 'atom') return part;
      const places = this.places.get(predicate(part.predicate, part.args.length)) ?? [];
      return { ...part, args: part.args.filter((_, place) => !places.includes(place)) };
    };
    return { ...rule, head: rule.head.map(bare), body: rule.body.map(bare) };
  }

  private note(part: Extract<Condition, { kind: 'atom' }>, given: readonly string[]): void {
    const { args } = part;
    const key = predicate(part.predicate, args.length);
    const places = (this.places.get(key) ?? [...args.keys()].slice(1)).filter((place) => {
      const term = args[place];
      return !isVariable(term) || given.includes(term.name);
    });
    this.places.set(key, places);
  }
}
