// Fine-tuning on a few documents forgets what they do not show. Weights part of the way back to the starting model's
// keep most of both (Wortsman et al., "Robust fine-tuning of zero-shot models", 2022).
import { chainOf } from './crf/chain.js';
import type { Crf } from './crf/crf.js';
import type { Network, Weights } from './network.js';

/** For mapping trained values to those that lie `share` of the way to `start`. */
function towards(start: ArrayLike<number>, share: number): (value: number, at: number) => number {
  return (value, at) => value + share * (start[at] - value);
}

export function networkBetween(
  trained: Network<Weights>,
  start: Network<Weights>,
  share: number,
): Network<Weights> {
  const between = ({ shape, values }: Weights, other: Weights): Weights => ({
    shape,
    values: values.map(towards(other.values, share)),
  });
  return {
    embeddings: between(trained.embeddings, start.embeddings),
    layers: trained.layers.map((layer, at) => between(layer, start.layers[at])),
  };
}

export function crfBetween(trained: Crf, start: Crf, share: number): Crf {
  const chain = chainOf((name) => trained.chain[name].map(towards(start.chain[name], share)));
  return { ...trained, chain, logWeights: trained.logWeights.map(towards(start.logWeights, share)) };
}
