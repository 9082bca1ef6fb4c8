import type { Iri } from '../../src/logic/terms.js';
import type { Semantics } from '../../src/reasoning/reasoner.js';
import { type Formula, truth } from './circuit.js';
import type { Frame } from './frame.js';

/** For each minimised or fixed class, whether each object is in it. */
type Extensions = Readonly<Record<Iri, readonly Formula[]>>;

/** Finds models of a frame that no other is better than (Lutz, Manière and Nolte 2023, 2). */
export class PreferredModels {
  private readonly open: Extensions;
  /** Each rules out only models that have a better one. */
  private readonly beaten: Formula[] = [];

  constructor(
    private readonly frame: Frame,
    private readonly semantics: Semantics,
  ) {
    const classes = [...semantics.minimize, ...semantics.fixed];
    this.open = Object.fromEntries(
      classes.map((iri) => [iri, frame.objects.map((x) => frame.atom(iri, x))]),
    );
  }

  someMeets(goal: Formula): boolean {
    const { frame } = this;
    while (frame.satisfiable([goal, ...this.beaten])) {
      let best: Extensions | undefined;
      let model = this.found();
      while (frame.satisfiable([this.isBetter(this.open, model)])) best = model = this.found();
      if (!best) return true;
      this.beaten.push(-this.isBetter(best, this.open));
    }
    return false;
  }

  private found(): Extensions {
    const entries = Object.entries(this.open);
    return Object.fromEntries(
      entries.map(([iri, atoms]) => [iri, atoms.map((a) => truth(this.frame.value(a)))]),
    );
  }

  private preferredTo(iri: Iri): Iri[] {
    const direct = this.semantics.prefer
      .filter(([, later]) => later === iri)
      .map(([first]) => first);
    return [...direct, ...direct.flatMap((first) => this.preferredTo(first))];
  }

  private isBetter(j: Extensions, i: Extensions): Formula {
    const { frame } = this;
    const { minimize, fixed } = this.semantics;
    const within = (a: Extensions, b: Extensions, iri: Iri): Formula =>
      frame.forAll((x) => frame.implies(a[iri][x], b[iri][x]));
    const equal = (iri: Iri): Formula => frame.and([within(j, i, iri), within(i, j, iri)]);
    const smaller = (iri: Iri): Formula => frame.and([within(j, i, iri), -within(i, j, iri)]);
    return frame.and([
      ...fixed.map(equal),
      ...minimize.map((iri) =>
        frame.or([within(j, i, iri), ...this.preferredTo(iri).map(smaller)]),
      ),
      frame.or(
        minimize.map((iri) => frame.and([smaller(iri), ...this.preferredTo(iri).map(equal)])),
      ),
    ]);
  }
}
