// Further columns in rows of lines, such as a font or a sender, as features.
import { isBoolean, isMissingNumber } from '../columns/cell-text.js';
import { nameFinder } from '../columns/names.js';
import {
  hasThousandsSeparators,
  isAmbiguousNumber,
  isNumberText,
  numberUnder,
  shownMark,
} from '../columns/numbers.js';
import type { DecimalMark, NumberFormat } from '../core/column-format.js';
import { frequencies, groupBy, lowerBound } from '../core/arrays.js';
import { LinetagError } from '../core/errors.js';
import { memoized } from '../core/memoized.js';
import { quote } from '../core/wording.js';
import type { Indicator, LineRows } from './indicators.js';

/** How training's cells spelled their numbers, as far as they showed it. */
type Spelling = Pick<NumberFormat, 'decimalMark' | 'isGrouped'>;

/** A column of numbers gives a feature for each threshold that a cell reaches, and any other one for each value. */
export type CellEncoding = { readonly name: string } & (
  ({ readonly thresholds: readonly number[] } & Spelling) | { readonly categories: readonly string[] }
);

/** The trimmed cells of one column. */
export type Cells = Pick<LineRows, 'firstRows' | 'locate'> & {
  readonly name: string;
  readonly cells: readonly string[];
};

/** The ends are cut finely, since rare labels lie there: a title has the largest type. */
const QUANTILES = [0.002, 0.01, 0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97, 0.99, 0.998];
const MOST_CATEGORIES = 1000;

function spellingOf(cells: readonly string[]): Spelling {
  const decimalMark = shownMark(cells);
  return decimalMark
    ? { decimalMark, isGrouped: cells.some((cell) => hasThousandsSeparators(cell, decimalMark)) }
    : {};
}

/** Without thousands separators in training, a point is a decimal point, as in every number that JSON gives. */
function markFor(cell: string, { decimalMark, isGrouped }: Spelling): DecimalMark | undefined {
  if (decimalMark && (isGrouped || cell.includes(decimalMark))) return decimalMark;
  return cell.includes('.') ? '.' : undefined;
}

/** NaN for an empty cell. One such as `1,234` is read as the rest of its document shows, or else as training did. */
function numbersIn({ name, cells, firstRows, locate }: Cells, trained: Spelling): number[] {
  const starts = [...firstRows];
  return starts.flatMap((start, document) => {
    const own = cells.slice(start, starts[document + 1]);
    const shown = shownMark([...new Set(own)]);
    const read = memoized((cell: string): number => {
      const mark = isAmbiguousNumber(cell) ? (shown ?? markFor(cell, trained)) : '.';
      return mark ? numberUnder(cell, mark) : NaN;
    });
    return own.map((cell, at) => {
      if (!Number.isNaN(read(cell)) || isMissingNumber(cell)) return read(cell);
      const [problem, remedy] = isAmbiguousNumber(cell)
        ? [
            `which may be ${numberUnder(cell, '.')} or ${numberUnder(cell, ',')}`,
            'Write it with a decimal point and without thousands separators.',
          ]
        : ['and the model expects a number there', 'Correct the cell, or leave it empty.'];
      throw new LinetagError(`the column "${name}" has ${quote(cell)}, ${problem}`, {
        ...locate(start + at),
        remedy,
      });
    });
  });
}

/** Spreadsheets write true and false in capitals. */
function categoryOf(cell: string): string {
  return isBoolean(cell) ? cell.toLowerCase() : cell.normalize('NFKC');
}

/** Halfway between neighbouring values: all of them if they are few, and otherwise those at the quantiles. */
function thresholdsOf(numbers: Float64Array): number[] {
  const distinct = Float64Array.from(new Set(numbers.sort()));
  const places =
    distinct.length <= QUANTILES.length + 1
      ? distinct.keys()
      : QUANTILES.map((share) => lowerBound(distinct, numbers[Math.floor(share * numbers.length)]) + 1);
  return [...new Set(places)]
    .filter((place) => place > 0 && place < distinct.length)
    .map((place) => Number(((distinct[place - 1] + distinct[place]) / 2).toPrecision(12)));
}

export function encodingOf(column: Cells, isCategorical: boolean): CellEncoding {
  const { name, cells } = column;
  const counts = [...frequencies(cells.map(categoryOf))];
  const filled = counts.map(([cell]) => cell).filter((cell) => !isMissingNumber(cell));
  if (!isCategorical && filled.length > 0 && filled.every(isNumberText)) {
    const spelling = spellingOf(filled);
    const numbers = Float64Array.from(numbersIn(column, spelling)).filter(Number.isFinite);
    return { name, thresholds: thresholdsOf(numbers), ...spelling };
  }
  const commonest = counts.filter(([, count]) => count > 1).sort(([, a], [, b]) => b - a);
  return { name, categories: commonest.slice(0, MOST_CATEGORIES).map(([cell]) => cell) };
}

/** Models hold the names of these features, so they never change. */
export function cellIndicators(encoding: CellEncoding, given: Cells): Indicator[] {
  const [column, { cells }] = [`the column "${encoding.name}"`, given];
  if ('categories' in encoding) {
    const find = nameFinder(encoding.categories);
    const known = cells.map(memoized((cell: string) => find(categoryOf(cell))));
    const rowsOf = groupBy(cells.keys(), (row) => known[row]);
    return encoding.categories.map((category) => ({
      name: category === '' ? `${column} is empty` : `${column} is "${category}"`,
      rows: rowsOf.get(category) ?? [],
    }));
  }
  const [numbers, rows] = [numbersIn(given, encoding), [...cells.keys()]];
  return [
    { name: `${column} is empty`, rows: rows.filter((row) => Number.isNaN(numbers[row])) },
    ...encoding.thresholds.map((threshold) => ({
      name: `${column} is over ${threshold}`,
      rows: rows.filter((row) => numbers[row] > threshold),
    })),
  ];
}
