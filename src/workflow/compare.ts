import type { Context } from '../core/context.js';
import { LinetagError, OptionError } from '../core/errors.js';
import * as option from '../core/option.js';
import { checkOptions, withDefaults } from '../core/resolve-options.js';
import { gridOf } from '../evaluation/grid.js';
import type { Data } from '../formats/input/find-inputs.js';
import { strategyOf, weightOptions } from '../labels/weights.js';
import { MODEL_TYPES, modelKind } from '../models/registry.js';
import type { PipelineModel } from '../pipeline/pipeline.js';
import { restoreStage } from '../pipeline/registry.js';
import { keepingModel, saveTrained } from './fit.js';
import { type CheckedOptions, commonOptions } from './options/fit-options.js';
import { narrated } from './options/run.js';
import { assess } from './prediction/assess.js';
import { writeReport } from './report/report-file.js';
import type { ComparedRun, CompareResult, Findings } from './results.js';
import { candidatesFor, searchStudy } from './search/candidates.js';
import { metricOption } from './search/metric.js';
import { openStudy, type Study, studyOptions, type StudyOptions } from './search/study.js';
import { comparisonTable } from './search/tables.js';

const ownOptions = {
  modelTypes: option.list(
    'The models to compare; all that suit the data unless given.',
    commonOptions.modelType,
  ),
  weightStrategies: option.list(
    'The strategies to compare with none; sqrt unless given.',
    weightOptions.weightStrategy,
  ),
};

export const compareOptions: option.OptionSpec = { ...ownOptions, ...studyOptions };
export type CompareOptions = option.Given<typeof ownOptions> & StudyOptions;

function checkComparison(checked: CheckedOptions): void {
  for (const [one, many] of [
    ['modelType', 'modelTypes'],
    ['weightStrategy', 'weightStrategies'],
  ]) {
    if (checked[one] !== undefined && checked[many] !== undefined)
      throw new OptionError(`both ${one} and ${many} are given`, { remedy: `Put them all in ${many}.` });
  }
  if (checked.testSize === 0)
    throw new OptionError('testSize is 0, which leaves nothing to compare on', {
      remedy: 'Raise it, or give test data.',
    });
}

function variationsOf({ corpus, settings }: Study, checked: CheckedOptions): CheckedOptions[] {
  const { modelTypes, weightStrategies } = withDefaults(ownOptions, checked);
  const { modelType, classWeights } = settings;
  const suitable = MODEL_TYPES.filter(
    (type) => corpus.training.kind === 'documents' || !modelKind(type).sequential,
  );
  const strategies =
    weightStrategies ?? (classWeights && !checked.weightStrategy ? [] : [strategyOf(settings)]);
  const models = (modelTypes ?? (modelType ? [modelType] : suitable)).map((type) => ({ modelType: type }));
  const weightings = [
    ...['none', ...strategies].map((weightStrategy) => ({ weightStrategy, classWeights: undefined })),
    ...(classWeights ? [{ weightStrategy: undefined, classWeights }] : []),
  ];
  return gridOf<CheckedOptions>([models, weightings]).map(([model, weighting]) => ({
    ...model,
    ...weighting,
  }));
}

/** All of `compare`, for options that are checked. */
export async function runCompare(
  data: Data,
  checked: CheckedOptions,
  context: Context,
): Promise<{ result: CompareResult; findings: Findings }> {
  checkComparison(checked);
  const study = await openStudy(data, checked, context);
  const { test } = study.corpus;
  if (test === undefined)
    throw new LinetagError('there is no test data to compare on', {
      code: 'NOT_ENOUGH_LABELS',
      remedy: 'Give more data, or name some with --test.',
    });
  const candidates = candidatesFor(study, variationsOf(study, checked), true);
  const { results: tried, ranking } = await searchStudy(study, candidates, undefined, context);
  const results = tried.map(({ recipe: { modelType, common }, trials }): ComparedRun => {
    const [{ stats, argmaxStats, classWeights, seconds }] = trials;
    const [unweighted] = tried.find(({ recipe }) => recipe.modelType === modelType)!.trials;
    const weightStrategy = common.classWeights ? 'classWeights' : common.weightStrategy;
    const gain = stats.macroF1 - unweighted.stats.macroF1;
    return { modelType, weightStrategy, classWeights, testStats: stats, argmaxStats, gain, seconds };
  });

  const best = results[tried.indexOf(ranking[0])];
  const model = restoreStage(ranking[0].trials[0].model!) as PipelineModel;
  const { metric = metricOption.default } = checked as CompareOptions;
  if (study.location !== undefined) await saveTrained(model, study.location, context);
  const { labelFrequencies } = model.classifier;
  const result = { labelFrequencies, results, metric, best, model };
  const assessment = checked.report ? await assess(model, test, context) : undefined;
  return { result, findings: { title: 'Comparison report', model, assessment, comparison: result } };
}

/**
 * Trains each model type with each weight strategy, and without weights, and scores them all on one test split.
 * @param data What `fit` takes: files, folders, documents or a table.
 * @example
 * const { results, best } = await compare('annotated/', { modelTypes: ['logistic', 'rnn'] });
 */
export async function compare(data: Data, options: CompareOptions = {}): Promise<CompareResult> {
  const checked = checkOptions(compareOptions, options, 'compare');
  return narrated(withDefaults(commonOptions, checked), async (context, print) => {
    const { result, findings } = await runCompare(data, checked, context);
    print(`\n${comparisonTable(result)}`);
    await keepingModel(result.model, writeReport(checked, findings, context));
    return result;
  });
}
