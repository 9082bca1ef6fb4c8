/**
 * OWL's structural specification as plain trees, named as in the functional syntax. Every syntax
 * is read into these, and one translator takes them to the logic.
 */
import type { Position } from '../../logic/errors.js';
import { printTerm } from '../../logic/print.js';
import { type Iri, type Literal, literal } from '../../logic/terms.js';

export interface Call {
  readonly kind: 'call';
  /** Empty for the bracketed lists of `HasKey`. */
  readonly name: string;
  readonly args: Tree[];
  readonly at: Position;
}

/** A name with no prefix, whose meaning depends on where it stands. */
export interface Bare {
  readonly kind: 'bare';
  readonly name: string;
  readonly at: Position;
}

export type Tree = Iri | Literal | Bare | Call;

/** Thrown for what is well formed, but has no meaning in OWL 2 DL. */
export class Unsupported extends Error {}

export function call(name: string, at: Position, args: Tree[]): Call {
  return { kind: 'call', name, args, at };
}

/** Stands for a part that could not be read, and makes the axiom around it unsupported. */
export function unreadable(reason: string, at: Position, parts: Tree[]): Call {
  return call('?', at, [literal(reason), ...parts]);
}

export function isCall(tree: Tree | undefined, name?: string): tree is Call {
  return (
    typeof tree === 'object' && tree.kind === 'call' && (name === undefined || tree.name === name)
  );
}

export function printTree(tree: Tree, shorten: (iri: Iri) => string): string {
  if (typeof tree === 'string' || tree.kind === 'literal') return printTerm(tree, shorten);
  if (tree.kind === 'bare') return tree.name;
  const args = tree.name === '?' ? tree.args.slice(1) : tree.args;
  const text = args.map((arg) => printTree(arg, shorten)).join(' ');
  return tree.name === '?' ? `[${text}]` : `${tree.name}(${text})`;
}

export function irisIn(tree: Tree): Iri[] {
  if (typeof tree === 'string') return [tree];
  return isCall(tree) && tree.name !== 'Variable' ? tree.args.flatMap(irisIn) : [];
}
