import { createReadStream, readFileSync, statSync } from 'node:fs';
import { addAbortSignal, type Readable } from 'node:stream';
import { LinetagError } from '../../core/errors.js';
import { asBuffer, bytesAt, fileSize, joinedBytes } from '../../core/file-bytes.js';
import { fileError } from '../../core/file-errors.js';
import { peek, type Stream } from '../../core/streams.js';
import { gunzip, gunzipStart, isGzipped } from './gzip.js';
import { spool } from './spool.js';

export const STANDARD_INPUT = '-';
/** The least size of every chunk of an input but the last. */
export const CHUNK_BYTES = 2 ** 20;
/** How many bytes at the start of a file tell what it is. */
export const HEAD_BYTES = 4096;
/** In Node 20. */
const LONGEST_BUFFER = 2 ** 32;

function open(path: string, signal: AbortSignal | undefined): Stream<Buffer> {
  const abortable = (stream: Readable): Readable => (signal ? addAbortSignal(signal, stream) : stream);
  // Opening /dev/stdin fails when a parent process made it a socket.
  if (path === STANDARD_INPUT || path === '/dev/stdin') return abortable(process.stdin);
  const stats = statSync(path);
  // For a small file, setting up a stream takes longer than reading.
  if (stats.isFile() && stats.size <= CHUNK_BYTES) return [readFileSync(path)];
  return abortable(createReadStream(path, { highWaterMark: CHUNK_BYTES }));
}

/** Joins pieces, so that each chunk but the last has at least `leastBytes`. */
export async function* coalesced(
  pieces: Stream<string | Uint8Array>,
  leastBytes: number = CHUNK_BYTES,
): AsyncGenerator<Buffer> {
  let [parts, size]: [Buffer[], number] = [[], 0];
  for await (const piece of pieces) {
    const bytes = typeof piece === 'string' ? Buffer.from(piece) : asBuffer(piece);
    parts.push(bytes);
    if ((size += bytes.length) < leastBytes) continue;
    yield joinedBytes(parts);
    [parts, size] = [[], 0];
  }
  if (size > 0) yield joinedBytes(parts);
}

/** A file's bytes as they are stored, without seeking, so that pipes work too. */
export async function* storedChunks(path: string, signal: AbortSignal | undefined): AsyncGenerator<Buffer> {
  try {
    yield* coalesced(open(path, signal));
  } catch (error) {
    signal?.throwIfAborted();
    throw fileError(error, 'read it', path);
  }
}

/** The bytes that were stored, or packed, in these chunks. */
export async function unpack(
  stored: Stream<Buffer>,
  file: string,
): Promise<{ chunks: Stream<Buffer>; isPacked: boolean }> {
  const [head, all] = await peek(stored);
  const isPacked = head !== undefined && isGzipped(head);
  return { chunks: isPacked ? coalesced(gunzip(all, file)) : all, isPacked };
}

/** A file's bytes, unpacked. */
export async function* readChunks(path: string, signal: AbortSignal | undefined): AsyncGenerator<Buffer> {
  yield* (await unpack(storedChunks(path, signal), path)).chunks;
}

/** The first bytes of a regular file, unpacked. Nothing for a pipe, which could not give them again. */
export function headOfFile(path: string): Buffer {
  const head = fileSize(path) > 0 ? bytesAt(path, 0, HEAD_BYTES) : Buffer.alloc(0);
  return isGzipped(head) ? gunzipStart(head).subarray(0, HEAD_BYTES) : head;
}

function checkFits(size: number, file: string): void {
  if (size <= LONGEST_BUFFER) return;
  throw new LinetagError('the table is too large to hold in memory', {
    code: 'LIMIT_EXCEEDED',
    file,
    remedy: 'Split it into several files.',
  });
}

/** All the chunks in one buffer. As far as they are as `expected`, or are many, they are not held twice. */
export async function allBytes(
  chunks: Stream<Buffer>,
  expected: number,
  file: string,
  checkSize: typeof checkFits = checkFits,
): Promise<Buffer> {
  if (expected === 0) {
    const spooled = await spool(chunks, file, checkSize);
    try {
      return spooled.read(0, spooled.size);
    } finally {
      spooled.close();
    }
  }
  checkSize(expected, file);
  const whole = Buffer.allocUnsafeSlow(expected);
  const beyond: Buffer[] = [];
  let [size, total] = [0, 0];
  for await (const chunk of chunks) {
    checkSize((total += chunk.length), file);
    if (total <= expected) size += chunk.copy(whole, size);
    else beyond.push(chunk);
  }
  return joinedBytes(size > 0 ? [whole.subarray(0, size), ...beyond] : beyond);
}
