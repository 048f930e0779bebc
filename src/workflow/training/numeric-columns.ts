// Numbers that are too large for a model's 32-bit floats are read with an offset.
import { guessAmountsOrDates, tableMarkOf, warnOfDoubt } from '../../columns/guess/amounts-and-dates.js';
import { cellFormatOf } from '../../columns/expected.js';
import type { Context } from '../../core/context.js';
import type { Frame } from '../../core/frame.js';
import { type FeatureColumn, numbersIn } from '../../pipeline/matching.js';

/** Above this, a 32-bit float does not hold every whole number. */
const LARGEST_EXACT = 2 ** 24;
/** A 32-bit float cuts a range this much smaller than its values into only a few hundred steps. */
const NARROW_RANGE = 2 ** -15;
/** Fewer days than this are taken for a duration, which needs no date to count from. */
const LONGEST_DURATION = 365;

/** Counts the different values among sorted ones, as 32-bit floats with `offset` taken from them. */
function distinctFloats(sorted: Float64Array, offset: number): number {
  let count = 1;
  for (let i = 1; i < sorted.length; i++)
    if (Math.fround(sorted[i] - offset) !== Math.fround(sorted[i - 1] - offset)) count++;
  return count;
}

/** The whole part of the median, where taking it away keeps more values apart. A date always gets one. */
function offsetFor(values: Float64Array, isInDays: boolean): number | undefined {
  let [least, most] = [Infinity, -Infinity];
  for (let row = 0; row < values.length; row++) {
    if (values[row] < least) least = values[row];
    if (values[row] > most) most = values[row];
  }
  const size = Math.max(-least, most);
  const isDate = isInDays && size > LONGEST_DURATION;
  if (least > most || !(isDate || size > LARGEST_EXACT || most - least < size * NARROW_RANGE))
    return undefined;
  const sorted = values.filter(Number.isFinite).sort();
  const median = Math.floor(sorted[sorted.length >> 1]);
  return (isDate || distinctFloats(sorted, median) > distinctFloats(sorted, 0)) && median
    ? median
    : undefined;
}

/** How a model is to read a column of numbers, amounts or dates. */
export function numericColumn(frame: Frame, name: string, context: Context): FeatureColumn {
  const column = frame.column(name, 'number', 'string');
  const reading = column.type === 'string' ? guessAmountsOrDates(column, tableMarkOf(frame)) : undefined;
  if (reading) warnOfDoubt(frame, name, reading, context);
  const format = reading?.format ?? cellFormatOf(column);
  const offset = offsetFor(numbersIn(frame, name, format), format?.type === 'date');
  return { name, kind: 'numeric', format, ...(offset !== undefined && { offset }) };
}
