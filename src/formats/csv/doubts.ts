// Warnings for files that are probably read as they were meant, but might not be.
import type { Surroundings } from '../../columns/guess/untyped-column.js';
import type { ColumnSource } from '../../columns/expected.js';
import { isAmbiguousNumber, showsMark, spelledNumber } from '../../columns/numbers.js';
import { markFor } from '../../columns/read-cells.js';
import { type Context, warn } from '../../core/context.js';
import type { Column } from '../../core/frame.js';
import { quote } from '../../core/wording.js';
import type { Layout } from './layout.js';

const TOTAL = /^(?:grand )?(?:totals?|sum):?$/i;

/** A label that reads as missing takes its rows out of training. */
export function warnOfLostLabels(
  name: string,
  column: Column,
  { locate, context }: Pick<Surroundings, 'locate' | 'context'>,
): void {
  if (column.type !== 'string') return;
  const typed = (row: number): string => column.origin?.cell?.(row)?.trim() ?? '';
  const lost = column.values.findIndex((label, row) => label === null && /\w/.test(typed(row)));
  if (lost < 0) return;
  const problem = `${quote(typed(lost))} in column ${quote(name)} is read as a missing label`;
  const remedy = 'If it is a label, put it in quotation marks.';
  warn(context, 'AMBIGUOUS_VALUE', problem, { ...locate(lost), remedy });
}

export function warnOfTotals(first: Column, { locate, context }: Surroundings): void {
  if (first.type !== 'string' || first.values.length < 2) return;
  const last = first.values.length - 1;
  if (!TOTAL.test(first.values[last] ?? '') || first.values.indexOf(first.values[last]) < last) return;
  warn(context, 'AMBIGUOUS_VALUE', 'the last row seems to hold totals, but is read like any other', {
    ...locate(last),
    remedy: 'Remove it unless it is data.',
  });
}

/** `1.234` between semicolons, and `"1,2"` between commas, go against the habits of such files. */
export function warnOfDecimalMark(
  columns: readonly Column[],
  { guess, file }: Layout,
  context: Context,
): void {
  const { delimiter, decimalMark, spelling, sample } = guess;
  const isDoubtful = (text: string): boolean =>
    decimalMark === '.'
      ? delimiter === ';' && spelling.isGuess === true && isAmbiguousNumber(text)
      : delimiter === ',' && showsMark(text, ',');
  for (const { cells, line } of sample) {
    const text = cells.find((cell, i) => columns[i]?.type === 'number' && isDoubtful(cell));
    if (text === undefined) continue;
    const problem = `${quote(text)} is read as the decimal number ${spelledNumber(text, decimalMark)}`;
    const remedy = 'If that is wrong, remove thousands separators, or name the column with --text-column.';
    warn(context, 'AMBIGUOUS_VALUE', problem, { file, line, remedy });
    return;
  }
}

/** In new data, a number such as `5.200` is read as in training even if the rest of the file speaks against that. */
export function warnOfOtherSpelling(
  sources: readonly ColumnSource[],
  { file, guess }: Layout,
  context: Context,
): void {
  for (const [cell, { name, format }] of sources.entries()) {
    if (format?.type !== 'number' || format.unit !== undefined) continue;
    const mark = markFor(format, guess.spelling);
    const unusual = guess.delimiter === ';' ? '.' : ',';
    const isDoubtful = (text: string): boolean =>
      guess.spelling.isGuess
        ? guess.delimiter !== format.delimiter && !format.isGrouped && text.includes(unusual)
        : mark !== guess.decimalMark;
    const record = guess.sample.find(
      ({ cells }) => isAmbiguousNumber(cells[cell] ?? '') && isDoubtful(cells[cell]),
    );
    if (record === undefined) continue;
    const text = record.cells[cell];
    const problem = `${quote(text)} in column ${quote(name)} is read as ${spelledNumber(text, mark)}`;
    const remedy = 'If that is wrong, spell the numbers as the training data did.';
    warn(context, 'AMBIGUOUS_VALUE', problem, { file, line: record.line, remedy });
  }
}
