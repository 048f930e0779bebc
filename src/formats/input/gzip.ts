// Any input may be gzipped. Its content says so, and its name without `.gz` says what is inside.
import { extname } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { constants, createGunzip, gunzipSync } from 'node:zlib';
import { codeOf, LinetagError, messageOf } from '../../core/errors.js';
import type { Stream } from '../../core/streams.js';

export function isGzipped(head: Buffer): boolean {
  return head.toString('hex', 0, 3) === '1f8b08';
}

export function unpackedName(path: string): string {
  return path.replace(/\.gz$/i, '');
}

/** The names under which a file may be kept. */
export function storedNames(path: string): string[] {
  return [path, `${path}.gz`];
}

/** In lower case, with its dot: `.csv` for `a.CSV.gz`. */
export function extensionOf(path: string): string {
  return extname(unpackedName(path)).toLowerCase();
}

/** As much as the start of a gzipped file gives. */
export function gunzipStart(head: Buffer): Buffer {
  return gunzipSync(head, { finishFlush: constants.Z_SYNC_FLUSH });
}

export async function* gunzip(chunks: Stream<Buffer>, file: string): AsyncGenerator<Buffer> {
  try {
    yield* pipeline(
      Readable.from(chunks, { objectMode: false }),
      createGunzip({ chunkSize: 2 ** 18 }),
      () => {},
    );
  } catch (cause) {
    if (!codeOf(cause)?.startsWith('Z_')) throw cause;
    const remedy = 'Check that it is whole, or pack it again.';
    const problem = `the gzipped file is damaged (${messageOf(cause)})`;
    throw new LinetagError(problem, { code: 'DAMAGED_FILE', file, remedy, cause });
  }
}
