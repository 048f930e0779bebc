import { grown } from '../core/arrays.js';
import { LinetagError, type Place } from '../core/errors.js';
import { type Column, Frame } from '../core/frame.js';
import { isRecord } from '../core/resolve-options.js';
import { quote } from '../core/wording.js';
import { type ExpectedColumns, type ColumnSource, sourcesOf } from './expected.js';
import { locateByRow } from './places.js';
import { columnFromNumbers, columnFromValues, orNull, valueReader } from './values.js';

/** The values under one key. While they are all numbers, they take eight bytes each. */
class KeyValues {
  private numbers: Float64Array = new Float64Array(16);
  private others?: unknown[];
  private length: number = 0;

  set(row: number, value: unknown): void {
    if (value == null) return;
    if (typeof value !== 'number' || Number.isNaN(value))
      this.others ??= Array.from(this.numbers.subarray(0, this.length), orNull);
    this.padTo(row + 1);
    if (this.others) this.others[row] = value;
    else this.numbers[row] = value as number;
  }

  column(rowCount: number, source: ColumnSource): Column {
    this.padTo(rowCount);
    return this.others
      ? columnFromValues(this.others, source)
      : columnFromNumbers(this.numbers.slice(0, rowCount), source);
  }

  private padTo(length: number): void {
    if (this.others) while (this.others.length < length) this.others.push(null);
    else {
      if (length > this.numbers.length) this.numbers = grown(this.numbers, Math.ceil(1.5 * length));
      while (this.length < length) this.numbers[this.length++] = NaN;
    }
  }
}

/** Takes row objects apart as they come, so that they need not be held. An absent key is a missing value. */
export class RowGatherer {
  rowCount: number = 0;
  private readonly byKey: Map<string, KeyValues> = new Map();

  /** Makes these keys columns even if no row has them. */
  expect(keys: Iterable<string>): this {
    for (const key of keys) if (!this.byKey.has(key)) this.byKey.set(key, new KeyValues());
    return this;
  }

  get keys(): string[] {
    return [...this.byKey.keys()];
  }

  get width(): number {
    return this.byKey.size;
  }

  add(row: Readonly<Record<string, unknown>>): void {
    for (const key of Object.keys(row)) {
      let values = this.byKey.get(key);
      if (values === undefined) this.byKey.set(key, (values = new KeyValues()));
      values.set(this.rowCount, row[key]);
    }
    this.rowCount++;
  }

  toFrame(locate: (row: number) => Place, expected: ExpectedColumns): Frame {
    const columns = sourcesOf(this.keys, expected, locate).map(
      (source) => [source.name, this.byKey.get(source.name)!.column(this.rowCount, source)] as const,
    );
    return new Frame(this.rowCount, columns, locate);
  }
}

/** A frame with a column for every key of any row. */
export function frameFromRows(
  rows: readonly Record<string, unknown>[],
  locate: (row: number) => Place = locateByRow(),
  expected: ExpectedColumns = {},
): Frame {
  const gatherer = new RowGatherer();
  for (const [index, row] of rows.entries()) {
    if (!isRecord(row)) {
      const remedy = 'Give each row as an object with a key for each column.';
      throw new LinetagError(`the row is ${quote(row)}`, { ...locate(index), remedy });
    }
    gatherer.add(row);
  }
  return gatherer.toFrame(locate, expected);
}

/** Each row as an object, missing values as null. */
export function* rowsOf(frame: Frame): Iterable<Record<string, unknown>> {
  const readers = Array.from(frame.columns, ([name, column]) => ({ name, read: valueReader(column) }));
  for (let row = 0; row < frame.rowCount; row++) {
    yield Object.fromEntries(readers.map(({ name, read }) => [name, read(row)]));
  }
}
