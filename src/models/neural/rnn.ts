import { type Engine, release } from '../../compute/engine.js';
import { openEngine } from '../../compute/open-engine.js';
import { bilstm } from '../../compute/ops/bilstm.js';
import { dense } from '../../compute/ops/dense.js';
import { range, softmaxRows } from '../../core/arrays.js';
import { type Context, yieldToEventLoop } from '../../core/context.js';
import { OptionError } from '../../core/errors.js';
import { boundsOf, type Inputs } from '../../core/examples.js';
import * as option from '../../core/option.js';
import { Random } from '../../core/random.js';
import type { ModelKind, TrainingTask } from '../model-kind.js';
import { type Crf, decoderOf, neutralCrf } from './crf/crf.js';
import { checkCrfLabels, type CrfTask, fitCrf, relabelledCrf } from './crf/fit-crf.js';
import { interruptingLabels } from './crf/interruptions.js';
import { boundaryTags, TAGS_PER_LABEL } from './crf/tags.js';
import { describeRnn } from './describe-rnn.js';
import { type TrainingPlan, runEpochs } from './epochs.js';
import { addLogRatios, fitNaiveBayes, logRatiosOf, type NaiveBayes, resizedCounts } from './naive-bayes.js';
import {
  type Forward,
  type LoadedNetwork,
  logitsOf,
  namedLayers,
  type Network,
  resized,
  uniformWeights,
  type Weights,
  withDropout,
} from './network.js';
import { crfBetween, networkBetween } from './retention.js';
import { embeddingSettingsFor, featureDropoutFor, isCrfWorthwhile, scheduleFor } from './rnn-defaults.js';
import {
  loadNetwork,
  networkScorer,
  restoreNetwork,
  type SavedNetwork,
  saveNetwork,
  softmaxScores,
} from './saved-network.js';
import { favouringShortRuns } from './short-runs.js';
import {
  documentsOf,
  epochWindows,
  inBatches,
  type PackedWindows,
  predictionWindows,
  WindowAverage,
} from './windows.js';

const options = {
  windowSize: option
    .integer('How many lines the network reads at once.', { min: 1, max: 10_000 })
    .orChosen('64, or 32 for under 5,000 lines'),
  predictionStride: option
    .integer('How far apart the windows start when predicting.', { min: 1 })
    .orChosen('nearly a whole window'),
  embeddingSize: option.integer("The width of a line's vector.", { min: 1, max: 4096 }).or(64),
  hiddenSize: option.integer('LSTM units in each direction.', { min: 1, max: 4096 }).or(64),
  numLayers: option.integer('BiLSTM layers.', { min: 1, max: 16 }).or(1),
  crf: option
    .boolean("Decide a document's labels together, so that passages come out whole.")
    .orChosen('on, unless documents are short or labels many'),
  dropout: option.number('The share of units left out in training.', { min: 0, below: 1 }).or(0.2),
  featureDropout: option
    .number('The share of features left out in training.', { min: 0, below: 1 })
    .orChosen('more for longer lines, up to 0.5'),
  epochs: option.integer('Passes over the training data.', { min: 1 }).orChosen('more for less data'),
  minEpochs: option.integer('Without epochs: the fewest passes.', { min: 1 }).orChosen('8'),
  minSteps: option
    .integer('Without epochs: add passes, up to 50, until there are this many steps.', { min: 1 })
    .orChosen('800'),
  batchSize: option
    .integer('Windows, or for mlp rows, in a training step.', { min: 1 })
    .orChosen('from the size of the data'),
  learningRate: option.number("The optimiser's step size.", { above: 0 }).or(8e-3),
  earlyStopping: option.boolean('Keep the epoch with the best validation macro F1.').or(true),
  patience: option
    .integer('Stop after this many epochs without a better one.', { min: 1 })
    .orChosen('from the number of epochs'),
  retention: option.number("With initFrom: that model's share in the final weights; 0 unless given.", {
    min: 0,
    below: 1,
  }),
};

type Task = TrainingTask<typeof options>;
type Windowing = { readonly windowSize: number; readonly predictionStride: number };
type RnnState = Windowing & SavedNetwork & { readonly crf?: Crf; readonly naiveBayes?: NaiveBayes };

