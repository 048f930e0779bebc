import { servePool } from '../../compute/threads/pool.js';
import { asBuffer } from '../../core/file-bytes.js';
import { giveWayToPage } from '../thread.js';
import type { ReadingTask } from './input-reader.js';
import { readForReview } from './read-documents.js';

giveWayToPage();
servePool(
  () =>
    ({ input, options }: ReadingTask) =>
      readForReview(input.kind === 'bytes' ? { ...input, bytes: asBuffer(input.bytes) } : input, options),
);
