import { pick, shared, sum } from '../../../core/arrays.js';
import type { Examples } from '../../../core/examples.js';
import * as option from '../../../core/option.js';
import { countLabels } from '../../../labels/label-index.js';
import { classTotals } from '../../../labels/weights.js';
import type { TrainingTask } from '../../model-kind.js';
import { binExamples } from '../binning/binned-matrix.js';
import { indexColumns } from '../binning/column-index.js';
import { Newton } from '../growing/criteria.js';
import { normalisedWeights } from '../growing/exact-sums.js';
import { createWorkspace, type GrowthRules } from '../growing/workspace.js';
import { sharedZeros } from '../runtime/buffers.js';
import type { Pausable } from '../../../core/pausable.js';
import { defaultSubsamplingRate, isSparse, SUBSAMPLING_RATE, TREE_OPTIONS } from '../tree-options.js';
import type { Boosting } from './boosting-jobs.js';
import { weightOfOneRow } from './penalty-unit.js';
import { orderByLength, reorderRows, rowsOfShard } from './row-order.js';

export const BOOSTING_OPTIONS = {
  maxIter: option.integer('The most rounds of boosting.', { min: 1 }).or(150),
  stepSize: option
    .number("The share of each tree's correction that is applied.", { above: 0, max: 1 })
    .orChosen('0.1, or 0.25 for sparse data'),
  boosting: option
    .choice("How leaves are set: by a Newton step, or as in Spark, to the loss's mean slope.", [
      'newton',
      'gradient',
    ])
    .or('newton'),
  ...TREE_OPTIONS,
  leafPenalty: option.number("The L2 penalty on a leaf's value, as a number of rows.", { min: 0 }).or(5),
  subsamplingRate: SUBSAMPLING_RATE,
  earlyStopping: option.boolean(
    'Whether to keep only the rounds up to the least validation loss. On unless validation is too small to tell.',
  ),
  patience: option
    .integer('The rounds without a lower validation loss after which to stop.', { min: 1 })
    .or(20),
};

export type BoostingTask = TrainingTask<typeof BOOSTING_OPTIONS>;

export interface BoostingStep {
  /** What multiplies each leaf's value. */
  readonly size: number;
  /** If given, it stands for the hessian of every row, which makes the trees least-squares fits to the gradient. */
  readonly fixedHessian?: number;
}

/** A boosting run before its first round. */
export interface BoostingPlan {
  readonly boosting: Boosting;
  /** Each class's probability before the first round. */
  readonly priors: Float64Array;
  readonly newton: Newton;
  /** How to grow the trees of a round, counted from 0. */
  readonly stepAt: (round: number) => BoostingStep;
  /** The rows that decide when to stop. */
  readonly validation?: Examples;
}

/** The share that a class starts from if training has no row of it. */
export const ABSENT_SHARE = 1e-30;

/** With fewer entries than this each, threads spend more time waiting for each other than they save. */
const ENTRIES_PER_THREAD = 200_000;

/** With fewer validation rows than this outside the commonest class, a few of them would stop training too soon. */
const FEWEST_TO_STOP_ON = 100;

function rowsToStopOn({ validation, classCount, settings }: BoostingTask): Examples | undefined {
  if (validation === undefined) return undefined;
  const counts = countLabels(validation.labels, classCount);
  const isEnough = validation.labels.length - Math.max(...counts) >= FEWEST_TO_STOP_ON;
  return (settings.earlyStopping ?? isEnough) ? validation : undefined;
}

/**
 * Spark's `GradientBoostedTrees.boost`. Its margin F is half the log-odds and starts at 0. The first tree has weight 1
 * and fits the labels as ±1, which is 2(y − p). The others have weight `stepSize` and fit the loss's slope, 4(y − p).
 */
function sparkStep(round: number, stepSize: number, classCount: number): BoostingStep {
  // Of two classes only one is boosted, so it moves for both.
  const scale = classCount === 2 ? 2 : 1;
  return round === 0 ? { size: scale, fixedHessian: 1 / 2 } : { size: scale * stepSize, fixedHessian: 1 / 4 };
}

function priorsOf(examples: Examples, classCount: number, areEven: boolean): Float64Array {
  const classWeights = classTotals(examples, classCount).map((weight) =>
    areEven ? Math.sign(weight) : weight,
  );
  const total = sum(classWeights);
  return classWeights.map((weight) => weight / total || ABSENT_SHARE);
}

/** Bins the rows, settles the options and sets every row's odds to the priors. */
export function* planBoosting(task: BoostingTask): Pausable<BoostingPlan> {
  const { classCount, settings, context } = task;
  const { minInstancesPerNode, minInfoGain, likeSpark } = settings;
  const weights = normalisedWeights(task.training.weights);
  const training = { ...task.training, weights };
  const validation = rowsToStopOn(task);
  const binned = yield* binExamples(training, classCount, settings, context, validation?.features);
  const order = orderByLength(binned, weights.length);
  const matrix = yield* reorderRows(binned, order);
  const rowIds = shared(order.subarray(0, weights.length));
  const { rowCount } = matrix;

  const maxDepth = settings.maxDepth ?? (isSparse(matrix) ? 6 : 5);
  const stepSize = settings.stepSize ?? (isSparse(matrix) ? 0.25 : 0.1);
  const subsamplingRate = settings.subsamplingRate ?? defaultSubsamplingRate(matrix);
  const penalty = settings.leafPenalty * (yield* weightOfOneRow(binned, training, classCount));
  const rules: GrowthRules = {
    criterion: { name: 'newton', penalty },
    maxDepth,
    minInstancesPerNode,
    minInfoGain,
    likeSpark,
  };
  const threads = Math.min(context.threads, Math.floor(matrix.cells.length / ENTRIES_PER_THREAD) || 1);
  const index = yield* indexColumns(matrix);
  const shardRows = Array.from({ length: threads }, (_, shard) => rowsOfShard(rowCount, shard, threads));
  const space = createWorkspace(
    { matrix, index, rules },
    shardRows.map(({ length }) => length),
  );

  const asSpark = settings.boosting === 'gradient';
  const stepAt = (round: number): BoostingStep =>
    asSpark ? sparkStep(round, stepSize, classCount) : { size: stepSize };
  const priors = priorsOf(training, classCount, asSpark);
  const odds = sharedZeros(Float64Array, classCount * rowCount);
  priors.forEach((prior, label) => odds.fill(prior, label * rowCount, (label + 1) * rowCount));
  const probabilities = sharedZeros(Float64Array, odds.length);
  const examples = {
    rowIds,
    labels: shared(pick(training.labels, rowIds)),
    weights: shared(pick(weights, rowIds)),
  };
  const boosting = { space, shardRows, classCount, ...examples, subsamplingRate, probabilities, odds };
  return { boosting, priors, newton: new Newton(penalty), stepAt, validation };
}
