import { badInput, ErgoqlError } from '../../logic/errors.js';
import { byIdentity } from '../../logic/recent.js';
import type { Condition, Query } from '../../logic/rules.js';
import { variable } from '../../logic/terms.js';
import type { FieldModel, Model } from '../model/model.js';
import { fieldAtom, queryOf, ROW } from './query-builder.js';

/** One key, whose value is a direction or the order of a related individual. */
export type OrderInput = { readonly [key: string]: 'ASC' | 'DESC' | OrderInput | null };

export interface OrderKey {
  /** What is compared: the values at the end of `path`, their ids, or how many they are. */
  readonly by: 'value' | 'id' | 'count';
  readonly path: readonly FieldModel[];
  readonly descending: boolean;
}

export const MOST_KEYS = 16;

export function orderKeys(model: Model, inputs: readonly OrderInput[]): OrderKey[] {
  const keys = inputs.map((input) => orderKey(model, input));
  if (keys.reduce((steps, key) => steps + Math.max(1, key.path.length), 0) > MOST_KEYS) {
    throw new ErgoqlError('LIMIT_EXCEEDED', `"orderBy" names at most ${MOST_KEYS} fields.`);
  }
  // Ties go by ascending id anyway, and after the id there are none.
  const id = keys.findIndex(isOwnId);
  return id < 0 ? keys : keys.slice(0, keys[id].descending ? id + 1 : id);
}

/** `orderKeys` keeps such a key only as the last, and only if it goes down. */
export function isOwnId({ by, path }: OrderKey): boolean {
  return by === 'id' && path.length === 0;
}

function orderKey(model: Model, input: OrderInput): OrderKey {
  const path: FieldModel[] = [];
  for (let level = input; ; ) {
    const entries = Object.entries(level).filter(([, value]) => value != null);
    if (entries.length !== 1) {
      throw badInput('Each item of "orderBy" takes one key, as in [{name: ASC}, {age: DESC}].');
    }
    const [[name, value]] = entries;
    const field = model.fields.get(name) ?? model.counts.get(name);
    if (field) path.push(field);
    if (typeof value === 'string') {
      const by = field === undefined ? 'id' : field.kind === 'data' ? 'value' : 'count';
      return { by, path, descending: value === 'DESC' };
    }
    level = value as OrderInput;
  }
}

/** Pairs an individual with all that the path leads to from it. */
export function pathQuery(path: readonly FieldModel[]): Query {
  return path.length === 1 ? fieldQuery(path[0]) : queryAlong(path);
}

const fieldQuery = byIdentity((field: FieldModel) => queryAlong([field]));

function queryAlong(path: readonly FieldModel[]): Query {
  const stops = [ROW, ...path.map((_, index) => variable(`v${index + 1}`))];
  const body: Condition[] = path.map((field, i) => fieldAtom(field, stops[i], stops[i + 1]));
  return queryOf([ROW, stops[path.length]], body);
}

export function describeOrder(keys: readonly OrderKey[]): string {
  const words = keys.map(
    ({ by, path, descending }) =>
      `${descending ? '-' : ''}${path.map((f) => f.name).join('.')}:${by}`,
  );
  return words.join();
}
