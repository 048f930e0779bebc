import { servePool } from '../../compute/threads/pool.js';
import { asBuffer } from '../../core/file-bytes.js';
import type { ReadingTask } from './input-reader.js';
import { readDocuments } from './read-documents.js';

servePool(
  () =>
    ({ input, options }: ReadingTask) =>
      readDocuments(input.kind === 'bytes' ? { ...input, bytes: asBuffer(input.bytes) } : input, options),
);
