import type { Engine } from '../../compute/engine.js';
import { openEngine } from '../../compute/open-engine.js';
import { activation, type Activation, ACTIVATIONS } from '../../compute/ops/activation.js';
import { dense } from '../../compute/ops/dense.js';
import { range, softmaxRows } from '../../core/arrays.js';
import { type Context, yieldToEventLoop } from '../../core/context.js';
import type { Examples } from '../../core/examples.js';
import * as option from '../../core/option.js';
import { Random } from '../../core/random.js';
import { isCountMatrix, type SparseMatrix } from '../../core/sparse-matrix.js';
import {
  type ColumnMoments,
  columnMoments,
  entriesPerRow,
  isFull,
  varyingColumns,
  weightShares,
} from '../column-moments.js';
import type { ModelKind, TrainingTask } from '../model-kind.js';
import { rescale, type Rescaling } from '../rescale.js';
import { runEpochs } from './epochs.js';
import {
  type Batch,
  type Forward,
  type LoadedNetwork,
  logitsOf,
  type Network,
  uniformWeights,
  type Weights,
} from './network.js';
import { rnn } from './rnn.js';
import { networkScorer, type SavedNetwork, saveNetwork, softmaxScores } from './saved-network.js';

const sizes = option
  .list('The units in each hidden layer.', option.integer('', { min: 1, max: 4096 }))
  .orChosen('from the kind of features');
const { dropout, epochs, batchSize, learningRate, earlyStopping, patience } = rnn.options;

const options = {
  hiddenLayers: {
    ...sizes,
    accepts: (value: unknown): boolean =>
      sizes.accepts(value) || (Array.isArray(value) && value.length === 0),
  },
  activation: option.choice('What a hidden unit makes of its input.', ACTIVATIONS).or('relu'),
  dropout: { ...dropout, default: 0.2 },
  epochs,
  batchSize,
  learningRate: { ...learningRate, default: 3e-3 },
  earlyStopping,
  patience,
};

type Task = TrainingTask<typeof options>;

/** It has no `rescaling` if it was trained on small counts. */
type Perceptron = SavedNetwork & { readonly rescaling?: Rescaling; readonly activation: Activation };

const ROWS_PER_PREDICTION_BATCH = 1024;

// Many rare features are soon learned by heart, while a few numbers tell only in combination. `embeddingRateFactor` multiplies
// the learning rate for the embeddings, since Adagrad's steps shrink as it goes on and Adam's do not.
const FOR_SPARSE_ROWS = {
  hiddenLayers: [64],
  steps: 800,
  fewestEpochs: 6,
  largestBatch: 256,
  featureDropout: 0.4,
  embeddingGain: 0.25,
  embeddingRateFactor: 75,
  embeddingEpsilon: 0.3,
};
// A line and its neighbours say much twice over, so a smaller network with more dropout does as well.
const FOR_COUNTS = {
  hiddenLayers: [32],
  steps: 800,
  fewestEpochs: 4,
  largestBatch: 512,
  featureDropout: 0.55,
  embeddingGain: 0.25,
  embeddingRateFactor: 400,
  embeddingEpsilon: 1.5,
};
const FOR_DENSE_ROWS = {
  hiddenLayers: [128, 64],
  steps: 3000,
  fewestEpochs: 6,
  largestBatch: 256,
  featureDropout: 0,
  embeddingGain: 2,
  embeddingRateFactor: 40,
  embeddingEpsilon: 1e-6,
};

function forwardWith(name: Activation): Forward<Batch> {
  return (engine, input, { denses }, _, drop) =>
    denses.reduce((values, weights) => dense(engine, drop(activation(engine, values, name)), weights), input);
}

/** Standardises the full columns, brings the others' entries to about 1, and adds a column of ones for the bias. */
function rescalingFor(moments: ColumnMoments): Rescaling {
  const { means, deviations, densities } = moments;
  const varying = varyingColumns(moments);
  const columns = new Int32Array(varying.length + 1).fill(means.length);
  columns.set(varying);
  const [shifts, scales] = [-1, 1].map((ofBias) => new Float64Array(columns.length).fill(ofBias));
  varying.forEach((column, i) => {
    shifts[i] = isFull(moments, column) ? means[column] : 0;
    scales[i] = Math.sqrt(densities[column]) / Math.hypot(deviations[column], means[column] - shifts[i]);
  });
  return { columns, shifts, scales };
}

