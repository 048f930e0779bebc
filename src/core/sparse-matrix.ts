import { grown, lowerBound, pick, range } from './arrays.js';

/**
 * Compressed sparse rows. Row `r` holds the entries from `rowStarts[r]` up to `rowStarts[r + 1]`, each column at
 * most once and in no fixed order. An absent entry is 0; a missing value is a stored NaN.
 */
export type SparseMatrix = {
  readonly rowCount: number;
  readonly columnCount: number;
  readonly rowStarts: Int32Array;
  readonly columns: Int32Array | Uint16Array;
  readonly values: Float32Array | Uint8Array;
};

/** A matrix of small counts in at most 2¹⁶ columns, in three bytes an entry rather than eight. */
export type CountMatrix = SparseMatrix & { readonly columns: Uint16Array; readonly values: Uint8Array };

export function isCountMatrix(matrix: SparseMatrix): matrix is CountMatrix {
  return matrix.columns instanceof Uint16Array && matrix.values instanceof Uint8Array;
}

export type SparseShape = {
  readonly rowCount: number;
  readonly columnCount: number;
  readonly entryCount: number;
};

/** A matrix whose arrays are yet to be filled in. */
export function blankMatrix({ rowCount, columnCount, entryCount }: SparseShape): SparseMatrix {
  const [rowStarts, columns] = [new Int32Array(rowCount + 1), new Int32Array(entryCount)];
  return { rowCount, columnCount, rowStarts, columns, values: new Float32Array(entryCount) };
}

/** Builds a matrix row by row. */
export class SparseMatrixBuilder {
  private readonly rowStarts: number[] = [0];
  private columns: Int32Array;
  private values: Float32Array;
  private size: number = 0;

  constructor(expectedEntries: number = 1024) {
    this.columns = new Int32Array(expectedEntries);
    this.values = new Float32Array(expectedEntries);
  }

  /** Adds an entry to the current row. Zeros are left out. */
  add(column: number, value: number): void {
    if (value === 0) return;
    if (this.size === this.columns.length) {
      this.columns = grown(this.columns, 2 * this.size + 16);
      this.values = grown(this.values, 2 * this.size + 16);
    }
    this.columns[this.size] = column;
    this.values[this.size++] = value;
  }

  endRow(): void {
    this.rowStarts.push(this.size);
  }

  build(columnCount: number): SparseMatrix {
    return {
      rowCount: this.rowStarts.length - 1,
      columnCount,
      rowStarts: Int32Array.from(this.rowStarts),
      columns: this.columns.subarray(0, this.size),
      values: this.values.subarray(0, this.size),
    };
  }
}

export function fromDenseRows(
  rows: readonly ArrayLike<number>[],
  columnCount: number = rows[0].length,
): SparseMatrix {
  const builder = new SparseMatrixBuilder();
  for (const row of rows) {
    for (let column = 0; column < row.length; column++) builder.add(column, row[column]);
    builder.endRow();
  }
  return builder.build(columnCount);
}

export function denseRow(
  { rowStarts, columns, values, columnCount }: SparseMatrix,
  row: number,
): Float32Array {
  const dense = new Float32Array(columnCount);
  for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) dense[columns[entry]] = values[entry];
  return dense;
}

/** The first rows, in the same memory. */
export function firstRows(matrix: SparseMatrix, rowCount: number): SparseMatrix {
  const size = matrix.rowStarts[rowCount];
  return {
    ...matrix,
    rowCount,
    rowStarts: matrix.rowStarts.subarray(0, rowCount + 1),
    columns: matrix.columns.subarray(0, size),
    values: matrix.values.subarray(0, size),
  };
}

/** The given rows, in that order. A row may repeat. */
export function takeRows(matrix: SparseMatrix, rows: ArrayLike<number>): SparseMatrix {
  const rowStarts = new Int32Array(rows.length + 1);
  for (let i = 0; i < rows.length; i++) {
    rowStarts[i + 1] = rowStarts[i] + matrix.rowStarts[rows[i] + 1] - matrix.rowStarts[rows[i]];
  }
  const size = rowStarts[rows.length];
  const [columns, values] = isCountMatrix(matrix)
    ? [new Uint16Array(size), new Uint8Array(size)]
    : [new Int32Array(size), new Float32Array(size)];
  for (let first = 0, last = 0; first < rows.length; first = ++last) {
    // Neighbouring rows are copied in one go.
    while (last + 1 < rows.length && rows[last + 1] === rows[last] + 1) last++;
    const [from, to] = [matrix.rowStarts[rows[first]], matrix.rowStarts[rows[last] + 1]];
    columns.set(matrix.columns.subarray(from, to), rowStarts[first]);
    values.set(matrix.values.subarray(from, to), rowStarts[first]);
  }
  return { rowCount: rows.length, columnCount: matrix.columnCount, rowStarts, columns, values };
}

/** Without the columns from `columnCount` on. */
export function firstColumns(matrix: SparseMatrix, columnCount: number): SparseMatrix {
  if (columnCount === matrix.columnCount) return matrix;
  const { rowCount, columns, values } = matrix;
  const kept = range(0, matrix.rowStarts[rowCount]).filter((entry) => columns[entry] < columnCount);
  const rowStarts = matrix.rowStarts.map((start) => lowerBound(kept, start));
  return { rowCount, columnCount, rowStarts, columns: pick(columns, kept), values: pick(values, kept) };
}
