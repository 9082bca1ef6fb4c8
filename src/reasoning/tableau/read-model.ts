import type { Predicate } from '../../logic/facts.js';
import type { Literal } from '../../logic/terms.js';
import { type Model, rowsOf } from '../search/problem.js';
import type { Rows } from '../search/search.js';
import type { Graph } from './graph.js';

/** The model that a graph holds, in codes. `values` has one for each unnamed value. */
export function readModel(
  graph: Graph,
  values: ReadonlyMap<number, Literal>,
  whole: boolean,
): Model {
  const { atoms, terms } = graph;
  const { constants } = terms;
  const codes = new Map<number, number>();
  const codeOf = (node: number): number => {
    if (terms.isConstant(node)) return terms.code(node);
    const value = values.get(node);
    const code = codes.get(node) ?? (value ? constants.encode(value) : constants.freshSkolem());
    codes.set(node, code);
    return code;
  };
  const facts = new Map<Predicate, Rows>();
  for (const relation of atoms.relations.all) {
    if (relation.predicate === undefined) continue;
    const rows = graph.atomsOf(relation).map((atom) => atoms.args(atom).map(codeOf));
    if (rows.length > 0) facts.set(relation.predicate, rowsOf(rows[0].length, rows));
  }
  const aliases = new Map<number, number>();
  for (const term of graph.nodes.filter((node) => terms.isConstant(node))) {
    const goesBy = codeOf(graph.find(term));
    for (const code of terms.codes(term)) if (code !== goesBy) aliases.set(code, goesBy);
  }
  const objects = graph.atomsOf(atoms.relations.object).map((atom) => codeOf(atoms.args(atom)[0]));
  return { objects: Int32Array.from(objects), aliases, facts, whole };
}
