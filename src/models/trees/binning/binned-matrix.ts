import { pick, placesOf, startsOf, sum } from '../../../core/arrays.js';
import type { Context } from '../../../core/context.js';
import type { Examples } from '../../../core/examples.js';
import type { SparseMatrix } from '../../../core/sparse-matrix.js';
import { type Indices, indexType, sharedZeros } from '../runtime/buffers.js';
import { inChunks, type Pausable } from '../../../core/pausable.js';
import { gatherColumns, type ColumnStats, columnStats } from './column-stats.js';
import { findCuts } from './cuts.js';
import { selectColumns } from './feature-selection.js';

/**
 * How values become bins. A feature is a column that the trees may split on. The bin that holds 0 is never stored
 * or summed: it is what the others leave of a node's totals. A feature's other bins have the codes 1, 2, … in
 * rising order, then comes one for missing values if there are any, and each code has a cell in a histogram.
 */
export type Binning = {
  readonly columnCount: number;
  /** The column of each feature. */
  readonly columns: Int32Array;
  readonly cutStarts: Int32Array;
  readonly cuts: Float32Array;
  readonly zeroBins: Int32Array;
  /** The cell of each feature's code 1, and then the number of cells. */
  readonly cellStarts: Int32Array;
};

/** A sparse matrix whose entries are histogram cells. */
export type BinnedMatrix = Binning & {
  readonly rowCount: number;
  readonly rowStarts: Int32Array;
  readonly cells: Indices;
};

export interface BinLimits {
  readonly maxBins: number;
  readonly maxColumns: number;
  readonly likeSpark?: boolean;
}

/** How many of the rising `cuts[start … end]` lie below `value`: its bin. */
function binOf(value: number, cuts: Float32Array, start: number, end: number): number {
  let low = start;
  for (let high = end; low < high;) {
    const middle = (low + high) >>> 1;
    if (cuts[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low - start;
}

export function codeOfBin(bin: number, zeroBin: number): number {
  return bin === zeroBin ? 0 : bin < zeroBin ? bin + 1 : bin;
}

/** Writes the cells of some rows from `starts[0]` on, and where each row ends in the rest of `starts`. */
function encodeRows(
  { rowStarts, columns, values }: SparseMatrix,
  firstRow: number,
  { cutStarts, cuts, zeroBins, cellStarts }: Binning,
  features: Int32Array,
  starts: Int32Array,
  cells: Indices,
): void {
  for (let i = 1, size = starts[0]; i < starts.length; i++) {
    for (let entry = rowStarts[firstRow + i - 1], last = rowStarts[firstRow + i]; entry < last; entry++) {
      const feature = features[columns[entry]];
      if (feature < 0) continue;
      const value = values[entry];
      const code = Number.isNaN(value)
        ? cellStarts[feature + 1] - cellStarts[feature]
        : codeOfBin(binOf(value, cuts, cutStarts[feature], cutStarts[feature + 1]), zeroBins[feature]);
      if (code > 0) cells[size++] = cellStarts[feature] + code - 1;
    }
    starts[i] = size;
  }
}

function* encode(
  binning: Binning,
  matrices: readonly SparseMatrix[],
  mostEntries: number,
): Pausable<BinnedMatrix> {
  const features = placesOf(binning.columns, binning.columnCount);
  const rowCount = sum(matrices.map((matrix) => matrix.rowCount));
  const rowStarts = sharedZeros(Int32Array, rowCount + 1);
  const cells = sharedZeros(indexType(binning.cellStarts[binning.columns.length]), mostEntries);
  let offset = 0;
  for (const matrix of matrices) {
    const starts = rowStarts.subarray(offset);
    yield* inChunks(matrix.rowCount, (start, end) =>
      encodeRows(matrix, start, binning, features, starts.subarray(start, end + 1), cells),
    );
    offset += matrix.rowCount;
  }
  return { ...binning, rowCount, rowStarts, cells: cells.subarray(0, rowStarts[rowCount]) };
}

/** Bins the training rows, whose weights are normalised. `heldOut` rows follow them and have no say in the bins. */
export function* binExamples(
  training: Examples,
  classCount: number,
  { maxBins, maxColumns, likeSpark }: BinLimits,
  context: Context,
  heldOut?: SparseMatrix,
): Pausable<BinnedMatrix> {
  const matrices = heldOut ? [training.features, heldOut] : [training.features];
  const allStats: ColumnStats[] = [];
  for (const matrix of matrices) allStats.push(yield* columnStats(matrix));
  const [stats] = allStats;
  const chosen = yield* selectColumns(training, classCount, stats.entryCounts, maxColumns, context);
  const gathered = yield* gatherColumns(training, stats, chosen);

  const features: { column: number; cuts: number[]; cellCount: number }[] = [];
  for (const [i, column] of chosen.entries()) {
    const cuts = findCuts(gathered[i], maxBins, likeSpark);
    const cellCount = cuts.length + Number(allStats.some(({ hasMissing }) => hasMissing[column]));
    if (cuts.length > 0 || stats.hasMissing[column]) features.push({ column, cuts, cellCount });
    yield;
  }
  const binning: Binning = {
    columnCount: training.features.columnCount,
    columns: Int32Array.from(features, ({ column }) => column),
    cutStarts: startsOf(features.map(({ cuts }) => cuts.length)),
    cuts: Float32Array.from(features.flatMap(({ cuts }) => cuts)),
    zeroBins: Int32Array.from(features, ({ cuts }) => cuts.filter((cut) => cut < 0).length),
    cellStarts: startsOf(features.map(({ cellCount }) => cellCount)),
  };
  const mostEntries = sum(allStats.map(({ entryCounts }) => sum(pick(entryCounts, binning.columns))));
  return yield* encode(binning, matrices, mostEntries);
}
