// Decides a document's labels together. The network gives evidence for each line, and a chain weighs it along the
// whole document.
import { softmaxRows } from '../../../core/arrays.js';
import { type Context, yieldToEventLoop } from '../../../core/context.js';
import type { Scores } from '../../model-kind.js';
import { Chain, type ChainWeights } from './chain.js';
import { evidenceOf, TAGS_PER_LABEL } from './evidence.js';
import { Lattice } from './lattice.js';

export type Crf = {
  /** Of the class weights, which are divided out of the evidence. */
  readonly logWeights: readonly number[];
  /** The power of those weights that the result is multiplied by. */
  readonly lean: number;
  readonly chain: ChainWeights;
  /** The labels that a passage runs on across. */
  readonly interrupting: readonly number[];
};

/** The probability of each line's labels, given its whole document. */
export async function decode(
  { logWeights, lean, chain: weights, interrupting }: Crf,
  tagLogits: Float64Array,
  documentStarts: Int32Array,
  context: Context,
): Promise<Scores> {
  const labelCount = logWeights.length;
  const chain = new Chain(weights, interrupting);
  const raw = new Float64Array(tagLogits.length / TAGS_PER_LABEL);
  for (let document = 1; document < documentStarts.length; document++) {
    const [start, end] = [documentStarts[document - 1] * labelCount, documentStarts[document] * labelCount];
    const evidence = evidenceOf(tagLogits.subarray(start * TAGS_PER_LABEL, end * TAGS_PER_LABEL), logWeights);
    new Lattice(chain, evidence).writeLogMarginals(raw.subarray(start, end));
    await yieldToEventLoop(context);
  }
  for (let here = 0; here < raw.length; here += labelCount)
    for (let label = 0; label < labelCount; label++) raw[here + label] += lean * logWeights[label];
  return { raw, probabilities: softmaxRows(raw, labelCount) };
}
