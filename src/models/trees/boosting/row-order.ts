// Boosting reads every row for every tree, so it pays to lay the rows out for that.
import { range, startsOf } from '../../../core/arrays.js';
import type { BinnedMatrix } from '../binning/binned-matrix.js';
import { indexType, sharedZeros } from '../runtime/buffers.js';
import { inChunks, type Pausable } from '../../../core/pausable.js';

/** Threads take blocks of this many rows in turn, so that every node's rows are shared out evenly. */
const BLOCK = 512;

/**
 * Every row, with the first `count` sorted by their number of entries. The processor then predicts where each row
 * ends, which matters where rows are sparse.
 */
export function orderByLength({ rowCount, rowStarts, columns }: BinnedMatrix, count: number): Int32Array {
  const lengthOf = (row: number): number => rowStarts[row + 1] - rowStarts[row];
  const rowCounts = new Int32Array(columns.length + 1);
  for (let row = 0; row < count; row++) rowCounts[lengthOf(row)]++;
  const [order, next] = [range(0, rowCount), startsOf(rowCounts)];
  for (let row = 0; row < count; row++) order[next[lengthOf(row)]++] = row;
  return order;
}

/** The matrix with its rows in that order. */
export function* reorderRows(matrix: BinnedMatrix, order: Int32Array): Pausable<BinnedMatrix> {
  const { rowStarts: oldStarts, cells: oldCells, cellStarts } = matrix;
  const rowStarts = sharedZeros(Int32Array, oldStarts.length);
  const cells = sharedZeros(indexType(cellStarts[cellStarts.length - 1]), oldCells.length);
  yield* inChunks(order.length, (start, end) => {
    for (let row = start, size = rowStarts[start]; row < end; row++) {
      for (let entry = oldStarts[order[row]], last = oldStarts[order[row] + 1]; entry < last; entry++)
        cells[size++] = oldCells[entry];
      rowStarts[row + 1] = size;
    }
  });
  return { ...matrix, rowStarts, cells };
}

/** The rising rows of one of `shardCount` shards. */
export function rowsOfShard(rowCount: number, shard: number, shardCount: number): Int32Array {
  const rows = sharedZeros(Int32Array, Math.ceil(rowCount / shardCount) + BLOCK);
  let size = 0;
  for (let first = shard * BLOCK; first < rowCount; first += shardCount * BLOCK) {
    for (let row = first; row < Math.min(first + BLOCK, rowCount); row++) rows[size++] = row;
  }
  return rows.subarray(0, size);
}
