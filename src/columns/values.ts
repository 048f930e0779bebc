import { type ColumnFormat, LITERAL_TEXT } from '../core/column-format.js';
import type { Origin } from '../core/column-origins.js';
import { LinetagError, packError } from '../core/errors.js';
import type { Column } from '../core/frame.js';
import { denseRow } from '../core/sparse-matrix.js';
import { quote } from '../core/wording.js';
import {
  areStrays,
  cellText,
  isAbsent,
  isDecimal,
  isIdentifier,
  isMissing,
  isMissingLabel,
  isMissingNumber,
  isNumeric,
  strayWord,
} from './cell-text.js';
import type { ColumnSource } from './expected.js';
import { shortFloat32 } from './numbers.js';
import { type FileSpelling, markFor, readDates, readNumbers, readTexts } from './read-cells.js';
import { isShownSparse, matrixFromValues, sparseRow } from './vectors.js';

export function orNull(value: unknown): unknown {
  return isAbsent(value) ? null : value;
}

function originOf(values: readonly unknown[]): Origin {
  return { value: (row) => values[row] };
}

/** The values as numbers, if they are numbers with at most `"NA"` or `"1.5"` among them. */
function numbersFrom(
  values: readonly unknown[],
  { name, role, locate }: ColumnSource,
): Float64Array | undefined {
  const numbers = new Float64Array(values.length).fill(NaN);
  const isMissing = role === 'label' ? isMissingLabel : isMissingNumber;
  const wordRows: number[] = [];
  let numberCount = 0;
  let hasText = false;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (typeof value === 'string') {
      hasText = true;
      const text = value.trim();
      if (role === 'unused' || isIdentifier(text)) return undefined;
      if (isDecimal(text)) numbers[row] = Number(text);
      else if (!isMissing(text)) wordRows.push(row);
    } else if (!isAbsent(value)) {
      if (!isNumeric(value)) return undefined;
      numbers[row] = Number(value);
      numberCount++;
    }
  }
  if (wordRows.length === 0) return hasText && numberCount === 0 ? undefined : numbers;
  if (role === 'label' || !areStrays(wordRows.length, numberCount)) return undefined;
  throw new LinetagError(...strayWord(name, values[wordRows[0]] as string, locate(wordRows[0])));
}

function isTokens(value: unknown): value is string[] | null | undefined {
  return value == null || (Array.isArray(value) && value.every((item) => typeof item === 'string'));
}

/** A column that cannot be read is kept as text with its error, which matters only to whatever uses it. */
function orFaulty<Read>(read: () => Read, values: readonly unknown[]): Read | Column {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof LinetagError)) throw error;
    return { ...readTexts(values, LITERAL_TEXT), fault: packError(error) };
  }
}

/** A column that training had, read as it was then. */
export function trainedColumn(
  values: readonly unknown[],
  format: ColumnFormat,
  source: ColumnSource,
  file?: FileSpelling,
): Column {
  const read = (): Column => {
    if (format.type === 'number') return readNumbers(values, format, source, markFor(format, file));
    if (format.type === 'date') return { ...readDates(values, format, source), format };
    // Outside a text file, "" is a value and null is not.
    const isLiteral = !file && format.missing.length === 0 && !format.isBoolean;
    return isLiteral ? { type: 'string', values: values.map(cellText) } : readTexts(values, format);
  };
  const column = source.role === 'unknown' ? read() : orFaulty(read, values);
  if (column.format?.type !== 'number') return { ...column, origin: originOf(values) };
  // In a text file, a number is one however it is spelled. An amount, or a string in JSON, stays as it was.
  if (file !== undefined && column.format.unit === undefined) return column;
  const value = (row: number): unknown => (isNumeric(values[row]) ? Number(values[row]) : values[row]);
  return { ...column, origin: { value } };
}

/** Only a NaN that was given as such, and not as null, needs an origin: `isLiteralNaN` asks for it. */
function originOfNaN(values: readonly unknown[], numbers: Float64Array): Origin | undefined {
  if (!values.some(Number.isNaN)) return undefined;
  const isLiteral = Uint8Array.from(values, (value) => Number(Number.isNaN(value)));
  return { value: (row) => (Number.isNaN(numbers[row]) && !isLiteral[row] ? null : numbers[row]) };
}

