import type { Plugin } from 'graphql-yoga';
import { ErgoqlError } from '../../logic/errors.js';
import type { Limits } from '../options.js';

/** Stops reading as soon as the body is too large. */
export async function bodyOf({ body, headers }: Request, limits: Limits): Promise<string> {
  checkSize(Number(headers.get('content-length')), limits);
  const chunks: Uint8Array[] = [];
  // Leaving a `for await` would close the socket before the refusal is sent.
  const reader = body?.getReader();
  try {
    for (let size = 0; reader; ) {
      const { done, value } = await reader.read();
      if (done) break;
      size += value.length;
      checkSize(size, limits);
      chunks.push(value);
    }
  } catch (error) {
    await reader?.cancel().catch(() => {});
    throw error;
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}

function checkSize(size: number, { maxBodyBytes }: Limits): void {
  if (maxBodyBytes !== false && size > maxBodyBytes) {
    const message = `The body has more than ${maxBodyBytes} bytes (limits.maxBodyBytes).`;
    throw new ErgoqlError('LIMIT_EXCEEDED', message, { http: { status: 413 } });
  }
}

/** Yoga's own limit pipes each body through a web stream, which takes a tenth of a short request. */
export function useBodyLimit(limits: Limits): Plugin {
  return {
    onRequestParse({ request: given, requestParser, setRequestParser, fetchAPI }) {
      // A framework may have parsed the body already, which leaves only its stated length.
      checkSize(Number(given.headers.get('content-length')), limits);
      if (!requestParser || !given.body) return;
      setRequestParser(async (request) => {
        const { url, method, headers } = request;
        const init = { method, headers, body: await bodyOf(request, limits) };
        return requestParser(new fetchAPI.Request(url, init));
      });
    },
  };
}
