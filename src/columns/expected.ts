// What is known of columns before they are read.
import { type ColumnFormat, LITERAL_TEXT } from '../core/column-format.js';
import type { Place } from '../core/errors.js';
import type { Column, Frame } from '../core/frame.js';
import { bareName, nameFinder, type ExpectedNames } from './names.js';

/** A column that training had. Lists and vectors have no format. */
export type TrainedColumn = { readonly name: string; readonly format?: ColumnFormat };

/** How a column's values were read, or for those that were not spelled as text, their type. */
export function cellFormatOf(column: Column): ColumnFormat | undefined {
  if (column.type === 'string') {
    const isBoolean = column.values.every((text) => text === null || text === 'true' || text === 'false');
    return column.format ?? (isBoolean ? { ...LITERAL_TEXT, isBoolean } : LITERAL_TEXT);
  }
  return column.type === 'number' ? (column.format ?? { type: 'number' }) : undefined;
}

/** What the caller knows of a table's columns before it is read. */
export interface ExpectedColumns extends ExpectedNames {
  readonly labelColumn?: string;
  readonly weightColumn?: string;
  /** The column of lines or sentences, in which an indent counts and `NA` is text. */
  readonly textColumn?: string;
  /** Columns that are text whatever they look like. */
  readonly textColumns?: readonly string[];
  /** If given, the only columns in which a word among numbers matters. */
  readonly usedColumns?: readonly string[];
  /** If given, nothing is guessed: these columns are read as in training, and the others stay as they were typed. */
  readonly trained?: readonly TrainedColumn[];
  /** With `trained`: whether a file may come as several frames, so that memory stays flat. */
  readonly inBatches?: boolean;
  /** With `inBatches`: whether the first frame must have every column, as for the header of a CSV output. */
  readonly fixesColumns?: boolean;
}

export type Role = 'label' | 'text' | 'unused' | 'unknown';

export function isNamedByCaller(role: Role): boolean {
  return role === 'label' || role === 'text';
}

/** What is known of one column before its values are read. */
export interface ColumnSource {
  readonly name: string;
  readonly role?: Role;
  readonly format?: ColumnFormat;
  readonly locate: (row: number) => Place;
}

/** What is expected of each of `names`. */
export function sourcesOf(
  names: readonly string[],
  { labelColumn, textColumns = [], usedColumns, trained }: ExpectedColumns,
  locate: (row: number) => Place,
): ColumnSource[] {
  const find = nameFinder(names);
  const label = labelColumn === undefined ? undefined : find(labelColumn);
  const texts = new Set(textColumns.map(find));
  const used = usedColumns && new Set(usedColumns.map(bareName));
  const formats = new Map(trained?.map(({ name, format }) => [find(name), format]));
  // Where training had both `x` and `X`, one does not stand in for the other.
  for (const { name, format } of trained ?? []) formats.set(name, format);
  const other = (name: string): Role => (used?.has(bareName(name)) === false ? 'unused' : 'unknown');
  return names.map((name) => {
    const format = formats.get(name);
    const role = texts.has(name) && !format ? 'text' : name === label ? 'label' : other(name);
    return { name, role, format, locate };
  });
}

/** What to expect of more rows, such as a test set, so that they are read just as these were. */
export function expectedFrom(frame: Frame): ExpectedColumns {
  const trained = Array.from(frame.columns, ([name, column]) => ({ name, format: cellFormatOf(column) }));
  return { trained, usedColumns: [] };
}