/** Whether a missing number was given as NaN, and not as null or an empty cell. Spark tells them apart. */
export function isLiteralNaN({ origin: { value, arrow } = {} }: Column, row: number): boolean {
  return Number.isNaN(arrow ? arrow.vector.get(arrow.rows?.[row] ?? row) : value?.(row));
}

/** An object from memory may be one that JSON cannot spell. */
function textAt(value: unknown, row: number, { name, locate }: ColumnSource): string | null {
  try {
    return cellText(value);
  } catch (cause) {
    const details = { ...locate(row), remedy: 'Flatten it, or leave it out.', cause };
    throw new LinetagError(
      `the value in column ${quote(name)} holds itself, or is nested too deeply`,
      details,
    );
  }
}

/** The column that holds these JavaScript values. What is neither numbers, tokens nor vectors becomes text. */
export function columnFromValues(values: readonly unknown[], source: ColumnSource): Column {
  if (source.format) return trainedColumn(values, source.format, source);
  const asText = (): Column => ({
    type: 'string',
    values: values.map((value, row) => textAt(value, row, source)),
  });
  const isPlainText = values.every((value) => value == null || typeof value === 'string');
  if (isPlainText && (source.role === 'text' || values.some((value) => value != null))) return asText();
  const numbers = source.role === 'text' ? undefined : numbersFrom(values, source);
  if (numbers) return { type: 'number', values: numbers, origin: originOfNaN(values, numbers) };
  if (values.every(isTokens)) return { type: 'tokens', values: values.map((tokens) => tokens ?? []) };
  const asVectors = (): Column | undefined => {
    const matrix = matrixFromValues(source.name, values, source.locate);
    return matrix && { type: 'vector', matrix };
  };
  return { ...(orFaulty(asVectors, values) ?? asText()), origin: originOf(values) };
}

/** Like `columnFromValues`, for values that are all numbers or missing. */
export function columnFromNumbers(values: Float64Array, source: ColumnSource): Column {
  const { role, format } = source;
  const staysNumbers = format ? format.type === 'number' : role !== 'text';
  return staysNumbers ? { type: 'number', values } : columnFromValues(Array.from(values), source);
}

/** Reads a column's rows as JavaScript values, missing ones as null. */
export function valueReader(column: Column): (row: number) => unknown {
  const value = column.origin?.value;
  if (value) return (row) => orNull(value(row));
  if (column.type !== 'vector') return (row) => orNull(column.values[row]);
  const { matrix } = column;
  const shown = (value: number): number | null => (Number.isNaN(value) ? null : shortFloat32(value));
  if (!isShownSparse(matrix)) return (row) => Array.from(denseRow(matrix, row), shown);
  return (row) => {
    const vector = sparseRow(matrix, row);
    return { ...vector, values: vector.values.map(shown) };
  };
}

type TypedCells = readonly (string | null)[];

/** The numbers, if each cell is missing or is a number that would be written just as it was typed. */
function exactNumbers(cells: TypedCells): Float64Array | undefined {
  const numbers = new Float64Array(cells.length);
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row] ?? '';
    const isExact = Number.isFinite((numbers[row] = Number(cell))) && String(numbers[row]) === cell;
    if (isExact) continue;
    if (!isMissing(cell)) return undefined;
    numbers[row] = NaN;
  }
  return numbers;
}

/** A column of a text file about which nothing is to be guessed: read as in training, or else left as it was typed. */
export function columnFromCells(cells: TypedCells, source: ColumnSource, file: FileSpelling = {}): Column {
  const cell = (row: number): string | null => cells[row];
  if (source.format) {
    const column = trainedColumn(cells, source.format, source, file);
    return { ...column, origin: { ...column.origin, cell } };
  }
  const values = source.role === 'text' ? undefined : exactNumbers(cells);
  if (!values) return { type: 'string', values: cells, format: LITERAL_TEXT, origin: { cell } };
  const value = (row: number): unknown => (Number.isNaN(values[row]) ? cells[row] : values[row]);
  return { type: 'number', values, origin: { cell, value } };
}
