import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { parse, validate } from 'graphql';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { serve } from '../support/gateway.js';
import { posting, serveHttp } from '../support/http.js';

const PATIENTLY = { timeout: 60_000 };
const { ERGOQL_TEST_CHROMIUM: chosen, ERGOQL_TEST_SCREENSHOTS: screenshots } = process.env;

const executablePath =
  chosen ??
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => join(folder, name)))
    .find(existsSync);

test("the client's operations fit the derived schema", async () => {
  const { gateway } = await serve({ ontology: ['examples/supply-chain/ontology.ofn'] });
  const operations = parse(readFileSync('examples/client/operations.graphql', 'utf8'));
  expect(validate(gateway.schema, operations)).toEqual([]);
});

describe.skipIf(!executablePath || chosen === 'off')('in Chromium', () => {
  let browser: Browser;
  let example: ChildProcess;
  let site: string;
  let api: string;

  beforeAll(async () => {
    const child = spawn(process.execPath, ['examples/client/serve.mjs']);
    example = child;
    child.stderr.pipe(process.stderr);
    [site, api] = String(await once(child.stdout, 'data')).match(/http\S+/g) as string[];
    const { chromium } = await import('playwright-core');
    const args = ['--disable-gpu', '--disable-quic', '--disable-sync', '--no-proxy-server'];
    // The browser looks up no name, so nothing but the test's own servers is ever called.
    args.push('--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1');
    browser = await chromium.launch({ executablePath, args });
  });

  afterAll(async () => {
    example?.kill();
    await browser?.close();
  });

  async function open(url: string, width: number, height: number): Promise<Page> {
    const page = await browser.newPage({ viewport: { width, height } });
    const errors: Error[] = [];
    page.on('pageerror', (error) => errors.push(error)).setDefaultTimeout(PATIENTLY.timeout);
    onTestFinished(async () => {
      await page.close();
      expect(errors).toEqual([]);
    });
    await page.goto(url);
    return page;
  }

  async function photograph(page: Page, name: string): Promise<void> {
    if (screenshots) await page.screenshot({ path: join(screenshots, `${name}.png`) });
  }

  test('the client lists, filters, writes, and follows the writes of others', async () => {
    const page = await open(site, 860, 580);
    const names = (rows: string) => () =>
      page.locator(`tbody ${rows} td:first-child`).allTextContents();
    const flagged = ['Bright Cells', 'Cobalt Trading', 'Flint Rubber'];
    await expect.poll(names('.flagged'), PATIENTLY).toEqual(flagged);

    await page.getByLabel('Show').selectOption('approved');
    await page.getByLabel('Name contains').fill('ta');
    await expect.poll(names('tr'), PATIENTLY).toEqual(['Delta Motors']);
    await page.getByLabel('Show').selectOption('');
    await page.getByLabel('Name contains').fill('');

    await page.getByLabel('New supplier').fill('Gale <Gears>');
    await page.getByLabel('Based in').selectOption({ label: 'Norland' });
    await page.getByLabel('Buys from').selectOption({ label: 'Delta Motors' });
    await page.getByRole('button', { name: 'Add' }).click();
    await expect.poll(names('.approved'), PATIENTLY).toContain('Gale <Gears>');
    await photograph(page, 'client');

    const move = 'mutation { updateSupplier(id: "emberWire", set: { basedIn: ["karsk"] }) { id } }';
    await fetch(api, posting(move));
    await expect.poll(names('.approved'), PATIENTLY).toEqual(['Alder Frames']);
    await photograph(page, 'client-after');
    expect(await page.getByRole('alert').textContent()).toBe('');
  });

  test('GraphiQL runs its first example with no network', async () => {
    const page = await open(api, 1200, 700);
    await page.getByText('query Members').waitFor();
    await page.locator('.graphiql-execute-button').click();
    await page.locator('.graphiql-response').getByText('"complete": true').waitFor();
    await photograph(page, 'graphiql');
  });

  test('a page of another origin can neither read nor write', async () => {
    const { url, data } = await serveHttp({ turtle: ':tom a :Cat .' });
    const page = await open(site, 400, 400);
    const read = await page.evaluate(async (target) => {
      const query = 'mutation { createCat { stored } }';
      for (const body of [new URLSearchParams({ query }), JSON.stringify({ query })]) {
        await fetch(target, { method: 'POST', mode: 'no-cors', body });
      }
      return fetch(`${target}?query={cats{totalCount}}`).then(
        (response) => response.text(),
        () => 'blocked',
      );
    }, url);
    expect(read).toBe('blocked');
    expect(await data('{ cats { totalCount } }')).toEqual({ cats: { totalCount: 1 } });
  });
});
