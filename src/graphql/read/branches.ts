/** Reads ahead in a request, so that a store can bring the fields of its rows along with them. */
import type { FieldNode, GraphQLResolveInfo } from 'graphql';
import { byIdentity, Recent } from '../../logic/recent.js';
import type { Query } from '../../logic/rules.js';
import type { Along, Place } from '../../logic/selection.js';
import { selectedFields } from '../lookahead.js';
import type { ClassModel, FieldModel, Model } from '../model/model.js';
import type { Individual } from '../scope.js';
import { pathQuery } from './order.js';
import { plainRows } from './rows-query.js';

/** Deeper levels, and further fields, get statements of their own. */
const [DEEPEST, MOST_BRANCHES] = [4, 64];
const MOST_TREES = 1000;

/** A field, or the class of a cast. */
export type Target = FieldModel | ClassModel;

/** What is asked of each of some individuals. It is a hint: a resolver can do without it. */
export class Branches {
  readonly along: Along<Query>;
  /** Equal for two of one model only if they ask the same. */
  readonly key: string;
  readonly #positions: ReadonlyMap<Target, number>;

  constructor(readonly below: ReadonlyMap<Target, Branches>) {
    const entries = [...below];
    this.along = entries.map(([target, { along }]) => ({ rows: queryFor(target), along }));
    this.key = entries.map(([target, { key }]) => `${nameOf(target)}{${key}}`).join();
    this.#positions = new Map(entries.map(([target], at) => [target, at]));
  }

  rowsIn(along: Place['along'], target: Target): readonly Place[] | undefined {
    return along?.[this.#positions.get(target) ?? -1];
  }
}

/** All rows of one of the individual's fields, if they came along with it. */
export function brought(
  { branches, along }: Individual,
  target: Target,
): readonly Place[] | undefined {
  return branches?.rowsIn(along, target);
}

/** For the value of the field at hand, which is an individual or a connection. */
export function branchesOf(model: Model, info: GraphQLResolveInfo, value: Value): Branches {
  const { byField, trees, casts } = memoryOf(model);
  const key = info.fieldNodes.length === 1 ? info.fieldNodes[0] : info.fieldNodes;
  let branches = byField.get(key);
  if (!branches) {
    const walk = new Walk(model, casts, info);
    const found = walk.below(
      value === 'connection' ? walk.nodesOf(info.fieldNodes) : info.fieldNodes,
    );
    // Statements and pages are kept by the tree's identity.
    branches = trees.get(found.key, () => found);
    byField.set(key, branches);
  }
  return branches;
}

type Value = 'individual' | 'connection';

const memoryOf = byIdentity(({ classes, thing }: Model) => ({
  byField: new WeakMap<object, Branches>(),
  trees: new Recent<Branches>(MOST_TREES),
  casts: new Map(
    [...classes.values()].flatMap((type) => (type === thing ? [] : [[type.lookup, type]])),
  ),
}));

class Walk {
  #count = 0;

  constructor(
    private readonly model: Model,
    private readonly casts: ReadonlyMap<string, ClassModel>,
    private readonly info: GraphQLResolveInfo,
  ) {}

  /** The fields are those whose values are the individuals. */
  below(parents: readonly FieldNode[], depth = 1): Branches {
    const targets = new Map<Target, FieldNode[]>();
    for (const [target, inner] of this.#fields(parents).flatMap((f) => this.#targetsOf(f))) {
      if (targets.has(target) || this.#count++ < MOST_BRANCHES)
        targets.set(target, [...(targets.get(target) ?? []), ...inner]);
    }
    const below = [...targets].map(
      ([target, inner]) => [target, this.below(depth < DEEPEST ? inner : [], depth + 1)] as const,
    );
    return new Branches(new Map(below));
  }

  nodesOf(connections: readonly FieldNode[]): FieldNode[] {
    return this.#fields(connections).flatMap((field) => {
      const { value: name } = field.name;
      return name === 'edges' ? this.nodesOf([field]) : /^nodes?$/.test(name) ? field : [];
    });
  }

  /** A list comes along whole, so one with a filter, an order or a cursor does not. */
  #targetsOf(field: FieldNode): [Target, FieldNode[]][] {
    if (field.name.value === 'as') {
      return this.#fields([field]).flatMap((cast) => {
        const type = this.casts.get(cast.name.value);
        return type ? [[type, [cast]]] : [];
      });
    }
    const target = this.model.fields.get(field.name.value);
    if (target?.kind !== 'object') return target ? [[target, []]] : [];
    const isWhole = (field.arguments ?? []).every(({ name }) => name.value === 'first');
    return isWhole ? [[target, this.nodesOf([field])]] : [];
  }

  #fields(parents: readonly FieldNode[]): FieldNode[] {
    return selectedFields(this.info, parents);
  }
}

function nameOf(target: Target): string {
  return 'kind' in target ? target.name : `as ${target.name}`;
}

function queryFor(target: Target): Query {
  return 'kind' in target && target.kind === 'data' ? pathQuery([target]) : plainRows(target);
}
