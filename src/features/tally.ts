import { grown } from '../core/arrays.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import { ABSENT, combine, HashIndex } from './hashing.js';

/** Where a tally writes its entries. It moves to arrays of its own if these fill up. */
export type Room = Pick<SparseMatrix, 'columns' | 'values'>;

/** The features that a tally learned, by column. */
export type Learned = {
  readonly hashes: Int32Array;
  /** Where each was first seen, as `PLACE_WIDTH` numbers: its kind, start, end and row. */
  readonly places: Int32Array;
};

export const PLACE_WIDTH = 4;

/** Counts the hashed features of one row after another. With a vocabulary it ignores all others; without, it learns. */
export class Tally {
  private readonly index: HashIndex;
  private readonly learns: boolean;
  private readonly rowStarts: number[] = [0];
  private columns: Int32Array;
  private counts: Float32Array;
  private size: number = 0;
  /** A feature waits for the end of its row as a key, a kind, a start and an end. */
  private pending: Int32Array = new Int32Array(256 * PLACE_WIDTH);
  private pendingCount: number = 0;
  private misses: Int32Array = new Int32Array(256);
  /** For `ABSENT` and then each column, one past its latest entry. Beyond the row's start means in this row. */
  private entryEnds: Int32Array;
  private places: Int32Array = new Int32Array(0);

  constructor({ columns, values }: Room, vocabulary?: HashIndex) {
    this.index = vocabulary ?? new HashIndex();
    this.learns = vocabulary === undefined;
    this.entryEnds = new Int32Array(this.index.size + 1);
    this.columns = columns;
    this.counts = values;
  }

  /** Counts a feature of this `kind`, made from the row's text between `start` and `end`. */
  add(kind: number, hash: number, start: number, end: number): void {
    const at = PLACE_WIDTH * this.pendingCount++;
    if (at === this.pending.length) this.pending = grown(this.pending, 2 * at);
    const { pending } = this;
    pending[at] = combine(hash, kind);
    pending[at + 1] = kind;
    pending[at + 2] = start;
    pending[at + 3] = end;
  }

  endRow(): void {
    const { size: rowStart } = this;
    const end = rowStart + this.pendingCount;
    if (end > this.columns.length)
      [this.columns, this.counts] = [grown(this.columns, 2 * end), grown(this.counts, 2 * end)];
    this.lookUpPending();

    // Which features repeat or are absent cannot be predicted, so they are merged and dropped without a branch.
    const { columns, counts, entryEnds } = this;
    let size = rowStart;
    for (let entry = rowStart; entry < end; entry++) {
      const column = columns[entry];
      const isKnown = ~(column >> 31);
      const repeats = (rowStart - entryEnds[column + 1]) >> 31;
      const place = size + (repeats & (entryEnds[column + 1] - 1 - size));
      columns[size] = column;
      counts[size] = 0;
      counts[place]++;
      entryEnds[column + 1] = (place + 1) & isKnown;
      size -= isKnown & ~repeats;
    }
    this.rowStarts.push((this.size = size));
    this.pendingCount = 0;
  }

  matrix(): SparseMatrix {
    return {
      rowCount: this.rowStarts.length - 1,
      columnCount: this.index.size,
      rowStarts: new Int32Array(this.rowStarts),
      columns: this.columns.subarray(0, this.size),
      values: this.counts.subarray(0, this.size),
    };
  }

  learned(): Learned {
    const { size, hashes } = this.index;
    return { hashes: hashes.subarray(0, size), places: this.places.subarray(0, PLACE_WIDTH * size) };
  }

  /** Writes each waiting feature's column. They are first guessed all together, so that their cache misses overlap. */
  private lookUpPending(): void {
    if (this.pendingCount > this.misses.length) this.misses = new Int32Array(2 * this.pendingCount);
    const { pending, pendingCount, misses, index, columns, size } = this;
    let missCount = 0;
    for (let i = 0; i < pendingCount; i++) {
      const column = (columns[size + i] = index.guess(pending[PLACE_WIDTH * i]));
      misses[missCount] = i;
      missCount -= column >> 31;
    }
    for (let miss = 0; miss < missCount; miss++) {
      const at = PLACE_WIDTH * misses[miss];
      const column = index.find(pending[at]);
      columns[size + misses[miss]] = this.learns && column === ABSENT ? this.learn(at) : column;
    }
  }

  private learn(at: number): number {
    const column = this.index.add(this.pending[at]);
    if (column + 1 === this.entryEnds.length) {
      this.entryEnds = grown(this.entryEnds, this.index.hashes.length + 1);
      this.places = grown(this.places, PLACE_WIDTH * this.index.hashes.length);
    }
    const place = PLACE_WIDTH * column;
    for (let i = 0; i < 3; i++) this.places[place + i] = this.pending[at + 1 + i];
    this.places[place + 3] = this.rowStarts.length - 1;
    return column;
  }
}
