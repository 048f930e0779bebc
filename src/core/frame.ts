import { pick, pickItems } from './arrays.js';
import type { ColumnFormat } from './column-format.js';
import { type Origin, originOfRows } from './column-origins.js';
import { LinetagError, type PackedError, type Place, unpackError } from './errors.js';
import type { Copies } from './examples.js';
import { type SparseMatrix, takeRows } from './sparse-matrix.js';
import { quote, suggest } from './wording.js';

/** What reading a column found out about it. */
interface Findings {
  /** How its cells were read. */
  readonly format?: ColumnFormat;
  /** Why it is text, where it should have been something else. Thrown when it is used as that. */
  readonly fault?: Pick<PackedError, keyof PackedError>;
  /** Set for a column without a name that holds only a few cells, such as notes in a margin. */
  readonly isSpare?: boolean;
  /** What its values were made from. A column with other values must not keep this. */
  readonly origin?: Origin;
}

/** NaN stands for a missing value. */
export interface NumberColumn extends Findings {
  readonly type: 'number';
  readonly values: Float64Array;
  /** Where the numbers are indices, what each stands for. */
  readonly labels?: readonly string[];
}

export interface StringColumn extends Findings {
  readonly type: 'string';
  readonly values: readonly (string | null)[];
}

export interface TokensColumn extends Findings {
  readonly type: 'tokens';
  readonly values: readonly (readonly string[])[];
}

/** A feature that a hint makes: of the lines that it matches, or of those that its heading reaches. */
export type HintedColumn = {
  readonly name: string;
  readonly label?: string;
  /** Set where a person has fixed it. */
  readonly trust?: number;
  readonly isReach: boolean;
  readonly column: number;
  /** Whether the model that training goes on from has this very hint. */
  readonly isInherited: boolean;
};

export interface VectorColumn extends Findings {
  readonly type: 'vector';
  readonly matrix: SparseMatrix;
  /** What each element of the vectors stands for, where that is known. */
  readonly names?: readonly string[];
  /** Set where the width is only the greatest index that happens to occur, as in a LIBSVM file. */
  readonly isOpenEnded?: boolean;
  /** Set where no value can be missing or infinite, so that none need be checked. */
  readonly isFinite?: boolean;
  /** For a model to train on as well. They belong to these very rows, so no selection of them has any. */
  readonly copies?: Copies;
  /** For a model to trust. */
  readonly hinted?: readonly HintedColumn[];
}

export type Column = NumberColumn | StringColumn | TokensColumn | VectorColumn;
export type ColumnOf<Type extends Column['type']> = Extract<Column, { type: Type }>;

export type NamedColumn = readonly [name: string, column: Column];

const CONTENTS: Record<Column['type'], string> = {
  number: 'numbers',
  string: 'text',
  tokens: 'lists of words',
  vector: 'vectors',
};

function takeFromColumn(column: Column, rows: ArrayLike<number>): Column {
  const origin = column.origin && originOfRows(column.origin, rows);
  if (column.type === 'vector')
    return { ...column, origin, matrix: takeRows(column.matrix, rows), copies: undefined };
  const values =
    column.type === 'number' ? pick(column.values, rows) : pickItems<unknown>(column.values, rows);
  return { ...column, origin, values } as Column;
}

/**
 * The immutable table that stages pass to each other. Users see Arrow tables; this stands behind them so that
 * sparse vectors stay in the form that models read and so that labelling text never loads Arrow.
 */
export class Frame {
  readonly columns: ReadonlyMap<string, Column>;

  constructor(
    readonly rowCount: number,
    columns: Iterable<NamedColumn>,
    /** Where a row came from, for messages. */
    readonly locate: (row: number) => Place = (row) => ({ file: `row ${row + 1}` }),
  ) {
    this.columns = columns instanceof Map ? columns : new Map(columns);
  }

  get names(): string[] {
    return [...this.columns.keys()];
  }

  /** The column of that name, which must have one of `types` if any are given. */
  column<Type extends Column['type']>(name: string, ...types: readonly Type[]): ColumnOf<Type> {
    const column = this.columns.get(name);
    if (column === undefined) {
      throw new LinetagError(`there is no column ${quote(name)}`, {
        code: 'MISSING_COLUMN',
        remedy: suggest(name, this.names),
      });
    }
    if (types.length > 0 && !types.includes(column.type as Type)) {
      if (column.fault) throw unpackError(column.fault);
      throw new LinetagError(`column ${quote(name)} holds ${CONTENTS[column.type]}`, {
        remedy: `Name a column of ${types.map((type) => CONTENTS[type]).join(' or ')}.`,
      });
    }
    return column as ColumnOf<Type>;
  }

  with(name: string, column: Column): Frame {
    return this.withAll([[name, column]]);
  }

  withAll(columns: readonly NamedColumn[]): Frame {
    const all = new Map<string, Column>();
    this.columns.forEach((column, name) => all.set(name, column));
    for (const [name, column] of columns) all.set(name, column);
    return new Frame(this.rowCount, all, this.locate);
  }

  /** The same rows, with what `change` makes of each column. */
  mapColumns(change: (column: Column, name: string, index: number) => Column): Frame {
    return this.withAll(this.names.map((name, i) => [name, change(this.column(name), name, i)]));
  }

  /** The given rows, in that order. They keep the types and values that they came with. */
  take(rows: ArrayLike<number>): Frame {
    // Holding only `locate` lets this frame's columns be collected.
    const { locate } = this;
    const { columns } = this.mapColumns((column) => takeFromColumn(column, rows));
    return new Frame(rows.length, columns, (row) => locate(rows[row]));
  }
}
