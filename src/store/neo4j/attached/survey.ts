import { badInput } from '../../../logic/errors.js';
import { predicate } from '../../../logic/facts.js';
import { append } from '../../../logic/lists.js';
import type { Iri } from '../../../logic/terms.js';
import { SKOLEM_NAMESPACE } from '../../../logic/vocabulary.js';
import { Catalog, type Home, type Profile } from '../catalog.js';
import type { Run } from '../connection.js';
import { and, quote, where } from '../cypher.js';
import type { NameKind, Scheme } from './scheme.js';
import { type AttachedValues, LONG } from './values.js';
import { classOfType } from './vocabulary.js';

const MISORDERED = '(?s).*[\\x{E000}-\\x{FFFF}].*';

/** A value's type in Cypher, or `ODD` for one that Cypher does not compare as OWL does. */
const TYPE_OF_VALUE = `CASE
  WHEN value IS NULL THEN null
  WHEN value IS :: STRING THEN CASE WHEN value =~ $odd THEN "ODD" ELSE "STRING" END
  WHEN value IS :: INTEGER THEN
    CASE WHEN -9007199254740992 < value < 9007199254740992 THEN "INTEGER" ELSE "${LONG}" END
  WHEN value IS :: FLOAT THEN
    CASE WHEN toString(value) IN ["NaN", "-0.0", "Infinity", "-Infinity"] THEN "ODD" ELSE "FLOAT" END
  ELSE replace(valueType(value), " NOT NULL", "") END`;

/** Counts what an attached graph holds. It scans the graph in Neo4j, and fetches only the totals. */
export async function survey(
  run: Run,
  scheme: Scheme,
  values: AttachedValues,
  revision: number,
): Promise<Catalog> {
  const blank = { revision, literals: 0, datatypes: [], traits: [] };
  const { isIndividual } = scheme.nodes;
  const named = async (kind: NameKind, arity: number, match: string): Promise<Home[]> => {
    const rows = await run<[string, bigint, bigint]>(
      `${match} RETURN name, count(CASE WHEN counts THEN 1 END), count(*)`,
    );
    return rows.flatMap(([name, count, all]): Home[] => {
      const iri = count > 0n ? scheme.iriOf(kind, name) : undefined;
      if (!iri) return [];
      const traits = count < all ? (['partial'] as const) : [];
      return [
        { ...blank, kind, name, predicate: predicate(iri, arity), count: Number(count), traits },
      ];
    });
  };
  const bothCount = and([isIndividual('x'), isIndividual('y')]);
  const homes = [
    await named(
      'label',
      1,
      `MATCH (x) WITH x, ${isIndividual('x')} AS counts UNWIND labels(x) AS name`,
    ),
    await named(
      'relationship',
      2,
      `MATCH (x)-[r]->(y) WITH type(r) AS name, ${bothCount} AS counts`,
    ),
    await properties(run, scheme, values, revision),
    await typings(run, scheme, revision),
  ];
  return new Catalog(await profile(run, scheme, revision), homes.flat());
}

function eachIndividual({ nodes }: Scheme): string {
  return `MATCH (x:${nodes.labels})${where([nodes.isIndividual('x')])}`;
}

async function properties(
  run: Run,
  scheme: Scheme,
  values: AttachedValues,
  revision: number,
): Promise<Home[]> {
  type Row = [string, boolean, string | null, bigint];
  const rows = await run<Row>(
    `${eachIndividual(scheme)} UNWIND keys(x) AS key WITH key, x[key] AS stored
    UNWIND CASE WHEN stored = [] THEN [null] ELSE [] + stored END AS value
    RETURN key, stored IS :: LIST<ANY>, ${TYPE_OF_VALUE}, count(value)`,
    { odd: [MISORDERED, scheme.marked?.pattern ?? []].flat().join('|') },
  );
  const byKey = new Map<string, Row[]>();
  for (const row of rows) append(byKey, row[0], row);
  return [...byKey].flatMap(([name, own]): Home[] => {
    const iri = scheme.iriOf('property', name);
    if (!iri) return [];
    const count = own.reduce((total, row) => total + Number(row[3]), 0);
    const home = { kind: 'property', name, predicate: predicate(iri, 2), count, revision } as const;
    const types = own.flatMap(([, , type]) => type ?? []);
    const traits = own.some(([, isList]) => isList) ? (['many'] as const) : [];
    return [{ ...home, literals: count, traits, datatypes: [values.datatypeOf(home, types)] }];
  });
}

async function typings(run: Run, scheme: Scheme, revision: number): Promise<Home[]> {
  const name = scheme.typingName;
  if (name === undefined) return [];
  const rows = await run<[Iri, bigint]>(
    `${eachIndividual(scheme)} MATCH (x)-[:${quote(name)}]->(c) RETURN c.uri, count(*)`,
  );
  return rows.flatMap(([target, count]): Home[] => {
    const iri = classOfType(target);
    if (!iri) return [];
    const home = { kind: 'typing', name, target, predicate: predicate(iri, 1), revision } as const;
    return [{ ...home, count: Number(count), literals: 0, datatypes: [], traits: ['partial'] }];
  });
}

async function profile(run: Run, scheme: Scheme, revision: number): Promise<Profile> {
  const [[individuals, skolems, misordered, twin]] = await run<
    [bigint, bigint, bigint, Iri | null]
  >(
    `${eachIndividual(scheme)} WITH ${scheme.nodes.iriOf('x')} AS iri, count(*) AS nodes
    RETURN count(*), count(CASE WHEN iri STARTS WITH $skolem THEN 1 END),
      count(CASE WHEN iri =~ $misordered THEN 1 END), min(CASE WHEN nodes > 1 THEN iri END)`,
    { skolem: SKOLEM_NAMESPACE, misordered: MISORDERED },
  );
  if (twin !== null) {
    throw badInput(`Several nodes of the attached graph are <${twin}>. An id must be unique.`);
  }
  const counts = { individuals: Number(individuals), skolems: Number(skolems) };
  return { ...counts, revision, hasMisorderedIris: misordered > 0n };
}
