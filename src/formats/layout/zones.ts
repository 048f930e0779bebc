// An OCR file says which words make a line and which lines a block, and is surer of that than their boxes are.
import { groupBy, median } from '../../core/arrays.js';
import type { Box } from '../../core/document.js';
import { enclose, leadingBetween, type Run, SAME_LINE, sharedHeight } from './geometry.js';
import { type TextRow, toRow } from './rows.js';
import { toStretches } from './stretches.js';

/** Lines this many times further apart than usual have a gap between them. Boxes give a baseline only roughly. */
const PARAGRAPH_GAP = 1.4;

/** Keeps the order of the file, except that a block waits for those that stand over it. */
function topDown(blocks: readonly TextRow[][]): TextRow[][] {
  const boxes = blocks.map((lines) => {
    // A spread would give objects that are many times slower to compare.
    const { left, right, size } = enclose(lines);
    return { left, right, size, baseline: lines[0].baseline, lines, waitsFor: 0 };
  });
  const isOver = (a: Box, b: Box): boolean =>
    a.baseline < b.baseline - b.size / 2 && a.left < b.right && b.left < a.right;
  for (const box of boxes) for (const other of boxes) if (isOver(other, box)) box.waitsFor++;
  return blocks.map(() => {
    const [next] = boxes.splice(
      boxes.findIndex(({ waitsFor }) => waitsFor === 0),
      1,
    );
    for (const box of boxes) if (isOver(next, box)) box.waitsFor--;
    return next.lines;
  });
}

/** Some programs begin a new line at every wide gap. Words that run from the right are put in the order of the page. */
function linesOf(block: readonly Run[]): TextRow[] {
  const goesOn = (run: Run, last: Run): boolean =>
    last.zone === run.zone || (sharedHeight(last, run) > SAME_LINE && run.left > last.right - run.size);
  return toStretches(block, goesOn).map((runs) =>
    toRow(runs.some((run) => run.rightToLeft) ? runs.sort((a, b) => a.left - b.left) : runs),
  );
}

/** OCR may take the words after a wide space for a block of their own. They go back to the end of their line. */
function withStraysTakenIn(blocks: readonly TextRow[][]): TextRow[][] {
  const hosts = blocks
    .filter((block) => block.length > 1)
    .map((lines) => ({ lines, right: enclose(lines).right }));
  return blocks.filter(([stray, ...others]) => {
    for (const { lines, right } of others.length === 0 ? hosts : []) {
      const at = lines.findIndex((line) => sharedHeight(line, stray) > SAME_LINE && line.right <= stray.left);
      if (at < 0 || stray.right > right + stray.size) continue;
      const [{ zone }] = lines[at].runs;
      lines[at] = toRow([...lines[at].runs, ...stray.runs.map((run) => ({ ...run, zone }))]);
      return false;
    }
    return true;
  });
}

/** OCR may make a block of each cell of a table, and not say so. Two or more rows of such blocks become one block. */
function withCellsInRows(blocks: readonly TextRow[][]): TextRow[][] {
  const rows = toStretches(blocks, (block, last) => {
    const areCells = block.length === 1 && last.length === 1;
    return areCells && sharedHeight(last[0], block[0]) > SAME_LINE && block[0].left >= last[0].right;
  });
  const hasCells = (at: number): boolean => rows[at]?.length > 1;
  const regrouped: TextRow[][] = [];
  rows.forEach((cells, at) => {
    if (!hasCells(at) || !(hasCells(at - 1) || hasCells(at + 1)))
      return cells.forEach((cell) => regrouped.push(cell));
    if (!hasCells(at - 1)) regrouped.push([]);
    const table = regrouped.at(-1)!;
    const zone = { ...(table[0] ?? cells[0][0]).runs[0].zone! };
    table.push(toRow(cells.flatMap(([{ runs }]) => runs.map((run) => ({ ...run, zone })))));
  });
  return regrouped;
}

/** Which side of a box another is on: -1 for the left, 1 for the right, and 0 if it is over or under it. */
function sideOf(other: Box, box: Box): number {
  return Number(other.left >= box.right) - Number(other.right <= box.left);
}

/** A column begins on going back up the page, on moving to the side, and on coming back under the column before. */
function toColumns(blocks: readonly TextRow[][]): TextRow[][] {
  const columns: TextRow[][] = [];
  /** The last block of the column before, and the side of it that this column is on. */
  let neighbour: { readonly box: Box; readonly side: number } | undefined;
  blocks.forEach((lines, index) => {
    const [box, before] = [enclose(lines), enclose(blocks[index - 1] ?? lines)];
    const movesAside = sideOf(box, before) !== 0 && lines.length > 1 && blocks[index - 1].length > 1;
    const comesBack = neighbour !== undefined && sideOf(box, neighbour.box) !== neighbour.side;
    lines.forEach((line, at) => {
      const above = columns.at(-1)?.at(-1);
      const rises = above === undefined || line.baseline < above.baseline - 2 * line.size;
      if (rises || (at === 0 && (movesAside || comesBack))) {
        const side = at === 0 && (rises || !comesBack) ? sideOf(box, before) : 0;
        neighbour = side === 0 ? undefined : { box: before, side };
        columns.push([]);
      }
      columns[columns.length - 1].push(line);
    });
  });
  return columns;
}

/** Regroups what lies in one column, or on a page whose order is stated, into OCR's own lines and blocks. */
export function recognisedColumns(found: readonly TextRow[], isOrdered: boolean): TextRow[][] {
  const runs = found.flatMap((row) => row.runs).sort((a, b) => a.order - b.order);
  const given = [...groupBy(runs, ({ zone }) => zone!.block).values()].map(linesOf);
  const blocks = withCellsInRows(withStraysTakenIn(given));
  return toColumns(isOrdered ? blocks : topDown(blocks));
}

function inOneBlock(above: TextRow, below: TextRow): boolean {
  return above.runs[0].zone!.block === below.runs[0].zone!.block;
}

/** Where a scan has a gap between two lines: at a new block, or at a step much longer than its blocks have. Not in a word. */
export function gapTestOfScan(columns: readonly TextRow[][]): (above: TextRow, below: TextRow) => boolean {
  const leadings = columns.flatMap((rows) =>
    rows.slice(1).flatMap((row, at) => (inOneBlock(rows[at], row) ? leadingBetween(rows[at], row) : [])),
  );
  const widest = PARAGRAPH_GAP * median(leadings, Number);
  return (above, below) =>
    (!inOneBlock(above, below) || leadingBetween(above, below) > widest) &&
    !/\p{L}[-\u00ad]\n\p{Ll}/u.test(`${above.runs[above.runs.length - 1].text}\n${below.runs[0].text}`);
}
