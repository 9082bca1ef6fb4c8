import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { transform } from 'esbuild';
import { buildASTSchema, getOperationAST, parse, validate } from 'graphql';
import type { ExpectStatic } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { optionsFor } from '../../src/cli/settings.js';
import { createGateway, type Gateway } from '../../src/index.js';
import { parseOptions } from '../../src/server/options.js';
import { environment, finished, type Run } from '../cli/run.js';
import type { Block } from './blocks.js';

const DIST = new URL('../../dist/', import.meta.url);
const QUIET = { warn() {} };

/** Does what a page tells its reader to do. README.md in this folder has the rules. */
export class Reader {
  private gateway?: Gateway;

  constructor(
    private readonly folder: string,
    private readonly expect: ExpectStatic,
  ) {}

  async follow(block: Block): Promise<unknown> {
    const { language, tags, text } = block;
    const title = /title="(.+?)"/.exec(tags)?.[1];
    if (tags === 'skip') return;
    if (title) {
      await this.close();
      return this.save(title, text);
    }
    if (language === 'graphql') return this.send(block);
    if (language === 'console' || language === 'sh') return this.type(block);
    if (language === 'ts') return this.runProgram(text);
    if (language === 'yaml') return parseOptions(parseYaml(text));
    if (language === 'prolog') return this.load('block.rules', text);
    if (language === '' && /^[A-Z]\w+\(/.test(text))
      return this.load('block.ofn', `Prefix(:=<urn:block:>) Ontology(${text})`);
  }

  async close(): Promise<void> {
    await this.gateway?.close();
    this.gateway = undefined;
  }

  private save(name: string, text: string): string {
    writeFileSync(join(this.folder, name), text);
    return join(this.folder, name);
  }

  private async load(name: string, text: string): Promise<void> {
    await (await createGateway({ ontology: [this.save(name, text)] }, QUIET)).close();
  }

  private async send({ text, answer }: Block): Promise<unknown> {
    const document = parse(text);
    const kind = getOperationAST(document)?.operation;
    if (!kind) return buildASTSchema(document, { assumeValidSDL: true });
    // It has the store that `ergoql serve` would have, so later commands see its writes.
    const config = join(this.folder, 'ergoql.yaml');
    this.gateway ??= await createGateway(await optionsFor([], { config }, 'keep'), QUIET);
    if (kind === 'subscription')
      return this.expect(validate(this.gateway.schema, document)).toEqual([]);
    const response = await this.gateway.fetch(
      new Request('http://localhost/graphql', {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ query: text }),
      }),
    );
    const reply = await response.json();
    const shown = answer ? JSON.parse(answer) : { data: this.expect.anything() };
    if (shown.errors) this.expect(reply).toMatchObject(shown);
    else this.expect(reply).toEqual(shown);
  }

  private async type({ language, text }: Block): Promise<void> {
    const joined = text.replaceAll('\\\n', '');
    const steps = language === 'sh' ? joined.split('\n') : joined.split(/^\$ /m).slice(1);
    for (const step of steps) {
      const [line, ...shown] = step.split('\n');
      if (language === 'sh' && line.includes('://')) return;
      if (language === 'sh' && !line.startsWith('ergoql ')) continue;
      const { status, stdout, stderr } = await this.runCommand(line.replace(/ +# .*/, ''));
      if (language === 'sh') this.expect(status, `${line}\n${stderr}`).toBe(0);
      else this.expect((stdout + stderr).trimEnd(), line).toBe(shown.join('\n').trimEnd());
    }
  }

  /** A server takes any free port, and is stopped as soon as it has printed its URL. */
  private runCommand(line: string): Promise<Run> {
    this.expect(line).toMatch(/^ergoql /);
    const serves = line.startsWith('ergoql serve');
    const address = serves ? '--host 127.0.0.1 --port 0' : '';
    const script = `exec "$0" "$1" ${line.slice('ergoql '.length)} ${address}`;
    const main = fileURLToPath(new URL('cli/main.js', DIST));
    const child = spawn('sh', ['-c', script, process.execPath, main], this.setting());
    if (serves) void once(child.stdout, 'readable').then(() => child.kill());
    return finished(child);
  }

  private async runProgram(text: string): Promise<void> {
    const { code } = await transform(text, { loader: 'ts' });
    const program = `globalThis.request = new Request('http://localhost/graphql?query={__typename}');
      ${code.replace('"ergoql"', `"${new URL('index.js', DIST)}"`)}`;
    const run = await finished(
      spawn(process.execPath, [this.save('block.mjs', program)], this.setting()),
    );
    this.expect(run).toMatchObject({ status: 0, stderr: '' });
  }

  private setting(): { cwd: string; env: NodeJS.ProcessEnv; timeout: number } {
    return { cwd: this.folder, env: environment(), timeout: 100_000 };
  }
}
