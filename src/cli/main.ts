#!/usr/bin/env node
import { Command, InvalidArgumentError, Option } from 'commander';
import { VERSION } from '../server/version.js';
import { reportFailure } from './terminal.js';

// Each command's code loads when it runs, so that `--help` and small queries start quickly.

const REPAIRS = ['AR', 'IAR', 'BRAVE'];

const program = new Command('ergoql')
  .description('Serve an OWL ontology as GraphQL, with answers that follow from what is known.')
  .version(VERSION)
  .configureOutput({ outputError: (text, write) => write(`ergoql: ${text}`) })
  .addHelpText(
    'after',
    `
Examples:
  ergoql serve pizza.owl --port 4000
  ergoql query 'q(?x) :- Pizza(?x).' pizza.owl
  ergoql check --config ergoql.yaml

With no files and no --config, a command reads ergoql.yaml in this folder.
Exit status: 0 done, 1 failed, 2 the result is right but may be incomplete.`,
  );

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

function repairsIn(text: string): string {
  if (REPAIRS.includes(text.toUpperCase())) return text.toUpperCase();
  throw new InvalidArgumentError(`Allowed choices are ${REPAIRS.join(', ')}.`);
}

function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Adds what every command takes. */
function withSources(command: Command): Command {
  return command
    .argument('[files...]', 'ontologies, data and rules, or folders of them')
    .option('-c, --config <file>', 'read the options from this YAML file')
    .addOption(new Option('-s, --store <place>', 'a folder, or a Neo4j URL').env('ERGOQL_STORE'))
    .option('--quiet', 'show no progress');
}

function withReasoning(command: Command): Command {
  return withSources(command)
    .option('--closed <name>', 'a class or property whose facts are all known (repeats)', repeated)
    .option('--minimize <class>', 'a class with as few members as it can have (repeats)', repeated)
    .addOption(
      new Option('--repairs <semantics>', 'accept contradictory facts, and answer in this way')
        .choices(REPAIRS)
        .argParser(repairsIn),
    )
    .option('--timeout <ms>', 'the time allowed for reasoning', wholeNumber(1, 2 ** 31 - 1));
}

function choice(flags: string, description: string, values: string[]): Option {
  return new Option(flags, description).choices(values).default(values[0]);
}

withReasoning(program.command('serve').description('serve GraphQL and GraphiQL over HTTP'))
  .option('-p, --port <port>', 'the port; 0 takes any free one', wholeNumber(0, 65_535), 4000)
  .option('--host <host>', 'the address to listen on', '127.0.0.1')
  .option('--allow-writes', 'let anyone write, though the address is beyond loopback')
  .option('--watch', 'load the files again when they change')
  .addOption(choice('--log <format>', 'json adds a line for each request', ['text', 'json']))
  .action(async (files, flags) => (await import('./commands/serve.js')).serve(files, flags));

withReasoning(
  program
    .command('query')
    .description('print the answers to a query')
    .argument(
      '<query>',
      "such as 'q(?x) :- Person(?x).', or SPARQL; - reads it from standard input",
    ),
)
  .addOption(choice('-f, --format <format>', 'how to print the rows', ['table', 'json', 'csv']))
  .addOption(choice('--mode <mode>', 'true in every model, or in some', ['certain', 'possible']))
  .addOption(choice('--negation <kind>', 'what "not" means', ['not-certain', 'per-model']))
  .option('--limit <rows>', 'print at most this many rows', wholeNumber(0, 2 ** 31 - 1))
  .action(async (text, files, flags) =>
    (await import('./commands/query.js')).query(text, files, flags),
  );

withReasoning(
  program
    .command('ask')
    .description('print the result of any other question, as JSON')
    .argument('<question>', 'a field of "reasoner", such as count, explain or entails'),
)
  .option('-w, --with <name=value>', 'an argument of the question (repeats)', repeated)
  .action(async (question, files, flags) =>
    (await import('./commands/ask.js')).ask(question, files, flags),
  );

withReasoning(program.command('load').description('add files to a store, or drop them from it'))
  .option('--drop <file>', 'forget a stored file and its facts (repeats)', repeated)
  .action(async (files, flags) => (await import('./commands/load.js')).load(files, flags));

withSources(program.command('export').description('print every stored fact as a .rules file'))
  .option('-o, --output <file>', 'write to this file, compressed if it ends in .gz')
  .action(async (files, flags) => (await import('./commands/export.js')).exportFacts(files, flags));

withReasoning(
  program
    .command('check')
    .description('report the profile, the tiers, conflicts and empty classes'),
).action(async (files, flags) => (await import('./commands/check.js')).check(files, flags));

withReasoning(program.command('schema').description('print the derived GraphQL schema')).action(
  async (files, flags) => (await import('./commands/schema.js')).schema(files, flags),
);

program
  .command('init')
  .description('draft an ontology and a configuration from a graph in Neo4j')
  .argument('[folder]', 'where to write ergoql.yaml and ontology.ttl', '.')
  .addOption(
    new Option('-s, --store <url>', 'the Neo4j URL').env('ERGOQL_STORE').makeOptionMandatory(),
  )
  .option('--database <name>', "the database, if not the user's home database")
  .option('--namespace <iri>', 'where new names go', 'http://example.org/graph#')
  .action(async (folder, flags) => (await import('./commands/init.js')).init(folder, flags));

// A reader such as `head` may leave early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') reportFailure(error);
  process.exit();
});

await program.parseAsync().catch(reportFailure);
