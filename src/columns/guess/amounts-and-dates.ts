// Text that stands for numbers. Readers leave it as text, since only training or `readTable` has use for the guess.
import type { DateFormat, DecimalMark, NumberFormat } from '../../core/column-format.js';
import { type Context, warn } from '../../core/context.js';
import type { Frame, StringColumn } from '../../core/frame.js';
import { quote } from '../../core/wording.js';
import { amountFormatOf, splitAmount } from '../amounts.js';
import { isMissing } from '../cell-text.js';
import { dateFormatOf } from '../dates.js';
import { type ExpectedColumns, isNamedByCaller, sourcesOf } from '../expected.js';
import { isAmbiguousNumber, spelledNumber } from '../numbers.js';
import { trainedColumn } from '../values.js';

/** Text without a digit in this many cells is neither amounts nor dates. */
const SAMPLE_SIZE = 1000;

interface Reading {
  readonly format: NumberFormat | DateFormat;
  /** A cell that could be read in another way. */
  readonly doubt?: string;
}

/** How to read a column of text as numbers, if it holds amounts or dates. */
export function guessAmountsOrDates(
  { values }: StringColumn,
  markOfTable?: DecimalMark,
): Reading | undefined {
  const sample = values.filter((text) => text !== null).slice(0, SAMPLE_SIZE);
  if (!sample.some((text) => /\d/.test(text))) return undefined;
  const cells = values.map((text) => text?.trim() ?? '').filter((text) => !isMissing(text));
  const dates = dateFormatOf(cells);
  const format = dates ? undefined : amountFormatOf(cells, markOfTable);
  if (format === undefined) return dates;
  const isOpen = (cell: string): boolean => isAmbiguousNumber(splitAmount(cell)?.number ?? '');
  return { format, doubt: format.isGuess ? cells.find(isOpen) : undefined };
}

/** The decimal mark that the table's plain numbers show. */
export function tableMarkOf(frame: Frame): DecimalMark | undefined {
  for (const { format } of frame.columns.values())
    if (format?.type === 'number' && format.decimalMark && !format.isExact) return format.decimalMark;
  return undefined;
}

export function warnOfDoubt(frame: Frame, name: string, { format, doubt }: Reading, context: Context): void {
  if (doubt === undefined) return;
  const row = frame.column(name, 'string').values.findIndex((text) => text?.trim() === doubt);
  const [reading, remedy] =
    format.type === 'date'
      ? ['with the month first', 'write the dates as 2024-03-11']
      : [
          `as ${spelledNumber(splitAmount(doubt)!.number, format.decimalMark!)}`,
          'write the amounts without thousands separators',
        ];
  warn(context, 'AMBIGUOUS_VALUE', `${quote(doubt)} in column ${quote(name)} is read ${reading}`, {
    ...frame.locate(row),
    remedy: `If that is wrong, ${remedy}.`,
  });
}

/** The frame with its amounts as numbers, for pipelines built by hand. */
export function withAmounts(frame: Frame, expected: ExpectedColumns, context: Context): Frame {
  const { labelColumn = 'label', textColumn = 'text', textColumns = [] } = expected;
  const sources = sourcesOf(
    frame.names,
    { labelColumn, textColumns: [textColumn, ...textColumns] },
    frame.locate,
  );
  const mark = tableMarkOf(frame);
  return frame.mapColumns((column, name, i) => {
    const isOpen = column.type === 'string' && !column.origin?.arrow && !isNamedByCaller(sources[i].role!);
    const reading = isOpen ? guessAmountsOrDates(column, mark) : undefined;
    if (!isOpen || reading?.format.type !== 'number') return column;
    const amounts = trainedColumn(column.values, reading.format, { ...sources[i], role: 'unused' });
    if (amounts.fault) return column;
    warnOfDoubt(frame, name, reading, context);
    return { ...amounts, origin: { cell: column.origin?.cell ?? ((row) => column.values[row]) } };
  });
}
