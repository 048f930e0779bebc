import { range, sum } from '../../core/arrays.js';
import { LinetagError } from '../../core/errors.js';
import type { Frame, NumberColumn, VectorColumn } from '../../core/frame.js';
import * as option from '../../core/option.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { quote } from '../../core/wording.js';
import { isBoolean } from '../../columns/cell-text.js';
import { ParamTransformer, required } from '../params.js';
import { columnName, oneColumn } from './column-options.js';

const options = {
  inputCols: required(option.list('The columns of numbers, booleans and vectors to join.', columnName)),
  outputCol: oneColumn.outputCol,
  handleInvalid: option
    .choice('What a missing value does: stop, drop its row, or stay missing.', ['error', 'skip', 'keep'])
    .or('error'),
};

type Part = NumberColumn | VectorColumn;

/** Names for more elements than this that have none of their own, such as hashes, would only bloat a model. */
const MOST_NUMBERED = 4096;

function widthOf(part: Part): number {
  return part.type === 'number' ? 1 : part.matrix.columnCount;
}

/** `age` for a number, `colour:red` for a named element of a vector and `pixels:3` for another. */
function namesOf(inputCols: readonly string[], parts: readonly Part[]): string[] | undefined {
  if (parts.some((part) => part.type === 'vector' && !part.names && widthOf(part) > MOST_NUMBERED)) return;
  return parts.flatMap((part, i) =>
    part.type === 'number'
      ? [inputCols[i]]
      : Array.from(range(0, widthOf(part)), (at) => `${inputCols[i]}:${part.names?.[at] ?? at}`),
  );
}

function entryCount(part: Part): number {
  if (part.type === 'vector') return part.matrix.values.length;
  const { values } = part;
  let count = 0;
  for (let row = 0; row < values.length; row++) if (values[row] !== 0) count++;
  return count;
}

function sideBySide(parts: readonly Part[], rowCount: number): SparseMatrix {
  if (parts.length === 1 && parts[0].type === 'vector') return parts[0].matrix;
  const numbers = parts.map((part) => (part.type === 'number' ? part.values : undefined));
  const matrices = parts.map((part) => (part.type === 'vector' ? part.matrix : undefined));
  const rowStarts = new Int32Array(rowCount + 1);
  const columns = new Int32Array(sum(parts.map(entryCount)));
  const values = new Float32Array(columns.length);
  for (let row = 0, size = 0; row < rowCount; row++) {
    for (let i = 0, offset = 0; i < parts.length; i++) {
      const matrix = matrices[i];
      if (matrix === undefined) {
        const value = numbers[i]![row];
        if (value !== 0) {
          columns[size] = offset;
          values[size++] = value;
        }
        offset++;
        continue;
      }
      for (let entry = matrix.rowStarts[row]; entry < matrix.rowStarts[row + 1]; entry++) {
        columns[size] = offset + matrix.columns[entry];
        values[size++] = matrix.values[entry];
      }
      offset += matrix.columnCount;
    }
    rowStarts[row + 1] = size;
  }
  return { rowCount, columnCount: sum(parts.map(widthOf)), rowStarts, columns, values };
}

/** Booleans stand in a frame as text. */
function partOf(frame: Frame, name: string): Part {
  const column = frame.column(name);
  if (column.type !== 'string' || !column.values.every((text) => text === null || isBoolean(text)))
    return frame.column(name, 'number', 'vector');
  const values = Float64Array.from(column.values, (text) =>
    text === null ? NaN : Number(/true/i.test(text)),
  );
  return { type: 'number', values };
}

/** A missing vector is stored as NaN in every element or, among sparse vectors, in the first alone. */
function isMissing(part: Part, row: number): boolean {
  if (part.type === 'number') return Number.isNaN(part.values[row]);
  const { rowStarts, columns, values, columnCount } = part.matrix;
  const start = rowStarts[row];
  const size = rowStarts[row + 1] - start;
  if (size === 0 || !Number.isNaN(values[start]) || columns[start] !== 0) return false;
  return size === 1 || (size === columnCount && values.subarray(start, start + size).every(Number.isNaN));
}

/**
 * Joins columns of numbers, booleans (as 1 and 0) and vectors into one column of vectors.
 * @example new VectorAssembler({ inputCols: ['age', 'smoker', 'colour'], outputCol: 'features' })
 */
export class VectorAssembler extends ParamTransformer<typeof options> {
  constructor(given: option.Given<typeof options>) {
    super('VectorAssembler', options, given);
  }

  /** @internal */
  transformFrame(given: Frame): Frame {
    const { inputCols, outputCol, handleInvalid } = this.params;
    const frame = handleInvalid === 'keep' ? given : this.completeRows(given);
    const parts = inputCols.map((name) => partOf(frame, name));
    const matrix = sideBySide(parts, frame.rowCount);
    return frame.with(outputCol, { type: 'vector', matrix, names: namesOf(inputCols, parts) });
  }

  private completeRows(frame: Frame): Frame {
    let rows = range(0, frame.rowCount);
    for (const name of this.params.inputCols) {
      const part = partOf(frame, name);
      const first = rows.find((row) => isMissing(part, row));
      if (first === undefined) continue;
      if (this.params.handleInvalid === 'error') {
        throw new LinetagError(`the value in column ${quote(name)} is missing`, {
          ...frame.locate(first),
          remedy: 'Put an Imputer before the VectorAssembler, or set its handleInvalid to "skip" or "keep".',
        });
      }
      rows = rows.filter((row) => !isMissing(part, row));
    }
    return rows.length === frame.rowCount ? frame : frame.take(rows);
  }
}
