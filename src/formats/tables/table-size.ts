import { getHeapStatistics } from 'node:v8';
import { sum } from '../../core/arrays.js';
import { LinetagError } from '../../core/errors.js';
import { fileSize } from '../../core/file-bytes.js';
import { LIMITS } from '../../core/limits.js';
import { thousands } from '../../core/wording.js';
import type { Source } from '../format.js';
import { readChunks } from '../input/read-bytes.js';
import { rowCounter, type RowSyntax } from './row-counter.js';

/** The most rows that are read and labelled at a time. */
export const BATCH_ROWS = 8192;

const SAFETY = 2;
const TEXT_HEAP_SHARE = 3 / 4;
const FEWER_ROWS = 'Train or evaluate on a sample of its rows. predict has no such limit.';

function fits(rows: number, width: number): boolean {
  return rows <= LIMITS.tableRows && rows * width <= LIMITS.tableCells;
}

/** Refuses a table of which this many rows are known, if it is too large to hold. */
export function checkTableSize(
  rows: number,
  width: number,
  file?: string,
  remedy: string = FEWER_ROWS,
): void {
  if (fits(rows, width)) return;
  const size = `${thousands(rows)} rows or more, of ${thousands(width)} columns`;
  const limit = `${thousands(LIMITS.tableRows)} rows and ${thousands(LIMITS.tableCells)} cells`;
  const problem = `the table has ${size}, and the limit for one that is held in memory is ${limit}`;
  throw new LinetagError(problem, { code: 'LIMIT_EXCEEDED', file, remedy });
}

export function checkTextSize(bytes: number, file: string): void {
  if (bytes <= LIMITS.tableBytes) return;
  const problem = `the table's text is over ${LIMITS.tableBytes / 1e9} GB, the limit for one that is held in memory`;
  throw new LinetagError(problem, { code: 'LIMIT_EXCEEDED', file, remedy: FEWER_ROWS });
}

/** The most that may be unpacked at once, where it is to take no more than `heapShare` of Node's heap. */
export function mostUnpackedBytes(heapShare: number = Infinity): number {
  return Math.min(LIMITS.tableBytes, heapShare * getHeapStatistics().heap_size_limit);
}

/** Refuses `what` by its stated size, before it is unpacked. */
export function checkUnpackedSize(
  what: string,
  bytes: number,
  most: number,
  file: string,
  remedy: string,
): void {
  if (bytes <= most) return;
  const [size, limit] = [Math.ceil(bytes / 1e6), Math.floor(most / 1e6)].map(thousands);
  const more =
    most < LIMITS.tableBytes ? ' Or raise the limit with NODE_OPTIONS=--max-old-space-size=8192.' : '';
  throw new LinetagError(`${what} unpacks to ${size} MB, and the limit is ${limit} MB`, {
    code: 'LIMIT_EXCEEDED',
    file,
    remedy: remedy + more,
  });
}

/** Refuses a table whose values take so many bytes, and so many of them as strings, if it is too large to hold. */
export function checkHeldSize(
  bytes: number,
  textBytes: number,
  file: string,
  remedy: string = FEWER_ROWS,
): void {
  checkUnpackedSize('the table', bytes, mostUnpackedBytes(), file, remedy);
  checkUnpackedSize("the table's text", textBytes, mostUnpackedBytes(TEXT_HEAP_SHARE), file, remedy);
}

/** Refuses text that is too large to hold before any of it is parsed, which takes ten times as long as counting rows. */
export async function checkTextTable(
  syntax: RowSyntax,
  width: () => number,
  { siblings = [], name, unmeasured, context }: Source,
): Promise<void> {
  const files = unmeasured?.has(name) ? siblings.filter((file) => unmeasured.delete(file)) : [];
  const sizes = files.map(fileSize);
  const size = sum(sizes);
  checkTextSize(size, files[0]);
  if (size < 2 * LIMITS.tableRows) return;
  const columnCount = width();
  let [rows, bytes] = [0, 0];
  for (const file of files.filter((_, i) => sizes[i] > 0)) {
    const count = rowCounter(syntax);
    for await (const chunk of readChunks(file, context.signal)) {
      checkTableSize((rows += count(chunk)), columnCount, file);
      // At this rate the rest is far from the limit, and reading it will tell.
      if (fits((SAFETY * rows * size) / (bytes += chunk.length), columnCount)) return;
    }
  }
}
