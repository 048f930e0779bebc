import { pick } from '../../../core/arrays.js';
import { yieldToEventLoop } from '../../../core/context.js';
import { OptionError } from '../../../core/errors.js';
import { NO_LABEL } from '../../../core/examples.js';
import { LIMITS } from '../../../core/limits.js';
import type { OptionSpec } from '../../../core/option.js';
import { Random } from '../../../core/random.js';
import { counted } from '../../../core/wording.js';
import type { TrainingTask } from '../../model-kind.js';
import { logClassWeights } from '../weight-ramp.js';
import { type PackedWindows, unpacked } from '../windows.js';
import { Chain, type ChainWeights, neutralChain, relabelled, WEIGHT_NAMES } from './chain.js';
import type { Crf } from './crf.js';

export interface CrfTask extends Omit<TrainingTask<OptionSpec>, 'settings'> {
  readonly interrupting: readonly number[];
  /** What to go on from, with the same labels. */
  readonly start?: ChainWeights;
  /** The batches of one epoch. */
  batches(random: Random): readonly PackedWindows[];
  /** With dropout, a network errs on its training lines much as it does on new ones. */
  logitsWithDropout(batch: PackedWindows, random: Random): Float32Array;
}

/** In full, the default weights would widen every passage of a rare label. They have done their work in training. */
const DEFAULT_WEIGHT_POWER = 0.25;
const RANDOM_STREAM = 2;
/** The chain has few weights, and twice as many steps gain nothing. */
const STEPS = 160;

export function checkCrfLabels(labelCount: number): void {
  if (labelCount <= LIMITS.crfLabels) return;
  throw new OptionError(
    `the data has ${counted(labelCount, 'label')}, and a CRF takes at most ${LIMITS.crfLabels}`,
    { remedy: 'Give --no-crf, or keep fewer labels with --labels.' },
  );
}

/** `relabelled` for a whole CRF. */
export function relabelledCrf(
  { logWeights, lean, chain, interrupting }: Crf,
  classes: readonly number[],
): Crf {
  return {
    logWeights: classes.map((old) => logWeights[old] ?? 0),
    lean,
    chain: relabelled(chain, classes),
    interrupting: interrupting.map((old) => classes.indexOf(old)).filter((label) => label >= 0),
  };
}

const LEARNING_RATE = 0.1;
const [MEAN_DECAY, SQUARE_DECAY] = [0.9, 0.99];
/** Far above Adam's usual, so that a weight which hardly any line speaks of stays where it is. */
const EPSILON = 0.1;

/** Learns a chain by maximum likelihood, with Adam at a rate that falls to zero over `stepCount` steps. */
class ChainLearner {
  readonly weights: ChainWeights;
  private readonly means: ChainWeights;
  private readonly squares: ChainWeights;
  private steps: number = 0;

  /** @param l2 The strength, in each step, of the L2 penalty on the weights' distance from `start`. */
  constructor(
    private readonly start: ChainWeights,
    private readonly stepCount: number,
    private readonly l2: number,
  ) {
    this.weights = structuredClone(start);
    this.means = neutralChain(start.bias.length);
    this.squares = neutralChain(start.bias.length);
  }

  step(gradient: ChainWeights): void {
    const rate = LEARNING_RATE * (1 - this.steps++ / this.stepCount);
    const [meanShare, squareShare] = [MEAN_DECAY, SQUARE_DECAY].map((decay) => 1 - decay ** this.steps);
    for (const name of WEIGHT_NAMES) {
      const [weights, means, squares] = [this.weights[name], this.means[name], this.squares[name]];
      gradient[name].forEach((ofLoss, at) => {
        const slope = ofLoss + this.l2 * (weights[at] - this.start[name][at]);
        means[at] += (1 - MEAN_DECAY) * (slope - means[at]);
        squares[at] += (1 - SQUARE_DECAY) * (slope * slope - squares[at]);
        weights[at] -= (rate * means[at]) / meanShare / (Math.sqrt(squares[at] / squareShare) + EPSILON);
      });
    }
  }
}

/** Fits a CRF to a trained network, which stays as it is. */
export async function fitCrf(task: CrfTask): Promise<Crf> {
  const { training, classCount, interrupting, context, start = neutralChain(classCount) } = task;
  const logWeights = logClassWeights(training, classCount);
  const labels = training.labels.map((label, row) => (training.weights[row] > 0 ? label : NO_LABEL));
  const random = new Random(task.seed, RANDOM_STREAM);
  const batches = task.batches(random).slice(0, STEPS);
  // The penalty adds up to a unit Gaussian prior over the data, however often that is gone through.
  const l2 = 1 / batches.length;
  while (batches.length < STEPS) batches.push(...task.batches(random));
  const learner = new ChainLearner(start, batches.length, l2);
  const chain = new Chain(logWeights, interrupting);
  for (const batch of batches) {
    const { rows, logits, bounds } = unpacked(batch, task.logitsWithDropout(batch, random));
    learner.step(await chain.gradient(learner.weights, { logits, bounds }, pick(labels, rows)));
    await yieldToEventLoop(context);
  }
  return {
    logWeights,
    lean: task.hasDefaultWeights ? DEFAULT_WEIGHT_POWER : 1,
    interrupting,
    chain: learner.weights,
  };
}
