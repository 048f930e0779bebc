import { inReadingOrder } from './bidi.js';
import { plainCharacters } from './characters.js';
import type { PageKind } from './columns.js';
import { type Run, SPACE } from './geometry.js';
import type { Row } from './rows.js';
import { withNumbersApart } from './scripts.js';

/** In ems: a gap that parts the cells of a table, or a header from its page number. */
const WIDE_GAP = 2;
/** What a wide gap is written as. */
export const TAB_STOP = '   ';

/** Bold type and shadows are sometimes made by drawing the text again, a little to the side. */
function isRedrawn(first: Run, second: Run): boolean {
  return (
    first.text === second.text &&
    Math.max(second.left - first.left, Math.abs(second.baseline - first.baseline) / 2) < SPACE * first.size
  );
}

function gapBetween(first: Run, second: Run): string {
  const gap = (second.left - first.right) / Math.max(first.size, second.size);
  if (gap > WIDE_GAP) return TAB_STOP;
  return gap > SPACE || second.afterSpace ? ' ' : '';
}

/** The text of a line. */
export function rowText(row: Row, page: PageKind): string {
  const drawn = row.runs.filter((run, at) => at === 0 || !isRedrawn(row.runs[at - 1], run));
  // The places that OCR gives are too rough to tell what is raised.
  const runs = page.isScan ? drawn : withNumbersApart(drawn);
  const gaps = runs.map((run, at) => (at === 0 ? '' : gapBetween(runs[at - 1], run)));
  const text = runs.some((run) => run.rightToLeft)
    ? inReadingOrder(runs, gaps, page.rightToLeft)
    : runs.map((run, at) => gaps[at] + run.text).join('');
  return plainCharacters(text);
}
