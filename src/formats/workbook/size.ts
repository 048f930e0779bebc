import { getHeapStatistics } from 'node:v8';
import { LinetagError } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import { thousands } from '../../core/wording.js';

/** How much of the heap SheetJS takes for each byte of a sheet's XML, with room to spare. */
const HEAP_PER_BYTE = 6;

/** The most that a workbook may unpack to. */
export function mostWorkbookBytes(): number {
  return Math.min(LIMITS.workbookBytes, Math.floor(getHeapStatistics().heap_size_limit / HEAP_PER_BYTE));
}

export function checkWorkbookSize(size: number, most: number, file: string): void {
  if (size <= most) return;
  const more =
    most < LIMITS.workbookBytes ? ', or raise the limit with NODE_OPTIONS=--max-old-space-size=4096' : '';
  throw new LinetagError(
    `the workbook unpacks to more than the limit of ${thousands(Math.floor(most / 1e6))} MB`,
    { code: 'LIMIT_EXCEEDED', file, remedy: `Save the sheet as CSV${more}.` },
  );
}
