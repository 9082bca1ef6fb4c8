import { LANG_STRING } from '../../../logic/datatypes/datatypes.js';
import { type Iri, isSkolem, literal } from '../../../logic/terms.js';
import type { Theory } from '../../../logic/theory.js';
import { SKOLEM_NAMESPACE, THING } from '../../../logic/vocabulary.js';
import type { Run } from '../connection.js';
import { and, anyName, not, or, quote, stringText, where } from '../cypher.js';
import { Naming, readSettings, type Settings } from './neosemantics-names.js';
import type { NameKind, Scheme } from './scheme.js';
import {
  BLANK_NODE,
  classOfType,
  isSchemaTerm,
  NAMED_INDIVIDUAL,
  SCHEMA_LINKS,
  SCHEMA_NAMESPACES,
  TYPE,
} from './vocabulary.js';

const RESOURCE = 'Resource';

/** What decides how much work it is to tell and name an individual. */
interface Contents {
  readonly labels: readonly string[];
  readonly types: readonly string[];
  readonly hasBlankNodes: boolean;
  readonly hasIndex: boolean;
}

/** The graph that neosemantics (n10s) writes. Reading it needs no plugin. */
export async function neosemanticsScheme(
  run: Run,
  theory: Theory,
  hasIndex: boolean,
): Promise<Scheme> {
  const settings = await readSettings(run);
  const naming = new Naming(settings, theory);
  const typingName = naming.nameOf('relationship', TYPE);
  const iriOf = (kind: NameKind, name: string): Iri | undefined => {
    if (kind === 'label' ? name === RESOURCE : kind === 'property' && name === 'uri')
      return undefined;
    const iri = naming.iriOf(kind, name);
    return iri && (kind === 'label' ? classOfType(iri) : isSchemaTerm(iri) ? undefined : iri);
  };
  return {
    nodes: nodesOf(await contentsOf(run, hasIndex), naming, typingName),
    iriOf,
    nameOf(kind, iri) {
      const name = naming.nameOf(kind, iri);
      return name && iriOf(kind, name) === iri ? name : undefined;
    },
    typingName: settings.typing === 'NODES' ? typingName : undefined,
    marked: markedStrings(settings, naming),
    shapeOf: (iri) => {
      const { lists } = settings;
      return (typeof lists === 'boolean' ? lists : lists.includes(iri)) ? 'list' : 'single';
    },
    impliedBy: () => [],
    refusal: ({ args }) =>
      args.length === 1 && settings.typing !== 'LABELS'
        ? 'its classes are nodes, which only neosemantics writes'
        : undefined,
  };
}

/** A user who may not list indexes is taken to have none. */
export async function hasIriIndex(run: Run): Promise<boolean> {
  const text = `SHOW RANGE INDEXES YIELD labelsOrTypes, properties, state, entityType
    WHERE labelsOrTypes = ["${RESOURCE}"] AND properties = ["uri"] AND state = "ONLINE"
      AND entityType = "NODE" RETURN 1`;
  return (await run(text).catch(() => [])).length > 0;
}

async function contentsOf(run: Run, hasIndex: boolean): Promise<Contents> {
  const [[labels, types, hasBlankNodes]] = await run<[string[], string[], boolean]>(
    `RETURN COLLECT { CALL db.labels() YIELD label RETURN label },
      COLLECT { CALL db.relationshipTypes() YIELD relationshipType RETURN relationshipType },
      EXISTS { (x:${RESOURCE}) WHERE x.uri STARTS WITH $blank }`,
    { blank: BLANK_NODE },
  );
  return { labels, types, hasBlankNodes, hasIndex };
}

