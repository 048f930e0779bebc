import { grown } from '../../core/arrays.js';
import { type Context, yieldToEventLoop } from '../../core/context.js';
import { firstRows, type SparseMatrix } from '../../core/sparse-matrix.js';
import type { Feature } from '../census.js';
import { Kind } from '../codes.js';
import { scaleColumns } from '../columns.js';
import type { Loan, RowInHand } from '../cues/cue.js';
import { characterCount, type Featurize } from '../feature-set.js';

/** A line's own columns run: layout that its neighbours get, topical content that nearby lines get, and the rest. */
export type Neighbourhood = {
  readonly layoutEnd: number;
  readonly topicalEnd: number;
};

/** How many lines on either side are nearby. */
const REACH = 2;
/** A line's own entry is repeated in at most this many rows. */
const MOST_REPEATS = 2 * REACH + 1;
/** A little more than ordinary text gives. Memory that is never written costs nothing. */
const ENTRIES_PER_CHARACTER = 4;

/** Where a neighbour stands follows from where the line itself does. */
const KINDS_OF_PLACE: readonly Kind[] = [
  Kind.blankBefore,
  Kind.blankAfter,
  Kind.page,
  Kind.placeOnPage,
  Kind.fromPageTop,
  Kind.toPageEnd,
  Kind.place,
  Kind.fromStart,
  Kind.toEnd,
  Kind.fromParagraphStart,
  Kind.toParagraphEnd,
  Kind.paragraphLength,
];

/**
 * Whether a layout feature is worth giving to the lines before and after. One that most of the `lineCount` lines have
 * is not: a line has one feature of each kind, so the absence of the others says the same in fewer entries.
 */
export function isSharedLayout({ kind, rowCount }: Feature, lineCount: number): boolean {
  return !KINDS_OF_PLACE.includes(kind) && 2 * rowCount <= lineCount;
}

/** The names of the columns that `withNeighbours` gives. */
export function namesWithNeighbours(
  names: readonly string[],
  { layoutEnd, topicalEnd }: Neighbourhood,
): string[] {
  const layout = names.slice(0, layoutEnd);
  return names.concat(
    layout.map((name) => `previous:${name}`),
    layout.map((name) => `next:${name}`),
    names.slice(layoutEnd, topicalEnd).map((name) => `nearby:${name}`),
  );
}

/**
 * Writes a row for each line of one document to `to`, from `firstRow` on. `to` must have room, and zeros for values.
 * `nearbyEntries` holds the latest entry for each topical column, which is in the current row if it is past its start.
 */
function writeDocument(
  to: Pick<SparseMatrix, 'rowStarts' | 'columns' | 'values'>,
  firstRow: number,
  { rowCount, columnCount, rowStarts: ownStarts, columns: ownColumns }: SparseMatrix,
  { layoutEnd, topicalEnd }: Neighbourhood,
  nearbyEntries: Int32Array,
): void {
  const { rowStarts, columns, values } = to;
  // Topical columns start at `layoutEnd`, so one offset serves the next line's layout and the nearby content.
  const nextOffset = columnCount + layoutEnd;
  for (let row = 0; row < rowCount; row++) {
    const start = rowStarts[firstRow + row];
    let size = start;
    for (let other = Math.max(0, row - REACH); other <= row + REACH && other < rowCount; other++) {
      const copiedEnd = other === row ? columnCount : Math.abs(other - row) === 1 ? layoutEnd : 0;
      const offset = other === row ? 0 : other < row ? columnCount : nextOffset;
      for (let entry = ownStarts[other], end = ownStarts[other + 1]; entry < end; entry++) {
        const column = ownColumns[entry];
        if (column < copiedEnd) {
          columns[size] = offset + column;
          values[size++] = 1;
        } else if (column >= layoutEnd && column < topicalEnd) {
          if (nearbyEntries[column] < start) columns[(nearbyEntries[column] = size++)] = nextOffset + column;
          values[nearbyEntries[column]]++;
        }
      }
    }
    rowStarts[firstRow + row + 1] = size;
  }
}

/**
 * For models without recurrence: each line's `ownCount` features as ones, the layout of the lines before and after
 * it, and `nearbyWeight` for each nearby line that has a topical feature. As a rule the result is a `CountMatrix`.
 */
export function withNeighbours(
  featurize: Featurize,
  ownCount: number,
  neighbourhood: Neighbourhood,
  nearbyWeight: number,
): Featurize {
  const { layoutEnd, topicalEnd } = neighbourhood;
  const columnCount = ownCount + layoutEnd + topicalEnd;
  const factors =
    nearbyWeight === 1
      ? undefined
      : new Float32Array(columnCount).fill(1).fill(nearbyWeight, ownCount + 2 * layoutEnd);
  return async (texts, context) => {
    const capacity = ENTRIES_PER_CHARACTER * characterCount(texts);
    const rowStarts = new Int32Array(texts.reduce((count, lines) => count + lines.length, 1));
    let columns = columnCount <= 2 ** 16 ? new Uint16Array(capacity) : new Int32Array(capacity);
    let values = new Uint8Array(capacity);
    const nearbyEntries = new Int32Array(topicalEnd).fill(-1);
    let rowCount = 0;
    // One document at a time, so that the lines' own features are never all in memory beside the result.
    for (const lines of texts) {
      const own = await featurize([lines], context);
      const most = rowStarts[rowCount] + MOST_REPEATS * own.columns.length;
      if (most > columns.length) [columns, values] = [grown(columns, 2 * most), grown(values, 2 * most)];
      writeDocument({ rowStarts, columns, values }, rowCount, own, neighbourhood, nearbyEntries);
      rowCount += own.rowCount;
      await yieldToEventLoop(context);
    }
    const matrix = firstRows({ rowCount, columnCount, rowStarts, columns, values }, rowCount);
    return factors ? scaleColumns(matrix, factors) : matrix;
  };
}

/** What `withNeighbours` gives a row of each line around it. */
export async function loansTo(
  { lines, rows, row, columns }: RowInHand,
  featurize: Featurize,
  { layoutEnd, topicalEnd }: Neighbourhood,
  nearbyWeight: number,
  context: Context,
): Promise<Loan[]> {
  const loans: Loan[] = [];
  for (let offset = -REACH; offset <= REACH; offset++) {
    if (offset === 0 || rows[row + offset] === undefined) continue;
    const own = await featurize([[lines[rows[row + offset]]]], context);
    const nextOffset = own.columnCount + layoutEnd;
    const amounts = new Map<number, number>();
    for (const column of own.columns)
      if (column >= layoutEnd && column < topicalEnd) amounts.set(nextOffset + column, nearbyWeight);
    const first = offset < 0 ? own.columnCount : nextOffset;
    for (const column of Math.abs(offset) === 1 ? columns : [])
      if (column >= first && column < first + layoutEnd) amounts.set(column, Infinity);
    loans.push({ offset, amounts });
  }
  return loans;
}
