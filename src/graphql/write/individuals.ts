import type { GraphQLResolveInfo } from 'graphql';
import { badInput, ErgoqlError } from '../../logic/errors.js';
import type { Fact } from '../../logic/facts.js';
import { atom } from '../../logic/rules.js';
import { type Constant, type Iri, isLiteral } from '../../logic/terms.js';
import { type InputValue, literalFor } from '../input-values.js';
import type { Edit } from '../knowledge.js';
import type { ClassModel, FieldModel, Model } from '../model/model.js';
import { queryOf, ROW } from '../read/query-builder.js';
import type { Scope } from '../scope.js';
import type { Planner } from './commit.js';

/** `types` lists classes. Any other key is the name of a field. */
export type IndividualInput = Readonly<Record<string, InputValue | readonly InputValue[] | null>>;

export interface Update {
  readonly set?: IndividualInput | null;
  readonly add?: IndividualInput | null;
  readonly remove?: IndividualInput | null;
}

/** The individual that a typed mutation is about, and the facts as they are before it. */
export interface Target {
  readonly model: Model;
  readonly type: ClassModel;
  readonly id: Iri;
  readonly scope: Scope;
  readonly facts: Parameters<Planner>[1];
  readonly info: GraphQLResolveInfo;
}

/** An individual that other facts mention may be created; one already said to be a member not. */
export async function planCreate(target: Target, input: IndividualInput): Promise<Edit> {
  const { id, type, scope, facts } = target;
  const asserted = await facts.factsAbout([id]);
  if (asserted.some((fact) => isClassFact(fact) && fact.predicate === type.iri)) {
    throw badInput(`The ${type.name} ${scope.names.shorten(id)} already exists.`);
  }
  return {
    add: [{ predicate: type.iri, args: [id] }, ...(await factsOf(target, input))],
    remove: [],
  };
}

/** `set` replaces the asserted values of the fields that it names. */
export async function planUpdate(target: Target, { set, add, remove }: Update): Promise<Edit> {
  await requireMember(target);
  const { id, model, facts } = target;
  const replaces = (fact: Fact): boolean =>
    Object.keys(set ?? {}).some((name) => {
      const field = model.fields.get(name);
      return field ? isValueFact(fact, field, id) : isClassFact(fact);
    });
  const replaced = set ? (await facts.factsAbout([id])).filter(replaces) : [];
  return {
    add: [...(await factsOf(target, set)), ...(await factsOf(target, add))],
    remove: [...replaced, ...(await factsOf(target, remove))],
  };
}

/** Removes every fact that mentions the individual. */
export async function planDelete(target: Target): Promise<Edit> {
  await requireMember(target);
  return { add: [], remove: await target.facts.factsAbout([target.id]) };
}

async function requireMember({ scope, type, id, info }: Target): Promise<void> {
  const rows = queryOf([ROW], [atom(type.iri, ROW)]);
  const { value, complete } = await scope.select(info, { rows, given: [id], limit: 1 });
  if (value[0].rows.length > 0) return;
  const name = scope.names.shorten(id);
  if (complete) throw badInput(`There is no ${type.name} ${name}.`);
  const message = `Nothing was written, since it is undecided whether ${name} is a ${type.name}.`;
  throw new ErgoqlError('REASONING_INCOMPLETE', message);
}

function isClassFact({ args, negated, grade }: Fact): boolean {
  return args.length === 1 && !negated && !grade;
}

function isValueFact(fact: Fact, field: FieldModel, id: Iri): boolean {
  const { predicate, args, negated, grade } = fact;
  if (predicate !== field.iri || args.length !== 2 || negated || grade) return false;
  const [owner, value] = field.kind === 'object' && field.inverse ? [args[1], args[0]] : args;
  return owner === id && (!field.mixed || isLiteral(value) === (field.kind === 'data'));
}

async function factsOf(
  { model, scope, id }: Target,
  input: IndividualInput | null | undefined,
): Promise<Fact[]> {
  const factOf = async (field: FieldModel | undefined, value: InputValue): Promise<Fact> => {
    if (!field) return { predicate: value as Iri, args: [id] };
    const other: Constant =
      field.kind === 'data' ? literalFor(field, value) : await scope.identify(value as string);
    const inverse = field.kind === 'object' && field.inverse;
    return { predicate: field.iri, args: inverse ? [other, id] : [id, other] };
  };
  return Promise.all(
    Object.entries(input ?? {}).flatMap(([name, values]) =>
      [values ?? []].flat().map((value) => factOf(model.fields.get(name), value)),
    ),
  );
}
