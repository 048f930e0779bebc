// The size of a pipe or a gzipped file shows only at its end. Until then, all but a small one waits on disk.
import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LinetagError, messageOf } from '../../core/errors.js';
import { joinedBytes } from '../../core/file-bytes.js';
import { LIMITS } from '../../core/limits.js';
import type { Stream } from '../../core/streams.js';

/** Bytes that can be read at any place, until they are closed. */
export interface Seekable {
  readonly size: number;
  /** May share its memory with other reads. */
  read(start: number, end: number): Buffer;
  close(): void;
}

/** Node reads less than 2 GB at a time. */
const LONGEST_READ = 2 ** 30;

export function seekableBytes(all: Buffer): Seekable {
  return { size: all.length, read: (start, end) => all.subarray(start, end), close() {} };
}

export function seekableFile(descriptor: number, size: number): Seekable {
  const read = (start: number, end: number): Buffer => {
    const part = Buffer.allocUnsafeSlow(Math.min(end, size) - start);
    for (let at = 0; at < part.length; at += LONGEST_READ) {
      const length = Math.min(part.length - at, LONGEST_READ);
      if (readSync(descriptor, part, at, length, start + at) < length) throw new Error('its end is cut off');
    }
    return part;
  };
  return { size, read, close: () => closeSync(descriptor) };
}

/** Its name is removed at once, so nothing is left behind however the process ends. */
function openNameless(): number {
  const path = join(tmpdir(), `linetag-${randomUUID()}`);
  const descriptor = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return descriptor;
}

/** The limit for a format that has none of its own. */
export function checkSpooledSize(size: number, file: string): void {
  if (size <= LIMITS.tableBytes) return;
  throw new LinetagError(
    `the data is over ${LIMITS.tableBytes / 1e9} GB, the limit for a table that is gzipped or comes from a pipe`,
    { code: 'LIMIT_EXCEEDED', file, remedy: 'Unpack it to a file and give that, or split it into several.' },
  );
}

/** Takes in all the chunks. `checkSize` is given their size so far. */
export async function spool(
  chunks: Stream<Buffer>,
  file: string,
  checkSize: (size: number, file: string) => void,
  mostHeld: number = LIMITS.unspooledBytes,
): Promise<Seekable> {
  const held: Buffer[] = [];
  let size = 0;
  let descriptor: number | undefined;
  const writeHeld = (): void => {
    try {
      for (const chunk of held.splice(0)) writeFileSync((descriptor ??= openNameless()), chunk);
    } catch (cause) {
      const remedy = 'Set TMPDIR to a folder with room for it.';
      const problem = `it cannot be kept in ${tmpdir()} (${messageOf(cause)})`;
      throw new LinetagError(problem, { code: 'FILE_ERROR', file, remedy, cause });
    }
  };
  try {
    for await (const chunk of chunks) {
      checkSize((size += chunk.length), file);
      held.push(chunk);
      if (size > mostHeld) writeHeld();
    }
  } catch (error) {
    if (descriptor !== undefined) closeSync(descriptor);
    throw error;
  }
  return descriptor === undefined ? seekableBytes(joinedBytes(held)) : seekableFile(descriptor, size);
}
