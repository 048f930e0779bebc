import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { codeOf, LinetagError, messageOf } from '../../core/errors.js';
import { markup } from '../../html/markup.js';
import { pageEnd, pageStart } from '../../html/page.js';
import { Conflict } from '../documents/document.js';
import { CONFLICT, type Failure } from '../protocol.js';
import { admittedPath, HOST, HttpError, SECURITY_HEADERS } from './guards.js';

export interface Reply {
  readonly type: string;
  readonly body: string | Uint8Array;
  readonly status?: number;
  readonly headers?: Readonly<Record<string, string>>;
}

/** Answers requests whose method and path, as in `GET /status`, match the pattern. Its groups are numbers. */
export type Route = readonly [
  pattern: RegExp,
  answer: (numbers: readonly number[], request: IncomingMessage) => Reply | Promise<Reply>,
];

export function jsonReply(value: unknown): Reply {
  return { type: 'application/json', body: JSON.stringify(value ?? null) };
}

/** A page for a person who has opened the address, and JSON for a script. */
function failureReply(error: unknown, { headers }: IncomingMessage): Reply {
  const ofOurs = error instanceof Conflict ? CONFLICT : error instanceof LinetagError ? 422 : 500;
  const status = error instanceof HttpError ? error.status : ofOurs;
  const failure: Failure = { message: messageOf(error) };
  if (!headers.accept?.includes('text/html')) return { ...jsonReply(failure), status };
  const title = 'This address does not open the review';
  return {
    type: 'text/html; charset=utf-8',
    body: pageStart(title) + markup`<h1>${title}</h1><p>${failure.message}</p>`.source + pageEnd(),
    status,
    // The page has a policy of its own, which allows nothing but its style.
    headers: { 'Content-Security-Policy': "frame-ancestors 'none'" },
  };
}

async function replyTo(request: IncomingMessage, token: string, routes: readonly Route[]): Promise<Reply> {
  const path = admittedPath(request, token);
  // The page's links are relative.
  if (path === '') return { type: 'text/plain', body: '', status: 302, headers: { Location: `/${token}/` } };
  for (const [pattern, answer] of routes) {
    const match = pattern.exec(`${request.method} ${path}`);
    if (match) return answer(match.slice(1).map(Number), request);
  }
  throw new HttpError(404, 'There is nothing at this address.');
}

function send(response: ServerResponse, { type, body, status = 200, headers }: Reply): void {
  response.writeHead(status, {
    ...SECURITY_HEADERS,
    'Content-Type': type,
    'Cache-Control': 'no-store',
    ...headers,
  });
  response.end(body);
}

/** Node's fetch refuses the same ports as browsers, before it calls its dispatcher. This one sends nothing. */
async function isRefusedByBrowsers(port: number): Promise<boolean> {
  const dispatch = (): never => {
    throw new Error('the port is allowed');
  };
  return fetch(`http://${HOST}:${port}/`, { dispatcher: { dispatch } } as RequestInit).then(
    () => false,
    ({ cause }: Error) => messageOf(cause) === 'bad port',
  );
}

/** Serves the routes to this machine alone, and gives their address, which has a random token. Port 0 is any port. */
export async function serve(routes: readonly Route[], port: number, signal: AbortSignal): Promise<string> {
  const token = randomBytes(24).toString('hex');
  const server = createServer((request, response) => {
    void replyTo(request, token, routes)
      .catch((error: unknown) => failureReply(error, request))
      .then((reply) => send(response, reply));
  });
  signal.addEventListener('abort', () => server.closeAllConnections());
  signal.throwIfAborted();
  const remedy = 'Choose another, or leave --port out to get a free one.';
  await once(server.listen({ port, host: HOST, signal }), 'listening').catch((cause: unknown) => {
    const why = codeOf(cause) === 'EADDRINUSE' ? 'is in use' : `cannot be used (${codeOf(cause)})`;
    throw new LinetagError(`port ${port} ${why}`, { remedy, cause });
  });
  if (port !== 0 && (await isRefusedByBrowsers(port))) {
    server.close();
    throw new LinetagError(`browsers refuse to open port ${port}`, { remedy });
  }
  return `http://${HOST}:${(server.address() as AddressInfo).port}/${token}/`;
}