const ROWS_PER_PREDICTION_BATCH = 1024;

const forward: Forward<PackedWindows> = (
  engine,
  input,
  { bilstms, denses: [output] },
  { stepStarts },
  drop,
) => {
  let values = drop(input);
  for (const weights of bilstms) values = drop(bilstm(engine, values, weights, stepStarts));
  return dense(engine, values, output);
};

async function windowedLogits(
  engine: Engine,
  network: LoadedNetwork,
  { windowSize, predictionStride }: Windowing,
  inputs: Inputs,
  context: Context,
): Promise<Float32Array> {
  const average = new WindowAverage(inputs.features.rowCount, namedLayers(network.layers).denses[0].shape[1]);
  const windows = predictionWindows(documentsOf(inputs), windowSize, predictionStride);
  for (const batch of inBatches(windows, Math.ceil(ROWS_PER_PREDICTION_BATCH / windowSize))) {
    average.add(batch, logitsOf(engine, network, forward, inputs.features, batch));
    await yieldToEventLoop(context);
  }
  return average.means;
}

function randomNetwork(
  { training, classCount, settings, seed }: Task,
  embeddingBound: number,
): Network<Weights> {
  const { embeddingSize, hiddenSize, numLayers } = settings;
  const random = new Random(seed);
  const recurrent = Array.from({ length: numLayers }, (_, layer) => {
    const inputSize = layer === 0 ? embeddingSize : 2 * hiddenSize;
    return uniformWeights([2, inputSize + hiddenSize + 1, 4 * hiddenSize], hiddenSize ** -0.5, random);
  });
  return {
    embeddings: uniformWeights([training.features.columnCount, embeddingSize], embeddingBound, random),
    layers: [
      ...recurrent,
      uniformWeights([2 * hiddenSize + 1, classCount], (2 * hiddenSize) ** -0.5, random),
    ],
  };
}

/** A label's tags start alike, unless they were learned before, so that the label is learned as quickly as without them. */
function initialNetwork(task: Task, outputsPerClass: number, embeddingBound: number): Network<Weights> {
  const base = task.startFrom?.learned as RnnState | undefined;
  const before = base?.crf ? TAGS_PER_LABEL : 1;
  const outputs = Array.from(task.startFrom?.classes ?? range(0, task.classCount)).flatMap((old) =>
    Array.from({ length: outputsPerClass }, (_, tag) => (old < 0 ? -1 : old * before + (tag % before))),
  );
  const network = base ? restoreNetwork(base) : randomNetwork(task, embeddingBound);
  return resized(network, task.training.features.columnCount, outputs);
}

function crfToStartFrom({ startFrom }: Task): Crf | undefined {
  const base = (startFrom?.learned as RnnState | undefined)?.crf;
  return base && relabelledCrf(base, startFrom!.classes);
}

/** A model that has outgrown naive Bayes does not take it up again for the few lines that it is fine-tuned on. */
function naiveBayesFor({ training, classCount, startFrom }: Task): NaiveBayes | undefined {
  if (!startFrom) return fitNaiveBayes(training, classCount);
  const { naiveBayes: base } = startFrom.learned as RnnState;
  const start = base && resizedCounts(base, training.features.columnCount, startFrom.classes);
  return start && fitNaiveBayes(training, classCount, start);
}

function crfFor(
  engine: Engine,
  state: RnnState,
  plan: TrainingPlan<PackedWindows>,
  task: Task,
  interrupting: readonly number[],
): Promise<Crf> {
  const network = loadNetwork(engine, state);
  const crfTask: CrfTask = {
    ...task,
    interrupting,
    start: crfToStartFrom(task)?.chain,
    batches: (random) => plan.batches(random),
    logitsWithDropout: (batch, random) =>
      logitsOf(engine, network, forward, task.training.features, batch, withDropout(plan, random)),
  };
  return fitCrf(crfTask).finally(() => release(engine, network));
}

