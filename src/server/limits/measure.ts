import {
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  Kind,
  type OperationDefinitionNode,
  type SelectionNode,
  type SelectionSetNode,
  valueFromASTUntyped,
} from 'graphql';
import type { Limits } from '../options.js';
import { exceeded } from './exceeded.js';

type Variables = Readonly<Record<string, unknown>>;

/** Validation compares every two selections of one field, so their number is bounded apart. */
const MOST_REPEATS = 200;
/** Fragments can nest fields deeper than any brackets do. */
const DEEPEST = 256;
/** The rows that a list is taken to have where no `first` or `last` says. */
const ASSUMED_ROWS = 10;
const PAGES = new Set(['nodes', 'edges', 'rows', 'sets', 'entered']);
const SIZES = new Set(['first', 'last', 'representations']);

interface Place {
  readonly depth: number;
  /** How many rows the parent's pages have. */
  readonly rows: number;
  /** Whether the fields here take the text of rules or axioms. */
  readonly takesRules: boolean;
  readonly introspects: boolean;
}

/**
 * Refuses a document that is past a limit. It runs before validation and needs no schema, and its
 * own work is bounded by `maxFields`, however the fragments multiply. Says whether the verdict
 * holds for any variables.
 */
export function measure(document: DocumentNode, variables: Variables, limits: Limits): boolean {
  const fragments = document.definitions.filter((each) => each.kind === Kind.FRAGMENT_DEFINITION);
  const walk = new Walk(new Map(fragments.map((each) => [each.name.value, each])), limits);
  for (const definition of document.definitions) {
    if (definition.kind === Kind.OPERATION_DEFINITION) walk.operation(definition, variables);
  }
  for (const fragment of fragments) walk.leftOver(fragment);
  return walk.isConstant;
}

class Walk {
  isConstant = true;
  private fields = 0;
  private aliases = 0;
  private variables: Variables = {};
  private readonly seen = new Set<FragmentDefinitionNode>();

  constructor(
    private readonly fragments: ReadonlyMap<string, FragmentDefinitionNode>,
    private readonly limits: Limits,
  ) {}

  operation(definition: OperationDefinitionNode, given: Variables): void {
    const defaults = (definition.variableDefinitions ?? []).map(({ variable, defaultValue }) => [
      variable.name.value,
      defaultValue && valueFromASTUntyped(defaultValue),
    ]);
    this.variables = { ...Object.fromEntries(defaults), ...given };
    const cost = this.cost([definition.selectionSet], top(definition.operation === 'subscription'));
    const { maxCost } = this.limits;
    if (maxCost === false || cost <= maxCost) return;
    const size = `The response may have ${cost} values, and the most is ${maxCost} (limits.maxCost).`;
    throw exceeded(`${size} Ask for fewer rows with "first".`);
  }

  /** Validation looks into fragments that no operation uses. */
  leftOver(fragment: FragmentDefinitionNode): void {
    if (!this.seen.has(fragment)) this.cost([fragment.selectionSet], top(false));
  }

  /** The number of values that the selections give for one object. */
  private cost(sets: readonly SelectionSetNode[], place: Place): number {
    let sum = 0;
    for (const nodes of this.collect(sets)) {
      const [field] = nodes;
      const name = field.name.value;
      const introspects = place.introspects || name === '__schema' || name === '__type';
      if (!introspects) this.check('maxDepth', place.depth, 'levels of nesting');
      if (place.depth > DEEPEST) throw exceeded(`Fields nest at most ${DEEPEST} deep.`);
      if (field.alias) this.check('maxAliases', ++this.aliases, 'aliases');
      const args = this.argumentsOf(field, place);
      if (place.takesRules) this.check('maxRuleLength', textIn(args), 'characters of rule text');
      const inner = nodes.flatMap(({ selectionSet }) => selectionSet ?? []);
      const below = this.cost(inner, {
        depth: place.depth + 1,
        rows: this.rowsFor(args),
        takesRules: name === 'reasoner',
        introspects,
      });
      const entities = name === '_entities' ? [args.representations].flat().length : 1;
      sum += 1 + below * (PAGES.has(name) ? place.rows : entities);
    }
    return sum;
  }

  /** Groups fields by their name in the response, as the executor does. */
  private collect(sets: readonly SelectionSetNode[]): Iterable<FieldNode[]> {
    const groups = new Map<string, FieldNode[]>();
    const spread = new Set<FragmentDefinitionNode>();
    const visit = (selection: SelectionNode): void => {
      this.check('maxFields', ++this.fields, 'fields and fragments');
      if (selection.kind === Kind.INLINE_FRAGMENT) pending.push(selection.selectionSet);
      else if (selection.kind === Kind.FRAGMENT_SPREAD) {
        const fragment = this.fragments.get(selection.name.value);
        if (!fragment || spread.has(fragment)) return;
        for (const known of [spread, this.seen]) known.add(fragment);
        if (spread.size > MOST_REPEATS) throw tooMany('fragments');
        pending.push(fragment.selectionSet);
      } else {
        const key = (selection.alias ?? selection.name).value;
        const group = groups.get(key) ?? [];
        if (group.push(selection) > MOST_REPEATS) throw tooMany(`selections of "${key}"`);
        groups.set(key, group);
      }
    };
    const pending = [...sets];
    for (const { selections } of pending) selections.forEach(visit);
    return groups.values();
  }

  /** Those that bear on a limit. */
  private argumentsOf(field: FieldNode, { takesRules }: Place): Variables {
    const nodes = (field.arguments ?? []).filter(({ name }) => takesRules || SIZES.has(name.value));
    this.isConstant &&= nodes.every(({ value }) => value.kind !== Kind.VARIABLE);
    const entries = nodes.map(({ name, value }) => [
      name.value,
      valueFromASTUntyped(value, this.variables),
    ]);
    return Object.fromEntries(entries);
  }

  /** A size out of range is left to the resolver, whose message says more. */
  private rowsFor({ first, last }: Variables): number {
    const sizes = [first, last].filter((size) => typeof size === 'number');
    const asked = sizes.length > 0 ? Math.min(...sizes) : ASSUMED_ROWS;
    return Math.max(0, Math.min(asked, this.limits.maxPageSize || asked));
  }

  private check(name: keyof Limits, amount: number, what: string): void {
    const most = this.limits[name];
    if (most === false || amount <= most) return;
    throw exceeded(`The request has more than ${most} ${what} (limits.${name}).`);
  }
}

function top(takesRules: boolean): Place {
  return { depth: 1, rows: ASSUMED_ROWS, takesRules, introspects: false };
}

function tooMany(what: string): Error {
  return exceeded(`One object has at most ${MOST_REPEATS} ${what}.`);
}

function textIn(args: Variables): number {
  const texts = Object.values(args).filter((value) => typeof value === 'string');
  return texts.reduce((sum, text) => sum + text.length, 0);
}
