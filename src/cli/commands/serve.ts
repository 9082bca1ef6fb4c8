import { listen } from '../../server/listen.js';
import { type Flags, optionsFor, placeOf } from '../settings.js';
import { print, say, terminalLog } from '../terminal.js';

interface ServeFlags extends Flags {
  readonly host: string;
  readonly port: number;
}

export async function serve(files: string[], flags: ServeFlags): Promise<void> {
  const options = await optionsFor(files, flags, 'keep');
  // Loaded late, so that a wrong argument is reported at once.
  const { createGateway } = await import('../../server/gateway.js');
  const gateway = await createGateway(options, terminalLog(flags));
  try {
    const listener = await listen(gateway, flags);
    const stopped = stopSignal();
    await print(`${listener.url}\n`);
    say(`Serving GraphQL and GraphiQL, with the facts in ${placeOf(options)}. Ctrl+C stops.`);
    await stopped;
    await listener.close();
  } finally {
    await gateway.close();
  }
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
