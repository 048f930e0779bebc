import { type Context, note } from '../core/context.js';
import { LinetagError, messageOf, OptionError } from '../core/errors.js';
import { withDefaults } from '../core/resolve-options.js';
import type { Stats } from '../evaluation/stats.js';
import type { Data } from '../formats/input/find-inputs.js';
import { warnOfIneffectiveOptions } from '../labels/ineffective-options.js';
import { MODEL_TYPES, modelKind } from '../models/registry.js';
import { modelFittedOn, Pipeline, type PipelineModel } from '../pipeline/pipeline.js';
import { checkWritable, describeLocation, exists, type ModelLocation } from '../storage/location.js';
import { loadModel, saveModel } from '../storage/models.js';
import { statsTables } from '../terminal/tables.js';
import { readTraining } from './data/corpus.js';
import { type Corpus, splitCorpus } from './data/splitting.js';
import {
  type CheckedOptions,
  checkFitOptions,
  commonOptions,
  type FitOptions,
  namesItsInputs,
  type Recipe,
  recipeFor,
} from './options/fit-options.js';
import { checkRecordLabels } from './options/record-options.js';
import { narrated } from './options/run.js';
import { saveLocation } from './options/storage-options.js';
import { assess, type Assessment } from './prediction/assess.js';
import { cardFor, recordingSteps, shapingOptions } from './training/card.js';
import { fingerprintOf, openCheckpoints } from './training/checkpoints.js';
import { extendLabels, startFineTuning } from './training/fine-tuning.js';
import { classifierStage, featureStages } from './training/stages.js';

export interface FitResult {
  readonly model: PipelineModel;
  /** Lines or rows of each label in the training part. */
  readonly labelFrequencies: Readonly<Record<string, number>>;
  readonly classWeights: Readonly<Record<string, number>>;
  /** False with `testSize: 0`, or with too little data to hold any out. Both stats are then undefined. */
  readonly tested: boolean;
  readonly testStats: Stats;
  /** The test scores without the decision's offsets, which shows what the weights alone do. */
  readonly argmaxStats: Stats;
}

/**
 * Training went well and saving did not. The result is here, so that nothing is lost.
 * @example if (error instanceof UnsavedModelError) await saveModel(error.result.model, 'rescued.linetag');
 */
export class UnsavedModelError extends LinetagError {
  override name: string = 'UnsavedModelError';

  constructor(
    cause: unknown,
    readonly result: FitResult,
  ) {
    const { problem, file, remedy } =
      cause instanceof LinetagError ? cause : new LinetagError(messageOf(cause));
    super(problem, { file, remedy, cause });
  }
}

export interface Trained {
  readonly model: PipelineModel;
  readonly assessment?: Assessment;
}

/** What `fit` gives for a model, all of which the model remembers. */
export function resultOf(model: PipelineModel): FitResult {
  const { labelFrequencies, classWeights } = model.classifier;
  const { testStats, argmaxStats } = (model.card ?? {}) as Pick<FitResult, 'testStats' | 'argmaxStats'>;
  return { model, labelFrequencies, classWeights, tested: testStats !== undefined, testStats, argmaxStats };
}

/** Builds the recipe's pipeline, fits it and scores it. With a `base`, training goes on from that model. */
export async function trainAndTest(
  { training: data, test }: Corpus,
  recipe: Recipe,
  context: Context,
  base?: PipelineModel,
): Promise<Trained> {
  const { checkpoint } = recipe.common;
  const training = base ? extendLabels(base, data, context) : data;
  checkRecordLabels(recipe.common, training.classes.labelling.names);
  const checkpoints =
    checkpoint &&
    (await openCheckpoints(
      checkpoint,
      fingerprintOf(training.frame, [shapingOptions(recipe, training), base?.toSaved()]),
      context,
    ));
  const stages = [
    ...featureStages(training, recipe, context, base),
    classifierStage(training, recipe, {
      checkpoints: checkpoints || undefined,
      startFrom: base?.classifier,
    }),
  ];
  const recording = recordingSteps(context);
  const fitted = await new Pipeline({ stages }).fitFrame(training.frame, recording.context);
  const card = cardFor(recipe, training, recording.steps);
  const assessment =
    test && (await assess(modelFittedOn(training.frame, fitted.stages, card), test, context));
  const scores = { testStats: assessment?.stats, argmaxStats: assessment?.argmaxStats };
  return { model: modelFittedOn(training.frame, fitted.stages, { ...card, ...scores }), assessment };
}

