import { FALSE, type Instance } from './atoms.js';
import type { Chase, Duty } from './chase.js';
import type { Graph } from './graph.js';
import type { Count } from './program.js';

/** An at-most bound that needs a choice will merge something. */
const STRAIN_OF_CROWDS = 10;
const MOST_EARLY_WITNESSES = 8;
const ATOMS_OF_A_WITNESS = 4;
const LARGEST_COUNTER = 200_000;

/** A node that a bound counts, with the atoms that make it count. */
export interface Neighbour {
  readonly node: number;
  readonly atoms: readonly number[];
}

/** Oldest first. */
export function neighbours(graph: Graph, owner: number, bound: Count): Neighbour[] {
  const found: Neighbour[] = [];
  for (const edge of graph.atomsWith(bound.edge, bound.from, owner)) {
    const node = graph.atoms.table.item(edge, 1 - bound.from);
    const filler = bound.filler ? graph.lookUp(bound.filler, [node]) : edge;
    if (filler >= 0) found.push({ node, atoms: filler === edge ? [edge] : [edge, filler] });
  }
  return found;
}

/** A root cannot rely on a node of another tree, which blocking may leave out of the model. */
export function isMet(graph: Graph, owner: number, bound: Count): boolean {
  const { bySlot, atoms } = graph;
  const slot = graph.slot(bound.edge, bound.from, owner);
  if (slot < 0 || bySlot.size(slot) < bound.count) return false;
  let missing = bound.count;
  for (let entry = bySlot.first(slot); entry && missing > 0; entry = bySlot.next(entry)) {
    const node = atoms.table.item(bySlot.item(entry), 1 - bound.from);
    if (!graph.isAlive(node) || isStranger(graph, owner, node)) continue;
    if (!bound.filler || graph.lookUp(bound.filler, [node]) >= 0) missing--;
  }
  return missing === 0;
}

/** Whether the edges in the slot are too few to break an at-most bound, whatever their ends are. */
export function isWithin(graph: Graph, slot: number, owner: number, bound: Count): boolean {
  const { bySlot, atoms } = graph;
  if (bySlot.size(slot) > bound.count) return false;
  for (let entry = bySlot.first(slot); entry; entry = bySlot.next(entry)) {
    const node = atoms.table.item(bySlot.item(entry), 1 - bound.from);
    if (isStranger(graph, owner, node)) return false;
  }
  return true;
}

/** Whether the owner is a root, and the node is in a tree but is not its child. */
export function isStranger(graph: Graph, owner: number, node: number): boolean {
  return graph.isRoot(owner) && !graph.isRoot(node) && !graph.isChild(node, owner);
}

/** Whether the bound's witnesses are a few leaves, which are added with no delay. */
export function isQuick({ data, count }: Count): boolean {
  return data && count <= MOST_EARLY_WITNESSES;
}

/** Gives a node the witnesses of an at-least bound, and returns whether any is new. */
export function addWitnesses(chase: Chase, { node, bound }: Duty): boolean {
  const { atoms, graph } = chase;
  const { terms, relations } = atoms;
  const when = [graph.lookUp(bound.when, [node])];
  const before = graph.nodes.length;
  chase.budget.needRoom(ATOMS_OF_A_WITNESS * bound.count);
  for (let index = 0; index < bound.count; index++) {
    chase.budget.step();
    const witness = terms.witness(node, bound.id, index, bound.data);
    if (!graph.isAlive(witness)) continue;
    chase.introduce(witness);
    const said = [atoms.ground(bound.edge, bound.from === 0 ? [node, witness] : [witness, node])];
    if (!bound.data) said.push(atoms.ground(relations.object, [witness]));
    if (bound.filler) said.push(atoms.ground(bound.filler, [witness]));
    if (bound.count > 1) {
      const place = [witness, terms.token(node, bound.id), terms.token(index)];
      said.push(atoms.ground(relations.place, place));
    }
    for (const atom of said) chase.conclude(when, [atom]);
  }
  return graph.nodes.length > before;
}

/**
 * Gives the constants the witnesses that they surely need, once and before any choice, so that
 * replays need not make them and trials can see them.
 */
