import { median, quantile } from '../../core/arrays.js';
import { isMostlyRightToLeft } from './bidi.js';
import { toBlocks } from './columns.js';
import { leadingBetween, type Run, sharedHeight } from './geometry.js';
import { type Margin, marginsOf } from './line-numbers.js';
import { lineOfRow } from './line-of-row.js';
import { BLANK_LINE, type Page, type PrintedLine } from './page.js';
import { type TextRow, toPhrases } from './rows.js';
import { pagesOfSpread } from './spreads.js';
import { gapTestOfScan, recognisedColumns } from './zones.js';

/** Lines this many times further apart than usual have a gap between them. */
const PARAGRAPH_GAP = 1.25;
/** In ems: the distance between baselines in ordinary type and in a double-spaced manuscript. */
const LEADING = { single: 1.2, double: 2.5 };

/** How a page's text came to be. */
export interface PageOrigin {
  readonly isScan: boolean;
  /** Whether its runs are known to be in reading order. */
  readonly isOrdered?: boolean;
  /** Where the sheet would be folded, if it held two pages. */
  readonly fold?: number;
  /** For each direction of its text, the angle by which that was turned upright. */
  readonly angles?: readonly number[];
}

function gapTestOfPrint(blocks: readonly TextRow[][]): (above: TextRow, below: TextRow) => boolean {
  const leadings = blocks
    .flatMap((rows) => rows.slice(1).map((row, at) => leadingBetween(rows[at], row)))
    .filter((leading) => leading > 0.8 && leading < LEADING.double);
  const usual = leadings.length < 3 ? LEADING.single : quantile(leadings, 0.4, Number);
  return (above, below) => leadingBetween(above, below) > PARAGRAPH_GAP * usual;
}

/** Whether a paragraph goes on from the foot of one column to the head of the next. */
function flowsOn(block: readonly TextRow[], next: TextRow): boolean {
  const last = block[block.length - 1];
  const fillsLine = last.right > quantile(block, 0.75, ({ right }) => right) - 3 * last.size;
  const endsSentence = /[.!?:]$/.test(last.runs[last.runs.length - 1].text);
  const isSameType = Math.abs(next.size - last.size) < 0.05 * last.size;
  return block.length > 1 && isSameType && fillsLine && !endsSentence;
}

function linesOf(
  runs: readonly Run[],
  { isScan, isOrdered = false, fold }: PageOrigin,
  angle: number,
): PrintedLine[] {
  const rightToLeft = isMostlyRightToLeft(runs);
  const phrases = toPhrases(runs);
  const columns = isOrdered
    ? [phrases]
    : pagesOfSpread(phrases, fold, rightToLeft).flatMap((page) => toBlocks(page, { rightToLeft, isScan }));
  const blocks = runs[0].zone ? columns.flatMap((rows) => recognisedColumns(rows, isOrdered)) : columns;
  const areApart = (runs[0].zone ? gapTestOfScan : gapTestOfPrint)(blocks);
  const startOf = (row: TextRow): number => (rightToLeft ? -row.right : row.left);
  const lines: PrintedLine[] = [];
  blocks.forEach((rows, block) => {
    // Not the least, which may be a page number that hangs in the margin.
    const margin = quantile(rows, 0.1, startOf);
    rows.forEach((row, at) => {
      const above = rows[at - 1] ?? blocks[block - 1]?.at(-1);
      const startsColumn = at === 0 && block > 0 && row.baseline <= above.baseline;
      const hasGap = startsColumn ? !flowsOn(blocks[block - 1], row) : above && areApart(above, row);
      if (hasGap) lines.push(BLANK_LINE);
      lines.push(lineOfRow(row, { rightToLeft, isScan }, margin, angle));
    });
  });
  return lines;
}

/** Sets apart large text that lies across the other, such as a watermark. */
function toLayers(runs: readonly Run[]): Run[][] {
  const usualSize = median(runs, ({ size }) => size);
  const covers = (large: Run, small: Run): boolean =>
    large.size > 2 * small.size &&
    sharedHeight(large, small) > 0.9 &&
    Math.min(large.right, small.right) - Math.max(large.left, small.left) > small.size;
  const overlay = new Set(
    runs.filter((run) => run.size > 2 * usualSize && runs.some((other) => covers(run, other))),
  );
  return [runs.filter((run) => !overlay.has(run)), [...overlay]].filter((layer) => layer.length > 0);
}

function linesOfDirections(directions: readonly Run[][], origin: PageOrigin): PrintedLine[] {
  return directions
    .flatMap((runs, at) =>
      (runs.length > 0 ? toLayers(runs) : []).map((layer) => [layer, origin.angles?.[at] ?? 0] as const),
    )
    .flatMap(([runs, angle], at) =>
      at === 0
        ? linesOf(runs, origin, angle)
        : [BLANK_LINE, ...linesOf(runs, { ...origin, fold: undefined }, angle)],
    );
}

/** Lays out the runs of a page as text. They are parted by their direction, with the body first. */
export function layOutPage([body = [], ...turned]: readonly Run[][], origin: PageOrigin): Page {
  const linesWithout = (dropped: readonly Margin[]): PrintedLine[] => {
    const numbers = new Set(dropped.flatMap(({ numbers }) => numbers));
    return linesOfDirections([body.filter((run) => !numbers.has(run)), ...turned], origin);
  };
  const margins = marginsOf(body);
  const sure = margins.filter(({ numbering }) => numbering.isSure);
  const lines = linesWithout(sure);
  if (margins.length === 0 || sure.length > 0) return { lines, numbering: sure[0]?.numbering };
  return { lines, numbering: { ...margins[0].numbering, linesWithout: linesWithout([margins[0]]) } };
}
