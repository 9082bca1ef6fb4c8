import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

export const PREFIXES = `@prefix : <http://example.org/zoo#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
`;

export const ZOO = {
  'zoo.ttl': `${PREFIXES}:Cat rdfs:subClassOf :Animal ; owl:disjointWith :Dog .
:Dog rdfs:subClassOf :Animal . :nick a owl:DatatypeProperty .`,
  'pets.ttl': `${PREFIXES}:tom a :Cat ; :nick "Tommy"@en . :rex a :Dog .`,
};

export interface Run {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** The developer's environment, without any store that it names. */
export function environment(): NodeJS.ProcessEnv {
  return Object.fromEntries(
    Object.entries(process.env).filter(([key]) => !/^(ERGOQL|NEO4J)_/.test(key)),
  );
}

/** Starts the built command. */
export function start(
  cwd: string,
  args: readonly string[],
  env: Record<string, string> = {},
): ChildProcessWithoutNullStreams {
  const options = { cwd, env: { ...environment(), ...env }, timeout: 100_000 };
  return spawn(process.execPath, [MAIN, ...args], options);
}

export async function finished(child: ChildProcessWithoutNullStreams, input = ''): Promise<Run> {
  child.stdin.end(input);
  const [stdout, stderr, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { status, stdout, stderr };
}

export function ergoql(cwd: string, ...args: string[]): Promise<Run> {
  return finished(start(cwd, args));
}
