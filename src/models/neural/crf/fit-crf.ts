import { type Context, yieldToEventLoop } from '../../../core/context.js';
import { OptionError } from '../../../core/errors.js';
import { type Examples, NO_LABEL } from '../../../core/examples.js';
import { LIMITS } from '../../../core/limits.js';
import { Random } from '../../../core/random.js';
import { counted } from '../../../core/wording.js';
import { logClassWeights } from '../weight-ramp.js';
import { type PackedWindows, unpacked } from '../windows.js';
import { type ChainWeights, neutralChain } from './chain.js';
import type { Crf } from './crf.js';
import { evidenceOf } from './evidence.js';
import { ChainLearner } from './fit-chain.js';

export interface CrfTask {
  readonly training: Examples;
  readonly classCount: number;
  readonly interrupting: readonly number[];
  readonly hasDefaultWeights?: boolean;
  readonly seed: number;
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

/** A chain's weights for other labels. `classes` gives the old index of each, or −1. What is new is neutral. */
export function relabelled(chain: ChainWeights, classes: readonly number[]): ChainWeights {
  const before = chain.bias.length;
  const each = (values: Float64Array): Float64Array => Float64Array.from(classes, (old) => values[old] ?? 0);
  const pairs = (values: Float64Array): Float64Array =>
    Float64Array.from(
      classes.flatMap((from) => classes.map((to) => (from < 0 || to < 0 ? 0 : values[from * before + to]))),
    );
  return {
    bias: each(chain.bias),
    trust: each(chain.trust),
    confusion: pairs(chain.confusion),
    transitions: pairs(chain.transitions),
    resumptions: pairs(chain.resumptions),
    starts: each(chain.starts),
    ends: each(chain.ends),
  };
}

/** The same for a whole CRF. */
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

/** Fits a CRF to a trained network, which stays as it is. */
export async function fitCrf(task: CrfTask, context: Context): Promise<Crf> {
  const { training, classCount, interrupting, start = neutralChain(classCount) } = task;
  const logWeights = logClassWeights(training, classCount);
  const labels = training.labels.map((label, row) => (training.weights[row] > 0 ? label : NO_LABEL));
  const random = new Random(task.seed, RANDOM_STREAM);
  const batches = task.batches(random).slice(0, STEPS);
  // The penalty adds up to a unit Gaussian prior over the data, however often that is gone through.
  const l2 = 1 / batches.length;
  while (batches.length < STEPS) batches.push(...task.batches(random));
  const learner = new ChainLearner(start, interrupting, batches.length, l2);
  for (const batch of batches) {
    const samples = unpacked(batch, task.logitsWithDropout(batch, random)).map((tagLogits, window) => {
      const { start, length } = batch.windows[window];
      return { evidence: evidenceOf(tagLogits, logWeights), truth: labels.subarray(start, start + length) };
    });
    learner.step(samples);
    await yieldToEventLoop(context);
  }
  return {
    logWeights,
    lean: task.hasDefaultWeights ? DEFAULT_WEIGHT_POWER : 1,
    interrupting,
    chain: learner.weights,
  };
}
