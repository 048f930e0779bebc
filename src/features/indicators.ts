// Yes-or-no features that hints and further columns add to those of a feature set.
import { startsOf } from '../core/arrays.js';
import type { Place } from '../core/errors.js';
import { freshEntries, type Scratch } from '../core/scratch.js';
import { firstRows, isCountMatrix, type SparseMatrix } from '../core/sparse-matrix.js';

/** A feature and the rising rows that have it. Its name reads as a reason does. */
export type Indicator = { readonly name: string; readonly rows: readonly number[] };

/** Where an indicator stands in a model's matrix. */
export type AddedFeature = { readonly name: string; readonly column: number };

/** The lines that are not blank. */
export interface LineRows {
  readonly lines: readonly string[];
  /** The rows with which documents start. */
  readonly firstRows: ReadonlySet<number>;
  readonly locate: (row: number) => Place;
}

/** For a model without recurrence: what an indicator tells the lines on either side. */
export function besideIndicators({ name, rows }: Indicator, { lines, firstRows }: LineRows): Indicator[] {
  const below = rows.map((row) => row + 1).filter((row) => row < lines.length && !firstRows.has(row));
  const above = rows.filter((row) => !firstRows.has(row)).map((row) => row - 1);
  return [
    { name: `${name} on the line before`, rows: below },
    { name: `${name} on the line after`, rows: above },
  ];
}

/** Gives new indicators the last columns. Those that a model has learned stay where they are. */
export function placeIndicators(
  indicators: readonly Indicator[],
  vocabularySize: number,
  known: readonly AddedFeature[] = [],
): AddedFeature[] {
  const names = new Set(known.map(({ name }) => name));
  const added = indicators.filter(({ name }) => !names.has(name));
  return [...known, ...added.map(({ name }, at) => ({ name, column: vocabularySize + known.length + at }))];
}

/** The column of each feature of the vocabulary, which fills those that the added features leave. */
export function vocabularyColumns(vocabularySize: number, added: readonly AddedFeature[]): Int32Array {
  const columns = new Int32Array(vocabularySize);
  for (let feature = 0, before = 0; feature < vocabularySize; feature++) {
    while (before < added.length && added[before].column === feature + before) before++;
    columns[feature] = feature + before;
  }
  return columns;
}

/** The matrix of a feature set, with a 1 for each indicator that a row has. */
export function withIndicators(
  matrix: SparseMatrix,
  indicators: readonly Indicator[],
  added: readonly AddedFeature[],
  scratch?: Scratch,
): SparseMatrix {
  const { rowCount, rowStarts: ownStarts, columns: ownColumns, values: ownValues } = matrix;
  const sizes = new Int32Array(rowCount);
  for (let row = 0; row < rowCount; row++) sizes[row] = ownStarts[row + 1] - ownStarts[row];
  const ends = sizes.slice();
  for (const { rows } of indicators) for (const row of rows) sizes[row]++;
  const rowStarts = startsOf(sizes);
  const [size, columnCount] = [rowStarts[rowCount], matrix.columnCount + added.length];
  const [columns, values] =
    isCountMatrix(matrix) && columnCount <= 2 ** 16
      ? [new Uint16Array(size), new Uint8Array(size)]
      : (scratch?.entries(size) ?? freshEntries(size));

  const moved = vocabularyColumns(matrix.columnCount, added);
  for (let row = 0; row < rowCount; row++) {
    for (let from = ownStarts[row], end = ownStarts[row + 1], to = rowStarts[row]; from < end; from++, to++) {
      columns[to] = moved[ownColumns[from]];
      values[to] = ownValues[from];
    }
  }
  const columnOf = new Map(added.map(({ name, column }) => [name, column]));
  for (const { name, rows } of indicators) {
    const column = columnOf.get(name)!;
    for (const row of rows) {
      const entry = rowStarts[row] + ends[row]++;
      columns[entry] = column;
      values[entry] = 1;
    }
  }
  return firstRows({ rowCount, columnCount, rowStarts, columns, values }, rowCount);
}
