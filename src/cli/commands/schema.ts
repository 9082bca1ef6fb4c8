import { printSdl } from '../../graphql/sdl.js';
import { createGateway } from '../../server/gateway.js';
import { type Flags, optionsFor } from '../settings.js';
import { print, terminalLog } from '../terminal.js';

export async function schema(files: string[], flags: Flags): Promise<void> {
  // Printing the schema needs none of the secrets that `auth` names.
  const options = { ...(await optionsFor(files, flags, 'try')), auth: undefined };
  const gateway = await createGateway(options, terminalLog(flags));
  try {
    await print(printSdl(gateway.schema));
  } finally {
    await gateway.close();
  }
}
