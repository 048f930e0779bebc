import * as option from '../../core/option.js';
import type { BinnedMatrix } from './binning/binned-matrix.js';

/** The options of every model made of trees. */
export const TREE_OPTIONS = {
  maxDepth: option
    .integer('The most splits between the root of a tree and a leaf.', { min: 0, max: 1000 })
    .orChosen('deeper for sparse data, and in a forest'),
  maxBins: option
    .integer("The most bins that a column's values are sorted into for splitting.", { min: 2, max: 65_535 })
    .or(255),
  maxColumns: option
    .integer('The most columns that trees choose from. Past it, rare columns that say least are left out.', {
      min: 1,
    })
    .or(2048),
  minInstancesPerNode: option.integer('The fewest training rows in a leaf.', { min: 1 }).or(1),
  minInfoGain: option.number('The least fall in impurity that is worth a split.', { min: 0 }).or(0),
  likeSpark: option.boolean(
    "Whether to place thresholds as Spark does, and to join a tree's or forest's sister leaves that predict the same.",
  ),
};

export const IMPURITY = option
  .choice('What a split makes smaller.', ['gini', 'entropy'])
  .orChosen('gini for sparse data, else entropy');

export const SUBSAMPLING_RATE = option
  .number('The share of the training rows that is drawn for each tree.', {
    above: 0,
    max: 1,
  })
  .orChosen('1, or 0.5 for large data');

/** In a large matrix, half of the rows make about as good a tree in half the time. */
export function defaultSubsamplingRate({ rowCount, cells }: BinnedMatrix): number {
  return rowCount >= 50_000 && cells.length >= 5_000_000 ? 0.5 : 1;
}

/** Whether a typical split parts only a few rows from the rest, so that trees must be deeper to say as much. */
export function isSparse({ cells, rowCount, columns }: BinnedMatrix): boolean {
  return cells.length / (rowCount * columns.length) < 0.1;
}
