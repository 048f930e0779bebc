import type { Context } from '../../core/context.js';
import { mapped, type Stream } from '../../core/streams.js';
import type { Content } from '../format.js';
import { decodeUtf8, toUtf8 } from '../text/decode.js';
import { CHUNK_BYTES, readChunks } from './read-bytes.js';

/** Whole content that needs no decoding. */
export function contentOf(whole: string | Buffer): Content {
  const bytes = (): Buffer => (typeof whole === 'string' ? Buffer.from(whole) : whole);
  return {
    size: whole.length,
    bytes: () => Promise.resolve(bytes()),
    utf8: () => [bytes()],
    text: () => (typeof whole === 'string' ? inSlices(whole) : [decodeUtf8(whole)]),
  };
}

export function* inSlices<Whole extends string | Buffer>(whole: Whole): Generator<Whole> {
  for (let at = 0; at < whole.length; at += CHUNK_BYTES) yield whole.slice(at, at + CHUNK_BYTES) as Whole;
}

/** The text of a file that a reader needs besides its input. */
export function textOfFile(path: string, encoding: string | undefined, context: Context): Stream<string> {
  return mapped(toUtf8(readChunks(path, context.signal), path, encoding, context), decodeUtf8);
}
