import { LinetagError } from '../core/errors.js';
import type { Frame, VectorColumn } from '../core/frame.js';
import { type SparseMatrix, SparseMatrixBuilder } from '../core/sparse-matrix.js';
import { counted, quote, thousands } from '../core/wording.js';

function resized(matrix: SparseMatrix, width: number): SparseMatrix {
  if (matrix.columnCount <= width) return { ...matrix, columnCount: width };
  const { rowCount, rowStarts, columns, values } = matrix;
  const builder = new SparseMatrixBuilder(values.length);
  for (let row = 0, entry = 0; row < rowCount; row++) {
    for (; entry < rowStarts[row + 1]; entry++)
      if (columns[entry] < width) builder.add(columns[entry], values[entry]);
    builder.endRow();
  }
  return builder.build(width);
}

/** A column of vectors that are as long as those in training. Open-ended ones are cut or padded to fit. */
export function vectorsOfWidth(frame: Frame, name: string, width: number): VectorColumn {
  const column = frame.column(name, 'vector');
  const { matrix, isOpenEnded } = column;
  if (matrix.columnCount === width) return column;
  if (isOpenEnded || frame.rowCount === 0) return { type: 'vector', matrix: resized(matrix, width) };
  const problem = `the vectors in ${quote(name)} have ${counted(matrix.columnCount, 'element')}, but those in training had ${thousands(width)}`;
  const remedy = 'Build them with the stages that were fitted in training.';
  throw new LinetagError(problem, { code: 'UNSUITABLE_MODEL', ...frame.locate(0), remedy });
}
