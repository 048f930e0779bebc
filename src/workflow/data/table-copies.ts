// Copies of a table's rows. They are alike in the columns that a model learns from, whatever their ids and labels.
import { type Context, note, warn } from '../../core/context.js';
import { describeProblem } from '../../core/errors.js';
import type { Column, Frame } from '../../core/frame.js';
import { withDefaults } from '../../core/resolve-options.js';
import type { Split } from '../../evaluation/hold-out.js';
import { type Cells, findOriginals, matrixCells } from '../../evaluation/row-copies.js';
import { type PartSizes, splitsOf, splitsWithCopies } from '../../evaluation/splits.js';
import { isFeature } from '../../pipeline/input-schema.js';
import { columnKinds, columnOptions, type ColumnSettings } from '../training/column-kinds.js';

const NO_COLUMN_OPTIONS = withDefaults(columnOptions, {});

interface TableWithLabels {
  readonly frame: Frame;
  readonly labelColumn: string;
}

/** A column's cells, as those of columns from 0 on. `codes` numbers its texts. */
function cellsOf(column: Column, isCategory: boolean, codes: Map<unknown, number>): Cells {
  if (column.type === 'vector') return matrixCells(column.matrix);
  const codeOf = (value: string | readonly string[] | null): number => {
    const text = Array.isArray(value) ? value.join(' ') : value;
    return codes.get(text) ?? codes.set(text, codes.size).size - 1;
  };
  const values = column.type === 'number' ? column.values : new Float64Array(column.values.map(codeOf));
  return (visit) => {
    for (let row = 0; row < values.length; row++) visit(row, 0, values[row], isCategory);
  };
}

/** `findOriginals` for a table's rows, followed by those of `test`. */
export function originalRows(
  { frame, labelColumn }: TableWithLabels,
  settings: ColumnSettings,
  test?: Frame,
): Int32Array | undefined {
  const features = [...columnKinds(frame, labelColumn, settings)].filter(
    ([name, kind]) => isFeature(kind) && (!test || test.columns.get(name)?.type === frame.column(name).type),
  );
  if (features.length === 0) return undefined;
  let width = 0;
  const parts = features.flatMap(([name, kind]) => {
    const [own, firstColumn, codes] = [frame.column(name), width, new Map<unknown, number>()];
    width += own.type === 'vector' ? own.matrix.columnCount : 1;
    return (test ? [own, test.column(name)] : [own]).map((column, side) => ({
      cells: cellsOf(column, kind === 'categorical', codes),
      firstRow: side * frame.rowCount,
      firstColumn,
    }));
  });
  return findOriginals(frame.rowCount + (test?.rowCount ?? 0), (visit) => {
    for (const { cells, firstRow, firstColumn } of parts)
      cells((row, column, value, isCategory) =>
        visit(firstRow + row, firstColumn + column, value, isCategory),
      );
  });
}

/** Holds out rows of each class, with their copies. Where that leaves too little to divide, warns instead. */
export function splitRows(
  table: TableWithLabels,
  labels: Int32Array,
  { parts, seed, columns = NO_COLUMN_OPTIONS }: { parts: PartSizes; seed: number; columns?: ColumnSettings },
  context: Context,
): Split[] | undefined {
  const originals = originalRows(table, columns);
  if (originals === undefined) return splitsOf({ labels }, parts, seed);
  const copy = table.frame.locate(originals.findIndex((original, row) => original < row));
  const together = splitsWithCopies(labels, originals, parts, seed);
  if (together) {
    note(
      context,
      describeProblem('this row repeats an earlier one; copies stay on one side of the split', copy),
    );
    return together;
  }
  const apart = splitsOf({ labels }, parts, seed);
  const problem = 'this row repeats an earlier one, and there are too few others to keep copies on one side';
  if (apart)
    warn(context, 'DATA_LEAKAGE', problem, {
      ...copy,
      remedy: 'The scores will be too good; remove the copies.',
    });
  return apart;
}
