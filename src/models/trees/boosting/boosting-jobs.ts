import type { PerformPart } from '../../../compute/threads/team.js';
import { lowerBound } from '../../../core/arrays.js';
import { scramble } from '../../../core/random.js';
import { gridStep, onGrid } from '../growing/exact-sums.js';
import { sumRoot } from '../growing/histograms.js';
import { nodeJobs } from '../growing/node-jobs.js';
import { SplitSearch } from '../growing/split-search.js';
import { rowsInSlot, type Workspace } from '../growing/workspace.js';

/** What the threads of one boosting run share. The training rows come first, then the validation rows. */
export type Boosting = {
  readonly space: Workspace;
  /** For each shard, its rising rows, as every tree starts with them. */
  readonly shardRows: readonly Int32Array[];
  readonly classCount: number;
  /** Of the training rows only: each one's place before they were reordered, its label and its weight. */
  readonly rowIds: Int32Array;
  readonly labels: Int32Array;
  readonly weights: Float64Array;
  readonly subsamplingRate: number;
  /** Classes × rows, as they were when the round began. */
  readonly probabilities: Float64Array;
  /** The same times e^value of each leaf since: multiplying saves an exponential for every row and class. */
  readonly odds: Float64Array;
};

/** The first number of a job, besides those of `NODE_JOB`. */
export const BOOSTING_JOB = {
  /** Turns the odds into probabilities. */
  normalise: 3,
  /** Then the class that the tree is for, the bits that choose its rows, and a fixed hessian or else 0. */
  root: 4,
  /** Then the slot, the class, and e^value. */
  leaf: 5,
} as const;

/** From zero, no multiplying would bring a class back. */
const LEAST_PROBABILITY = 1e-100;

/**
 * Does one shard's part of any job of a boosting run. Each thread makes its own. The loops are closures because V8
 * then compiles the arrays' addresses and lengths into them, instead of looking them up for every row.
 */
export function boostingJobs(boosting: Boosting): PerformPart {
  const { space, shardRows, classCount, rowIds, labels, weights, subsamplingRate, probabilities, odds } =
    boosting;
  const { amounts } = space;
  const { rowCount } = space.matrix;
  const step = gridStep(weights.length);
  // All classes move at once, each as if the others stood still; Friedman's factor makes up for that.
  const damping = classCount > 2 ? classCount / (classCount - 1) : 1;

  const normalise = (rows: Int32Array): void => {
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      let total = 0;
      for (let at = row; at < odds.length; at += rowCount) total += odds[at];
      const scale = 1 / total;
      for (let at = row; at < odds.length; at += rowCount) {
        probabilities[at] = odds[at] = odds[at] * scale + LEAST_PROBABILITY;
      }
    }
  };

  /** Writes the weighted gradient and hessian of the log loss in one class's margin, or zeros for a row not drawn. */
  const differentiate = (rows: Int32Array, label: number, seed: number, fixedHessian: number): void => {
    const first = label * rowCount;
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      if (
        subsamplingRate < 1 &&
        (scramble(seed ^ scramble(rowIds[row])) >>> 0) / 2 ** 32 >= subsamplingRate
      ) {
        amounts[2 * row] = amounts[2 * row + 1] = 0;
        continue;
      }
      const weight = weights[row];
      const probability = probabilities[first + row];
      const hessian =
        fixedHessian > 0 ? weight * fixedHessian : weight * damping * probability * (1 - probability);
      const rounded = onGrid(hessian, step);
      amounts[2 * row] = onGrid(weight * (probability - Number(labels[row] === label)), step);
      amounts[2 * row + 1] = rounded > 0 ? rounded : step;
    }
  };

  const scaleOdds = (rows: Int32Array, label: number, factor: number): void => {
    const first = label * rowCount;
    for (let i = 0; i < rows.length; i++) odds[first + rows[i]] *= factor;
  };

  const trainingCounts = shardRows.map((rows) => lowerBound(rows, weights.length));
  const performNodeJob = nodeJobs(space, new SplitSearch(space));
  return (part, parts, job) => {
    const shard = space.shards[part];
    const rows = shardRows[part];
    if (job[0] === BOOSTING_JOB.normalise) {
      normalise(rows);
    } else if (job[0] === BOOSTING_JOB.root) {
      differentiate(rows.subarray(0, trainingCounts[part]), job[1] | 0, job[2] | 0, job[3]);
      shard.rows.set(rows);
      sumRoot(space, shard, rows.length);
    } else if (job[0] === BOOSTING_JOB.leaf) {
      scaleOdds(rowsInSlot(shard, job[1]), job[2] | 0, job[3]);
    } else {
      performNodeJob(part, parts, job);
    }
  };
}
