import { type Engine, release } from '../../compute/engine.js';
import { openEngine } from '../../compute/open-engine.js';
import {
  dequantize,
  quantize,
  type QuantizedMatrix,
  quantizedTensor,
} from '../../compute/ops/quantized-product.js';
import { softmaxRows } from '../../core/arrays.js';
import type { Context } from '../../core/context.js';
import type { Inputs } from '../../core/examples.js';
import type { Scorer, Scores } from '../model-kind.js';
import { type LoadedNetwork, type Network, toTensor, type Weights } from './network.js';

/** A trained network as a model file holds it. `table` is the embedding table. */
export type SavedNetwork = { readonly table: QuantizedMatrix; readonly layers: readonly Weights[] };

export function saveNetwork({ embeddings, layers }: Network<Weights>): SavedNetwork {
  return { table: quantize(embeddings.shape, embeddings.values), layers };
}

/** A copy, which training may overwrite. */
export function restoreNetwork({ table, layers }: SavedNetwork): Network<Weights> {
  return {
    embeddings: { shape: table.shape, values: dequantize(table) },
    layers: layers.map(({ shape, values }) => ({ shape, values: values.slice() })),
  };
}

/** The scores of a network that has one output for each class. */
export function softmaxScores({ table, layers }: SavedNetwork, logits: Float32Array | Float64Array): Scores {
  return {
    raw: () => Float64Array.from(logits),
    probabilities: softmaxRows(logits, (layers.at(-1) ?? table).shape[1]),
  };
}

/** Release it when done. */
export function loadNetwork(engine: Engine, { table, layers }: SavedNetwork): LoadedNetwork {
  return engine.run(() => ({
    embeddings: quantizedTensor(engine, table),
    layers: layers.map((layer) => toTensor(engine, layer)),
  }));
}

/** Loads a network onto the backend, to score in this way until it is closed. */
export async function networkScorer(
  saved: SavedNetwork,
  context: Context,
  score: (engine: Engine, network: LoadedNetwork, inputs: Inputs) => Promise<Scores>,
): Promise<Scorer> {
  const engine = await openEngine(context);
  const network = loadNetwork(engine, saved);
  return {
    score: async (inputs) => score(await openEngine(context, inputs.features.rowCount), network, inputs),
    close: () => release(engine, network),
  };
}
