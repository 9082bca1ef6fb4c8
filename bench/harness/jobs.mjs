// The process in which ergoql is measured. It uses the package's entry and GraphQL, as a user does.
// Arguments: the name of a job, and a JSON file with its input. It prints a line of JSON a result.
import { readFileSync } from 'node:fs';
import { createGateway } from '../../dist/index.js';
import { digestOf, median, timed } from './measure.mjs';

const QUIET = { warn() {} };
const NO_LIMITS = { timeoutMs: false, maxPageSize: false, maxCost: false, rate: false };
const ANSWER = `query ($query: String!) {
  reasoner { answer(query: $query, first: 10000000) { complete rows { values } } }
}`;
const ENTAILS = `query ($text: String!, $extension: String!) {
  reasoner { verdict: entails(axioms: $text, syntax: $extension) { holds } }
}`;
const CONSISTENT = '{ reasoner { verdict: consistent { holds } } }';

const open = (options) => createGateway({ limits: NO_LIMITS, ...options }, QUIET);

async function post(gateway, query, variables) {
  const request = new Request('http://localhost/graphql', {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query, variables }),
  });
  const { data, errors } = await (await gateway.fetch(request)).json();
  if (errors) throw Object.assign(new Error(errors[0].message), errors[0].extensions);
  return data;
}

async function* answer({ options, queries }) {
  const answers = [];
  const [inside, gateway] = await timed(async () => {
    const gateway = await open(options);
    for (const query of queries) {
      const { complete, rows } = (await post(gateway, ANSWER, { query })).reasoner.answer;
      if (!complete) throw new Error(`The answer to ${query} is incomplete.`);
      answers.push(rows.map(({ values }) => values.join('\t')));
    }
    return gateway;
  });
  await gateway.close();
  yield { inside, digests: answers.map(digestOf) };
}

/** Asks for each page once to warm up, and then times as many others. No request comes twice. */
async function timePages(gateway, { query, rows, variables }) {
  const runs = [];
  let after;
  for (const given of variables) {
    const [run, { page }] = await timed(() => post(gateway, query, { after, ...given }));
    const count = page?.nodes?.length ?? (page ? 1 : 0);
    if (count !== rows) throw new Error(`${query} gave ${count} rows, not ${rows}.`);
    after = page.pageInfo?.endCursor;
    runs.push(run);
  }
  const warm = runs.slice(runs.length >> 1);
  const middle = (key) => median(warm.map((run) => run[key]));
  return { first: runs[0], warm: { seconds: middle('seconds'), cpu: middle('cpu') } };
}

/** `start` counts from the start of the process. */
async function* pages({ options, kinds }) {
  const gateway = await open(options);
  const { user, system } = process.cpuUsage();
  const mib = process.resourceUsage().maxRSS / 1024;
  const result = { start: { seconds: process.uptime(), cpu: (user + system) / 1e6, mib } };
  for (const [name, kind] of Object.entries(kinds)) result[name] = await timePages(gateway, kind);
  await gateway.close();
  yield result;
}

/** Whether the premise entails the conclusion or, with none, is consistent. Null if undecided. */
async function verdictOn({ premise, conclusion }, timeoutMs) {
  let gateway;
  try {
    const limits = { ...NO_LIMITS, timeoutMs };
    gateway = await open({ ontology: [premise], uniqueNames: false, limits });
    const { reasoner } = await post(gateway, conclusion ? ENTAILS : CONSISTENT, conclusion);
    return reasoner.verdict.holds;
  } catch (error) {
    return error.code === 'INCONSISTENT' ? Boolean(conclusion) : null;
  } finally {
    await gateway?.close();
  }
}

async function* decide({ tests, timeoutMs }) {
  for (const test of tests) {
    const [run, holds] = await timed(() => verdictOn(test, timeoutMs));
    yield { ...run, holds };
  }
}

const [name, file] = process.argv.slice(2);
const job = { answer, pages, decide }[name];
for await (const result of job(JSON.parse(readFileSync(file, 'utf8')))) {
  console.log(JSON.stringify(result));
}
