// New data seldom looks just like the training data. This finds its columns and reads them as they were read then.
import { typedAmounts } from '../columns/amounts.js';
import { cellText, isBoolean, MISSING_WORDS } from '../columns/cell-text.js';
import { dateText } from '../columns/dates.js';
import type { TrainedColumn } from '../columns/expected.js';
import { nameFinder } from '../columns/names.js';
import { fileOf } from '../columns/places.js';
import { markFor, readDates, readNumbers, readTexts } from '../columns/read-cells.js';
import { trainedColumn } from '../columns/values.js';
import { missingVector } from '../columns/vectors.js';
import {
  type ColumnFormat,
  LITERAL_TEXT,
  type NumberFormat,
  type TextFormat,
} from '../core/column-format.js';
import { LinetagError } from '../core/errors.js';
import { type Column, Frame, type NumberColumn, type StringColumn } from '../core/frame.js';
import { fromDenseRows } from '../core/sparse-matrix.js';
import { closest, quote, quoteSome } from '../core/wording.js';
import { vectorsOfWidth } from './vector-width.js';

export type FeatureKind = 'numeric' | 'categorical' | 'text' | 'words' | 'vector';

/** A column that a model reads. */
export type FeatureColumn = {
  readonly name: string;
  readonly kind: FeatureKind;
  /** How its cells are read. Models saved without one get that of `formatFor`. */
  readonly format?: ColumnFormat;
  /** The length of its vectors. */
  readonly width?: number;
  /** What is taken from its numbers, so that large ones stay apart as 32-bit floats. */
  readonly offset?: number;
};

export function formatFor({ kind, format }: FeatureColumn): ColumnFormat | undefined {
  if (format !== undefined || kind === 'words' || kind === 'vector') return format;
  return kind === 'numeric' ? { type: 'number' } : LITERAL_TEXT;
}

/** What rules and coefficients call a column, so that their numbers are true of it. */
export function featureNameOf({ name, format, offset }: FeatureColumn): string {
  if (!offset) return name;
  if (format?.type === 'date') return `${name} (days since ${dateText(offset)})`;
  return `${name} ${offset > 0 ? '-' : '+'} ${Math.abs(offset)}`;
}

/** For a stage that takes this column as text. A missing value is spelled as `readTable` knows it. */
export function textInput(name: string): TrainedColumn {
  return { name, format: { type: 'text', missing: MISSING_WORDS } };
}

/** The cells as they were typed, where that is known. */
function cellsOf(frame: Frame, column: NumberColumn | StringColumn): ArrayLike<unknown> {
  const cell = column.origin?.cell;
  return cell ? Array.from({ length: frame.rowCount }, (_, row) => cell(row)) : column.values;
}

/** Whether numbers that were read without the model came out as they would have with it. */
function agrees({ format: own }: NumberColumn, format: NumberFormat): boolean {
  if (own === format || own?.type !== 'number') return true;
  return own.unit === format.unit && (own.decimalMark ?? markFor(format, own)) === markFor(format, own);
}

/** A column as numbers, or as days since 1970. */
export function numbersIn(frame: Frame, name: string, format: ColumnFormat | undefined): Float64Array {
  const column = frame.column(name, 'number', 'string');
  const source = { name, locate: frame.locate };
  if (format?.type === 'date') {
    const isRead = column.type === 'number' && column.format?.type === 'date';
    return (isRead ? column : readDates(cellsOf(frame, column), format, source)).values;
  }
  const wanted: NumberFormat = format?.type === 'number' ? format : { type: 'number' };
  if (column.type === 'number' && agrees(column, wanted)) return column.values;
  const mark = markFor(wanted, column.format?.type === 'number' ? column.format : undefined);
  return readNumbers(cellsOf(frame, column), wanted, source, mark).values;
}

/** A column as text. One that is empty or all digits may have been read as numbers. */
export function textsIn(frame: Frame, name: string): readonly (string | null)[] {
  const column = frame.column(name, 'string', 'number');
  return column.type === 'string' ? column.values : Array.from(column.values, cellText);
}

