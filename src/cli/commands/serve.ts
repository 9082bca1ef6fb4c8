import { badInput } from '../../logic/errors.js';
import type { Gateway } from '../../server/gateway.js';
import { isLoopback } from '../../server/http/connection.js';
import { GRACE_MS, listen } from '../../server/listen.js';
import type { Options } from '../../server/options.js';
import { configFor, type Flags, optionsFor, placeOf } from '../settings.js';
import { describe, jsonLog, print, say, terminalLog } from '../terminal.js';
import { FileWatch } from '../watch.js';

interface ServeFlags extends Flags {
  readonly host: string;
  readonly port: number;
  readonly allowWrites?: boolean;
  readonly watch?: boolean;
  readonly log: 'text' | 'json';
}

export async function serve(files: string[], flags: ServeFlags): Promise<void> {
  const log = flags.log === 'json' ? jsonLog() : { ...terminalLog(flags), tell: say };
  const watch = new FileWatch();
  const open = async (): Promise<{ gateway: Gateway; options: Options }> => {
    const options = await serveOptions(files, flags);
    const { ontology, data, rules } = options;
    if (flags.watch)
      await watch.follow([configFor(files, flags) ?? [], ontology, data, rules].flat());
    // Loaded late, so that a wrong argument is reported at once.
    const { createGateway } = await import('../../server/gateway.js');
    return { gateway: await createGateway(options, log), options };
  };
  const reload = async (): Promise<void> => {
    const old = served.gateway;
    try {
      served = await open();
    } catch (error) {
      return log.warn(`Not reloaded, so the earlier schema is still served. ${describe(error)}`);
    }
    log.tell('Reloaded.');
    await old.close({ graceMs: GRACE_MS });
  };

  let served = await open();
  try {
    const listener = await listen(
      { requestListener: (request, response) => served.gateway.requestListener(request, response) },
      flags,
    );
    const stopped = stopSignal();
    await print(`${listener.url}\n`);
    log.tell(
      `Serving GraphQL and GraphiQL, with the facts in ${placeOf(served.options)}. Ctrl+C stops.`,
    );
    if (
      served.options.auth === undefined &&
      flags.host !== 'localhost' &&
      !isLoopback(flags.host)
    ) {
      log.warn('With no "auth", anyone who reaches this address may read, and nobody may write.');
    }
    if (flags.watch) watch.start(reload);
    await stopped;
    await Promise.all([watch.stop(), listener.close()]);
  } finally {
    await served.gateway.close();
  }
}

async function serveOptions(files: string[], flags: ServeFlags): Promise<Options> {
  const options = await optionsFor(files, flags, 'keep');
  if (!flags.allowWrites) return options;
  if (options.auth)
    throw badInput('--allow-writes does not go with "auth", whose roles say who writes.');
  return { ...options, auth: false };
}

/** Catches only the first signal, so that a second one ends the process at once. */
function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      process.off('SIGINT', stop).off('SIGTERM', stop);
      resolve();
    };
    process.on('SIGINT', stop).on('SIGTERM', stop);
  });
}