function batchesOf(rows: Int32Array, size: number): Batch[] {
  return Array.from({ length: Math.ceil(rows.length / size) }, (_, batch) => ({
    rows: rows.subarray(batch * size, (batch + 1) * size),
  }));
}

async function allLogits(
  engine: Engine,
  network: LoadedNetwork,
  name: Activation,
  features: SparseMatrix,
  context: Context,
): Promise<Float64Array> {
  let logits: Float64Array | undefined;
  for (const batch of batchesOf(range(0, features.rowCount), ROWS_PER_PREDICTION_BATCH)) {
    const some = logitsOf(engine, network, forwardWith(name), features, batch);
    const classCount = some.length / batch.rows.length;
    (logits ??= new Float64Array(features.rowCount * classCount)).set(some, batch.rows[0] * classCount);
    await yieldToEventLoop(context);
  }
  return logits ?? new Float64Array();
}

function initialNetwork(widths: readonly number[], embeddingBound: number, random: Random): Network<Weights> {
  return {
    embeddings: uniformWeights(widths.slice(0, 2), embeddingBound, random),
    layers: widths.slice(2).map((size, layer) => {
      const inputSize = widths[layer + 1];
      return uniformWeights([inputSize + 1, size], Math.sqrt(6 / (inputSize + size)), random);
    }),
  };
}

/** Trains on counts or rescaled rows, which have this many `entries` on average. */
async function learn(task: Task, entries: number): Promise<Network<Weights>> {
  const { training, classCount, settings, seed, context } = task;
  const { rowCount, columnCount } = training.features;
  const forSparseRows = isCountMatrix(training.features) ? FOR_COUNTS : FOR_SPARSE_ROWS;
  const usual = entries < 0.1 * columnCount ? forSparseRows : FOR_DENSE_ROWS;
  const { hiddenLayers = usual.hiddenLayers } = settings;
  const { batchSize = Math.max(32, Math.min(usual.largestBatch, Math.ceil(rowCount / 100))) } = settings;
  const batchCount = Math.ceil(rowCount / batchSize);
  const { epochs = Math.max(usual.fewestEpochs, Math.min(300, Math.ceil(usual.steps / batchCount))) } =
    settings;
  // A unit sums all of a row's entries, so the more there are, the less each may add.
  const entryShare = entries ** -0.5;
  const widths = [columnCount, ...hiddenLayers, classCount];
  const engine = await openEngine(context, epochs * rowCount);
  return runEpochs(
    engine,
    {
      ...settings,
      epochs,
      embeddingLearningRate: usual.embeddingRateFactor * settings.learningRate * entryShare,
      embeddingEpsilon: usual.embeddingEpsilon,
      featureDropout: usual.featureDropout,
      forward: forwardWith(settings.activation),
      initial: initialNetwork(widths, usual.embeddingGain * entryShare, new Random(seed)),
      batches: (random) => batchesOf(random.shuffle(range(0, rowCount)), batchSize),
      probabilities: async (network, { features }) =>
        softmaxRows(
          await allLogits(engine, network, settings.activation, features, context),
          task.classCount,
        ),
    },
    task,
  );
}

/** A multilayer perceptron: sparse rows → hidden layers → softmax. */
export const mlp: ModelKind<typeof options, Perceptron> = {
  options,
  wantsValidation: ({ earlyStopping }) => earlyStopping,

  async train(task) {
    const { training, validation, settings, context } = task;
    const { features } = training;
    // Small counts are of the right size already, and a rescaled copy would be nearly three times as large.
    if (isCountMatrix(features)) {
      const network = await learn(task, features.values.length / features.rowCount);
      return { activation: settings.activation, ...saveNetwork(network) };
    }
    const moments = await columnMoments(features, weightShares(training.weights), context);
    const rescaling = rescalingFor(moments);
    const rescaled = async (part: Examples): Promise<Examples> => ({
      ...part,
      features: await rescale(part.features, rescaling, context),
    });
    const network = await learn(
      { ...task, training: await rescaled(training), validation: validation && (await rescaled(validation)) },
      entriesPerRow(moments) + 1,
    );
    return { rescaling, activation: settings.activation, ...saveNetwork(network) };
  },

  open: (state, context) =>
    networkScorer(state, context, async (engine, network, { features }) => {
      const rows = state.rescaling ? await rescale(features, state.rescaling, context) : features;
      return softmaxScores(state, await allLogits(engine, network, state.activation, rows, context));
    }),
};
