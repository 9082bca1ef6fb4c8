import type { Deadline } from '../../logic/deadline.js';
import type { Repairs } from '../reasoner.js';
import { SatSolver } from '../solvers/sat.js';
import { type Conflicts, implying } from './conflicts.js';
import type { Derivations, Node, Premise } from './derivations.js';
import { pause, solve } from './turns.js';

export interface Trial {
  readonly graph: Derivations;
  readonly conflicts: Conflicts;
  /** AR or BRAVE. */
  readonly repairs: Repairs;
  readonly deadline: Deadline;
}

/** Reports the goals that hold. Two opposite repairs settle most, and the solver the rest. */
export async function settle(
  trial: Trial,
  goals: readonly Node[],
  report: (index: number) => void,
): Promise<void> {
  const { graph, conflicts, repairs, deadline } = trial;
  const { nodes, facts } = graph.behind(goals);
  const disputed = conflicts.facts;
  const samples: Set<Node>[] = [];
  for (const order of [[...facts, ...disputed], [...facts, ...disputed].reverse()]) {
    await pause(deadline);
    const kept = conflicts.grow(new Set(), order);
    samples.push(graph.following(nodes, (fact) => kept.has(fact)));
  }
  const hard: number[] = [];
  for (const [index, goal] of goals.entries()) {
    const votes = samples.filter((derived) => derived.has(goal)).length;
    if (votes === (repairs === 'AR' ? samples.length : 0)) hard.push(index);
    else if (repairs === 'BRAVE') report(index);
  }
  for (const index of hard) if (await holds(trial, goals[index])) report(index);
}

/** Whether the atom follows in every repair, or in some. */
export async function holds(trial: Trial, goal: Node): Promise<boolean> {
  const { nodes, facts } = trial.graph.behind([goal]);
  const solver = new SatSolver();
  try {
    const kept = trial.conflicts.encode(solver, facts);
    const atoms = new Map(nodes.map((node) => [node, solver.newVariable()]));
    const literal = (premise: Premise): number => atoms.get(premise) ?? kept(~premise);
    const decide = trial.repairs === 'AR' ? inEveryRepair : inSomeRepair;
    return await decide(trial, { solver, nodes, goal, literal });
  } finally {
    solver.dispose();
  }
}

/** A solver whose solutions are repairs, with a variable for each atom behind the goal. */
interface Encoding {
  readonly solver: SatSolver;
  readonly nodes: readonly Node[];
  readonly goal: Node;
  literal(premise: Premise): number;
}

/** An atom does not follow exactly if some model of the rules lacks it. */
async function inEveryRepair(
  { graph, deadline }: Trial,
  { solver, nodes, goal, literal }: Encoding,
): Promise<boolean> {
  for (const head of nodes) {
    for (const body of graph.bodies[head])
      solver.add([literal(head), ...body.map((premise) => -literal(premise))]);
  }
  return !(await solve(solver, [-literal(goal)], deadline));
}

/** Each true atom needs a true body. Circular support is ruled out as it appears (Lin and Zhao 2004). */
async function inSomeRepair(
  { graph, deadline }: Trial,
  { solver, nodes, goal, literal }: Encoding,
): Promise<boolean> {
  const requireSupport = (atoms: ReadonlySet<Node>): void => {
    const bodies = [...atoms].flatMap((atom) => graph.bodies[atom]);
    const external = bodies.filter((body) => !body.some((premise) => atoms.has(premise)));
    const supported = solver.newVariable();
    solver.add([-supported, ...external.map((body) => implying(solver, body.map(literal)))]);
    for (const atom of atoms) solver.add([-literal(atom), supported]);
  };
  for (const node of nodes) requireSupport(new Set([node]));
  while (await solve(solver, [literal(goal)], deadline)) {
    const derived = graph.following(nodes, (fact) => solver.value(literal(~fact)));
    if (derived.has(goal)) return true;
    const unfounded = nodes.filter((node) => !derived.has(node) && solver.value(literal(node)));
    requireSupport(new Set(unfounded));
  }
  return false;
}
