import type { Tensor, Tensor2D, Tensor3D } from '@tensorflow/tfjs-core';
import type { Engine } from '../../compute/engine.js';
import { dropEntries } from '../../compute/ops/drop-entries.js';
import { dropout } from '../../compute/ops/dropout.js';
import { quantizedProduct, type QuantizedTensor } from '../../compute/ops/quantized-product.js';
import { type SparseRows, sparseRows } from '../../compute/ops/sparse-rows.js';
import { grown } from '../../core/arrays.js';
import type { Random } from '../../core/random.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';

/** A tensor as plain data. */
export type Weights = { readonly shape: readonly number[]; readonly values: Float32Array };

/** Every network here sums the `embeddings` of a row's features, and passes the sum through `layers`. */
export type Network<Layer, Embeddings = Layer> = {
  readonly embeddings: Embeddings;
  readonly layers: readonly Layer[];
};

/** A network on a backend, in training or as it was saved. */
export type LoadedNetwork = Network<Tensor, QuantizedTensor>;

/** The layers by name. Each has its bias as its last row; `bilstm` and `dense` give the rest of their layouts. */
export interface Layers {
  readonly bilstms: readonly Tensor3D[];
  /** The last gives the logits. */
  readonly denses: readonly Tensor2D[];
}

/** The rows that go through the network together. */
export interface Batch {
  readonly rows: Int32Array;
}

/** From the summed embeddings to the logits. `drop` applies dropout in training and does nothing otherwise. */
export type Forward<Rows extends Batch> = (
  engine: Engine,
  input: Tensor2D,
  layers: Layers,
  batch: Rows,
  drop: (values: Tensor2D) => Tensor2D,
) => Tensor2D;

/** What is left out in training. */
export interface DropoutRates {
  readonly dropout: number;
  readonly featureDropout: number;
  readonly rowDropout?: number;
}

/** How a batch is read: its features, and what becomes of the values between layers. */
export interface Reading {
  features(engine: Engine, features: SparseMatrix, rows: Int32Array): SparseRows;
  drop(engine: Engine, values: Tensor2D): Tensor2D;
}

const AS_IT_IS: Reading = { features: sparseRows, drop: (_, values) => values };

export function withDropout(rates: DropoutRates, random: Random): Reading {
  const { featureDropout: rate, rowDropout: rowRate = 0 } = rates;
  return {
    features: (engine, features, rows) =>
      dropEntries(engine, features, rows, { rate, rowRate, seed: random.bits() }),
    drop: (engine, values) => dropout(engine, values, rates.dropout, random.bits()),
  };
}

export function namedLayers(layers: readonly Tensor[]): Layers {
  return {
    bilstms: layers.filter((layer): layer is Tensor3D => layer.rank === 3),
    denses: layers.filter((layer): layer is Tensor2D => layer.rank === 2),
  };
}

export function uniformWeights(shape: readonly number[], bound: number, random: Random): Weights {
  const values = new Float32Array(shape.reduce((size, length) => size * length));
  for (let i = 0; i < values.length; i++) values[i] = bound * (2 * random.uniform() - 1);
  return { shape, values };
}

/**
 * A network for more features and other outputs. `outputs` gives the old index of each, or −1. What is new starts
 * at zero, so the old outputs keep their logits.
 */
export function resized(
  { embeddings, layers }: Network<Weights>,
  featureCount: number,
  outputs: readonly number[],
): Network<Weights> {
  const width = embeddings.shape[1];
  const { shape, values } = layers[layers.length - 1];
  const output = Float32Array.from({ length: shape[0] * outputs.length }, (_, i) => {
    const old = outputs[i % outputs.length];
    return old < 0 ? 0 : values[Math.floor(i / outputs.length) * shape[1] + old];
  });
  return {
    embeddings: { shape: [featureCount, width], values: grown(embeddings.values, featureCount * width) },
    layers: layers.with(-1, { shape: [shape[0], outputs.length], values: output }),
  };
}

export function toTensor({ tf }: Engine, { shape, values }: Weights): Tensor {
  return tf.tensor(values, [...shape]);
}

export function toWeights(tensor: Tensor): Weights {
  return { shape: tensor.shape, values: tensor.dataSync<'float32'>() };
}

/** Overwrites `into`, which has the same shapes, since fresh memory for all embeddings costs more than the copy. */
export function copyNetwork(engine: Engine, from: Network<Tensor>, into: Network<Weights>): Network<Weights> {
  const copy = (tensor: Tensor, { values }: Weights): void =>
    values.set(engine.heap?.view(tensor) ?? engine.run(() => tensor.dataSync()));
  copy(from.embeddings, into.embeddings);
  from.layers.forEach((layer, i) => copy(layer, into.layers[i]));
  return into;
}

/** The logits of a batch's rows. */
export function logitsOf<Rows extends Batch>(
  engine: Engine,
  { embeddings, layers }: LoadedNetwork,
  forward: Forward<Rows>,
  features: SparseMatrix,
  batch: Rows,
  reading: Reading = AS_IT_IS,
): Float32Array {
  return engine.run(() => {
    const input = quantizedProduct(engine, reading.features(engine, features, batch.rows), embeddings);
    const drop = (values: Tensor2D): Tensor2D => reading.drop(engine, values);
    return forward(engine, input, namedLayers(layers), batch, drop).dataSync<'float32'>();
  });
}
