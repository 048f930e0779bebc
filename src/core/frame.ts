import { pick, pickItems } from './arrays.js';
import { passOnOrigins } from './column-origins.js';
import { LinetagError, type Place } from './errors.js';
import { type SparseMatrix, takeRows } from './sparse-matrix.js';
import { quote, suggest } from './wording.js';

/** NaN stands for a missing value. */
export interface NumberColumn {
  readonly type: 'number';
  readonly values: Float64Array;
  /** Where the numbers are indices, what each stands for. */
  readonly labels?: readonly string[];
}

export interface StringColumn {
  readonly type: 'string';
  readonly values: readonly (string | null)[];
}

export interface TokensColumn {
  readonly type: 'tokens';
  readonly values: readonly (readonly string[])[];
}

export interface VectorColumn {
  readonly type: 'vector';
  readonly matrix: SparseMatrix;
  /** What each element of the vectors stands for, where that is known. */
  readonly names?: readonly string[];
  /** Set where the width is only the greatest index that happens to occur, as in a LIBSVM file. */
  readonly isOpenEnded?: boolean;
}

export type Column = NumberColumn | StringColumn | TokensColumn | VectorColumn;
export type ColumnOf<Type extends Column['type']> = Extract<Column, { type: Type }>;

const CONTENTS: Record<Column['type'], string> = {
  number: 'numbers',
  string: 'text',
  tokens: 'lists of words',
  vector: 'vectors',
};

function takeFromColumn(column: Column, rows: ArrayLike<number>): Column {
  switch (column.type) {
    case 'number':
      return { ...column, values: pick(column.values, rows) };
    case 'string':
      return { ...column, values: pickItems(column.values, rows) };
    case 'tokens':
      return { ...column, values: pickItems(column.values, rows) };
    case 'vector':
      return { ...column, matrix: takeRows(column.matrix, rows) };
  }
}

/**
 * The immutable table that stages pass to each other. Users see Arrow tables; this stands behind them so that
 * sparse vectors stay in the form that models read and so that labelling text never loads Arrow.
 */
export class Frame {
  constructor(
    readonly rowCount: number,
    readonly columns: ReadonlyMap<string, Column>,
    /** Where a row came from, for messages. */
    readonly locate: (row: number) => Place = (row) => ({ file: `row ${row + 1}` }),
  ) {}

  get names(): string[] {
    return [...this.columns.keys()];
  }

  /** The column of that name, which must have one of `types` if any are given. */
  column<Type extends Column['type']>(name: string, ...types: readonly Type[]): ColumnOf<Type> {
    const column = this.columns.get(name);
    if (column === undefined) {
      throw new LinetagError(`there is no column ${quote(name)}`, { remedy: suggest(name, this.names) });
    }
    if (types.length > 0 && !types.includes(column.type as Type)) {
      throw new LinetagError(`column ${quote(name)} holds ${CONTENTS[column.type]}`, {
        remedy: `Name a column of ${types.map((type) => CONTENTS[type]).join(' or ')}.`,
      });
    }
    return column as ColumnOf<Type>;
  }

  with(name: string, column: Column): Frame {
    return this.withAll([[name, column]]);
  }

  withAll(columns: readonly (readonly [name: string, column: Column])[]): Frame {
    return new Frame(this.rowCount, new Map([...this.columns, ...columns]), this.locate);
  }

  /** The given rows, in that order. They keep the types and values that they came with. */
  take(rows: ArrayLike<number>): Frame {
    const columns = new Map<string, Column>();
    for (const [name, whole] of this.columns) {
      const part = takeFromColumn(whole, rows);
      passOnOrigins(whole, part, rows);
      columns.set(name, part);
    }
    // Holding only `locate` lets this frame's columns be collected.
    const { locate } = this;
    return new Frame(rows.length, columns, (row) => locate(rows[row]));
  }
}
