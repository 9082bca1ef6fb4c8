import type { Chase } from './chase.js';
import { ClosedList } from './closed-list.js';
import type { Program } from './program.js';

/** Adds a program to a chase that has nothing left to propagate. An undo takes it out again. */
export function install(chase: Chase, program: Program): void {
  const { graph, atoms } = chase;
  const { root, named, individual, called } = atoms.relations;
  const unread = [root, named, individual, called].filter((guard) => !guard.isLabelled);
  register(chase, program);
  if (unread.some((guard) => guard.isLabelled)) {
    for (const node of graph.nodes) chase.label(node);
  }
  addFacts(chase, program);
  for (const term of program.constants) chase.introduce(term);

  // Atoms that are already indexed will not come by again.
  for (const rule of program.rules) chase.matcher.all(rule, chase.fire);
  for (const bound of program.atLeast) {
    for (const atom of graph.atomsOf(bound.when)) {
      chase.demands.push({ node: atoms.table.item(atom, 0), bound });
    }
  }
  for (const bound of program.atMost) {
    for (const atom of graph.atomsOf(bound.when)) chase.watch(atoms.table.item(atom, 0), bound);
  }
}

function register({ graph, atoms, rules }: Chase, program: Program): void {
  const extended: unknown[][] = [];
  const add = <Item>(list: Item[], item: Item): void => {
    list.push(item);
    extended.push(list);
  };
  graph.onUndo(() => {
    for (const list of extended) list.pop();
  });
  for (const rule of program.rules) {
    rules.push(rule);
    for (const [index, { relation }] of rule.body.entries()) add(relation.readers, { rule, index });
  }
  for (const bound of program.atLeast) add(bound.when.atLeast, bound);
  for (const bound of program.atMost) {
    add(bound.when.atMost, bound);
    add(bound.edge.edgeOf, bound);
    // An object is one from the moment that it has an edge.
    if (bound.filler && bound.filler !== atoms.relations.object) add(bound.filler.fillerOf, bound);
  }
  for (const [relation, facts] of program.closed) {
    const before = relation.closed;
    relation.closed = ClosedList.of(atoms, relation, facts);
    graph.onUndo(() => {
      relation.closed = before;
    });
  }
}

function addFacts(chase: Chase, { facts }: Program): void {
  const { atoms, graph } = chase;
  for (const [key, { arity, size, data }] of facts) {
    const relation = atoms.relations.of(key);
    const args = new Array<number>(arity).fill(0);
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < arity; column++) {
        args[column] = atoms.terms.constant(data[row * arity + column]);
        chase.introduce(args[column]);
      }
      const atom = atoms.ground(relation, args);
      atoms.assure(atom);
      graph.keep(atom);
    }
  }
}
