import { badInput } from '../../logic/errors.js';
import { openKnowledge } from '../../server/knowledge.js';
import { type Flags, optionsFor, placeOf } from '../settings.js';
import { counted, print, printable, terminalLog } from '../terminal.js';

interface LoadFlags extends Flags {
  readonly drop?: readonly string[];
}

export async function load(files: string[], flags: LoadFlags): Promise<void> {
  const options = await optionsFor(files, flags, 'keep');
  if (typeof options.store === 'object' && options.store.layout !== undefined) {
    throw badInput('An attached graph stores no files. List them in the configuration instead.');
  }
  const loading = { keepStored: true, drop: flags.drop };
  const knowledge = await openKnowledge(options, terminalLog(flags), loading);
  try {
    const { snapshot } = await knowledge.current();
    const sources = await knowledge.store.sources();
    const held = `${counted(sources.length, 'file')} at revision ${snapshot.revision}`;
    const lines = [`${placeOf(options)} holds ${held}.`, ...sources.map(({ id }) => `  ${id}`)];
    await print(`${lines.map(printable).join('\n')}\n`);
  } finally {
    await knowledge.close();
  }
}
