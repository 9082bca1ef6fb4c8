import {
  type GraphQLField,
  type GraphQLInputType,
  type GraphQLObjectType,
  type GraphQLOutputType,
  getNamedType,
  getNullableType,
  isEnumType,
  isListType,
  isObjectType,
  isRequiredArgument,
} from 'graphql';
import { badInput, ErgoqlError, type ErrorCode } from '../../logic/errors.js';
import { didYouMean } from '../../logic/suggest.js';
import { createGateway } from '../../server/gateway.js';
import { type Flags, optionsFor } from '../settings.js';
import { EXIT_INCOMPLETE, print, terminalLog, warn } from '../terminal.js';

interface AskFlags extends Flags {
  /** Each is `name=value`. */
  readonly with?: readonly string[];
}

interface Reply {
  readonly data?: { readonly reasoner?: Record<string, unknown> };
  readonly errors?: readonly { message: string; extensions?: { code?: ErrorCode } }[];
}

type Field = GraphQLField<unknown, unknown>;

/** Fields that repeat others, or serve paging. */
const LEFT_OUT = new Set(['terms', 'pageInfo', 'totalCount']);

/** Asks any field of `reasoner`, and prints all of its result as JSON. */
export async function ask(question: string, files: string[], flags: AskFlags): Promise<void> {
  const options = await optionsFor(files, flags, 'try');
  // Whoever can read the files and the store needs no token, and wants every row.
  const limits = { ...options.limits, maxPageSize: false, maxCost: false } as const;
  const gateway = await createGateway({ ...options, limits, auth: undefined }, terminalLog(flags));
  try {
    const fields = (gateway.schema.getType('Reasoner') as GraphQLObjectType).getFields();
    const field = named('question', question, Object.values(fields));
    const response = await gateway.fetch(requestFor(field, variablesFor(field, flags.with ?? [])));
    const { data, errors = [] } = (await response.json()) as Reply;
    for (const { message, extensions } of errors) {
      if (extensions?.code !== 'REASONING_INCOMPLETE')
        throw new ErgoqlError(extensions?.code ?? 'BAD_INPUT', message);
      warn(message);
      process.exitCode = EXIT_INCOMPLETE;
    }
    await print(`${JSON.stringify(data?.reasoner?.[question], null, 2)}\n`);
  } finally {
    await gateway.close();
  }
}

function named<Item extends { name: string }>(
  kind: string,
  name: string,
  items: readonly Item[],
): Item {
  const found = items.find((item) => item.name === name);
  if (found) return found;
  const names = items.map((item) => item.name);
  throw badInput(
    `There is no ${kind} "${name}".${didYouMean(name, names) || ` There are: ${names.join(', ')}.`}`,
  );
}

function variablesFor(field: Field, pairs: readonly string[]): Record<string, unknown> {
  const variables: Record<string, unknown> = {};
  for (const pair of pairs) {
    const [name, ...rest] = pair.split('=');
    if (rest.length === 0) throw badInput(`--with takes name=value, not "${pair}".`);
    const { type } = named('argument', name, field.args);
    const value = parsed(rest.join('='), type);
    const earlier = (variables[name] ?? []) as unknown[];
    variables[name] = isListType(getNullableType(type)) ? [...earlier, value] : value;
  }
  const missing = field.args.find((arg) => isRequiredArgument(arg) && !(arg.name in variables));
  if (missing) throw badInput(`"${field.name}" needs --with ${missing.name}=….`);
  return variables;
}

function parsed(text: string, type: GraphQLInputType): unknown {
  const leaf = getNamedType(type);
  if (isEnumType(leaf)) return text.toUpperCase().replaceAll('-', '_');
  return leaf.name === 'Int' && /^\d+$/.test(text) ? Number(text) : text;
}

function requestFor({ name, args, type }: Field, variables: Record<string, unknown>): Request {
  const given = args.filter((arg) => arg.name in variables);
  const list = (items: string[]): string => (items.length > 0 ? `(${items.join(', ')})` : '');
  const declared = list(given.map((arg) => `$${arg.name}: ${arg.type}`));
  const passed = list(given.map((arg) => `${arg.name}: $${arg.name}`));
  const query = `query Ask${declared} { reasoner { ${name}${passed}${selectionOf(type)} } }`;
  return new Request('http://localhost/graphql', {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query, variables }),
  });
}

function selectionOf(type: GraphQLOutputType): string {
  const object = getNamedType(type);
  if (!isObjectType(object)) return '';
  const fields = Object.values(object.getFields()).filter(({ name }) => !LEFT_OUT.has(name));
  return ` { ${fields.map((field) => field.name + selectionOf(field.type)).join(' ')} }`;
}
