import {
  type GraphQLNamedType,
  GraphQLObjectType,
  type GraphQLSchema,
  isIntrospectionType,
  isSpecifiedScalarType,
  isUnionType,
  printSchema,
  printType,
} from 'graphql';

const LINK =
  'extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key", "@shareable"])';

/** What every subgraph has, and composition adds by itself. */
const SUBGRAPH_TYPES = ['_Any', '_Entity', '_Service'];

/** The schema as text. That of a subgraph has the directives that composition needs. */
export function printSdl(schema: GraphQLSchema): string {
  const entity = schema.getType('_Entity');
  if (!isUnionType(entity)) return `${printSchema(schema)}\n`;
  const entities = new Set<GraphQLNamedType>(entity.getTypes());
  const print = (type: GraphQLNamedType): string => {
    if (entities.has(type)) return withDirective(type, '@key(fields: "id")');
    if (type.name === 'PageInfo') return withDirective(type, '@shareable');
    return printType(type === schema.getQueryType() ? withoutSubgraphFields(type) : type);
  };
  const types = Object.values(schema.getTypeMap())
    .filter((type) => !isIntrospectionType(type) && !isSpecifiedScalarType(type))
    .filter((type) => !SUBGRAPH_TYPES.includes(type.name));
  return `${[LINK, ...types.map(print)].join('\n\n')}\n`;
}

/** The last line that starts so is the definition: a description may hold any text, but comes first. */
function withDirective(type: GraphQLNamedType, directive: string): string {
  const text = printType(type);
  const brace = text.indexOf(' {', `\n${text}`.lastIndexOf(`\ntype ${type.name} `));
  return `${text.slice(0, brace)} ${directive}${text.slice(brace)}`;
}

function withoutSubgraphFields(query: GraphQLObjectType): GraphQLObjectType {
  const config = query.toConfig();
  const { _service, _entities, ...fields } = config.fields;
  return new GraphQLObjectType({ ...config, fields });
}
