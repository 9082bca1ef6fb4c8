import type { Atoms, Instance } from './atoms.js';
import { Lists } from './lists.js';
import type { Relation } from './relations.js';
import type { Terms } from './terms.js';
import { resized, TupleTable } from './tuple-table.js';

const [PRESENT, PROMOTED, PRUNED, MERGED] = [1, 2, 4, 8];

export type GraphMark = readonly number[];

/**
 * The model under construction: the terms that are its nodes, and the atoms *kept* about them.
 * Witnesses form trees under the other nodes, the *roots*. All changes can be undone, last first.
 */
export class Graph {
  readonly terms: Terms;
  /** Oldest first, so a parent comes before its children. Some may have died. */
  readonly nodes: number[] = [];
  /** The kept atoms, oldest first. Those before `indexed` are in the lists below. */
  readonly trail: number[] = [];
  indexed = 0;
  readonly byRelation = new Lists();
  readonly byNode = new Lists();
  /** By relation, argument position and node: see `slot`. */
  readonly bySlot = new Lists();
  readonly children = new Lists();

  private readonly slots = new TupleTable();
  private readonly slotKey = [0, 0];
  private readonly reasons: (Instance | undefined)[] = [];
  /** For each atom, one more than its place on the trail, or 0. */
  private places = new Int32Array(64);
  private states = new Int32Array(64);
  private readonly merges = new Map<number, { readonly into: number; readonly by: number }>();
  private dead = 0;
  private readonly undoers: (() => void)[] = [];

  constructor(readonly atoms: Atoms) {
    this.terms = atoms.terms;
  }

  isKept(atom: number): boolean {
    return atom >= 0 && atom < this.places.length && this.places[atom] !== 0;
  }

  /** The atom if it is kept and indexed, and else -1. */
  lookUp(relation: Relation, args: readonly number[]): number {
    const atom = this.atoms.table.find(relation.id, args);
    return this.isKept(atom) && this.places[atom] <= this.indexed ? atom : -1;
  }

  /** The instance that a kept atom was kept for; undefined if it is sure or assumed. */
  reason(atom: number): Instance | undefined {
    return this.reasons[this.places[atom] - 1];
  }

  keep(atom: number, reason?: Instance): void {
    if (this.isKept(atom)) return;
    if (atom >= this.places.length) this.places = resized(this.places, 2 * atom);
    this.places[atom] = this.trail.push(atom);
    this.reasons.push(reason);
  }

  /** Moves past the next atom of the trail, and puts it in the lists if it is `listed`. */
  indexNext(listed: boolean): void {
    const atom = this.trail[this.indexed++];
    if (!listed) return;
    const { table } = this.atoms;
    const relation = table.tag(atom);
    const arity = table.length(atom);
    this.byRelation.add(relation, atom);
    for (let position = 0; position < arity; position++) {
      const node = table.item(atom, position);
      // Nothing asks for all that is said of a literal or token.
      if (!this.terms.isRigid(node)) this.byNode.add(node, atom);
      if (arity === 1) break;
      this.bySlot.add(this.slots.intern(relation, this.keyFor(position, node)), atom);
    }
  }

  /** The list in `bySlot` of the relation's atoms with this argument, or -1. */
  slot(relation: Relation, position: number, node: number): number {
    return this.slots.find(relation.id, this.keyFor(position, node));
  }

  /** The live atoms of a relation with this argument, oldest first. */
  atomsWith(relation: Relation, position: number, node: number): number[] {
    const slot = this.slot(relation, position, node);
    return slot < 0 ? [] : this.live(this.bySlot.items(slot));
  }

  atomsOf(relation: Relation): number[] {
    return this.live(this.byRelation.items(relation.id));
  }

  /** Of a node that is not rigid. */
  atomsAbout(node: number): number[] {
    return this.live(this.byNode.items(node));
  }

  isPresent(term: number): boolean {
    return this.has(term, PRESENT);
  }

