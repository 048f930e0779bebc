import { type Context, note } from '../core/context.js';
import { LinetagError, OptionError, packError } from '../core/errors.js';
import { withDefaults } from '../core/resolve-options.js';
import { computeStats } from '../evaluation/stats.js';
import type { Data } from '../formats/input/find-inputs.js';
import { warnOfIneffectiveOptions } from '../labels/ineffective-options.js';
import { MODEL_TYPES, modelKind } from '../models/registry.js';
import { Pipeline, type PipelineModel } from '../pipeline/pipeline.js';
import { checkWritable, describeLocation, exists, type ModelLocation } from '../storage/location.js';
import { loadModel, saveModel } from '../storage/models.js';
import { hintsTable, statsTables } from '../terminal/tables.js';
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
import { narrated } from './options/run.js';
import { saveLocation } from './options/storage-options.js';
import { assess } from './prediction/assess.js';
import { readsDocuments } from './prediction/model-input.js';
import { checkReport, writeReport } from './report/report-file.js';
import type { Findings, FitResult, Sized } from './results.js';
import { fingerprintOf, openCheckpoints } from './training/checkpoints.js';
import { extendLabels, startFineTuning } from './training/fine-tuning.js';
import { classifierStage, featureStages } from './training/stages.js';
import { recordingSteps, shapingOptions, trainedModel, withScores } from './training/trained-model.js';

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
    const { problem, code = 'FILE_ERROR', file, remedy } = packError(cause);
    super(problem, { code, file, remedy, cause });
  }
}

/** What `fit` gives for a model, all of which the model remembers. */
export function resultOf(model: PipelineModel): FitResult {
  const { labelFrequencies, classWeights, hintStats, labels: names } = model.classifier;
  const none = new Int32Array();
  const documentStarts = readsDocuments(model) ? Int32Array.of(0) : undefined;
  const {
    testStats = computeStats({ names, truth: none, predicted: none, documentStarts }),
    argmaxStats = testStats,
  } = model.card ?? {};
  return {
    model,
    labelFrequencies,
    classWeights,
    hintStats,
    tested: model.card?.testStats !== undefined,
    testStats,
    argmaxStats,
  };
}

/** What training prints when it ends. */
export function resultTables({ hintStats, tested, testStats, argmaxStats }: FitResult): string {
  const tables = [hintsTable(hintStats), tested ? statsTables(testStats, argmaxStats) : ''];
  return tables.map((table) => table && `\n${table}`).join('');
}

/** Writes any report, and gives the result as the API has it. */
export async function concluded<Result extends FitResult>(
  result: Result,
  findings: Findings,
  checked: CheckedOptions,
  context: Context,
): Promise<Omit<Result, keyof FitResult> & FitResult<number>> {
  await keepingModel(result.model, writeReport(checked, findings, context));
  return {
    ...result,
    ...(checked.testSize === 0 && !result.tested && { testStats: undefined, argmaxStats: undefined }),
  };
}

/** Builds the recipe's pipeline, fits it and scores it. With a `base`, training goes on from that model. */
export async function trainAndTest(
  { training: data, test }: Corpus,
  recipe: Recipe,
  context: Context,
  base?: PipelineModel,
): Promise<Omit<Findings, 'title'>> {
  const { checkpoint } = recipe.common;
  const training = base ? extendLabels(base, data, context) : data;
  const checkpoints =
    checkpoint &&
    (await openCheckpoints(
      checkpoint,
      fingerprintOf(training.frame, [shapingOptions(recipe, training), recipe.common.hints, base?.toSaved()]),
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
  const model = trainedModel(fitted.stages, recipe, training, recording.steps);
  const assessment = test && (await assess(model, test, context));
  return { model: assessment ? withScores(model, assessment) : model, assessment };
}

/** If the writing fails, the error holds the model. */
export async function keepingModel(model: PipelineModel, writing: Promise<void>): Promise<void> {
  await writing.catch((error: unknown) => {
    throw new UnsavedModelError(error, resultOf(model));
  });
}

export async function saveTrained(
  model: PipelineModel,
  location: ModelLocation,
  context: Context,
): Promise<void> {
  await keepingModel(model, saveModel(model, location));
  note(context, `Saved the model to ${describeLocation(location)}.`);
}

/** All of `fit`, for options that are checked. */
export async function runFit(data: Data, given: CheckedOptions, context: Context): Promise<Findings> {
  await checkReport(given);
  const title = 'Training report';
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
    return { title, model: await loadModel(location) };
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
  return { title, ...trained };
}

/**
 * Trains a model on annotated documents or on a table, and scores it on data that it has not seen.
 * @param data Paths of files or folders, patterns, documents as `{ lines, labels }`, an Arrow table or row objects.
 * @example const { model, testStats } = await fit('annotated/', { save: 'lines.linetag' });
 */
export function fit<Size extends number = 0.2>(
  data: Data,
  options?: FitOptions & Sized<Size>,
): Promise<FitResult<Size>>;
/** As in SKOL, with the inputs in `file_paths`. */
export function fit<Size extends number = 0.2>(options: FitOptions & Sized<Size>): Promise<FitResult<Size>>;
export async function fit(data: Data | FitOptions, options?: FitOptions): Promise<FitResult<number>> {
  if (options === undefined && typeof data === 'object' && data !== null && namesItsInputs(data))
    return fit([], data as FitOptions);
  const checked = checkFitOptions(options ?? {}, 'fit');
  return narrated(withDefaults(commonOptions, checked), async (context, print) => {
    const findings = await runFit(data as Data, checked, context);
    const result = resultOf(findings.model);
    print(resultTables(result));
    return concluded(result, findings, checked, context);
  });
}
