import { badInput } from '../../../logic/errors.js';
import type { Fact } from '../../../logic/facts.js';
import type { Iri } from '../../../logic/terms.js';
import type { Run } from '../connection.js';
import { anyName, quote, stringText } from '../cypher.js';
import { meaningKey } from '../fact-nodes.js';
import { literalOfNative } from '../natives.js';
import type { GraphMapping } from './options.js';
import type { NameKind, Scheme } from './scheme.js';

/** What would end an IRI or its local name. The percent sign must go first and come back last. */
const ESCAPES = [...'% /#'].map((mark) => [mark, encodeURIComponent(mark)]);

/** The nodes of a label are named by one key: `Person/Tom%20Hanks`. */
interface Identifier {
  readonly label: string;
  readonly key: string;
  readonly prefix: Iri;
  readonly isInteger: boolean;
}

/** A plain property graph, read through the user's mapping. What that leaves out does not exist. */
export async function propertyGraphScheme(run: Run, mapping: GraphMapping): Promise<Scheme> {
  const { namespace } = mapping;
  const classes = Object.entries(mapping.labels).map(([label, each]) => [label, each.class]);
  const table = (entries: readonly (readonly string[])[]): Map<string, Iri> =>
    new Map(entries.map(([name, to]) => [name, to.includes(':') ? to : namespace + to]));
  const tables: Record<NameKind, Map<string, Iri>> = {
    label: table(classes),
    relationship: table(Object.entries(mapping.types)),
    property: table(Object.entries(mapping.keys)),
  };
  const identifiers = await identifiersOf(run, mapping);
  const identifierOf = (iri: Iri): Identifier | undefined =>
    identifiers.find(({ prefix }) => iri.startsWith(prefix));
  const impliedBy = (iri: Iri): Fact[] => {
    const identifier = identifierOf(iri);
    if (!identifier) return [];
    const property = tables.property.get(identifier.key);
    const value = literalOfNative(idIn(iri, identifier));
    return [
      { predicate: tables.label.get(identifier.label) as Iri, args: [iri] },
      ...(property ? [{ predicate: property, args: [iri, value] }] : []),
    ];
  };
  const nameOf = (kind: NameKind, iri: Iri): string | undefined =>
    [...tables[kind]].find(([, other]) => other === iri)?.[0];
  return {
    nodes: nodesOf(mapping, identifiers),
    iriOf: (kind, name) => tables[kind].get(name),
    nameOf,
    shapeOf: () => 'either',
    impliedBy,
    refusal(fact, adding) {
      const subject = fact.args[0] as Iri;
      if (adding && impliedBy(subject).map(meaningKey).includes(meaningKey(fact))) return undefined;
      const own = identifierOf(subject);
      const naming =
        fact.args.length === 1
          ? identifiers.map(({ label }) => tables.label.get(label))
          : (own ? [own] : identifiers).map(({ key }) => tables.property.get(key));
      return naming.includes(fact.predicate) ? "that may change the node's IRI" : undefined;
    },
  };
}

async function identifiersOf(run: Run, { labels, namespace }: GraphMapping): Promise<Identifier[]> {
  const identifiers: Identifier[] = [];
  for (const [label, { id: key }] of Object.entries(labels)) {
    if (key === undefined) continue;
    const id = `x.${quote(key)}`;
    const text = `MATCH (x:${quote(label)}) WHERE ${id} IS NOT NULL RETURN ${id} LIMIT 1`;
    const isInteger = typeof (await run(text))[0]?.[0] === 'bigint';
    identifiers.push({
      label,
      key,
      isInteger,
      prefix: `${namespace}${encodeURIComponent(label)}/`,
    });
  }
  return identifiers;
}

function idIn(iri: Iri, { prefix, isInteger }: Identifier): string | bigint {
  const text = ESCAPES.reduceRight(
    (id, [mark, code]) => id.replaceAll(code, mark),
    iri.slice(prefix.length),
  );
  return isInteger && /^(0|-?[1-9]\d{0,17})$/.test(text) ? BigInt(text) : text;
}

function nodesOf(mapping: GraphMapping, identifiers: readonly Identifier[]): Scheme['nodes'] {
  const labels = anyName(Object.keys(mapping.labels));
  // An encoded label has no `@`, so this is no identifier's prefix.
  const unnamed = `${mapping.namespace}@node/`;
  const replaced = (text: string, pairs: readonly string[][]): string =>
    pairs.reduce((inner, [from, to]) => `replace(${inner}, "${from}", "${to}")`, text);
  const iriOf = (node: string): string => {
    const byElementId = `${stringText(unnamed)} + replace(elementId(${node}), ":", "_")`;
    const cases = identifiers.map(({ label, key, prefix }) => {
      const id = `${node}.${quote(key)}`;
      const has = `${node}:${quote(label)} AND ${id} IS :: STRING NOT NULL | INTEGER NOT NULL`;
      return `WHEN (${has}) THEN ${stringText(prefix)} + ${replaced(`toString(${id})`, ESCAPES)}`;
    });
    return cases.length > 0
      ? `(CASE ${cases.join(' ')} ELSE ${byElementId} END)`
      : `(${byElementId})`;
  };
  const seek = (node: string, iri: string): string => {
    const branch = (prefix: Iri, decode: (text: string) => string, match: string): string => {
      const id = decode(`substring(${iri}, size(${stringText(prefix)}))`);
      const gate = `WITH ${id} AS id WHERE ${iri} STARTS WITH ${stringText(prefix)}`;
      return `${gate} MATCH ${match} RETURN ${node}`;
    };
    const unescapes = ESCAPES.map((pair) => pair.toReversed()).reverse();
    const branches = identifiers.map(({ label, key, prefix }) => {
      const match = `(${node}:${quote(label)}) WHERE ${node}.${quote(key)} IN [id, toIntegerOrNull(id)]`;
      return branch(prefix, (text) => replaced(text, unescapes), match);
    });
    const byElementId = `(${node}:${labels}) WHERE elementId(${node}) = id`;
    branches.push(branch(unnamed, (text) => replaced(text, [['_', ':']]), byElementId));
    const imported = iri.startsWith('$') ? '' : iri;
    return `CALL (${imported}) { ${branches.join(' UNION ')} } WITH * WHERE ${iriOf(node)} = ${iri}`;
  };
  const prefixes = JSON.stringify([...identifiers.map(({ prefix }) => prefix), unnamed]);
  return {
    labels,
    isIndividual: (node) => `(${node}:${labels})`,
    iriOf,
    seek,
    seekCalled: (node, name) =>
      `UNWIND [prefix IN ${prefixes} | prefix + ${name}] AS candidate ${seek(node, 'candidate')}`,
    identify(iri) {
      const identifier = identifiers.find(({ prefix }) => iri.startsWith(prefix));
      const id = identifier && idIn(iri, identifier);
      const spelled = ESCAPES.reduce((text, [mark, code]) => text.replaceAll(mark, code), `${id}`);
      if (identifier && identifier.prefix + spelled === iri) {
        return { labels: [identifier.label], properties: { [identifier.key]: id } };
      }
      const example = identifiers[0] ? `, such as <${identifiers[0].prefix}id>` : '';
      throw badInput(
        `A new node needs an IRI made of a label and an id${example}, unlike <${iri}>.`,
      );
    },
  };
}
