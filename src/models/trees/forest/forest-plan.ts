// A forest is made in three steps that pass only plain data, so they can run on different threads or machines:
// `planForest` once, `forestGrower` for each tree's number in any order, and `assembleForest`.
import { shared } from '../../../core/arrays.js';
import type { Context } from '../../../core/context.js';
import * as option from '../../../core/option.js';
import { Random } from '../../../core/random.js';
import type { TrainingTask } from '../../model-kind.js';
import { type BinnedMatrix, binExamples } from '../binning/binned-matrix.js';
import { type ColumnIndex, indexColumns } from '../binning/column-index.js';
import { type Ensemble, joinTrees } from '../ensemble/ensemble.js';
import type { Tree } from '../ensemble/tree.js';
import { criterionOf } from '../growing/criteria.js';
import { normalisedWeights } from '../growing/exact-sums.js';
import { growTree } from '../growing/grower.js';
import { sumRoot } from '../growing/histograms.js';
import { nodeJobs } from '../growing/node-jobs.js';
import { SplitSearch } from '../growing/split-search.js';
import { createWorkspace, type GrowthRules } from '../growing/workspace.js';
import { runSync, runAsync, type Pausable } from '../../../core/pausable.js';
import {
  defaultSubsamplingRate,
  IMPURITY,
  isSparse,
  SUBSAMPLING_RATE,
  TREE_OPTIONS,
} from '../tree-options.js';
import { FEATURE_SUBSET_STRATEGY, subsetSize } from './feature-subset.js';
import { growPruned } from './pruning.js';

export const FOREST_OPTIONS = {
  nEstimators: option.integer('The number of trees.', { min: 1 }).or(100),
  ...TREE_OPTIONS,
  impurity: IMPURITY,
  featureSubsetStrategy: FEATURE_SUBSET_STRATEGY.or('auto'),
  subsamplingRate: SUBSAMPLING_RATE,
  bootstrap: option.boolean('Whether the rows for a tree are drawn with replacement.').or(true),
};

/** All that is needed to grow any tree of a forest. */
export type ForestPlan = {
  readonly matrix: BinnedMatrix;
  readonly labels: Int32Array;
  readonly weights: Float64Array;
  readonly classCount: number;
  readonly rules: GrowthRules;
  readonly treeCount: number;
  readonly rowsPerTree: number;
  readonly bootstrap: boolean;
  readonly featuresPerNode: number;
  readonly seed: number;
  /** Whether a leaf holds the weight of each class, and not its share. */
  readonly keepsCounts?: boolean;
};

/** Bins the rows and settles the options. `depths` are the defaults of `maxDepth`. */
export async function planForest(
  { training, classCount, settings, seed, context }: TrainingTask<typeof FOREST_OPTIONS>,
  depths: { readonly dense: number; readonly sparse: number } = { dense: 20, sparse: 50 },
): Promise<ForestPlan> {
  const { nEstimators, minInstancesPerNode, minInfoGain, likeSpark } = settings;
  const weights = shared(normalisedWeights(training.weights));
  const matrix = await runAsync(
    binExamples({ ...training, weights }, classCount, settings, context),
    context,
  );
  const maxDepth = settings.maxDepth ?? (isSparse(matrix) ? depths.sparse : depths.dense);
  const impurity = settings.impurity ?? (isSparse(matrix) ? 'gini' : 'entropy');
  const subsamplingRate = settings.subsamplingRate ?? defaultSubsamplingRate(matrix);
  return {
    matrix,
    labels: shared(training.labels),
    weights,
    classCount,
    rules: {
      criterion: { name: impurity, classCount },
      maxDepth,
      minInstancesPerNode,
      minInfoGain,
      likeSpark,
    },
    treeCount: nEstimators,
    rowsPerTree: Math.max(1, Math.round(subsamplingRate * matrix.rowCount)),
    bootstrap: settings.bootstrap,
    featuresPerNode: subsetSize(settings.featureSubsetStrategy, matrix.columns.length, nEstimators),
    seed,
  };
}

/** Writes how often each row is drawn. */
function drawRows({ rowsPerTree, bootstrap }: ForestPlan, random: Random, draws: Float64Array): void {
  draws.fill(0);
  if (bootstrap) {
    for (let i = 0; i < rowsPerTree; i++) draws[random.below(draws.length)]++;
    return;
  }
  for (let row = 0, wanted = rowsPerTree; wanted > 0; row++) {
    wanted -= draws[row] = Number(random.below(draws.length - row) < wanted);
  }
}

/** Like `forestGrower`, for a caller that has the index already or must pause. It grows one tree at a time. */
export function pausableGrower(plan: ForestPlan, index: ColumnIndex): (number: number) => Pausable<Tree> {
  const { matrix, labels, weights, rules, classCount } = plan;
  const space = createWorkspace({ matrix, index, rules, labels }, [matrix.rowCount]);
  const { amounts } = space;
  const [shard] = space.shards;
  const criterion = criterionOf(rules.criterion);
  const leafValues = (sums: Float64Array): number[] => {
    const mass = plan.keepsCounts ? 1 : criterion.mass(sums);
    return Array.from({ length: classCount }, (_, label) => sums[label] / mass);
  };
  const splitSearch = new SplitSearch(space);
  const perform = nodeJobs(space, splitSearch);
  const job = new Float64Array(8);
  const run = (numbers: readonly number[]): void => {
    job.set(numbers);
    perform(0, 1, job);
  };
  return (number) => {
    const random = new Random(plan.seed, number);
    const sampling = { size: plan.featuresPerNode, seed: random.bits() };
    splitSearch.sampling = sampling.size < matrix.columns.length ? sampling : undefined;
    drawRows(plan, random, amounts);
    let drawn = 0;
    for (let row = 0; row < matrix.rowCount; row++) {
      shard.rows[drawn] = row;
      drawn += Number(amounts[row] > 0);
      amounts[row] *= weights[row];
    }
    sumRoot(space, shard, drawn);
    return (rules.likeSpark ? growPruned : growTree)(space, run, leafValues);
  };
}

/** A function from a tree's number to that tree, which depends on nothing but the plan. */
export function forestGrower(
  plan: ForestPlan,
  index: ColumnIndex = runSync(indexColumns(plan.matrix)),
): (number: number) => Tree {
  const grow = pausableGrower(plan, index);
  return (number) => runSync(grow(number));
}

/** The model that the trees make, given in the order of their numbers. */
export function assembleForest(
  plan: ForestPlan,
  trees: readonly Tree[],
  context: Context,
): Promise<Ensemble> {
  const shape = { columnCount: plan.matrix.columnCount, leafWidth: plan.classCount, normalisesPerTree: true };
  return runAsync(joinTrees(trees, shape), context);
}
