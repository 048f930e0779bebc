// Scoring one row needs only the rows around it, which in a long document saves most of the time.
import { range } from '../../core/arrays.js';
import type { Context } from '../../core/context.js';
import type { Frame } from '../../core/frame.js';
import { modelKind } from '../../models/registry.js';
import type { ClassifierModel, OpenClassifier } from '../../pipeline/classifier/classifier-model.js';

/** What is read of a sequential model's state. */
type Sequential = {
  readonly windowSize: number;
  readonly predictionStride: number;
  readonly crf?: { readonly interrupting: readonly number[] };
};

/** Over half as many lines, a CRF forgets all but the passage that they interrupt. */
const FAR = 1000;
/** Up to this many rows are quick to score whole, which keeps even the last digit as it is. */
const FEW_ROWS = 10_000;

/** The rows within `margin` of one, cut so that the model's windows fall where they do in the whole document. */
export function excerptOf(
  { modelType, state }: ClassifierModel,
  rowCount: number,
  row: number,
  margin: number,
): Int32Array {
  if (!modelKind(modelType).sequential) return Int32Array.of(row);
  const { windowSize: size, predictionStride: stride } = state.learned as Sequential;
  // The windows that hold the row count, however long they are.
  const first = Math.min(Math.floor((row - margin) / stride), Math.ceil((row + 1 - size) / stride));
  const last = Math.max(Math.ceil((row + margin + 1 - size) / stride), Math.floor(row / stride));
  const end = Math.min(last * stride + size, rowCount);
  // A document's last window ends with it, and so may start sooner.
  return range(Math.max(0, Math.min(first, Math.floor((end - size) / stride))) * stride, end);
}

/** The probabilities that a row gets when all of its document is scored, to within rounding. */
export async function scoreRow(
  classifier: ClassifierModel,
  scorer: OpenClassifier,
  frame: Frame,
  row: number,
  context: Context,
): Promise<Float64Array> {
  const { numClasses, state } = classifier;
  const { crf, windowSize = 0 } = state.learned as Partial<Sequential>;
  for (let margin = frame.rowCount <= FEW_ROWS ? FEW_ROWS : FAR + 2 * windowSize; ; margin *= 4) {
    const excerpt = excerptOf(classifier, frame.rowCount, row, margin);
    const { probabilities } = await classifier.score(frame.take(excerpt), context, scorer);
    const [at, labels] = [row - excerpt[0], classifier.decide(probabilities)];
    const forgets = (side: Int32Array): boolean =>
      !crf || side.filter((label) => !crf.interrupting.includes(label)).length >= FAR / 2;
    if (
      (excerpt[0] === 0 || forgets(labels.subarray(0, at))) &&
      (excerpt.at(-1) === frame.rowCount - 1 || forgets(labels.subarray(at)))
    )
      return probabilities.subarray(at * numClasses, (at + 1) * numClasses);
  }
}
