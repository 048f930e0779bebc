// Further columns in rows of lines, such as a font or a sender, as features.
import { isBoolean, isMissingNumber } from '../columns/cell-text.js';
import { nameFinder } from '../columns/names.js';
import { spelledNumber } from '../columns/numbers.js';
import { frequencies, groupBy, lowerBound } from '../core/arrays.js';
import { LinetagError } from '../core/errors.js';
import { memoized } from '../core/memoized.js';
import { quote } from '../core/wording.js';
import type { Indicator, LineRows } from './indicators.js';

/** A column of numbers gives a feature for each threshold that a cell reaches, and any other one for each value. */
export type CellEncoding = { readonly name: string } & (
  { readonly thresholds: readonly number[] } | { readonly categories: readonly string[] }
);

/** The ends are cut finely, since rare labels lie there: a title has the largest type. */
const QUANTILES = [0.002, 0.01, 0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97, 0.99, 0.998];
const MOST_CATEGORIES = 1000;

function numberIn(cell: string): number {
  const number = spelledNumber(cell, '.');
  return Number.isNaN(number) ? spelledNumber(cell, ',') : number;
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

/** @param cells Trimmed, as everywhere here. */
export function encodingOf(name: string, cells: readonly string[], isCategorical: boolean): CellEncoding {
  const counts = [...frequencies(cells.map(categoryOf))];
  const filled = counts.filter(([cell]) => !isMissingNumber(cell));
  if (!isCategorical && filled.length > 0 && filled.every(([cell]) => !Number.isNaN(numberIn(cell))))
    return { name, thresholds: thresholdsOf(Float64Array.from(cells, numberIn).filter(Number.isFinite)) };
  const commonest = counts.filter(([, count]) => count > 1).sort(([, a], [, b]) => b - a);
  return { name, categories: commonest.slice(0, MOST_CATEGORIES).map(([cell]) => cell) };
}

/** Models hold the names of these features, so they never change. */
export function cellIndicators(
  encoding: CellEncoding,
  cells: readonly string[],
  locate: LineRows['locate'],
): Indicator[] {
  const column = `the column "${encoding.name}"`;
  if ('categories' in encoding) {
    const find = nameFinder(encoding.categories);
    const known = cells.map(memoized((cell: string) => find(categoryOf(cell))));
    const rowsOf = groupBy(cells.keys(), (row) => known[row]);
    return encoding.categories.map((category) => ({
      name: category === '' ? `${column} is empty` : `${column} is "${category}"`,
      rows: rowsOf.get(category) ?? [],
    }));
  }
  const numbers = cells.map(memoized(numberIn));
  const rows = [...cells.keys()];
  const missing = rows.filter((row) => Number.isNaN(numbers[row]));
  const stray = missing.find((row) => !isMissingNumber(cells[row]));
  if (stray !== undefined) {
    throw new LinetagError(`${column} has ${quote(cells[stray])}, and the model expects a number there`, {
      ...locate(stray),
      remedy: 'Correct the cell, or leave it empty.',
    });
  }
  return [
    { name: `${column} is empty`, rows: missing },
    ...encoding.thresholds.map((threshold) => ({
      name: `${column} is over ${threshold}`,
      rows: rows.filter((row) => numbers[row] > threshold),
    })),
  ];
}
