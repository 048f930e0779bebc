// An OCR file gives a table as a block for each cell. It is read as a line for each row.
import { groupBy } from '../../core/arrays.js';
import { mendHyphens } from '../layout/hyphens.js';
import { TAB_STOP } from '../layout/line-of-row.js';
import {
  type Block,
  boxOfBlock,
  boxOfLine,
  heightOf,
  type Line,
  rectangleOfAll,
  textOfLine,
} from './scanned-page.js';

/** Cells that have a place, in rows of those that are level with each other. */
function levelRows(cells: readonly Block[]): Block[][] {
  const placed = cells.map((cell) => ({
    cell,
    box: boxOfBlock(cell)!,
    height: heightOf(boxOfLine(cell.lines[0])!),
  }));
  const rows: (typeof placed)[] = [];
  let bottom = -Infinity;
  for (const each of placed.sort((a, b) => a.box.top - b.box.top)) {
    const startsRow = each.box.top + each.height / 2 > bottom;
    if (startsRow) rows.push([]);
    rows[rows.length - 1].push(each);
    // The least, since a cell may span several rows.
    bottom = startsRow ? each.box.bottom : Math.min(bottom, each.box.bottom);
  }
  return rows.map((row) => row.sort((a, b) => a.box.left - b.box.left).map(({ cell }) => cell));
}

function rowsOf(cells: readonly Block[]): Block[][] {
  if (cells.every(({ cell }) => cell!.row !== undefined)) {
    const sorted = cells.toSorted(
      ({ cell: a }, { cell: b }) => a!.row! - b!.row! || a!.column! - b!.column! || 0,
    );
    return [...groupBy(sorted, ({ cell }) => cell!.row).values()];
  }
  if (!cells.every(({ lines }) => lines.every(boxOfLine))) return cells.map((cell) => [cell]);
  const rows = levelRows(cells);
  // Blocks that all stand side by side are the table's columns.
  return rows.length > 1
    ? rows
    : levelRows(cells.flatMap(({ lines }) => lines.map((line) => ({ lines: [line] }))));
}

function textOfCell({ lines }: Block): string {
  if (lines.length === 1) return textOfLine(lines[0]);
  const [whole] = mendHyphens([lines.map((line) => ({ text: textOfLine(line) }))]);
  return whole
    .map(({ text }) => text)
    .join('\n')
    .replace(/(?<=\S[-–\u00ad])\n/g, '')
    .replaceAll('\n', ' ');
}

/** A row is one word, so that no gutter is found in it. */
function linesOfRow(cells: readonly Block[]): readonly Line[] {
  if (cells.length === 1) return cells[0].lines;
  const [first, whole] = [boxOfLine(cells[0].lines[0]), rectangleOfAll(cells.map(boxOfBlock))];
  const box = first && whole && { ...whole, bottom: whole.top + heightOf(first) };
  return [{ words: [{ text: cells.map(textOfCell).join(TAB_STOP), box }] }];
}

/** Makes one block of each table, where its first cell was. */
export function withTablesInRows(blocks: readonly Block[]): Block[] {
  return [...groupBy(blocks, (block) => block.cell?.table ?? block).values()].map((cells) =>
    cells.length === 1 ? cells[0] : { lines: rowsOf(cells).flatMap(linesOfRow) },
  );
}
