import type { Tensor, Tensor2D, Variable } from '@tensorflow/tfjs-core';
import { type Engine, release } from '../../compute/engine.js';
import { type AdamParameter, adamStep, type AdamStep } from '../../compute/ops/adam.js';
import { crossEntropy } from '../../compute/ops/cross-entropy.js';
import { type AdagradParameter, sparseAdagradStep } from '../../compute/ops/sparse-adagrad.js';
import { sparseProduct } from '../../compute/ops/sparse-product.js';
import { sumOfSquares } from '../../compute/ops/sum-of-squares.js';
import { pick, sum } from '../../core/arrays.js';
import type { Examples } from '../../core/examples.js';
import type { Random } from '../../core/random.js';
import {
  type Batch,
  type DropoutRates,
  type Forward,
  logitsOf,
  namedLayers,
  type Network,
  toTensor,
  toWeights,
  type Weights,
  withDropout,
} from './network.js';

export interface LearningSettings extends DropoutRates {
  readonly learningRate: number;
  readonly embeddingLearningRate: number;
  /**
   * Adagrad gives a feature's first gradient a full step however small it is, so rare features learn their few
   * lines by heart. This holds a step back until the feature's gradients have added up to about this size.
   */
  readonly embeddingEpsilon?: number;
}

/** The weights and what the optimisers keep for each. */
type OptimiserState<Part> = {
  readonly embeddings: Readonly<Record<keyof AdagradParameter, Part>>;
  readonly layers: readonly Readonly<Record<keyof AdamParameter, Part>>[];
};

/** All that training needs in order to go on. */
export type LearnerState = OptimiserState<Weights> & { readonly steps: number };

const GREATEST_GRADIENT_NORM = 1;

function mapValues<Key extends string, From, To>(
  record: Readonly<Record<Key, From>>,
  change: (value: From) => To,
): Record<Key, To> {
  return Object.fromEntries(
    Object.entries<From>(record).map(([key, value]) => [key, change(value)]),
  ) as Record<Key, To>;
}

function mapParameters<From, To>(
  { embeddings, layers }: OptimiserState<From>,
  change: (part: From) => To,
): OptimiserState<To> {
  return {
    embeddings: mapValues(embeddings, change),
    layers: layers.map((layer) => mapValues(layer, change)),
  };
}

export function freshLearnerState({ embeddings, layers }: Network<Weights>): LearnerState {
  const zeros = (shape: readonly number[]): Weights => ({
    shape,
    values: new Float32Array(shape.reduce((a, b) => a * b)),
  });
  const fresh = (weights: Weights): LearnerState['layers'][number] => ({
    weights,
    means: zeros(weights.shape),
    squares: zeros(weights.shape),
  });
  return {
    steps: 0,
    embeddings: { weights: embeddings, squares: zeros([embeddings.shape[0], 1]) },
    layers: layers.map(fresh),
  };
}

/** A network in training: sparse Adagrad for its embeddings, Adam for its layers, weighted cross-entropy for the loss. */
export class Learner<Rows extends Batch> {
  private readonly parameters: OptimiserState<Variable>;
  private steps: number;

  constructor(
    private readonly engine: Engine,
    private readonly forward: Forward<Rows>,
    private readonly settings: LearningSettings,
    state: LearnerState,
  ) {
    // No variable is made until every tensor is there, so that running out of memory leaves nothing behind.
    this.parameters = engine.run(() =>
      mapParameters(
        mapParameters(state, (weights) => toTensor(engine, weights)),
        (tensor): Variable => engine.tf.variable(tensor),
      ),
    );
    this.steps = state.steps;
  }

  get network(): Network<Tensor, Tensor2D> {
    const { embeddings, layers } = this.parameters;
    return { embeddings: embeddings.weights as Tensor2D, layers: layers.map(({ weights }) => weights) };
  }

  /** One step on a batch, at `rateFactor` times the learning rates. Returns the batch's summed, weighted loss. */
  step(examples: Examples, batch: Rows, rateFactor: number, random: Random): number {
    const { engine, settings } = this;
    const { tf } = engine;
    return engine.run(() => {
      const reading = withDropout(settings, random);
      const features = reading.features(engine, examples.features, batch.rows);
      const labels = tf.tensor1d(
        pick(examples.labels, batch.rows).map((label) => Math.max(label, 0)),
        'int32',
      );
      const weights = tf.tensor1d(new Float32Array(pick(examples.weights, batch.rows)));
      const drop = (values: Tensor2D): Tensor2D => reading.drop(engine, values);
      const lossesOf = (input: Tensor, ...layers: Tensor[]): Tensor =>
        crossEntropy(
          engine,
          this.forward(engine, input as Tensor2D, namedLayers(layers), batch, drop),
          labels,
          weights,
        );

      // The embeddings stay off the tape: their gradient is never built whole, only applied row by row.
      const input = sparseProduct(engine, features, this.network.embeddings);
      const { value, grads } = tf.valueAndGrads(lossesOf)([input, ...this.network.layers]);
      const [dInput, ...dLayers] = grads;
      this.updateLayers(dLayers, { rate: rateFactor * settings.learningRate, step: ++this.steps });
      sparseAdagradStep(engine, this.parameters.embeddings, features, dInput as Tensor2D, {
        rate: rateFactor * settings.embeddingLearningRate,
        epsilon: (settings.embeddingEpsilon ?? 1e-6) / batch.rows.length,
      });
      return sum(value.dataSync());
    });
  }

  /** Whether the layers' weights are finite, and so are the logits of this batch. */
  isFinite({ features }: Examples, batch: Rows): boolean {
    const { engine, network } = this;
    return (
      network.layers.every((layer) => Number.isFinite(engine.run(() => sumOfSquares(engine, layer)))) &&
      logitsOf(engine, network, this.forward, features, batch).every(Number.isFinite)
    );
  }

  save(): LearnerState {
    return this.engine.run(() => ({ steps: this.steps, ...mapParameters(this.parameters, toWeights) }));
  }

  close(): void {
    release(this.engine, this.parameters);
  }

  private updateLayers(gradients: readonly Tensor[], update: Omit<AdamStep, 'gradientScale'>): void {
    const norm = Math.sqrt(sum(gradients.map((gradient) => sumOfSquares(this.engine, gradient))));
    const gradientScale = Math.min(1, GREATEST_GRADIENT_NORM / norm);
    this.parameters.layers.forEach((layer, i) =>
      adamStep(this.engine, layer, gradients[i], { ...update, gradientScale }),
    );
  }
}
