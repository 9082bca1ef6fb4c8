import { type Predicate, partsOf } from '../../logic/facts.js';
import { type Bound, OBJECT } from '../normal/clauses.js';
import { memoise, reachable } from '../normal/graph.js';
import { atom, clause, freshPredicate, termsIn, X, Y } from '../search/coded.js';
import type { Constants } from '../search/constants.js';
import type {
  CodedAtom,
  CodedClause,
  CodedConclusion,
  CodedForm,
  CodedPremise,
  CodedTerm,
} from '../search/problem.js';

type Part = CodedPremise | CodedConclusion;

/**
 * Rewrites clauses so that more of them speak of one object or one edge. A constant becomes a
 * class, and each connected part of a clause gets a nullary atom that says whether it holds.
 */
export class Localiser {
  /** Each holds if its switch is on, or has none. They have no constants and no nullary atoms. */
  readonly clauses: { readonly clause: CodedClause; readonly switchedBy?: Predicate }[] = [];
  /** These have nullary atoms only. */
  readonly switches: CodedClause[] = [];
  readonly atLeast: Bound[];
  readonly atMost: Bound[];
  /** The class whose one member is the constant. */
  readonly markers = new Map<number, Predicate>();

  constructor(form: CodedForm, constants: Constants) {
    this.atLeast = form.atLeast.filter(({ data }) => !data);
    this.atMost = form.atMost.filter(({ data }) => !data);
    for (const each of form.clauses) {
      if (termsIn(each).some((term) => term >= 0 && constants.sortOf(term) === 'literal')) continue;
      this.split(this.withoutConstants(each));
    }
  }

  private marker(code: number): Predicate {
    const marker = this.markers.get(code) ?? freshPredicate(1);
    this.markers.set(code, marker);
    return marker;
  }

  private withoutConstants(original: CodedClause): CodedClause {
    const markers: CodedAtom[] = [];
    let next = Math.min(0, ...termsIn(original));
    const variableFor = memoise((term: CodedTerm): CodedTerm => {
      if (term < 0) return term;
      markers.push(atom(this.marker(term), --next));
      return next;
    });
    const rewrite = <Kept extends Part>(part: Kept, inHead: boolean): Kept | CodedAtom => {
      const at = part.args.length === 2 ? part.args.findLastIndex((term) => term >= 0) : -1;
      const isEquality = part.kind === 'same' || ('operator' in part && part.operator === '=');
      if (at >= 0 && isEquality) {
        return atom(this.marker(part.args[at]), variableFor(part.args[1 - at]));
      }
      if (at >= 0 && inHead && part.kind === 'atom') {
        const [when, filler] = [freshPredicate(1), this.marker(part.args[at])];
        const edge = { predicate: part.predicate, inverse: at === 0 };
        this.atLeast.push({ when, count: 1, edge, filler, data: false });
        return atom(when, variableFor(part.args[1 - at]));
      }
      return { ...part, args: part.args.map(variableFor) };
    };
    const head = original.head.map((part) => rewrite(part, true));
    const body = original.body.map((part) => rewrite(part, false));
    return { body: [...body, ...markers], head };
  }

  private split({ body, head }: CodedClause): void {
    const parts = [...body, ...head];
    const isNullary = ({ args }: Part): boolean => args.length === 0;
    const pieces: CodedClause[] = [];
    for (const left = new Set(parts.flatMap(({ args }) => args)); left.size > 0; ) {
      const terms = reachable([...left].slice(0, 1), (term) =>
        parts.flatMap(({ args }) => (args.includes(term) ? args : [])),
      );
      for (const term of terms) left.delete(term);
      const isInside = ({ args }: Part): boolean => terms.has(args[0]);
      pieces.push({ body: body.filter(isInside), head: head.filter(isInside) });
    }
    if (pieces.length === 1 && !parts.some(isNullary)) {
      this.add(pieces[0]);
    } else if (body.filter(isNullary).every(({ kind }) => kind === 'atom')) {
      const switches = pieces.map(() => atom(freshPredicate(0)));
      for (const [at, piece] of pieces.entries()) this.add(piece, switches[at].predicate);
      this.switches.push(clause(body.filter(isNullary), ...head.filter(isNullary), ...switches));
    }
  }

  private add(piece: CodedClause, switchedBy?: Predicate): void {
    for (const each of this.asBound(piece) ?? [piece]) {
      this.clauses.push({ clause: each, switchedBy });
    }
  }

  /** "Two of these neighbours are one" is an upper bound. Gives the clauses that go with it. */
  private asBound({ body, head }: CodedClause): CodedClause[] | undefined {
    const equalities = head.filter(({ kind }) => kind === 'same');
    const leaves = [...new Set(equalities.flatMap(({ args }) => args))];
    const edges = body.filter((part) => part.args.length > 1);
    const [first] = edges;
    if (leaves.length < 2 || first?.kind !== 'atom' || partsOf(first.predicate).arity !== 2) {
      return undefined;
    }
    const side = leaves.includes(first.args[0]) ? 1 : 0;
    const centre = first.args[side];
    const isSpoke = (part: Part): boolean =>
      part.kind === 'atom' &&
      part.predicate === first.predicate &&
      part.args[side] === centre &&
      leaves.includes(part.args[1 - side]);
    const others = head.filter((part) => !equalities.includes(part));
    const joins = (a: number, b: number): boolean =>
      a === b || equalities.some(({ args }) => args.includes(a) && args.includes(b));
    const isStar =
      !leaves.includes(centre) &&
      edges.every(isSpoke) &&
      leaves.every((leaf) => edges.some(({ args }) => args.includes(leaf))) &&
      leaves.every((a) => leaves.every((b) => joins(a, b))) &&
      others.every(({ args }) => args.length === 1 && args[0] === centre);
    if (!isStar) return undefined;

    const tests = (terms: readonly number[], as: CodedTerm): CodedPremise[] =>
      body
        .filter(({ args }) => args.length === 1 && terms.includes(args[0]))
        .map((part) => ({ ...part, args: [as] }));
    const [when, filler] = [freshPredicate(1), freshPredicate(1)];
    const edge = { predicate: first.predicate, inverse: side === 1 };
    this.atMost.push({ when, count: leaves.length - 1, edge, filler, data: false });
    const rest = others.map((part) => ({ ...part, args: [X] }));
    return [
      clause([atom(OBJECT, X), ...tests([centre], X)], atom(when, X), ...rest),
      clause([atom(OBJECT, Y), ...tests(leaves, Y)], atom(filler, Y)),
    ];
  }
}
