import type { DecimalMark, NumberFormat } from '../../core/column-format.js';
import { warn } from '../../core/context.js';
import { LinetagError } from '../../core/errors.js';
import type { NumberColumn } from '../../core/frame.js';
import { labelText } from '../../core/label-text.js';
import { quote } from '../../core/wording.js';
import { amountFormatOf, splitAmount } from '../amounts.js';
import {
  areStrays,
  isIdentifier,
  isMissing,
  isMissingLabel,
  isMissingNumber,
  strayWord,
} from '../cell-text.js';
import {
  hasThousandsSeparators,
  isAmbiguousNumber,
  isNumberText,
  otherMark,
  showsMark,
  spelledNumber,
} from '../numbers.js';
import type { Surroundings, UntypedColumn } from './untyped-column.js';

type Cell = { readonly row: number; readonly text: string };

function hasFractions({ numbers }: UntypedColumn): boolean {
  return numbers.some((value) => !Number.isInteger(value) && !Number.isNaN(value));
}

/** The file's decimal mark, unless the sample left it open and this column shows the other. */
function markOf(
  column: UntypedColumn,
  cells: readonly Cell[],
  { spelling, locate }: Surroundings,
): DecimalMark {
  const { decimalMark, isGuess, delimiter } = spelling;
  if (!isGuess || cells.some(({ text }) => showsMark(text, decimalMark))) return decimalMark;
  const other = otherMark(decimalMark);
  if (cells.some(({ text }) => showsMark(text, other))) return hasFractions(column) ? decimalMark : other;
  const open = cells.find(({ text }) => isAmbiguousNumber(text) && text.includes(other));
  if (open === undefined || (delimiter !== ';' && hasFractions(column))) return decimalMark;
  const readings = [spelledNumber(open.text, decimalMark), spelledNumber(open.text, other)];
  throw new LinetagError(
    `${quote(open.text)} in column ${quote(column.name)} may be ${readings.join(' or ')}`,
    { ...locate(open.row), remedy: 'Save the file with decimal points and without thousands separators.' },
  );
}

/** Refuses a few words among numbers, and warns where a column is text that the user may take for numbers. */
function judgeWords(
  column: UntypedColumn,
  words: readonly Cell[],
  numberCount: number,
  around: Surroundings,
): void {
  if (column.role === 'unused') return;
  const [{ row, text }] = words;
  const place = around.locate(row);
  if (column.role !== 'label' && areStrays(words.length, numberCount)) {
    throw new LinetagError(...strayWord(column.name, text, place));
  }
  const isNearlyNumber = (word: Cell): boolean =>
    splitAmount(word.text) !== undefined || isNumberText(word.text);
  const areAmounts = (): boolean =>
    numberCount <= words.length && amountFormatOf(words.map((word) => word.text)) !== undefined;
  const isDoubtful = numberCount >= words.length || (column.role !== 'label' && words.every(isNearlyNumber));
  if (isDoubtful && !areAmounts()) {
    const remedy = 'If it should hold numbers, write them all plainly and in the same way.';
    const problem = `column ${quote(column.name)} is read as text because of ${quote(text)}`;
    warn(around.context, 'AMBIGUOUS_VALUE', problem, { ...place, remedy });
  }
}

/** Whether quotes say that labels are text. Where all numbers have them, `"1.0"` is still the class 1. */
export function areQuotedText({ quotedNumbers }: UntypedColumn, { quotesNumbers }: Surroundings): boolean {
  return [...quotedNumbers].some((text) => !quotesNumbers || labelText(text) !== String(Number(text)));
}

function numberFormat(
  cells: readonly Cell[],
  mark: DecimalMark,
  column: UntypedColumn,
  { spelling }: Surroundings,
): NumberFormat {
  const isShown =
    !spelling.isGuess || mark !== spelling.decimalMark || cells.some(({ text }) => showsMark(text, mark));
  // Between semicolons, whole numbers are more likely to be joined by decimal commas than by points.
  const isContinental = !isShown && spelling.delimiter === ';' && !hasFractions(column);
  const isGrouped = cells.some(({ text }) => hasThousandsSeparators(text, mark));
  return {
    type: 'number',
    ...spelling,
    decimalMark: isContinental ? ',' : mark,
    isGuess: !isShown,
    isGrouped,
  };
}

/** Spares a long column of categories from being judged cell by cell. */
function holdsOnlyWords({ plainCount, distinct, isVaried }: UntypedColumn): boolean {
  if (plainCount > 0 || isVaried) return false;
  const words = [...distinct.keys()].map((text) => text.trim()).filter((text) => !isMissingNumber(text));
  return words.length > 0 && !words.some((text) => isNumberText(text) || splitAmount(text));
}

/** The column if it holds numbers, once the cells that are not plain numbers have been judged. */
export function guessNumbers(column: UntypedColumn, around: Surroundings): NumberColumn | undefined {
  const { numbers, plainCount, otherRows, otherTexts, role } = column;
  if (
    role === 'text' ||
    (column.quotedMarkers.size > 0 && !around.quotesNumbers) ||
    areQuotedText(column, around)
  )
    return undefined;
  if (holdsOnlyWords(column)) return undefined;
  const others = otherTexts.map((text, i) => ({ row: otherRows[i], text: text.trim() }));
  const cells = others.filter(
    ({ text }) => !(role === 'label' ? isMissingLabel(text) : isMissingNumber(text)),
  );
  if (plainCount + cells.length === 0)
    return others.every(({ text }) => isMissing(text)) ? { type: 'number', values: numbers } : undefined;
  if (cells.some(({ text }) => isIdentifier(text)) && !hasFractions(column)) return undefined;

  const numberLike = cells.filter(({ text }) => isNumberText(text));
  const isMostlyNumbers = 2 * (plainCount + numberLike.length) > plainCount + cells.length;
  const mark = isMostlyNumbers ? markOf(column, numberLike, around) : around.spelling.decimalMark;
  const words = cells.filter(({ row, text }) => Number.isNaN((numbers[row] = spelledNumber(text, mark))));
  if (words.length === 0)
    return { type: 'number', values: numbers, format: numberFormat(cells, mark, column, around) };
  judgeWords(column, words, plainCount + cells.length - words.length, around);
  return undefined;
}
