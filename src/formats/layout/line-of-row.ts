import type { Emphasis } from '../../core/document.js';
import { inReadingOrder } from './bidi.js';
import { plainCharacters } from './characters.js';
import type { PageKind } from './columns.js';
import { type Run, SPACE } from './geometry.js';
import type { LineCell, PrintedLine } from './page.js';
import type { TextRow } from './rows.js';
import { withNumbersApart } from './scripts.js';

/** In ems: a gap that parts the cells of a table, or a header from its page number. */
const WIDE_GAP = 2;
/** What a wide gap is written as. */
export const TAB_STOP = '   ';
/** In ems: what one space of indent stands for, and the least indent that is not a crooked margin. */
const INDENT = 0.5;
const MOST_SPACES = 120;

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

/** Words in one face make one phrase, even if they are in several runs. */
function emphasesOf(runs: readonly Run[], gaps: readonly string[]): Emphasis[] {
  const all: Emphasis[] = [];
  runs.forEach(({ text: whole, emphases = [] }, at) => {
    const [last, before] = [runs[at - 1]?.emphases?.at(-1), runs[at - 1]?.text];
    for (const [place, { text, face }] of emphases.entries()) {
      const goesOn =
        place === 0 && last?.face === face && before.endsWith(last.text) && whole.startsWith(text);
      all.push({ text: (goesOn ? all.pop()!.text + gaps[at] : '') + plainCharacters(text), face });
    }
  });
  return all;
}

function cellsOf(runs: readonly Run[], gaps: readonly string[]): LineCell[] {
  const cells: LineCell[] = [];
  runs.forEach(({ text, left, right }, at) => {
    const before = at === 0 || gaps[at] === TAB_STOP ? { text: '', left } : cells.pop()!;
    cells.push({ text: before.text + text, left: before.left, right });
  });
  return cells;
}

/** A row as a line. `margin` is where its column starts, in the direction of reading. */
export function lineOfRow(row: TextRow, page: PageKind, margin: number, angle: number): PrintedLine {
  const drawn = row.runs.filter((run, at) => at === 0 || !isRedrawn(row.runs[at - 1], run));
  // The places that OCR gives are too rough to tell what is raised.
  const runs = page.isScan ? drawn : withNumbersApart(drawn);
  const gaps = runs.map((run, at) => (at === 0 ? '' : gapBetween(runs[at - 1], run)));
  const text = runs.some((run) => run.rightToLeft)
    ? inReadingOrder(runs, gaps, page.rightToLeft)
    : runs.map((run, at) => gaps[at] + run.text).join('');
  const { left, right, baseline, size } = row;
  const indent = (page.rightToLeft ? -right : left) - margin;
  const spaces = indent / (INDENT * size);
  const cells = gaps.includes(TAB_STOP) ? cellsOf(runs, gaps) : undefined;
  return {
    text: ' '.repeat(spaces < 1 ? 0 : Math.min(Math.round(spaces), MOST_SPACES)) + plainCharacters(text),
    print: {
      // A scan may give some of its lines no place.
      box:
        left < right
          ? {
              left,
              right,
              baseline,
              size,
              angle,
              indent,
              extent: indent + right - left,
              isTableRow: (cells?.length ?? 0) > 2,
            }
          : undefined,
      emphases: runs.some((run) => run.emphases) ? emphasesOf(runs, gaps) : undefined,
    },
    cells: page.rightToLeft ? cells?.reverse() : cells,
  };
}
