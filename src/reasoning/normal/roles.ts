import type { Axiom, Role } from '../../logic/axioms.js';
import { predicate } from '../../logic/facts.js';
import type { Path } from '../../logic/rules.js';
import type { Term } from '../../logic/terms.js';
import { TOP_OBJECT_PROPERTY } from '../../logic/vocabulary.js';
import {
  type Automaton,
  AutomatonBuilder,
  backwards,
  singleStep,
  singleTest,
} from './automaton.js';
import { along, type Edge, type PremiseOrWalk, reversed } from './clauses.js';
import { groupBy, memoise, pushTo, reachable } from './graph.js';

export interface Inclusion {
  readonly chain: readonly Edge[];
  readonly sup: Edge;
}

export function edgeFor(role: Role): Edge {
  return { predicate: predicate(role.iri, 2), inverse: role.inverse === true };
}

export function edgeKey(edge: Edge): string {
  return `${edge.inverse ? '^' : ''}${edge.predicate}`;
}

/**
 * The role hierarchy. Single inclusions become clauses. Chains are never applied to edges: a role
 * that they imply is read as an automaton (Horrocks, Kutz and Sattler 2006).
 */
export class Roles {
  readonly inclusions: Inclusion[] = [];
  /** Chains that no automaton can follow, which have to run as rules. */
  readonly irregular: Inclusion[] = [];
  private readonly chains = new Map<string, Inclusion[]>();
  private readonly below: Map<string, Inclusion[]>;
  private readonly automata = new Map<string, Automaton>();

  constructor(axioms: readonly Axiom[]) {
    const all = axioms.flatMap(inclusionsOf);
    this.inclusions = all.filter(({ chain }) => chain.length === 1);
    const both = this.inclusions.flatMap((inclusion) => [inclusion, mirrored(inclusion)]);
    this.below = groupBy(both, ({ sup }) => [edgeKey(sup)]);
    const feeds = new Map<string, string[]>();
    for (const { chain, sup } of this.inclusions) pushTo(feeds, chain[0].predicate, sup.predicate);
    for (const inclusion of all) if (inclusion.chain.length > 1) this.admit(inclusion, feeds);
  }

  isSimple(edge: Edge): boolean {
    return ![...this.subRoles(edgeKey(edge))].some((key) => this.chains.has(key));
  }

  automaton(edge: Edge): Automaton {
    if (this.isSimple(edge)) return singleStep(edge);
    const automaton = this.automata.get(edgeKey(edge)) ?? this.build(edge);
    this.automata.set(edgeKey(edge), automaton);
    return automaton;
  }

  /** What a body must hold for the role to join two terms. */
  link(edge: Edge, from: Term, to: Term): PremiseOrWalk {
    if (this.isSimple(edge)) return along(edge, from, to);
    return { kind: 'walk', ...this.automaton(edge), from, to };
  }

  path(path: Path): Automaton {
    if (path.kind === 'step') return this.automaton(edgeFor(path.role));
    if (path.kind === 'test') return singleTest(predicate(path.class, 1));
    const builder = new AutomatonBuilder();
    if ('parts' in path) {
      const parts = path.parts.map((part) => this.path(part));
      if (path.kind === 'sequence') builder.chain(0, parts, 1);
      else for (const part of parts) builder.insert(0, part, 1);
      return builder.build();
    }
    const inner = this.path(path.path);
    builder.insert(0, path.kind === 'inverse' ? backwards(inner) : inner, 1);
    if (path.kind === 'star' || path.kind === 'optional') builder.skip(0, 1);
    if (path.kind === 'star' || path.kind === 'plus') builder.skip(1, 0);
    return builder.build();
  }

  private readonly subRoles = memoise((key: string) =>
    reachable([key], (sup) => this.below.get(sup)?.map(({ chain }) => edgeKey(chain[0]))),
  );

  private areEquivalent(a: string, b: string): boolean {
    return this.subRoles(a).has(b) && this.subRoles(b).has(a);
  }

  /** A chain may repeat its own role at one end, or be that role twice. */
  private shapeOf({ chain, sup }: Inclusion): { from: number; inner: Edge[]; to: number } {
    const own = chain.map((edge) => this.areEquivalent(edgeKey(edge), edgeKey(sup)));
    if (chain.length === 2 && own[0] && own[1]) return { from: 1, inner: [], to: 0 };
    if (own[0]) return { from: 1, inner: chain.slice(1), to: 1 };
    if (own.at(-1)) return { from: 0, inner: chain.slice(0, -1), to: 0 };
    return { from: 0, inner: [...chain], to: 1 };
  }

  private admit(inclusion: Inclusion, feeds: Map<string, string[]>): void {
    const { inner } = this.shapeOf(inclusion);
    const above = reachable([inclusion.sup.predicate], (role) => feeds.get(role));
    if (inner.some((edge) => above.has(edge.predicate))) {
      this.irregular.push(inclusion);
      return;
    }
    for (const edge of inner) pushTo(feeds, edge.predicate, inclusion.sup.predicate);
    for (const each of [inclusion, mirrored(inclusion)])
      pushTo(this.chains, edgeKey(each.sup), each);
  }

  private build(edge: Edge): Automaton {
    const builder = new AutomatonBuilder();
    builder.insert(0, singleStep(edge), 1);
    for (const key of this.subRoles(edgeKey(edge))) {
      const chains = this.chains.get(key);
      if (!chains) continue;
      if (!this.areEquivalent(key, edgeKey(edge)))
        builder.insert(0, this.automaton(chains[0].sup), 1);
      else {
        for (const { from, inner, to } of chains.map((chain) => this.shapeOf(chain))) {
          builder.chain(
            from,
            inner.map((part) => this.automaton(part)),
            to,
          );
        }
      }
    }
    return builder.build();
  }
}

function mirrored({ chain, sup }: Inclusion): Inclusion {
  return { chain: chain.map(reversed).reverse(), sup: reversed(sup) };
}

function inclusionsOf(axiom: Axiom): Inclusion[] {
  switch (axiom.kind) {
    case 'subProperty':
      if (axiom.sup.iri === TOP_OBJECT_PROPERTY) return [];
      return [{ chain: axiom.chain.map(edgeFor), sup: edgeFor(axiom.sup) }];
    case 'equivalentProperties':
      return cycleOf(axiom.roles.map(edgeFor));
    case 'inverseProperties':
      return cycleOf([edgeFor(axiom.first), reversed(edgeFor(axiom.second))]);
    case 'symmetric':
      return [{ chain: [reversed(edgeFor(axiom.role))], sup: edgeFor(axiom.role) }];
    case 'transitive':
      return [{ chain: [edgeFor(axiom.role), edgeFor(axiom.role)], sup: edgeFor(axiom.role) }];
    default:
      return [];
  }
}

function cycleOf(edges: readonly Edge[]): Inclusion[] {
  return edges.map((edge, index) => ({ chain: [edge], sup: edges[(index + 1) % edges.length] }));
}