  isAlive(node: number): boolean {
    return !this.has(node, PRUNED | MERGED);
  }

  isPruned(node: number): boolean {
    return this.has(node, PRUNED);
  }

  isRoot(node: number): boolean {
    return this.terms.depth(node) === 0 || this.has(node, PROMOTED);
  }

  isChild(node: number, parent: number): boolean {
    return this.terms.parent(node) === parent && !this.has(node, PROMOTED);
  }

  /** Whether all the atom's arguments are alive. */
  isLive(atom: number): boolean {
    if (this.dead === 0) return true;
    const { table, relations } = this.atoms;
    if (table.tag(atom) === relations.guess.id) return true;
    for (let position = table.length(atom) - 1; position >= 0; position--) {
      if (!this.isAlive(table.item(atom, position))) return false;
    }
    return true;
  }

  /** The node that a term has become. The equalities that lead there are added to `path`. */
  find(term: number, path?: number[]): number {
    let node = term;
    while (this.has(node, MERGED)) {
      const { into, by } = this.merges.get(node) as { into: number; by: number };
      path?.push(by);
      node = into;
    }
    return node;
  }

  /** The terms that were merged into others. */
  merged(): Iterable<number> {
    return this.merges.keys();
  }

  add(node: number): void {
    this.set(node, PRESENT);
    this.nodes.push(node);
    if (this.terms.depth(node) > 0) this.children.add(this.terms.parent(node), node);
  }

  promote(node: number): void {
    this.set(node, PROMOTED);
    this.onUndo(() => this.clear(node, PROMOTED));
  }

  /** Retires a node, with the tree below it. `by` is the equality atom. */
  merge(node: number, into: number, by: number): void {
    this.kill(node, MERGED);
    this.merges.set(node, { into, by });
    this.onUndo(() => this.merges.delete(node));
    this.pruneBelow(node);
  }

  pruneBelow(top: number): void {
    const pending = [top];
    for (const node of pending) {
      for (const child of this.children.items(node)) {
        if (this.isRoot(child) || !this.isAlive(child)) continue;
        this.kill(child, PRUNED);
        pending.push(child);
      }
    }
  }

  onUndo(undo: () => void): void {
    this.undoers.push(undo);
  }

  /** Taken when all the trail is indexed. */
  mark(): GraphMark {
    return [
      this.trail.length,
      this.nodes.length,
      this.undoers.length,
      this.byRelation.height,
      this.byNode.height,
      this.bySlot.height,
      this.children.height,
      this.slots.size,
    ];
  }

  undo([trail, nodes, undoers, byRelation, byNode, bySlot, children, slots]: GraphMark): void {
    while (this.undoers.length > undoers) this.undoers.pop()?.();
    while (this.nodes.length > nodes) this.clear(this.nodes.pop() as number, PRESENT);
    while (this.trail.length > trail) {
      this.places[this.trail.pop() as number] = 0;
      this.reasons.pop();
    }
    this.indexed = trail;
    this.byRelation.truncate(byRelation);
    this.byNode.truncate(byNode);
    this.bySlot.truncate(bySlot);
    this.children.truncate(children);
    this.slots.truncate(slots);
  }

  private live(atoms: number[]): number[] {
    return this.dead === 0 ? atoms : atoms.filter((atom) => this.isLive(atom));
  }

  private keyFor(position: number, node: number): readonly number[] {
    this.slotKey[0] = position;
    this.slotKey[1] = node;
    return this.slotKey;
  }

  private kill(node: number, how: number): void {
    this.set(node, how);
    this.dead++;
    this.onUndo(() => {
      this.clear(node, how);
      this.dead--;
    });
  }

  private has(term: number, flags: number): boolean {
    return term < this.states.length && (this.states[term] & flags) !== 0;
  }

  private set(term: number, flag: number): void {
    if (term >= this.states.length) this.states = resized(this.states, 2 * term);
    this.states[term] |= flag;
  }

  private clear(term: number, flag: number): void {
    this.states[term] &= ~flag;
  }
}
