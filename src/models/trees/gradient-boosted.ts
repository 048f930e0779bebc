import { Team } from '../../compute/threads/team.js';
import { softmaxRows } from '../../core/arrays.js';
import { type Context, note } from '../../core/context.js';
import { Random } from '../../core/random.js';
import { counted } from '../../core/wording.js';
import type { ModelKind, Scorer } from '../model-kind.js';
import { BOOSTING_JOB, boostingJobs } from './boosting/boosting-jobs.js';
import {
  ABSENT_SHARE,
  BOOSTING_OPTIONS,
  type BoostingPlan,
  type BoostingStep,
  type BoostingTask,
  planBoosting,
} from './boosting/boosting-plan.js';
import { type Ensemble, importancesOf, joinTrees } from './ensemble/ensemble.js';
import { ensembleScorer } from './ensemble/scoring.js';
import type { Tree } from './ensemble/tree.js';
import { growTree, type RunJob } from './growing/grower.js';
import { runAsync, type Pausable } from '../../core/pausable.js';

type BoostedTrees = Ensemble & {
  /** Each class's margin before the first round. */
  readonly intercepts: Float64Array;
};

/** Each round has a tree for each class, or with two classes, one for the second. */
function boostedClasses(classCount: number): number[] {
  return classCount === 2 ? [1] : Array.from({ length: classCount }, (_, label) => label);
}

function* growRound(
  { boosting, newton }: BoostingPlan,
  { size, fixedHessian = 0 }: BoostingStep,
  run: RunJob,
  sampleBits: number,
): Pausable<Tree[]> {
  const trees: Tree[] = [];
  for (const label of boostedClasses(boosting.classCount)) {
    run([BOOSTING_JOB.root, label, sampleBits, fixedHessian]);
    const tree = yield* growTree(boosting.space, run, (sums, slot) => {
      const value = Math.fround(size * newton.step(sums));
      run([BOOSTING_JOB.leaf, slot, label, Math.exp(value)]);
      return [value];
    });
    // Rounds of unlike hessians compare by the squared error that they remove, as in Spark's importances.
    trees.push(fixedHessian ? { ...tree, gains: tree.gains.map((gain) => gain / fixedHessian) } : tree);
    yield;
  }
  run([BOOSTING_JOB.normalise]);
  return trees;
}

/** The weighted log loss on the validation rows, but for those of a class that training lacks. */
function lossOnValidation({ boosting, priors, validation }: BoostingPlan): number | undefined {
  if (validation === undefined) return undefined;
  const { labels, weights } = validation;
  const { rowCount } = boosting.space.matrix;
  const firstRow = rowCount - labels.length;
  let loss = 0;
  let totalWeight = 0;
  for (let i = 0; i < labels.length; i++) {
    if (priors[labels[i]] === ABSENT_SHARE) continue;
    loss -= weights[i] * Math.log(boosting.probabilities[labels[i] * rowCount + firstRow + i]);
    totalWeight += weights[i];
  }
  return totalWeight > 0 ? loss / totalWeight : undefined;
}

async function boost(
  plan: BoostingPlan,
  run: RunJob,
  { settings, seed, context }: BoostingTask,
): Promise<Tree[]> {
  const { maxIter, patience } = settings;
  const random = new Random(seed);
  const rounds: Tree[][] = [];
  let kept = 0;
  let leastLoss = Infinity;
  run([BOOSTING_JOB.normalise]);
  while (rounds.length < maxIter && rounds.length - kept < patience) {
    const done = rounds.push(
      await runAsync(growRound(plan, plan.stepAt(rounds.length), run, random.bits()), context),
    );
    const validationLoss = lossOnValidation(plan);
    if (validationLoss === undefined || validationLoss < leastLoss) kept = done;
    leastLoss = Math.min(leastLoss, validationLoss ?? Infinity);
    context.report({ type: 'step', unit: 'round', done, total: maxIter, validationLoss });
  }
  if (kept < rounds.length) {
    const counts = `${kept} of ${counted(rounds.length, 'round')}`;
    note(context, `Kept the first ${counts}; the others did not lower the validation loss.`);
  }
  return rounds.slice(0, kept).flat();
}

async function train(task: BoostingTask): Promise<BoostedTrees> {
  const plan = await runAsync(planBoosting(task), task.context);
  const { boosting, priors } = plan;
  const team = new Team('boosting', boosting, boosting.space.shards.length, boostingJobs(boosting));
  const trees = await boost(plan, (job) => team.run(job), task).finally(() => team.close());
  const shape = { columnCount: task.training.features.columnCount, leafWidth: 1, normalisesPerTree: false };
  return { ...(await runAsync(joinTrees(trees, shape), task.context)), intercepts: priors.map(Math.log) };
}

function margins(sums: Float64Array, intercepts: Float64Array): Float64Array {
  if (intercepts.length !== 2) return sums.map((total, i) => total + intercepts[i % intercepts.length]);
  // As in Spark, two classes have the margins −m and m, where 2m is the log-odds.
  const intercept = intercepts[1] - intercepts[0];
  return new Float64Array(2 * sums.length).map((_, i) => (i & 1 ? 0.5 : -0.5) * (sums[i >> 1] + intercept));
}

function open(state: BoostedTrees, context: Context): Scorer {
  const classCount = state.intercepts.length;
  return ensembleScorer(state, boostedClasses(classCount).length, context, (sums) => {
    const raw = margins(sums, state.intercepts);
    return { raw: () => raw, probabilities: softmaxRows(raw, classCount) };
  });
}

/** Trees that each take a Newton or gradient step on the weighted log loss of those before. */
export const gradientBoosted: ModelKind<typeof BOOSTING_OPTIONS, BoostedTrees> = {
  options: BOOSTING_OPTIONS,
  acceptsMissing: true,
  wantsValidation: ({ earlyStopping }) => earlyStopping !== false,
  train,
  open,
  importances: importancesOf,
};