/** Sparse embedding sum → BiLSTM layers over windows of lines → a CRF over the document, or a softmax. On little data, naive Bayes adds to the logits. */
export const rnn: ModelKind<typeof options, RnnState> = {
  options,
  sequential: true,
  resumable: true,
  fineTuning: {
    fixed: ['embeddingSize', 'hiddenSize', 'numLayers'],
    defaults: { learningRate: 3e-3 },
    chosen: ({ windowSize, predictionStride, crf }) => ({
      windowSize,
      predictionStride,
      ...(crf && { crf: true }),
    }),
  },
  describe: describeRnn,
  wantsValidation: ({ earlyStopping }) => earlyStopping,
  // Whoever sets the schedule wants the epoch that validation picks from it.
  mayRefit: ({ epochs, patience }) => epochs === undefined && patience === undefined,

  check({ windowSize = Infinity, predictionStride = 1 }) {
    if (predictionStride <= windowSize) return;
    const problem = `predictionStride ${predictionStride} would skip lines between windows of ${windowSize}`;
    throw new OptionError(problem, { remedy: 'Make it at most windowSize.' });
  },

  async train(task) {
    const { training, classCount, settings, context } = task;
    const { firstCopy = Infinity } = training;
    const taught = documentsOf(training).filter(({ start, length }) =>
      training.weights.subarray(start, start + length).some((weight) => weight > 0),
    );
    const documents = taught.filter(({ start }) => start < firstCopy);
    const copies = taught.slice(documents.length);
    const { windowSize, predictionStride, batchSize, epochs } = scheduleFor(documents, settings);
    const { crf: hasCrf = isCrfWorthwhile(documents, windowSize, classCount) } = settings;
    if (hasCrf) checkCrfLabels(classCount);
    const { retention = 0 } = settings;
    const retained = retention > 0 ? crfToStartFrom(task) : undefined;
    const interrupting = hasCrf ? (retained?.interrupting ?? interruptingLabels(training, classCount)) : [];
    const { embeddingBound, ...embeddingSettings } = embeddingSettingsFor(training, settings.learningRate);
    const { featureDropout = featureDropoutFor(training.features) } = settings;
    const engine = await openEngine(context, epochs * training.features.rowCount);
    // Windows that do not overlap are enough to tell one epoch from another.
    const abutting = { windowSize, predictionStride: windowSize };
    const initial = (): Network<Weights> => initialNetwork(task, hasCrf ? TAGS_PER_LABEL : 1, embeddingBound);
    const plan: TrainingPlan<PackedWindows> = {
      ...settings,
      ...embeddingSettings,
      epochs,
      featureDropout,
      rowDropout: featureDropout / 5,
      forward,
      initial: initial(),
      targets: hasCrf ? boundaryTags(training, interrupting) : undefined,
      batches: (random) => inBatches(epochWindows(documents, copies, windowSize, random), batchSize),
      async probabilities(network, inputs) {
        const logits = await windowedLogits(engine, network, abutting, inputs, context);
        if (!hasCrf) return softmaxRows(logits, classCount);
        return (await decoderOf(neutralCrf(classCount))({ logits, bounds: boundsOf(inputs) })).probabilities;
      },
    };
    const network = await runEpochs(engine, plan, {
      ...task,
      training: favouringShortRuns(training, task.classCount),
    });
    const naiveBayes = naiveBayesFor(task);
    const state = {
      windowSize,
      predictionStride,
      ...saveNetwork(network),
      ...(naiveBayes && { naiveBayes }),
    };
    const crf = hasCrf ? await crfFor(engine, state, plan, task, interrupting) : undefined;
    if (retention === 0) return { ...state, ...(crf && { crf }) };
    return {
      ...state,
      ...saveNetwork(networkBetween(network, initial(), retention)),
      ...(crf && { crf: crfBetween(crf, retained ?? crf, retention) }),
    };
  },

  open(state, context) {
    const ratios = state.naiveBayes && logRatiosOf(state.naiveBayes);
    const decode = state.crf && decoderOf(state.crf);
    return networkScorer(state, context, async (engine, network, inputs) => {
      const logits = await windowedLogits(engine, network, state, inputs, context);
      if (ratios) addLogRatios(logits, ratios, inputs.features);
      return decode ? decode({ logits, bounds: boundsOf(inputs) }) : softmaxScores(state, logits);
    });
  },
};
