import type { BinnedMatrix } from '../binning/binned-matrix.js';
import type { ColumnIndex } from '../binning/column-index.js';
import { sharedZeros } from '../runtime/buffers.js';
import type { CriterionSpec } from './criteria.js';

export type GrowthRules = {
  readonly criterion: CriterionSpec;
  readonly maxDepth: number;
  readonly minInstancesPerNode: number;
  readonly minInfoGain: number;
  readonly likeSpark?: boolean;
};

/**
 * One thread's share of the rows, and its part of every sum over them. A node that waits to be split has a slot:
 * its larger child inherits that, and the smaller takes the next and is grown first, so few slots are ever needed.
 */
export type RowShard = {
  /** Ordered so that each node's rows stand together. */
  readonly rows: Int32Array;
  /** Where in `rows` the node in each slot starts and ends. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** For each slot, cells × `width` sums. */
  readonly histograms: readonly Float64Array[];
  readonly rootSums: Float64Array;
  /** The best split among this thread's share of the features; see `split-search.ts`. */
  readonly split: Float64Array;
};

/** The shard's rows of the node in `slot`. */
export function rowsInSlot({ rows, starts, ends }: RowShard, slot: number): Int32Array {
  return rows.subarray(starts[slot], ends[slot]);
}

/** All that growing a tree reads and writes, in memory that threads share. */
export type Workspace = {
  readonly matrix: BinnedMatrix;
  readonly index: ColumnIndex;
  readonly rules: GrowthRules;
  /** The number of sums in a cell: the criterion's, then the number of rows if `countsRows`. */
  readonly width: number;
  readonly countsRows: boolean;
  /** Each row adds its amount to the sum of its label, or without labels, its pair of amounts to the two sums. */
  readonly labels?: Int32Array;
  readonly amounts: Float64Array;
  /** The sums of the node whose split is being sought. */
  readonly nodeSums: Float64Array;
  readonly shards: readonly RowShard[];
};

/** The places in `RowShard.split`. The left child's sums come last. */
export const SPLIT = { gain: 0, feature: 1, bin: 2, missing: 3, leftSums: 4 } as const;

export function createWorkspace(
  given: Pick<Workspace, 'matrix' | 'index' | 'rules' | 'labels'>,
  shardSizes: readonly number[],
): Workspace {
  const { matrix, rules, labels } = given;
  const countsRows = rules.minInstancesPerNode > 1;
  const width = (rules.criterion.name === 'newton' ? 2 : rules.criterion.classCount) + Number(countsRows);
  const slots = 1 + Math.min(rules.maxDepth, Math.ceil(Math.log2(matrix.rowCount)));
  const histogramSize = matrix.cellStarts[matrix.columns.length] * width;
  return {
    ...given,
    width,
    countsRows,
    amounts: sharedZeros(Float64Array, (labels ? 1 : 2) * matrix.rowCount),
    nodeSums: sharedZeros(Float64Array, width),
    shards: shardSizes.map((size) => ({
      rows: sharedZeros(Int32Array, size),
      starts: sharedZeros(Int32Array, slots + 1),
      ends: sharedZeros(Int32Array, slots + 1),
      histograms: Array.from({ length: slots + 1 }, () => sharedZeros(Float64Array, histogramSize)),
      rootSums: sharedZeros(Float64Array, width),
      split: sharedZeros(Float64Array, SPLIT.leftSums + width),
    })),
  };
}