export function addSureWitnesses(chase: Chase): void {
  const { graph } = chase;
  chase.propagate();
  for (const duty of [...chase.demands]) {
    const { node, bound } = duty;
    if (chase.progress.refuted) return;
    if (bound.count > MOST_EARLY_WITNESSES || !graph.terms.isConstant(node)) continue;
    if (!graph.isAlive(node) || isMet(graph, node, bound)) continue;
    addWitnesses(chase, duty);
    chase.propagate();
  }
}

/** Acts on a broken at-most bound, or queues the choice. Returns whether to check it again. */
export function checkAtMost(chase: Chase, duty: Duty): boolean {
  const instance = breach(chase, duty, false);
  if (instance === 'choice') {
    chase.progress.strain += STRAIN_OF_CROWDS;
    chase.choices.push(duty);
    return false;
  }
  if (instance) chase.conclude(instance.body, instance.head);
  return instance?.head.length === 1;
}

/**
 * An instance that the graph breaks, if the bound does not hold on the node. Unless `whole`, a long
 * head is not written out.
 */
export function breach(chase: Chase, duty: Duty, whole: boolean): Instance | 'choice' | undefined {
  const { graph, atoms } = chase;
  const { terms } = atoms;
  const { node, bound } = duty;
  if (!graph.isAlive(node)) return undefined;
  const when = graph.lookUp(bound.when, [node]);
  const counted = neighbours(graph, node, bound);

  // Blocking may copy a stranger without end, so it must be one of `count` roots: the rule of
  // Horrocks and Sattler (2007) for nominals that count.
  const stranger = bound.data
    ? undefined
    : counted.find((one) => isStranger(graph, node, one.node));
  if (stranger) {
    if (!whole && bound.count > 1) return 'choice';
    const head = Array.from({ length: bound.count }, (_, index) => {
      chase.budget.step();
      return atoms.same(stranger.node, terms.spare(node, bound.id, index));
    });
    return { body: [when, ...stranger.atoms], head };
  }
  if (counted.length <= bound.count) return undefined;

  const rigid = counted.filter((one) => terms.isRigid(one.node));
  if (rigid.length > bound.count && rigid.length * bound.count <= LARGEST_COUNTER) {
    const members = rigid.map((one) => one.atoms);
    chase.oracle.count(`${node} ${bound.id}`, when, bound.count, members);
  }
  const places = new Map(counted.map((one) => [one.node, placesOf(graph, one.node)]));
  const apart = rigid.length > bound.count ? rigid : largestGroup(counted, places);
  const crowd = [...new Set([...apart, ...counted])].slice(0, bound.count + 1);
  const body = new Set([when, ...crowd.flatMap((one) => one.atoms)]);
  if (rigid.length > bound.count) return { body: [...body], head: [] };
  const head: number[] = [];
  for (const [index, { node: second }] of crowd.entries()) {
    for (const { node: first } of crowd.slice(0, index)) {
      chase.budget.step();
      const distinction = sharedGroup(places.get(first), places.get(second));
      if (distinction) for (const atom of distinction) body.add(atom);
      const equality = distinction ? FALSE : atoms.same(first, second);
      if (equality !== FALSE) head.push(equality);
      if (!whole && head.length > 1) return 'choice';
    }
  }
  return { body: [...body], head: head.reverse() };
}

/** For each group of witnesses that a node is in, the atom that says so. */
type Places = ReadonlyMap<number, number> | undefined;

function placesOf(graph: Graph, node: number): Places {
  const { table, relations } = graph.atoms;
  const atoms = graph.atomsWith(relations.place, 0, node);
  return atoms.length === 0 ? undefined : new Map(atoms.map((atom) => [table.item(atom, 1), atom]));
}

/** Two atoms that show the nodes to differ: only one live node has each place of a group. */
function sharedGroup(first: Places, second: Places): number[] | undefined {
  if (!first || !second) return undefined;
  for (const [group, atom] of first) {
    const other = second.get(group);
    if (other !== undefined) return [atom, other];
  }
  return undefined;
}

function largestGroup(counted: readonly Neighbour[], places: Map<number, Places>): Neighbour[] {
  const groups = new Map<number, Neighbour[]>();
  let largest: Neighbour[] = [];
  for (const one of counted) {
    for (const group of places.get(one.node)?.keys() ?? []) {
      const members = groups.get(group) ?? [];
      groups.set(group, members);
      if (members.push(one) > largest.length) largest = members;
    }
  }
  return largest;
}
