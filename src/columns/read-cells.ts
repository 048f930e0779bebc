// Reads cells by a format that is known. Nothing here looks at a cell's neighbours.
import type { DateFormat, DecimalMark, NumberFormat, TextFormat } from '../core/column-format.js';
import { LinetagError } from '../core/errors.js';
import type { NumberColumn, StringColumn } from '../core/frame.js';
import { quote } from '../core/wording.js';
import { splitAmount } from './amounts.js';
import { cellText, isBoolean, isDecimal, isMissingNumber } from './cell-text.js';
import { daysSince1970, standsForNoDate } from './dates.js';
import type { ColumnSource } from './expected.js';
import { numberUnder } from './numbers.js';

/** A column's name and the places of its rows. */
type Cells = Pick<ColumnSource, 'name' | 'locate'>;

/** How a delimited file spells its numbers, as far as it shows. */
export type FileSpelling = Pick<NumberFormat, 'decimalMark' | 'isGuess' | 'isExact' | 'delimiter'>;

/** The mark of training, unless the file has another delimiter, and so was saved in another way. */
export function markFor(trained: NumberFormat, file: FileSpelling = {}): DecimalMark {
  if (file.isExact && trained.unit === undefined) return '.';
  const { decimalMark = file.decimalMark ?? '.' } = trained;
  if (file.decimalMark === undefined || trained.unit !== undefined) return decimalMark;
  if (file.delimiter === undefined || file.delimiter === trained.delimiter) return decimalMark;
  const hasHabit = file.delimiter === ',' || file.delimiter === ';';
  return file.isGuess && (trained.isGrouped || !hasHabit) ? decimalMark : file.decimalMark;
}

function numberIn(text: string, mark: DecimalMark, unit: string | undefined): number {
  if (mark === '.' && isDecimal(text)) return Number(text);
  const amount = unit === undefined ? undefined : splitAmount(text);
  return numberUnder(amount && amount.unit === unit ? amount.number : text, mark);
}

function unreadable({ name, locate }: Cells, row: number, wanted: string, text: string): LinetagError {
  return new LinetagError(`column ${quote(name)} is read as ${wanted}, but here it has ${quote(text)}`, {
    ...locate(row),
    remedy:
      'Correct it, or leave the cell empty if the value is missing. To take the column as categories, train with --categorical-columns.',
  });
}

export function readNumbers(
  cells: ArrayLike<unknown>,
  format: NumberFormat,
  source: Cells,
  mark: DecimalMark = markFor(format),
): NumberColumn {
  const { unit } = format;
  const values = new Float64Array(cells.length);
  for (let row = 0; row < values.length; row++) {
    const cell = cells[row];
    if (typeof cell === 'number' || typeof cell === 'bigint') {
      values[row] = Number(cell);
      continue;
    }
    const text = cellText(cell)?.trim() ?? '';
    values[row] = numberIn(text, mark, unit);
    if (Number.isNaN(values[row]) && !isMissingNumber(text))
      throw unreadable(source, row, unit === undefined ? 'numbers' : `amounts in ${unit}`, text);
  }
  return { type: 'number', values, format };
}

/** Days since 1970. */
export function readDates(
  cells: ArrayLike<unknown>,
  { isDayFirst }: DateFormat,
  source: Cells,
): NumberColumn {
  const values = new Float64Array(cells.length);
  const order = isDayFirst ? 'dates with the day first' : 'dates with the month first';
  for (let row = 0; row < values.length; row++) {
    const text = cellText(cells[row])?.trim() ?? '';
    values[row] = daysSince1970(text, isDayFirst);
    if (Number.isNaN(values[row]) && !standsForNoDate(text))
      throw unreadable(source, row, isDayFirst === undefined ? 'dates such as 2024-03-11' : order, text);
  }
  return { type: 'number', values };
}

export function readTexts(cells: ArrayLike<unknown>, format: TextFormat): StringColumn {
  const { missing, keepsSpace } = format;
  const values = Array.from(cells, (cell) => {
    const text = cellText(cell);
    const trimmed = text?.trim();
    if (!trimmed || missing.includes(trimmed)) return null;
    return format.isBoolean && isBoolean(trimmed) ? trimmed.toLowerCase() : keepsSpace ? text : trimmed;
  });
  return { type: 'string', values, format };
}
