import { isVariable } from '../../logic/terms.js';
import type { DatalogAtom } from '../datalog/program.js';
import {
  type Bound,
  type Clause,
  type Edge,
  type NormalForm,
  nameOf,
  type PremiseOrWalk,
  reversed,
} from '../normal/clauses.js';
import { groupBy } from '../normal/graph.js';
import { edgeKey } from '../normal/roles.js';
import type { Unnamed } from '../normal/unnamed.js';
import { mentionsAny } from './fold.js';

/** The roles that one edge may carry, from a parent to its witness. */
type Label = Map<string, Edge>;

interface RoleRule {
  readonly body: readonly Edge[];
  readonly head: Edge;
}

/**
 * What the trees of witnesses can look like, overestimated. Without hubs, a query that fails has a
 * countermodel in which a witness touches only its parent and its children (Ortiz 2010, 3.2.4).
 */
export class Forest {
  readonly labels: readonly Label[];
  /** Whether a witness may be joined to, or be, something other than a tree neighbour. */
  readonly hasHubs: boolean;
  readonly hasSelfLoops: boolean;
  private readonly rules: readonly RoleRule[];
  private readonly atMost: readonly Bound[];

  constructor(form: NormalForm<PremiseOrWalk>, unnamed: Unnamed, parent?: Forest) {
    const shapes = form.clauses.filter((c) => unnamed.canFire(c)).flatMap((c) => joins(c, unnamed));
    const own = shapes.filter((shape) => typeof shape !== 'string');
    const witnesses = form.atLeast.filter(({ when }) => unnamed.isLive(when));
    this.hasHubs = parent?.hasHubs || unnamed.meetsClosed || shapes.includes('hub');
    this.hasSelfLoops = parent?.hasSelfLoops || shapes.includes('self');
    this.rules = [...(parent?.rules ?? []), ...own];
    this.atMost = [...(parent?.atMost ?? []), ...form.atMost];
    const starts = [...(parent?.labels ?? []), ...witnesses.map(({ edge }) => labelOf([edge]))];
    this.labels = parent && own.length + witnesses.length === 0 ? starts : this.saturated(starts);
  }

  /** Whether one edge from a parent to a witness may carry all these roles. */
  allows(edges: readonly Edge[]): boolean {
    return this.labels.some((label) => edges.every((edge) => label.has(edgeKey(edge))));
  }

  private saturated(starts: readonly Label[]): Label[] {
    const distinct = new Map(
      starts.map((label) => [[...label.keys()].sort().join(), new Map(label)]),
    );
    const labels = [...distinct.values()];
    const readers = groupBy(this.rules, ({ body }) => body.map(edgeKey));
    const counted = new Set(this.atMost.map(({ edge }) => edge.predicate));
    const total = (): number => labels.reduce((sum, label) => sum + label.size, 0);
    for (let size = -1; size !== total(); ) {
      size = total();
      for (const label of labels) close(label, readers);
      for (const key of counted) pool(labels, { predicate: key, inverse: false });
    }
    return labels;
  }
}

function labelOf(edges: readonly Edge[]): Label {
  return new Map(edges.map((edge) => [edgeKey(edge), edge]));
}

function close(label: Label, readers: ReadonlyMap<string, RoleRule[]>): void {
  for (const key of label.keys()) {
    for (const { body, head } of readers.get(key) ?? []) {
      if (body.every((edge) => label.has(edgeKey(edge)))) label.set(edgeKey(head), head);
    }
  }
}

/** Edges that a count may merge pool their roles. */
function pool(labels: readonly Label[], counted: Edge): void {
  const down = labels.filter((label) => label.has(edgeKey(counted)));
  const up = labels.filter((label) => label.has(edgeKey(reversed(counted))));
  const edges = labelOf([
    ...down.flatMap((label) => [...label.values()]),
    ...up.flatMap((label) => [...label.values()].map(reversed)),
  ]);
  for (const edge of edges.values()) {
    for (const label of down) label.set(edgeKey(edge), edge);
    for (const label of up) label.set(edgeKey(reversed(edge)), reversed(edge));
  }
}

/** How the clause's head joins unnamed objects to others. */
function joins(clause: Clause<PremiseOrWalk>, unnamed: Unnamed): (RoleRule | 'hub' | 'self')[] {
  const open = unnamed.openVariables(clause.body);
  const differs = clause.body.some(
    (part) => part.kind === 'compare' && part.operator === '!=' && mentionsAny(part, open),
  );
  const shapes = clause.head.flatMap((part): (RoleRule | 'hub' | 'self')[] => {
    if (part.kind === 'same') {
      return [part.left, part.right].some((t) => isVariable(t) && open.has(t.name)) ? ['hub'] : [];
    }
    if (part.kind !== 'atom' || part.args.length < 2 || !mentionsAny(part, open)) return [];
    const [near, far] = part.args.map(nameOf);
    if (part.args.length > 2 || near === undefined || far === undefined) return ['hub'];
    if (near === far) return ['self'];
    const body = clause.body.flatMap((p) => (p.kind === 'atom' ? edgeBetween(p, near, far) : []));
    const head = { predicate: part.predicate, inverse: false };
    if (body.length === 0) return ['hub'];
    return [
      { body, head },
      { body: body.map(reversed), head: reversed(head) },
    ];
  });
  return differs ? [...shapes, 'hub'] : shapes;
}

export function edgeBetween({ predicate, args }: DatalogAtom, near: string, far: string): Edge[] {
  const [from, to] = args.map(nameOf);
  if (args.length !== 2) return [];
  if (from === near && to === far) return [{ predicate, inverse: false }];
  return from === far && to === near ? [{ predicate, inverse: true }] : [];
}
