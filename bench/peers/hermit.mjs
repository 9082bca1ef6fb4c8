import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { delimiter, dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { requireCommand, runProcess, Skipped } from '../harness/measure.mjs';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const CLASSPATH = pathOf('../../.cache/hermit.classpath');

function knownClasspath() {
  if (!existsSync(CLASSPATH)) return undefined;
  const classpath = readFileSync(CLASSPATH, 'utf8').trim();
  return classpath.split(delimiter).every(existsSync) ? classpath : undefined;
}

async function fetchClasspath(limit) {
  requireCommand('mvn', 'HermiT is fetched with Maven');
  mkdirSync(dirname(CLASSPATH), { recursive: true });
  const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath';
  const args = ['-q', '-B', '-f', pathOf('hermit/pom.xml'), goal, `-Dmdep.outputFile=${CLASSPATH}`];
  await runProcess('mvn', args, { limit }).catch((error) => console.error(error.message));
  if (!knownClasspath()) throw new Skipped('Maven could not fetch HermiT');
  return knownClasspath();
}

/** Decides tests `{ premise, conclusion }`, which are files, in one JVM. Gives a result for each. */
export async function runHermit(context, tests, timeoutMs) {
  requireCommand('javac', 'HermiT needs a JDK');
  const classpath = knownClasspath() ?? (await fetchClasspath(context.timeLimit()));
  const lines = tests.map(({ premise, conclusion }) => `${premise}\t${conclusion ?? ''}\n`);
  const list = context.file('hermit.tsv', lines.join(''));
  const source = pathOf('hermit/Decide.java');
  const args = ['-XX:+UseParallelGC', '-cp', classpath, source, list, String(timeoutMs)];
  const { output, ...run } = await runProcess('java', args, { limit: context.timeLimit() });
  return { run, results: (output.match(/^\{.*\}$/gm) ?? []).map((line) => JSON.parse(line)) };
}
