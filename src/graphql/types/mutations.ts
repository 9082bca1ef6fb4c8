import { randomUUID } from 'node:crypto';
import {
  type GraphQLFieldConfigArgumentMap,
  type GraphQLFieldResolver,
  GraphQLID,
  GraphQLInputObjectType,
  type GraphQLInputType,
  GraphQLObjectType,
} from 'graphql';
import type { Iri } from '../../logic/terms.js';
import type { MutationChangeFactsArgs, WriteResult } from '../generated.js';
import type { Edit } from '../knowledge.js';
import type { ClassModel, FieldModel, Model } from '../model/model.js';
import { upperFirst } from '../model/spelling.js';
import { viewAs } from '../read/individuals.js';
import { SCALARS } from '../scalars.js';
import type { Session } from '../session.js';
import { commit, type WriteArguments } from '../write/commit.js';
import { FactReader } from '../write/facts.js';
import {
  type IndividualInput,
  planCreate,
  planDelete,
  planUpdate,
  type Target,
  type Update,
} from '../write/individuals.js';
import { fixedType, type Parts, type RootFields } from './parts.js';
import { byName, listOf, required } from './shorthand.js';

interface Payload extends WriteResult {
  readonly session: Session;
  readonly id: Iri;
}

type Arguments = WriteArguments & Update & { id?: string | null; input?: IndividualInput | null };

/** Every mutation is nullable, so that a refused one leaves the results of the others standing. */
export function mutationFields(parts: Parts): RootFields {
  const { model, fixed, typesFor } = parts;
  const { changeFacts } = fixedType<GraphQLObjectType>(fixed, 'Mutation').toConfig().fields;
  const { dryRun, expectedRevision } = changeFacts.args as GraphQLFieldConfigArgumentMap;
  const result = fixedType<GraphQLObjectType>(fixed, 'WriteResult').toConfig().fields;
  const input = { type: inputType(parts) };
  const id = { type: required(GraphQLID) };
  const newId = { type: GraphQLID, description: 'Default: a new `urn:uuid:` IRI.' };
  const classNames = new Set([...model.classes.values()].map(({ name }) => name));

  const fields: RootFields = {
    changeFacts: { ...changeFacts, resolve: changeFactsResolver(model) },
  };
  for (const type of model.classes.values()) {
    const payload = new GraphQLObjectType<Payload>({
      name: type.payload,
      fields: {
        ...result,
        id,
        node: {
          type: typesFor(type).view,
          description: 'The individual after the write. Null for a dry run.',
          resolve: async ({ session, stored, id }, _args, _context, info) =>
            stored ? viewAs(model, { scope: await session.newestScope(), id }, type, info) : null,
        },
      },
    });
    const noun = classNames.has(upperFirst(type.name)) ? type.name : upperFirst(type.name);
    const common = { type: payload, deprecationReason: type.deprecation };
    fields[`create${noun}`] = {
      ...common,
      args: { id: newId, input, dryRun, expectedRevision },
      resolve: typedResolver(model, type, (target, args) => planCreate(target, args.input ?? {})),
    };
    fields[`update${noun}`] = {
      ...common,
      description: '`set` replaces the asserted values of the fields that it names.',
      args: { id, set: input, add: input, remove: input, dryRun, expectedRevision },
      resolve: typedResolver(model, type, planUpdate),
    };
    fields[`delete${noun}`] = {
      ...common,
      description: 'Removes every fact that mentions the individual.',
      args: { id, dryRun, expectedRevision },
      resolve: typedResolver(model, type, planDelete),
    };
  }
  return fields;
}

function changeFactsResolver(
  model: Model,
): GraphQLFieldResolver<Session, unknown, MutationChangeFactsArgs> {
  let reader: FactReader | undefined;
  return (session, args) => {
    reader ??= new FactReader(model, session.knowledge.theory);
    const facts = reader;
    return commit(session, args, async (scope) => ({
      add: await facts.read(scope, 'add', args.add),
      remove: await facts.read(scope, 'remove', args.remove),
    }));
  };
}

function typedResolver(
  model: Model,
  type: ClassModel,
  plan: (target: Target, args: Arguments) => Promise<Edit>,
): GraphQLFieldResolver<Session, unknown, Arguments> {
  return async (session, args, _context, info): Promise<Payload> => {
    const name = args.id ?? `urn:uuid:${randomUUID()}`;
    let id = name;
    const result = await commit(session, args, async (scope, facts) => {
      id = await scope.identify(name);
      return plan({ model, type, id, scope, facts, info }, args);
    });
    return { ...result, session, id };
  };
}

function inputType({ model, inputs }: Parts): GraphQLInputObjectType {
  const valueType = (field: FieldModel): GraphQLInputType => {
    if (field.kind === 'object') return listOf(GraphQLID);
    // Only `LiteralValue` can carry a language tag.
    if (field.tagged) return listOf(SCALARS.LiteralValue);
    return field.single ? SCALARS[field.scalar] : listOf(SCALARS[field.scalar]);
  };
  return new GraphQLInputObjectType({
    name: 'IndividualInput',
    description: 'Facts about one individual. Related individuals are given by their ids.',
    fields: () => ({
      types: {
        type: listOf(inputs.className),
        description: 'Classes that it is asserted to be in.',
      },
      ...byName(model.fields.values(), (field) => [field.name, { type: valueType(field) }]),
    }),
  });
}
