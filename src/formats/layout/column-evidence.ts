// Whether a strip of white parts two columns of text, or only the cells of a table.
import { median, quantile } from '../../core/arrays.js';
import { type Band, gapAbove, type Gutter, orderOf, phrasesOf, sidesOf, spanLines } from './bands.js';
import { bottomOf, topOf, widthOf } from './geometry.js';
import { type TextRow, toRows } from './rows.js';
import { toStretches } from './stretches.js';

/** In ems: white of this height across all columns sets something apart, and white of that height is a wide figure. */
export const SET_APART = 0.8;
const WIDE_FIGURE = 6;
/** Running text has at least this many lines of this many ems. The cells of a table are narrower or ragged. */
export const PROSE = { lines: 4, width: 10, widthIfFewer: 16 };
/** In ems: the least width of the entries of an index, and the least gap between two cells. */
const [ENTRY_WIDTH, CELL_GAP] = [5, 1.5];
const FEWEST_TABLE_ROWS = 3;

/** The stretch of a row next to the gutter, up to the first gap of an em, which few justified lines have. */
function widthBesideGutter({ runs, size }: TextRow, side: number): number {
  const outwards = side === 0 ? [...runs].reverse() : runs;
  let { left, right } = outwards[0];
  for (const run of outwards) {
    if (Math.max(run.left - right, left - run.right) > size) break;
    [left, right] = [Math.min(left, run.left), Math.max(right, run.right)];
  }
  return (right - left) / size;
}

function isProse(rows: readonly TextRow[], side: number, leastWidth: number): boolean {
  const width = (row: TextRow): number => widthBesideGutter(row, side);
  return rows.length > 1 && median(rows, width) >= Math.max(leastWidth, 0.75 * quantile(rows, 0.75, width));
}

/** The lines on either side of a gutter, if some of them are level with each other. */
function rowsBeside(bands: readonly Band[], { x, from, to }: Gutter): [TextRow[], TextRow[]] | undefined {
  const sides = sidesOf(bands.slice(from, to), x);
  if (sides[1].length === 0 || !spanLines(sides[0])) return undefined;
  const [left, right] = sides.map(toRows);
  const beginsAboveEnd = (rows: readonly TextRow[], others: readonly TextRow[]): boolean =>
    topOf(rows[0]) < bottomOf(others[others.length - 1]);
  return beginsAboveEnd(left, right) && beginsAboveEnd(right, left) ? [left, right] : undefined;
}

/** Whether an OCR file says that one line is on both sides. */
function shareLine(left: readonly TextRow[], right: readonly TextRow[]): boolean {
  const zones = new Set(left.flatMap(({ runs }) => runs[runs.length - 1].zone ?? []));
  return right.some(({ runs: [{ zone }] }) => zone !== undefined && zones.has(zone));
}

/** Whether one side was drawn and then the other, as typesetters draw columns. A table or a key is drawn across. */
function isDrawnAsColumns(bands: readonly Band[], gutter: Gutter): boolean {
  const [left, right] = rowsBeside(bands, gutter) ?? [];
  if (left === undefined || right === undefined || shareLine(left, right)) return false;
  const drawn = phrasesOf(bands.slice(gutter.from, gutter.to)).sort((a, b) => orderOf(a) - orderOf(b));
  const sides = drawn.map((phrase) => phrase.left < gutter.x);
  const crossings = sides.filter((side, at) => at > 0 && side !== sides[at - 1]).length;
  const fewest = Math.min(left.length, right.length);
  if (fewest > 1) return crossings <= Math.max(1, fewest / 4);
  // A lone line is a column only as the last, if drawing went back up the page for it. At the left it is a label.
  if (left.length === 1) return false;
  return (
    crossings === 1 && sides[0] && bottomOf(right[0]) < bottomOf(left[left.length - 1]) - right[0].size / 2
  );
}

/** Whether each side has some full lines of the same width, though headings, formulas or figures outnumber them. */
function haveSameMeasure(sides: readonly TextRow[][]): boolean {
  const widths = sides.map((rows, side) => rows.map((row) => widthBesideGutter(row, side) * row.size));
  const measure = quantile(widths.flat(), 1, Number);
  const fullLines = widths.map((own) => own.filter((width) => width > 0.85 * measure).length);
  const isWide = measure >= PROSE.width * sides[0][0].size;
  return isWide && Math.min(...fullLines) >= 2 && fullLines[0] + fullLines[1] > PROSE.lines;
}

/** A quick test that most tables fail: some piece of each side is a few words long. */
function mayBeProse(bands: readonly Band[], { x, from, to }: Gutter): boolean {
  const hasWords = (phrase: TextRow): boolean => widthOf(phrase) > ENTRY_WIDTH * phrase.size;
  return sidesOf(bands.slice(from, to), x).every((side) => side.some(hasWords));
}

function looksLikeColumns(bands: readonly Band[], gutter: Gutter): boolean {
  const sides = rowsBeside(bands, gutter);
  if (sides === undefined) return false;
  if (sides.some((rows) => rows.length >= PROSE.lines))
    return sides.every((rows, side) => isProse(rows, side, PROSE.width)) || haveSameMeasure(sides);
  return sides.every((rows, side) => isProse(rows, side, PROSE.widthIfFewer));
}

