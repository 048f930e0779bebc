// What keeps other sites, and other users of the machine, away from the documents.
import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { GenericSchema } from 'valibot';
import { parseJson } from '../../formats/drafts/schemas.js';
import { FORBIDDEN } from '../protocol.js';

export const HOST = '127.0.0.1';
/** Twice what the marks of the longest document take, with a part for each row. */
const MOST_BODY_BYTES = 16 * 2 ** 20;

export const SECURITY_HEADERS: Readonly<Record<string, string>> = {
  'Content-Security-Policy': [
    "default-src 'none'",
    ...['script', 'style', 'img', 'connect'].map((kind) => `${kind}-src 'self'`),
    ...['base-uri', 'form-action', 'frame-ancestors', 'trusted-types'].map((kind) => `${kind} 'none'`),
    "require-trusted-types-for 'script'",
  ].join('; '),
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  // The token is in the address. With no-referrer, a browser may also send "Origin: null".
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

function tooLarge(): HttpError {
  return new HttpError(413, 'The request is too large.');
}

function isToken(given: string, token: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(token)];
  return a.length === b.length && timingSafeEqual(a, b);
}

/** The path after the token, for a request that may be answered. */
export function admittedPath({ url = '', headers, socket }: IncomingMessage, token: string): string {
  // A site that points its own name at this machine still sends that name.
  const hosts = [HOST, 'localhost'].map((name) => new URL(`http://${name}:${socket.localPort}`).host);
  if (!hosts.includes(headers.host ?? ''))
    throw new HttpError(FORBIDDEN, `This server answers only to ${hosts[0]}.`);
  if (headers.origin !== undefined && headers.origin !== `http://${headers.host}`)
    throw new HttpError(FORBIDDEN, 'This server answers only its own page.');
  const [, given = '', path] = /^\/([^/?]*)([^?]*)/.exec(url) ?? [];
  if (!isToken(given, token))
    throw new HttpError(
      FORBIDDEN,
      'Each start of linetag review has an address of its own. Open the one that it printed last.',
    );
  if (Number(headers['content-length']) > MOST_BODY_BYTES) throw tooLarge();
  return path;
}

export async function bodyOf<Body>(request: IncomingMessage, schema: GenericSchema<Body>): Promise<Body> {
  const chunks: Buffer[] = [];
  let size = 0;
  // The socket must outlive a refusal, in order to carry it.
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > MOST_BODY_BYTES) throw tooLarge();
    chunks.push(chunk);
  }
  const body = parseJson(Buffer.concat(chunks), schema);
  if (body !== undefined) return body;
  throw new HttpError(400, 'The request is not one that the page sends.');
}
