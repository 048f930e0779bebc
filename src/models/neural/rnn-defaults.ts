// What the rnn derives from its data. The figures were chosen on held-out documents of journals, theses and abstracts.
import { sum } from '../../core/arrays.js';
import type { Examples } from '../../core/examples.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import type { Window } from './windows.js';

export interface Schedule {
  readonly windowSize: number;
  readonly predictionStride: number;
  readonly batchSize: number;
  readonly epochs: number;
}

/** Fewer steps than this leave the network short of what it can learn. */
const FEWEST_STEPS = 800;
/** On a large corpus more epochs gain nothing. */
const FEWEST_EPOCHS = 8;
/** Nor do more than this on a small one, where naive Bayes helps. */
const MOST_EPOCHS = 50;

/** Lines that neighbouring windows share when predicting. With none, the lines at their ends lack context. */
const OVERLAP = 4;

/** A small corpus gets shorter windows, smaller batches and more epochs, so that it still has steps enough. */
export function scheduleFor(
  documents: readonly Window[],
  given: Partial<Schedule & Record<'minEpochs' | 'minSteps', number>>,
): Schedule {
  const lengths = documents.map(({ length }) => length);
  const { windowSize = Math.max(sum(lengths) < 5000 ? 32 : 64, given.predictionStride ?? 0) } = given;
  const windowCount = sum(lengths.map((length) => Math.ceil(length / windowSize)));
  const {
    predictionStride = Math.max(Math.ceil(0.75 * windowSize), windowSize - OVERLAP),
    batchSize = windowCount < 400 ? 4 : 16,
  } = given;
  const { minEpochs = FEWEST_EPOCHS, minSteps = FEWEST_STEPS } = given;
  const epochsForSteps = Math.ceil(minSteps / Math.ceil(windowCount / batchSize));
  const { epochs = Math.max(minEpochs, Math.min(MOST_EPOCHS, epochsForSteps)) } = given;
  return { windowSize, predictionStride, batchSize, epochs };
}

/** The network has four outputs for each label of a CRF, and with more labels they would take most of its time. */
const MOST_CRF_LABELS = 32;

/** Where most lines are in documents that fit in one window, the network sees all that there is, and a CRF only loses. */
export function isCrfWorthwhile(
  documents: readonly Window[],
  windowSize: number,
  classCount: number,
): boolean {
  const lengths = documents.map(({ length }) => length);
  return (
    classCount <= MOST_CRF_LABELS && sum(lengths.filter((length) => length > windowSize)) > sum(lengths) / 2
  );
}

/** The more features a line has, the more of them say the same, and the more can be left out. */
export function featureDropoutFor({ values, rowCount }: SparseMatrix): number {
  return Math.min(0.5, values.length / rowCount / 100);
}

/** The root mean square of the rows' lengths, relative to that of `layout` features. */
export function relativeLength({ values, rowCount }: SparseMatrix): number {
  let total = 0;
  for (let entry = 0; entry < values.length; entry++) total += values[entry] ** 2;
  return Math.sqrt(total / rowCount) / 2 || 1;
}

/** The median weight over the mean. Under heavy class weights, most rows count for very little. */
function usualWeight({ weights }: Examples): number {
  const counting = weights.filter((weight) => weight > 0).sort();
  return Math.fround(counting[counting.length >> 1] / (sum(counting) / counting.length));
}

/** How the embeddings start and learn, scaled so that features and weights of any size behave alike. */
export function embeddingSettingsFor(
  training: Examples,
  learningRate: number,
): Record<'embeddingBound' | 'embeddingLearningRate' | 'embeddingEpsilon', number> {
  const length = relativeLength(training.features);
  return {
    embeddingBound: 0.02 / length,
    embeddingLearningRate: (20 * learningRate) / length,
    embeddingEpsilon: 0.4 * length * usualWeight(training),
  };
}
