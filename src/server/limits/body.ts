import type { Plugin } from 'graphql-yoga';
import { ErgoqlError } from '../../logic/errors.js';
import type { Limits } from '../options.js';

/** Stops reading as soon as the body is too large. */
export async function bodyOf({ body, headers }: Request, limits: Limits): Promise<string> {
  const most = limits.maxBodyBytes === false ? Number.POSITIVE_INFINITY : limits.maxBodyBytes;
  if (Number(headers.get('content-length')) > most) throw tooLarge(most);
  const chunks: Uint8Array[] = [];
  // Leaving a `for await` would close the socket before the refusal is sent.
  const reader = body?.getReader();
  for (let size = 0; reader; ) {
    const { done, value } = await reader.read();
    if (done) break;
    size += value.length;
    if (size > most) {
      await reader.cancel();
      throw tooLarge(most);
    }
    chunks.push(value);
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}

function tooLarge(most: number): ErgoqlError {
  const message = `The body has more than ${most} bytes (limits.maxBodyBytes).`;
  return new ErgoqlError('LIMIT_EXCEEDED', message, { http: { status: 413 } });
}

/** Yoga's own limit pipes each body through a web stream, which takes a tenth of a short request. */
export function useBodyLimit(limits: Limits): Plugin {
  return {
    onRequestParse({ request: { body }, requestParser, setRequestParser, fetchAPI }) {
      if (!requestParser || !body) return;
      setRequestParser(async (request) => {
        const { url, method, headers } = request;
        const init = { method, headers, body: await bodyOf(request, limits) };
        return requestParser(new fetchAPI.Request(url, init));
      });
    },
  };
}
