import { printSdl } from '../../graphql/sdl.js';
import { createGateway } from '../../server/gateway.js';
import { type Flags, optionsFor } from '../settings.js';
import { print, terminalLog } from '../terminal.js';

export async function schema(files: string[], flags: Flags): Promise<void> {
  const gateway = await createGateway(await optionsFor(files, flags, 'try'), terminalLog(flags));
  try {
    await print(printSdl(gateway.schema));
  } finally {
    await gateway.close();
  }
}
