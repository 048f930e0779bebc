// Decides a document's labels together. The network gives evidence for each line, and a chain weighs it along the
// whole document.
import type { CrfInput } from '../../../compute/ops/crf.js';
import type { Scores } from '../../model-kind.js';
import { Chain, type ChainWeights, neutralChain } from './chain.js';

export type Crf = {
  /** Of the class weights, which are divided out of the evidence. */
  readonly logWeights: readonly number[];
  /** The power of those weights that the result is multiplied by. */
  readonly lean: number;
  readonly chain: ChainWeights;
  /** The labels that a passage runs on across. */
  readonly interrupting: readonly number[];
};

/** One that takes each line by itself, as the network has it. */
export function neutralCrf(labelCount: number): Crf {
  const logWeights = new Array<number>(labelCount).fill(0);
  return { logWeights, lean: 0, chain: neutralChain(labelCount), interrupting: [] };
}

/** A function that gives the probability of each line's labels, given its whole document. */
export function decoderOf({
  logWeights,
  lean,
  chain,
  interrupting,
}: Crf): (input: CrfInput) => Promise<Scores> {
  const marginalsOf = new Chain(logWeights, interrupting).decoder(chain);
  const factors = Float64Array.from(logWeights, (logWeight) => Math.exp(lean * logWeight));
  const { length: labelCount } = factors;
  return async (input) => {
    const marginals = await marginalsOf(input);
    const probabilities = new Float64Array(marginals.length);
    for (let first = 0; first < marginals.length; first += labelCount) {
      let total = 0;
      for (let label = 0; label < labelCount; label++) total += marginals[first + label] * factors[label];
      for (let label = 0, scale = 1 / total; label < labelCount; label++)
        probabilities[first + label] = marginals[first + label] * factors[label] * scale;
    }
    const raw = (): Float64Array =>
      Float64Array.from(marginals, (marginal, at) => Math.log(marginal * factors[at % labelCount]));
    return { raw, probabilities };
  };
}
