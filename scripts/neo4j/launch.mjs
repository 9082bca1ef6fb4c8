// Starts a throwaway Neo4j on loopback, with no password and an empty database.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import neo4j from 'neo4j-driver';

const POM = fileURLToPath(new URL('pom.xml', import.meta.url));
const VERSION = /<artifactId>neo4j<\/artifactId>\s*<version>(.+?)</.exec(
  readFileSync(POM, 'utf8'),
)[1];
const CLASSPATH = fileURLToPath(new URL(`../../.cache/neo4j-${VERSION}.path`, import.meta.url));
const START_LIMIT_MS = 300_000;
const ON_WINDOWS = process.platform === 'win32';

export const REQUIREMENTS = 'Neo4j needs Java 17 or later with Maven, or a Docker engine.';

/**
 * Resolves to `{ url, ended, stop }` once the server answers, or to undefined if this machine
 * cannot run one. Port 0 takes a free port. A `locked` server asks for a password, for tests of
 * what a wrong one does.
 */
export async function launchNeo4j(wantedPort = 0, { locked = false } = {}) {
  const start = hasJava() ? startWithJava : succeeds('docker', ['info']) && startWithDocker;
  if (!start) return undefined;
  const port = await freePort(wantedPort);
  const { child, cleanUp } = start(port, locked);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (text) => {
      output = (output + text).slice(-4000);
    });
  }
  const ended = new Promise((resolve) => child.on('close', resolve)).then(cleanUp);
  const stop = async () => {
    child.kill();
    await ended;
  };
  process.once('exit', () => child.kill());

  const url = `bolt://127.0.0.1:${port}`;
  const limit = Date.now() + START_LIMIT_MS;
  while (!(await answers(url))) {
    if (child.exitCode !== null || child.signalCode !== null || Date.now() > limit) {
      await stop();
      throw new Error(`Neo4j did not start. Its last words:\n${output}`);
    }
    await sleep(500);
  }
  return { url, ended, stop };
}

function succeeds(command, args) {
  return spawnSync(command, args, { shell: ON_WINDOWS, timeout: 60_000 }).status === 0;
}

function hasJava() {
  const { stderr } = spawnSync('java', ['-version'], { encoding: 'utf8' });
  const major = Number(/version "(\d+)/.exec(stderr ?? '')?.[1]);
  return major >= 17 && (knownClasspath() !== undefined || succeeds('mvn', ['--version']));
}

function knownClasspath() {
  if (!existsSync(CLASSPATH)) return undefined;
  const classpath = readFileSync(CLASSPATH, 'utf8').trim();
  return classpath.split(delimiter).every(existsSync) ? classpath : undefined;
}

function fetchClasspath() {
  console.error(`Fetching Neo4j ${VERSION} with Maven.`);
  mkdirSync(dirname(CLASSPATH), { recursive: true });
  const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath';
  const args = ['-q', '-B', '-f', POM, goal, `-Dmdep.outputFile=${CLASSPATH}`];
  const { status, stdout } = spawnSync('mvn', args, { shell: ON_WINDOWS, encoding: 'utf8' });
  if (status !== 0) throw new Error(`Maven could not fetch Neo4j:\n${stdout}`);
  return knownClasspath();
}

function startWithJava(port, locked) {
  const classpath = knownClasspath() ?? fetchClasspath();
  const home = mkdtempSync(join(tmpdir(), 'ergoql-neo4j-'));
  const settings = {
    'server.bolt.listen_address': `127.0.0.1:${port}`,
    'server.bolt.advertised_address': `127.0.0.1:${port}`,
    'server.http.enabled': false,
    'server.memory.pagecache.size': '1g',
    'db.tx_log.preallocate': false,
    'db.tx_log.rotation.retention_policy': 'keep_none',
    'dbms.security.auth_enabled': locked,
    'dbms.usage_report.enabled': false,
  };
  const lines = Object.entries(settings).map(([key, value]) => `${key}=${value}\n`);
  writeFileSync(join(home, 'neo4j.conf'), lines.join(''));
  const options = ['-Xmx3g', '--add-opens=java.base/java.nio=ALL-UNNAMED'];
  const main = ['org.neo4j.server.CommunityEntryPoint', '--home-dir', home, '--config-dir', home];
  const env = { ...process.env, CLASSPATH: classpath };
  const child = spawn('java', [...options, ...main], { env });
  return { child, cleanUp: () => rmSync(home, { recursive: true, force: true }) };
}

function startWithDocker(port, locked) {
  const settings = [
    ...(locked ? [] : ['NEO4J_AUTH=none']),
    'NEO4J_dbms_usage__report_enabled=false',
    `NEO4J_server_bolt_advertised__address=127.0.0.1:${port}`,
  ].flatMap((setting) => ['--env', setting]);
  const args = ['run', '--rm', '--publish', `127.0.0.1:${port}:7687`, ...settings];
  return { child: spawn('docker', [...args, `neo4j:${VERSION}`]), cleanUp() {} };
}

function freePort(wanted) {
  return new Promise((resolve, reject) => {
    const server = createServer();
    server.on('error', () => reject(new Error(`Port ${wanted} is taken. Choose one with --port.`)));
    server.listen(wanted, '127.0.0.1', () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    });
  });
}

async function answers(url) {
  const driver = neo4j.driver(url, undefined, { maxTransactionRetryTime: 0 });
  try {
    await driver.executeQuery('RETURN 1');
    return true;
  } catch (error) {
    return error.code === 'Neo.ClientError.Security.Unauthorized';
  } finally {
    await driver.close();
  }
}