function asTexts(
  frame: Frame,
  name: string,
  format: TextFormat,
  tidy: (text: string) => string,
): StringColumn {
  const column = frame.column(name, 'string', 'number');
  const { values } =
    column.format === format && column.type === 'string' ? column : readTexts(cellsOf(frame, column), format);
  return { type: 'string', values: values.map((text) => text && tidy(text)) };
}

/** An empty column shows no type, so it comes as numbers or text. */
function isEmpty(column: Column): boolean {
  if (column.type === 'number') return column.values.every(Number.isNaN);
  return column.type === 'string' && column.values.every((value) => value === null);
}

function missingVectors(rowCount: number, width: number): Column {
  const rows = new Array<Float32Array>(rowCount).fill(missingVector(width).values);
  return { type: 'vector', matrix: fromDenseRows(rows, width) };
}

function converted(frame: Frame, name: string, wanted: FeatureColumn): Column {
  const { kind, width = 0, offset } = wanted;
  const format = formatFor(wanted);
  switch (kind) {
    case 'numeric': {
      const values = numbersIn(frame, name, format);
      return { type: 'number', values: offset ? values.map((value) => value - offset) : values };
    }
    case 'categorical':
      return asTexts(frame, name, format as TextFormat, (text) =>
        isBoolean(text) ? text.toLowerCase() : text,
      );
    case 'text':
      return asTexts(frame, name, format as TextFormat, (text) => text.normalize('NFKC'));
    case 'words':
      return isEmpty(frame.column(name))
        ? { type: 'tokens', values: new Array<string[]>(frame.rowCount).fill([]) }
        : frame.column(name, 'tokens');
    case 'vector':
      return isEmpty(frame.column(name))
        ? missingVectors(frame.rowCount, width)
        : vectorsOfWidth(frame, name, width);
  }
}

/**
 * An amount has two forms: `readTable` gives its number, and row objects its text. This gives each column of amounts
 * the form in which stages were fitted on it.
 */
export function asFitted(frame: Frame, fitted: readonly TrainedColumn[]): Frame {
  const formats = new Map(fitted.map(({ name, format }) => [name, format]));
  return frame.mapColumns((column, name) => {
    const format = formats.get(name);
    const isAmounts = format?.type === 'number' && format.unit !== undefined;
    const isOtherForm = isAmounts
      ? column.type === 'string'
      : format?.type === 'text' && typedAmounts(column);
    if (!isOtherForm) return column;
    const cells = Array.from(cellsOf(frame, column as NumberColumn | StringColumn));
    return trainedColumn(cells, format!, { name, locate: frame.locate });
  });
}

function lacksColumns(frame: Frame, lacking: readonly string[], found: readonly unknown[]): LinetagError {
  const spare = frame.names.filter((name) => !found.includes(name));
  const likeliest = lacking.length === 1 ? closest(lacking[0], spare) : undefined;
  const [noun, pronoun] = lacking.length === 1 ? ['column', 'it'] : ['columns', 'them'];
  const problem = `the table lacks the ${noun} ${quoteSome(lacking)}, which the model reads`;
  const remedy = likeliest
    ? `If ${quote(likeliest)} is that column, rename it.`
    : `Add ${pronoun}, with empty cells where values are unknown. The table has ${quoteSome(frame.names)}.`;
  return new LinetagError(problem, { code: 'MISSING_COLUMN', file: fileOf(frame), remedy });
}

/** Just the `wanted` columns, found whatever their order and letter case, and called by `featureNameOf`. */
export function matchColumns(frame: Frame, wanted: readonly FeatureColumn[]): Frame {
  const exact = new Set(wanted.map(({ name }) => name));
  const find = nameFinder(frame.names);
  const found = wanted.map(({ name }) => {
    const match = find(name);
    // Where a model reads both `x` and `X`, one cannot stand in for the other.
    return match === undefined || (match !== name && exact.has(match)) ? undefined : match;
  });
  const lacking = wanted.filter((_, i) => found[i] === undefined).map(({ name }) => name);
  if (lacking.length > 0) throw lacksColumns(frame, lacking, found);
  const columns = wanted.map((each, i) => [featureNameOf(each), converted(frame, found[i]!, each)] as const);
  return new Frame(frame.rowCount, columns, frame.locate);
}
