import { pick } from '../core/arrays.js';
import { isBlank } from '../core/document.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import { ABSENT, HashIndex } from './hashing.js';
import type { Shard, ShardedCorpus } from './shards.js';
import { PLACE_WIDTH } from './tally.js';

/** Where a feature was first seen: enough to name it afterwards, with no string made for each occurrence. */
export interface Sighting {
  readonly kind: number;
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** Copies the entries whose columns are kept to `into`, from row `firstRow` on. The arrays may be the same. */
function copyKept(from: SparseMatrix, renumbered: Int32Array, into: SparseMatrix, firstRow: number): void {
  const { rowCount, rowStarts, columns, values } = from;
  const { columns: keptColumns, values: keptValues } = into;
  let size = into.rowStarts[firstRow];
  for (let row = 0, entry = 0; row < rowCount; row++) {
    for (const end = rowStarts[row + 1]; entry < end; entry++) {
      const column = (keptColumns[size] = renumbered[columns[entry]]);
      keptValues[size] = values[entry];
      size += 1 + (column >> 31);
    }
    into.rowStarts[firstRow + row + 1] = size;
  }
}

/** The hashes that may be counted `fewest` times in all. Each must reach its share of that in some shard. */
function candidatesOf(shards: readonly Shard[], fewest: number): HashIndex {
  const candidates = new HashIndex();
  for (const { hashes, counts } of shards) {
    for (let column = 0; column < hashes.length; column++) {
      if (counts[column] * shards.length >= fewest) candidates.findOrAdd(hashes[column]);
    }
  }
  return candidates;
}

/** The features of a corpus that are counted at least `fewest` times. How it was sharded makes no difference. */
export class Census {
  private readonly candidates: HashIndex;
  private readonly counts: Float64Array;
  private readonly places: Int32Array;
  private readonly inOrderOfSight: readonly number[];
  /** For each shard, the feature in each of its columns. */
  private readonly features: readonly Int32Array[];

  constructor(
    private readonly corpus: ShardedCorpus,
    fewest: number,
  ) {
    this.candidates = candidatesOf(corpus.shards, fewest);
    this.counts = new Float64Array(this.candidates.size);
    this.places = new Int32Array(PLACE_WIDTH * this.candidates.size);
    const sighted: number[] = [];
    let firstRow = 0;
    this.features = corpus.shards.map((shard) => {
      const features = this.merge(shard, firstRow, sighted);
      firstRow += shard.matrix.rowCount;
      return features;
    });
    this.inOrderOfSight = sighted.filter((feature) => this.counts[feature] >= fewest);
  }

  /** At most `most` features, of one kind if that is given, by falling count and then in order of first sight. */
  commonest(most: number, kind?: number): number[] {
    const { counts } = this;
    return this.inOrderOfSight
      .filter((feature) => kind === undefined || this.kindOf(feature) === kind)
      .sort((a, b) => counts[b] - counts[a])
      .slice(0, most);
  }

  kindOf(feature: number): number {
    return this.places[PLACE_WIDTH * feature];
  }

  hashesOf(features: readonly number[]): Int32Array {
    return pick(this.candidates.hashes, features);
  }

  sightingsOf(features: readonly number[]): Sighting[] {
    const lines = this.corpus.texts.flatMap((text) => text.filter((line) => !isBlank(line)));
    return features.map((feature) => {
      const [kind, start, end, row] = this.places.subarray(PLACE_WIDTH * feature);
      return { kind, start, end, text: lines[row] };
    });
  }

  /** The counts of these features, in this order. The matrix takes over the shards' memory, so ask only once. */
  matrixOf(kept: readonly number[]): SparseMatrix {
    const { shards, rowCount, room } = this.corpus;
    const columnOf = new Int32Array(this.candidates.size).fill(ABSENT);
    kept.forEach((feature, column) => (columnOf[feature] = column));
    const matrix = { ...room, rowCount, columnCount: kept.length, rowStarts: new Int32Array(rowCount + 1) };
    let firstRow = 0;
    shards.forEach((shard, place) => {
      const renumbered = this.features[place].map((feature) =>
        feature === ABSENT ? ABSENT : columnOf[feature],
      );
      copyKept(shard.matrix, renumbered, matrix, firstRow);
      firstRow += shard.matrix.rowCount;
    });
    const size = matrix.rowStarts[rowCount];
    return { ...matrix, columns: room.columns.subarray(0, size), values: room.values.subarray(0, size) };
  }

  /** Adds up a shard's counts, notes the features that it is the first to have, and gives each column's feature. */
  private merge({ hashes, counts, places }: Shard, firstRow: number, sighted: number[]): Int32Array {
    const features = new Int32Array(hashes.length);
    for (let column = 0; column < features.length; column++) {
      const feature = (features[column] = this.candidates.find(hashes[column]));
      if (feature === ABSENT) continue;
      if (this.counts[feature] === 0) {
        sighted.push(feature);
        for (let i = 0; i < PLACE_WIDTH; i++)
          this.places[PLACE_WIDTH * feature + i] = places[PLACE_WIDTH * column + i];
        this.places[PLACE_WIDTH * feature + 3] += firstRow;
      }
      this.counts[feature] += counts[column];
    }
    return features;
  }
}
