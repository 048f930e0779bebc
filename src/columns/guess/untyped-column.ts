import type { DecimalMark } from '../../core/column-format.js';
import type { Context } from '../../core/context.js';
import type { Place } from '../../core/errors.js';
import { isMissing } from '../cell-text.js';
import type { Role } from '../expected.js';
import type { FileSpelling } from '../read-cells.js';

const MOST_DISTINCT = 4096;

/** What judging a column needs to know of its file. */
export interface Surroundings {
  readonly spelling: FileSpelling & { readonly decimalMark: DecimalMark };
  /** Whether the file has even its numbers in quotes, which then say nothing. */
  readonly quotesNumbers: boolean;
  /** The file's own spelling of `textColumn`, if it has that column. */
  readonly textColumn?: string;
  readonly locate: (row: number) => Place;
  readonly context: Context;
}

/** The row of a text file that is being read. */
export interface CellRow {
  readonly cellCount: number;
  /** NaN for a cell that is not a plain number. */
  readonly numbers: ArrayLike<number>;
  text(cell: number): string;
  isEmpty(cell: number): boolean;
  isQuoted(cell: number): boolean;
}

/** A column before its type is known: its plain numbers, and the text of its other cells. */
export class UntypedColumn {
  numbers: Float64Array;
  plainCount: number = 0;
  /** How many of the plain numbers stand in quotes. */
  quotedCount: number = 0;
  /** Labels such as `"1.10"`, whose quotes say that they are not the number that they look like. */
  readonly quotedNumbers: Set<string> = new Set();
  readonly otherRows: number[] = [];
  readonly otherTexts: string[] = [];
  /** The first different texts, so that the rows of a category share one string. */
  readonly distinct: Map<string, string> = new Map();
  /** Labels such as `"NA"`, whose quotes say that they are not missing values. */
  readonly quotedMarkers: Set<string> = new Set();

  constructor(
    readonly name: string,
    readonly role: Role,
    readonly cell: number,
    capacity: number,
  ) {
    // Large arrays all start at the same place in a page, so filling them side by side would thrash the cache.
    const skew = Math.min(8 * (cell % 64), capacity);
    this.numbers = new Float64Array(skew + capacity).subarray(skew);
  }

  /** Whether `distinct` is full, so that there may be other texts. */
  get isVaried(): boolean {
    return this.distinct.size >= MOST_DISTINCT;
  }

  get filledCount(): number {
    return this.plainCount + this.otherRows.length;
  }

  add(row: number, cells: CellRow): void {
    const { cell } = this;
    const isPresent = cell < cells.cellCount;
    const value = isPresent ? cells.numbers[cell] : NaN;
    this.numbers[row] = value;
    if (!Number.isNaN(value)) {
      this.plainCount++;
      if (cells.isQuoted(cell)) this.addQuotedNumber(value, cells);
    } else if (isPresent && !cells.isEmpty(cell)) this.addText(row, cells.text(cell), cells.isQuoted(cell));
  }

  private addQuotedNumber(value: number, cells: CellRow): void {
    this.quotedCount++;
    if (this.role !== 'label') return;
    const text = cells.text(this.cell).trim();
    if (text !== String(value)) this.quotedNumbers.add(text);
  }

  private addText(row: number, text: string, isQuoted: boolean): void {
    this.otherRows.push(row);
    const known = this.distinct.get(text);
    if (known === undefined && !this.isVaried) this.distinct.set(text, text);
    this.otherTexts.push(known ?? text);
    if (isQuoted && this.role === 'label' && text !== '' && isMissing(text)) this.quotedMarkers.add(text);
  }

  /** The text of every row, with `''` for an empty cell and for a plain number. */
  texts(): string[] {
    const texts = new Array<string>(this.numbers.length).fill('');
    for (const [i, row] of this.otherRows.entries()) texts[row] = this.otherTexts[i];
    return texts;
  }
}
