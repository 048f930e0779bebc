import { type Context, yieldToEventLoop } from '../../../core/context.js';
import { boundsOf, type Examples, NO_LABEL } from '../../../core/examples.js';
import { Random } from '../../../core/random.js';
import { logClassWeights } from '../weight-ramp.js';
import { type PackedWindows, unpacked } from '../windows.js';
import { type ChainWeights, neutralChain } from './chain.js';
import type { Crf } from './crf.js';
import { evidenceOf, linesOf, type Sample } from './evidence.js';
import { ChainLearner } from './fit-chain.js';
import { fitOutline } from './fit-outline.js';
import { neutralOutline } from './outline.js';

export interface CrfTask {
  readonly training: Examples;
  readonly classCount: number;
  readonly seed: number;
  /** What to go on from, with the same labels. */
  readonly start?: Pick<Crf, 'chain' | 'outline'>;
  /** The batches of one epoch. */
  batches(random: Random): readonly PackedWindows[];
  /** With dropout, a network errs on its training lines much as it does on new ones. */
  logitsWithDropout(batch: PackedWindows, random: Random): Float32Array;
  /** Whole documents that the network was not trained on. */
  readonly heldOut?: { readonly examples: Examples; readonly tagLogits: Float64Array };
}

const RANDOM_STREAM = 2;
const [FEWEST_STEPS, MOST_STEPS] = [200, 400];

/** A CRF's weights for other labels. `classes` gives the old index of each, or −1. What is new is neutral. */
export function relabelled({ chain, outline }: Crf, classes: readonly number[]): CrfTask['start'] {
  const before = chain.bias.length;
  const each = (values: Float64Array): Float64Array => Float64Array.from(classes, (old) => values[old] ?? 0);
  const pairs = (values: Float64Array): Float64Array =>
    Float64Array.from(
      Array.from({ length: values.length / before ** 2 }, (_, matrix) =>
        classes.map((from) =>
          classes.map((to) => (from < 0 || to < 0 ? 0 : values[(matrix * before + from) * before + to])),
        ),
      ).flat(2),
    );
  return {
    chain: {
      bias: each(chain.bias),
      trust: each(chain.trust),
      confusion: pairs(chain.confusion),
      transitions: pairs(chain.transitions),
      starts: each(chain.starts),
      ends: each(chain.ends),
    },
    outline: outline && pairs(outline),
  };
}

function taughtLabels({ labels, weights }: Examples): Int32Array {
  return labels.map((label, row) => (weights[row] > 0 ? label : NO_LABEL));
}

async function fitChain(
  task: CrfTask,
  logWeights: readonly number[],
  context: Context,
): Promise<ChainWeights> {
  const labels = taughtLabels(task.training);
  const random = new Random(task.seed, RANDOM_STREAM);
  const batches = task.batches(random).slice(0, MOST_STEPS);
  // The pull adds up to a unit Gaussian prior over the data, however often that is gone through.
  const pull = 1 / batches.length;
  while (batches.length < FEWEST_STEPS) batches.push(...task.batches(random));
  const learner = new ChainLearner(task.start?.chain ?? neutralChain(task.classCount), batches.length, pull);
  for (const batch of batches) {
    const samples = unpacked(batch, task.logitsWithDropout(batch, random)).map((tagLogits, window) => {
      const { start, length } = batch.windows[window];
      return { evidence: evidenceOf(tagLogits, logWeights), truth: labels.subarray(start, start + length) };
    });
    learner.step(samples);
    await yieldToEventLoop(context);
  }
  return learner.weights;
}

function documentSamples(
  { examples, tagLogits }: Required<CrfTask>['heldOut'],
  logWeights: readonly number[],
): Sample[] {
  const [evidence, labels, bounds] = [
    evidenceOf(tagLogits, logWeights),
    taughtLabels(examples),
    boundsOf(examples),
  ];
  return Array.from(bounds.subarray(1), (end, document) => ({
    evidence: linesOf(evidence, bounds[document], end),
    truth: labels.subarray(bounds[document], end),
  }));
}

/** Fits a CRF to a trained network, which stays as it is. */
export async function fitCrf(task: CrfTask, context: Context): Promise<Crf> {
  const { training, classCount, start, heldOut } = task;
  const logWeights = logClassWeights(training, classCount);
  const chain = await fitChain(task, logWeights, context);
  const outline = heldOut
    ? await fitOutline(
        documentSamples(heldOut, logWeights),
        start?.outline ?? neutralOutline(classCount),
        context,
      )
    : start?.outline;
  return { logWeights, chain, ...(outline && { outline }) };
}
