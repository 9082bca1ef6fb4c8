import { type Predicate, predicate } from '../../logic/facts.js';
import { isVariable } from '../../logic/terms.js';
import type { DatalogAtom } from '../datalog/program.js';
import {
  type Clause,
  type Edge,
  holdsOf,
  mapTerms,
  type NormalForm,
  nameOf,
  variablesOf,
} from '../normal/clauses.js';
import { memoise } from '../normal/graph.js';
import { edgeKey } from '../normal/roles.js';
import type { Shortcut } from './chain.js';
import { edgeBetween } from './forest.js';

/** A clause that a new edge from `near` to `far` breaks, if all of `body` and none of `head` holds. */
interface Obstacle {
  readonly near: string;
  readonly body: readonly DatalogAtom[];
  readonly head: readonly DatalogAtom[];
}

/**
 * In a model whose asserted walks are as short as can be, every shortcut would break some clause.
 * Saying so bounds their length. Roles that are counted, or that a clause reads together with
 * other edges, get no such bound.
 */
export function noShortcuts(shortcuts: readonly Shortcut[], form: NormalForm): Clause[] {
  const obstaclesTo = memoise((edge: string) => obstacles(JSON.parse(edge), form));
  const clauses: Clause[] = [];
  let count = 0;
  for (const { when, edge, from, to } of shortcuts) {
    const found = obstaclesTo(JSON.stringify(edge));
    if (!found) continue;
    const cases = found.map(({ near, body, head }) => {
      const chosen = holdsOf(predicate(`urn:ergoql:aux:obstacle${count++}`, 0));
      const ground = (part: DatalogAtom): DatalogAtom =>
        mapTerms(part, (term) => (isVariable(term) ? (term.name === near ? from : to) : term));
      clauses.push(
        ...body.map((part) => ({ body: [chosen], head: [ground(part)] })),
        ...head.map((part) => ({ body: [chosen, ground(part)], head: [] })),
      );
      return chosen;
    });
    clauses.push({ body: when.map((key) => holdsOf(key)), head: cases });
  }
  return clauses;
}

function obstacles(edge: Edge, form: NormalForm): Obstacle[] | undefined {
  const label = new Map([[edgeKey(edge), edge]]);
  const found: Obstacle[] = [];
  for (const added of label.values()) {
    if (form.atMost.some((bound) => bound.edge.predicate === added.predicate)) return undefined;
    for (const clause of form.clauses.filter((each) => reads(each, added.predicate))) {
      const link = soleEdge(clause);
      if (!link) return undefined;
      const [near, far] = (added.inverse ? link.args.toReversed() : link.args).map(
        nameOf,
      ) as string[];
      const [body, head] = [
        clause.body.filter((part) => part !== link),
        clause.head,
      ] as DatalogAtom[][];
      const [implied] =
        body.length === 0 && head.length === 1 ? edgeBetween(head[0], near, far) : [];
      if (implied) label.set(edgeKey(implied), implied);
      else found.push({ near, body, head });
    }
  }
  return found;
}

function reads({ body }: Clause, key: Predicate): boolean {
  return body.some((part) => part.kind === 'atom' && part.predicate === key);
}

/** The one binary atom of a clause that is about that edge alone. */
function soleEdge({ body, head }: Clause): DatalogAtom | undefined {
  if ([...body, ...head].some(({ kind }) => kind !== 'atom')) return undefined;
  const links = (body as DatalogAtom[]).filter(({ args }) => args.length > 1);
  const isSole =
    links.length === 1 && variablesOf(links).size === 2 && variablesOf(body).size === 2;
  return isSole ? links[0] : undefined;
}
