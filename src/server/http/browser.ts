import { isIP } from 'node:net';
import { ErgoqlError } from '../../logic/errors.js';
import type { Options } from '../options.js';

type Http = Options['http'];

const EXPOSED_HEADERS = 'ergoql-complete, retry-after, www-authenticate, x-request-id';

function refusal(message: string): ErgoqlError {
  return new ErgoqlError('FORBIDDEN', message, { http: { status: 403 } });
}

/**
 * A page can point its own domain at this address, and so pass for same-origin (DNS rebinding).
 * No outsider controls an IP address, a name without a dot, or one under `.localhost`.
 */
export function checkHost({ hostname }: URL, { hosts }: Http): void {
  const isLocal =
    isIP(hostname) !== 0 || !hostname.includes('.') || hostname.endsWith('.localhost');
  if (isLocal || hosts.some((host) => host === '*' || host.toLowerCase() === hostname)) return;
  throw refusal(`This server does not answer to the name ${hostname}. Add it to http.hosts.`);
}

/**
 * Refuses what a page of another origin sends, unless that origin is listed. Withholding the CORS
 * headers would not be enough: a form or an image needs none to make the server work.
 */
export function checkOrigin(request: Request, url: URL, http: Http): void {
  const { headers, method } = request;
  const [origin, site] = [headers.get('origin'), headers.get('sec-fetch-site')];
  if (site === 'same-origin' || isListed(origin, http)) return;
  if (origin === null) {
    const isLink = method === 'GET' && headers.get('sec-fetch-dest') === 'document';
    if (site === null || site === 'none' || isLink) return;
  } else if (site === null && URL.canParse(origin) && new URL(origin).host === url.host) return;
  throw refusal('Pages of other origins may not use this server. Add yours to http.origins.');
}

/** Credentials travel in headers and never in cookies, so none are allowed. */
export function corsHeaders({ headers, method }: Request, http: Http): Record<string, string> {
  const origin = headers.get('origin');
  if (!isListed(origin, http)) return {};
  const allow = { 'access-control-allow-origin': origin as string };
  if (method !== 'OPTIONS') return { ...allow, 'access-control-expose-headers': EXPOSED_HEADERS };
  return {
    ...allow,
    'access-control-allow-methods': 'GET, POST',
    'access-control-allow-headers': headers.get('access-control-request-headers') ?? '',
    'access-control-max-age': '600',
  };
}

function isListed(origin: string | null, { origins }: Http): boolean {
  return origin !== null && (origins.includes(origin) || origins.includes('*'));
}
