import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { badInput } from '../../logic/errors.js';
import { describeGraph } from '../../store/neo4j/attached/describe.js';
import { draft } from '../draft.js';
import { counted, print, printable, warn } from '../terminal.js';

interface InitFlags {
  readonly store: string;
  readonly database?: string;
  readonly namespace: string;
}

const [CONFIG, ONTOLOGY] = ['ergoql.yaml', 'ontology.ttl'];
/** Fewer nodes than this are scanned quickly enough. */
const INDEX_ADVISED_FROM = 1000;

export async function init(
  folder: string,
  { store, database, namespace }: InitFlags,
): Promise<void> {
  if (!/^(neo4j|bolt)(\+s|\+ssc)?:\/\//i.test(store)) {
    throw badInput("The store's URL must start with neo4j:// or bolt://.");
  }
  if (!/^[a-z][\w+.-]*:[^\s<>"{}|^`\\]*[#/:]$/i.test(namespace)) {
    throw badInput('The namespace must be an IRI that ends in #, / or :.');
  }
  const [config, ontology] = [CONFIG, ONTOLOGY].map((name) => join(folder, name));
  const file = [config, ontology].find(existsSync);
  if (file) throw badInput('This file is already there. Name another folder.', { file });

  const { NEO4J_USERNAME: user, NEO4J_PASSWORD: password } = process.env;
  const address = {
    url: store,
    database,
    user: user || undefined,
    password: password || undefined,
  };
  const graph = await describeGraph(address, namespace);
  const drafted = draft(graph, namespace);
  const url = store.replace(/\/\/.*@/, '//');
  mkdirSync(folder, { recursive: true });
  writeFileSync(ontology, drafted.ontology);
  const settings = { ontology: [ONTOLOGY], store: { url, database, layout: drafted.layout } };
  writeFileSync(config, stringify(settings));

  for (const [label, { key, indexed }] of graph.ids) {
    const groups = graph.nodes.filter(({ labels }) => labels.includes(label));
    if (indexed || groups.reduce((sum, { count }) => sum + count, 0) < INDEX_ADVISED_FROM) continue;
    warn(
      `Nodes labelled "${label}" are found by "${key}". Index that key, or each lookup scans them.`,
    );
  }
  const classes = counted(drafted.classes, 'class', 'classes');
  const properties = counted(drafted.properties, 'property', 'properties');
  const lines = [
    `Wrote ${ontology}, with ${classes} and ${properties}, and ${config}.`,
    `Serve them with: ergoql serve --config ${config}`,
  ];
  await print(`${lines.map(printable).join('\n')}\n`);
}