/** Saves a model. If that fails, the error holds the model. */
export async function saveTrained(
  model: PipelineModel,
  location: ModelLocation,
  context: Context,
): Promise<void> {
  await saveModel(model, location).catch((error: unknown) => {
    throw new UnsavedModelError(error, resultOf(model));
  });
  note(context, `Saved the model to ${describeLocation(location)}.`);
}

/** All of `fit`, for options that are checked. */
export async function runFit(data: Data, given: CheckedOptions, context: Context): Promise<Trained> {
  const places = withDefaults(commonOptions, given);
  const queued = MODEL_TYPES.filter((type) => modelKind(type).trainsOnQueue);
  if (places.queue !== undefined && !queued.some((type) => type === places.modelType)) {
    throw new OptionError(`training ${places.modelType ?? 'the default model'} does not use queue`, {
      remedy: `Remove it; of single models, only ${queued.join(', ')} is trained by workers.`,
    });
  }
  const location = saveLocation(places);
  if (places.autoLoadModel && location !== undefined && (await exists(location))) {
    note(context, `Loading the model saved at ${describeLocation(location)} instead of training.`);
    return { model: await loadModel(location) };
  }
  const destinations = [location, places.checkpoint].filter((each) => each !== undefined);
  for (const destination of destinations) await checkWritable(destination);
  if (new Set(destinations.map(describeLocation)).size < destinations.length) {
    throw new OptionError('the checkpoint would overwrite the model', {
      remedy: 'Give checkpoint a place of its own.',
    });
  }

  const { base, checked, all } =
    places.initFrom === undefined
      ? { base: undefined, checked: given, all: await readTraining(data, places, context) }
      : await startFineTuning(places.initFrom, data, given, context);
  const recipe = recipeFor(checked, all.kind);
  warnOfIneffectiveOptions(given, recipe.common, context);
  const corpus = await splitCorpus(all, recipe.common, context, base?.labels);
  const trained = await trainAndTest(corpus, recipe, context, base);
  if (location !== undefined) await saveTrained(trained.model, location, context);
  return trained;
}

/**
 * Trains a model on annotated documents or on a table, and scores it on data that it has not seen.
 * @param data Paths of files or folders, patterns, documents as `{ lines, labels }`, an Arrow table or row objects.
 * @param options `modelType`, 'rnn' for documents and 'logistic' for tables unless given, and that model's own
 *   options; `testSize` (0.2) or `test` data; `labels` to keep, the rest becoming `otherLabel` ('Misc');
 *   `weightStrategy` ('sqrt') or `classWeights`; `decision`; `save`, `checkpoint` and `initFrom`, each a path or a
 *   Redis URL; `seed` (42), `threads`, `verbosity` (0), `onProgress` and `signal`. `docs/api.md` has them all.
 * @example const { model, testStats } = await fit('annotated/', { save: 'lines.linetag' });
 */
export function fit(data: Data, options?: FitOptions): Promise<FitResult>;
/** As in SKOL, with the inputs in `file_paths`. */
export function fit(options: FitOptions): Promise<FitResult>;
export async function fit(data: Data | FitOptions, options?: FitOptions): Promise<FitResult> {
  if (options === undefined && typeof data === 'object' && data !== null && namesItsInputs(data))
    return fit([], data as FitOptions);
  const checked = checkFitOptions(options ?? {}, 'fit');
  return narrated(withDefaults(commonOptions, checked), async (context, print) => {
    const result = resultOf((await runFit(data as Data, checked, context)).model);
    if (result.tested) print(`\n${statsTables(result.testStats, result.argmaxStats)}`);
    return result;
  });
}
