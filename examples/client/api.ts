import { createClient } from 'graphql-sse';
import type { TypedDocumentString } from './generated.js';

/** The bundler fills it in. */
declare const GATEWAY_URL: string;

interface Reply<Data> {
  readonly data?: Data | null;
  readonly errors?: readonly { message: string; extensions?: { code?: string } }[];
}

const events = createClient({ url: GATEWAY_URL, retryAttempts: Number.POSITIVE_INFINITY });

/** An incomplete answer is no failure: its rows are right, and `complete` says that some may lack. */
export async function request<Data, Variables>(
  operation: TypedDocumentString<Data, Variables>,
  variables: Variables,
): Promise<Data> {
  const response = await fetch(GATEWAY_URL, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query: String(operation), variables }),
  });
  const { data, errors = [] }: Reply<Data> = await response.json();
  const failure = errors.find(({ extensions }) => extensions?.code !== 'REASONING_INCOMPLETE');
  if (failure || !data) throw new Error((failure ?? errors[0]).message);
  return data;
}

export function subscribe<Data>(
  operation: TypedDocumentString<Data, Record<string, never>>,
  onEvent: (data: Data) => void,
  onError: (error: unknown) => void,
): void {
  events.subscribe<Data>(
    { query: String(operation) },
    {
      next: ({ data, errors }) => (data ? onEvent(data) : onError(new Error(errors?.[0].message))),
      error: onError,
      complete: () => {},
    },
  );
}
