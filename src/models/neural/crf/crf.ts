// Decides a document's labels together. The network gives evidence for each line, and a chain weighs it along the
// whole document.
import { type Context, yieldToEventLoop } from '../../../core/context.js';
import type { Scores } from '../../model-kind.js';
import { Chain, type ChainWeights } from './chain.js';
import { type Evidence, evidenceOf, TAGS_PER_LABEL } from './evidence.js';
import { Lattice } from './lattice.js';

/** Log-odds that no context has been seen to make up for. */
const NEGLIGIBLE = -8;

export type Crf = {
  /** Of the class weights, which are divided out of the evidence. */
  readonly logWeights: readonly number[];
  /** The power of those weights that the result is multiplied by. */
  readonly lean: number;
  readonly chain: ChainWeights;
  /** The labels that a passage runs on across. */
  readonly interrupting: readonly number[];
};

/** On most lines an interruption is all but impossible. The chain then leaves it out, and the network's odds stand. */
function writeMarginals(chain: Chain, evidence: Evidence, marginals: Float64Array): void {
  const { labelCount, labels } = evidence;
  const factors = chain.factorsOf(evidence);
  for (const label of chain.interrupting) {
    for (let at = label; at < labels.length; at += labelCount) {
      if (labels[at] > NEGLIGIBLE) continue;
      factors.staying[at] = 0;
      marginals[at] = Math.exp(labels[at]);
    }
  }
  new Lattice(chain, factors, labelCount).addMarginals(marginals);
}

/** The probability of each line's labels, given its whole document. `raw` holds their logarithms. */
export async function decode(
  { logWeights, lean, chain: weights, interrupting }: Crf,
  tagLogits: Float64Array,
  documentStarts: Int32Array,
  context: Context,
): Promise<Scores> {
  const labelCount = logWeights.length;
  const chain = new Chain(weights, interrupting);
  const leans = Float64Array.from(logWeights, (logWeight) => Math.exp(lean * logWeight));
  const probabilities = new Float64Array(tagLogits.length / TAGS_PER_LABEL);
  for (let document = 1; document < documentStarts.length; document++) {
    const [start, end] = [documentStarts[document - 1] * labelCount, documentStarts[document] * labelCount];
    const evidence = evidenceOf(tagLogits.subarray(start * TAGS_PER_LABEL, end * TAGS_PER_LABEL), logWeights);
    writeMarginals(chain, evidence, probabilities.subarray(start, end));
    await yieldToEventLoop(context);
  }
  for (let here = 0; here < probabilities.length; here += labelCount) {
    let total = 0;
    for (let label = 0; label < labelCount; label++) total += probabilities[here + label] *= leans[label];
    for (let label = 0; label < labelCount; label++) probabilities[here + label] /= total;
  }
  const raw = new Float64Array(probabilities.length);
  for (let at = 0; at < raw.length; at++) raw[at] = Math.log(probabilities[at]);
  return { raw, probabilities };
}
