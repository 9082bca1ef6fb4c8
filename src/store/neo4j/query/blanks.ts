import type { Errand } from '../../store.js';
import type { Values } from '../connection.js';
import { Parameters } from '../cypher.js';

/** What may differ between two runs of one statement. */
export type Inputs = Pick<Errand, 'given' | 'after' | 'args'>;

export type Fill = (inputs: Inputs, parameters: Parameters) => string;

/**
 * The parts of a statement that depend on its inputs, which a writer sees in no other way. So the
 * statement serves any other inputs for which each part comes out as the same text.
 */
export class Blanks {
  /** For the values that no input changes. */
  readonly fixed = new Parameters();
  readonly #written: { readonly fill: Fill; readonly text: string }[] = [];

  constructor(private readonly inputs: Inputs) {}

  add(fill: Fill): string {
    const text = fill(this.inputs, new Parameters(prefixOf(this.#written.length)));
    this.#written.push({ fill, text });
    return text;
  }

  /** Undefined if the inputs need another statement. */
  valuesFor(inputs: Inputs): Values | undefined {
    const values = { ...this.fixed.values };
    const fits = this.#written.every(
      ({ fill, text }, at) => fill(inputs, new Parameters(prefixOf(at), values)) === text,
    );
    return fits ? values : undefined;
  }
}

function prefixOf(blank: number): string {
  return `b${blank}_`;
}