function nodesOf(contents: Contents, naming: Naming, typingName?: string): Scheme['nodes'] {
  const isData = dataTest(contents, naming, typingName);
  const swapped = (text: string, from: string, to: string): string =>
    contents.hasBlankNodes
      ? `(CASE WHEN ${text} STARTS WITH ${stringText(from)} THEN ${stringText(to)} + substring(${text}, ${from.length}) ELSE ${text} END)`
      : text;
  const isPlain = !contents.hasBlankNodes && isData('x') === 'true';
  return {
    labels: RESOURCE,
    iriKey: isPlain && contents.hasIndex ? 'uri' : undefined,
    isIndividual: (node) => and([`${node}:${RESOURCE}`, isData(node)]),
    iriOf: (node) => swapped(`${node}.uri`, BLANK_NODE, SKOLEM_NAMESPACE),
    seek: (node, iri) => {
      const uri = swapped(iri, SKOLEM_NAMESPACE, BLANK_NODE);
      return `MATCH (${node}:${RESOURCE} {uri: ${uri}})${where([isData(node)])}`;
    },
    seekCalled: (node, name) => {
      const ends = ['#', '/', ':'].map((mark) => `${node}.uri ENDS WITH "${mark}" + ${name}`);
      return `MATCH (${node}:${RESOURCE})${where([or(ends), isData(node)])}`;
    },
    typing: (node, home, iri) => `(${node})-[:${quote(home.name)}]->(:${RESOURCE} {uri: ${iri}})`,
    identify(iri) {
      const uri = isSkolem(iri) ? BLANK_NODE + iri.slice(SKOLEM_NAMESPACE.length) : iri;
      return { labels: [RESOURCE], properties: { uri } };
    },
  };
}

/** A resource is an individual if it has a class of the user's, or is no part of an ontology. */
function dataTest(
  { labels, types }: Contents,
  naming: Naming,
  typingName: string | undefined,
): (node: string) => string {
  const classOf = (label: string): Iri | undefined =>
    label === RESOURCE || label.startsWith('_') ? undefined : naming.iriOf('label', label);
  const schemaLabels = labels.filter((label) => isSchemaTerm(classOf(label) ?? ''));
  const dataLabels = labels.filter((label) => classOf(label) && !schemaLabels.includes(label));
  const links = types.filter((t) => SCHEMA_LINKS.includes(naming.iriOf('relationship', t) ?? ''));
  const typing = typingName && types.includes(typingName) ? quote(typingName) : undefined;
  const hasLabel = (node: string, names: readonly string[]): string =>
    names.length > 0 ? `(${node}:${anyName(names)})` : 'false';
  const hasType = (node: string, test: (uri: string) => string): string =>
    typing ? `EXISTS { (${node})-[:${typing}]->(kind) WHERE ${test('kind.uri')} }` : 'false';
  const isSchema = (uri: string): string =>
    and([
      or(SCHEMA_NAMESPACES.map((space) => `${uri} STARTS WITH ${stringText(space)}`)),
      not(`${uri} IN ${JSON.stringify([THING, NAMED_INDIVIDUAL])}`),
    ]);
  return (node) => {
    const isOntology = or([
      hasLabel(node, schemaLabels),
      links.length > 0 ? `EXISTS { (${node})-[:${anyName(links)}]-() }` : 'false',
      typing ? `EXISTS { (${node})<-[:${typing}]-() }` : 'false',
      hasType(node, isSchema),
    ]);
    return or([
      hasLabel(node, dataLabels),
      not(isOntology),
      hasType(node, (uri) => not(isSchema(uri))),
    ]);
  };
}

/** `lift@en` and `3x4^^ns0__grid`. As in neosemantics, a plain `me@home` then reads as tagged. */
function markedStrings(
  { keepsTags, keepsDatatypes, naming }: Settings,
  names: Naming,
): Scheme['marked'] {
  if (!keepsTags && !keepsDatatypes) return undefined;
  const tag = '@([a-zA-Z]{1,8}(?:-[a-zA-Z0-9]{1,8})*)';
  const type = '\\^\\^([^\\s^]+)';
  const marks = [...(keepsTags ? [tag] : []), ...(keepsDatatypes ? [type] : [])];
  const [tagged, typed] = [tag, type].map((mark) => new RegExp(`${mark}$`));
  return {
    pattern: `(?s).*(?:${marks.join('|')})`,
    read(text) {
      const name = keepsDatatypes ? typed.exec(text) : null;
      const datatype = name && (name[1].includes(':') ? name[1] : names.expand(name[1]));
      if (name && datatype) return literal(text.slice(0, name.index), datatype);
      const language = keepsTags ? tagged.exec(text) : null;
      if (!language) return undefined;
      return { ...literal(text.slice(0, language.index), LANG_STRING), language: language[1] };
    },
    write({ lexical, datatype, language }) {
      if (language) return `${lexical}@${language}`;
      const name = naming === 'SHORTEN' ? names.nameOf('property', datatype) : datatype;
      return name && `${lexical}^^${name}`;
    },
  };
}
