import {
  type ExecutionResult,
  GraphQLError,
  type GraphQLResolveInfo,
  responsePathAsArray,
} from 'graphql';
import type { Tier } from '../reasoning/reasoner.js';

type Path = readonly (string | number)[];

/** One question put to the reasoner. */
export interface Step {
  readonly path: Path;
  readonly tier: Tier;
  readonly milliseconds: number;
  /** What was sent to the store. */
  readonly statements: readonly string[];
}

export type StepListener = (tier: Tier, milliseconds: number) => void;

interface Settings {
  readonly applied?: boolean;
  readonly plan?: boolean;
  readonly onStep?: StepListener;
}

/** What resolvers add to a result besides their values. The server applies it after execution. */
export class Report {
  /** Whether anyone will call `applyTo`. */
  readonly applied: boolean;
  private readonly wantsPlan: boolean;
  private readonly onStep: StepListener | undefined;
  private readonly errors = new Map<string, GraphQLError>();
  private steps: Step[] = [];
  private splices: { path: Path; value: unknown }[] = [];

  constructor({ applied = true, plan = false, onStep }: Settings = {}) {
    this.onStep = onStep;
    this.applied = applied;
    this.wantsPlan = plan;
  }

  /** A field that repeats for many rows reports each set of gaps once. */
  noteGaps(gaps: readonly string[], info: GraphQLResolveInfo): void {
    if (gaps.length === 0) return;
    const path = responsePathAsArray(info.path);
    const message = `The answer may be incomplete. ${[...new Set(gaps)].join(' ')}`;
    const key = `${path.filter((step) => typeof step === 'string')} ${message}`;
    if (this.errors.has(key)) return;
    const extensions = { code: 'REASONING_INCOMPLETE' };
    this.errors.set(key, new GraphQLError(message, { nodes: info.fieldNodes, path, extensions }));
  }

  noteStep(step: Omit<Step, 'path'>, info: GraphQLResolveInfo): void {
    this.onStep?.(step.tier, step.milliseconds);
    if (this.wantsPlan) this.steps.push({ path: responsePathAsArray(info.path), ...step });
  }

  /** Puts finished JSON at a field's place, which spares the executor a walk over it. */
  splice(value: unknown, info: GraphQLResolveInfo): void {
    this.splices.push({ path: responsePathAsArray(info.path), value });
  }

  /** Leaves the report empty, ready for a subscription's next event. */
  applyTo(result: ExecutionResult): ExecutionResult {
    for (const { path, value } of this.splices) setAt(result.data, path, value);
    const errors = [...(result.errors ?? []), ...this.errors.values()];
    const extensions = { ...result.extensions, plan: this.steps };
    this.errors.clear();
    this.steps = [];
    this.splices = [];
    return {
      ...result,
      ...(errors.length > 0 && { errors }),
      ...(this.wantsPlan && { extensions }),
    };
  }
}

/** Does nothing where an error has made some part of the path null. */
function setAt(data: unknown, path: Path, value: unknown): void {
  type Tree = Record<string | number, unknown> | null | undefined;
  const parent = path.slice(0, -1).reduce((tree, step) => tree?.[step] as Tree, data as Tree);
  if (parent) parent[path[path.length - 1]] = value;
}