function hasWideEntries(bands: readonly Band[], gutter: Gutter): boolean {
  const isWide = (rows: readonly TextRow[], side: number): boolean =>
    median(rows, (row) => widthBesideGutter(row, side)) >= ENTRY_WIDTH;
  return rowsBeside(bands, gutter)?.every(isWide) ?? false;
}

function cutAt({ x, from, to }: Gutter, isCut: (at: number) => boolean): Gutter[] {
  const starts = [from];
  for (let at = from + 1; at < to; at++) if (isCut(at)) starts.push(at);
  return starts.map((start, at) => ({ x, from: start, to: starts[at + 1] ?? to }));
}

/** Cuts where all above a point was drawn before all below it. */
function cutByDrawing(bands: readonly Band[], gutter: Gutter): Gutter[] {
  const firstDrawnFrom = new Float64Array(gutter.to + 1).fill(Infinity);
  for (let at = gutter.to - 1; at > gutter.from; at--) {
    firstDrawnFrom[at] = bands[at].phrases.reduce(
      (first, phrase) => Math.min(first, orderOf(phrase)),
      firstDrawnFrom[at + 1],
    );
  }
  let lastDrawn = -Infinity;
  return cutAt(gutter, (at) => {
    lastDrawn = bands[at - 1].phrases.reduce((last, phrase) => Math.max(last, orderOf(phrase)), lastDrawn);
    return lastDrawn < firstDrawnFrom[at];
  });
}

/** Joins each stretch to the one just above it, unless there is white of this height between them. */
function joined(bands: readonly Band[], stretches: readonly Gutter[], partingGap: number): Gutter[] {
  const goesOn = ({ from }: Gutter, above: Gutter): boolean =>
    above.to === from && gapAbove(bands, from) <= partingGap;
  return toStretches(stretches, goesOn).map((parts) => ({ ...parts[0], to: parts.at(-1)!.to }));
}

function rowsOf(bands: readonly Band[], { from, to }: Gutter): TextRow[] {
  return toRows(phrasesOf(bands.slice(from, to)));
}

/** Whether most of a stretch's lines have more than two cells, and they are too narrow for running text. */
function hasCells(bands: readonly Band[], stretch: Gutter): boolean {
  const rows = rowsOf(bands, stretch);
  const cellCountOf = ({ runs, size }: TextRow): number =>
    runs.filter((run, at) => at === 0 || run.left - runs[at - 1].right > CELL_GAP * size).length;
  const widths = phrasesOf(bands.slice(stretch.from, stretch.to)).map(
    (phrase) => widthOf(phrase) / phrase.size,
  );
  const isNarrow =
    quantile(widths, 0.25, Number) < PROSE.width && quantile(widths, 1, Number) < 2 * PROSE.width;
  return median(rows, cellCountOf) > 2 && isNarrow;
}

/** The stretches of a gutter that are left between its tables and wide figures. */
function outsideTables(bands: readonly Band[], gutter: Gutter, em: number): Gutter[] {
  const stretches = cutAt(gutter, (at) => gapAbove(bands, at) > SET_APART * em);
  const inCells = stretches.filter((stretch) => hasCells(bands, stretch));
  const tables = joined(bands, inCells, Infinity).filter(
    (table) => rowsOf(bands, table).length >= FEWEST_TABLE_ROWS,
  );
  const others = stretches.filter(
    ({ from }) => !tables.some((table) => table.from <= from && from < table.to),
  );
  return joined(bands, others, WIDE_FIGURE * em);
}

/**
 * The stretches of a gutter that part columns. A wide figure, a table or a short heading may interrupt the columns and
 * leave the gutter white. In typeset text that shows by the order of drawing. OCR draws its zones in an order of its
 * own, so a scan is judged first by what it looks like.
 */
export function columnsAlong(bands: readonly Band[], gutter: Gutter, em: number, isScan: boolean): Gutter[] {
  const drawn = (): Gutter[] => {
    const stretches = cutByDrawing(bands, gutter).filter((stretch) => isDrawnAsColumns(bands, stretch));
    if (isScan)
      return joined(bands, stretches, WIDE_FIGURE * em).filter((whole) => hasWideEntries(bands, whole));
    // Running text that was drawn zone by zone is two columns, while a table drawn cell by cell keeps its rows.
    return joined(bands, stretches, SET_APART * em).flatMap((whole) =>
      looksLikeColumns(bands, whole)
        ? [whole]
        : stretches.filter(({ from }) => from >= whole.from && from < whole.to),
    );
  };
  const seen = (): Gutter[] =>
    (mayBeProse(bands, gutter) ? outsideTables(bands, gutter, em) : []).filter((stretch) =>
      looksLikeColumns(bands, stretch),
    );
  const [first, second] = isScan ? [seen, drawn] : [drawn, seen];
  const found = first();
  return found.length > 0 ? found : second();
}
