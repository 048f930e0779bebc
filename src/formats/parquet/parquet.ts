import { openSync } from 'node:fs';
import type { Content, Format } from '../format.js';
import { type Seekable, seekableBytes, seekableFile } from '../input/spool.js';
import { binaryReader } from '../tables/read-table.js';

/** Parquet is read from its end. A file is read in place, and anything else once all of it has come. */
async function openSeekable(content: Content): Promise<Seekable> {
  if (content.path !== undefined) return seekableFile(openSync(content.path, 'r'), content.size);
  return content.seekable?.() ?? seekableBytes(await content.bytes());
}

/** The bytes in memory of their own. */
function ownMemory(bytes: Buffer): ArrayBuffer {
  return (bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes)).buffer as ArrayBuffer;
}

export const parquet: Format = {
  title: 'a parquet table',
  extensions: ['.parquet', '.pq'],
  holds: 'table',
  // eslint-disable-next-line no-control-regex -- without this byte, a document that starts with "PAR1" would match
  signature: /^PAR1\x15/,
  read: binaryReader('Parquet', async function* (content, source) {
    const { readParquet } = await import('./read-parquet.js');
    const file = await openSeekable(content);
    const slice = (start: number, end: number = file.size): ArrayBuffer => ownMemory(file.read(start, end));
    try {
      yield* readParquet({ name: source.name, byteLength: file.size, slice }, source);
    } finally {
      file.close();
    }
  }),
};
