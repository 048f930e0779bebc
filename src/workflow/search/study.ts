// What compare and tune share: their options, and all that comes before the first trial.
import { queueOptions } from '../../cluster/options.js';
import type { Context } from '../../core/context.js';
import type { Given, OptionSpec } from '../../core/option.js';
import { withDefaults } from '../../core/resolve-options.js';
import type { Data } from '../../formats/input/find-inputs.js';
import { checkWritable, type ModelLocation } from '../../storage/location.js';
import { readTraining } from '../data/corpus.js';
import { type Corpus, splitCorpus } from '../data/splitting.js';
import {
  type CheckedOptions,
  checkFitOptions,
  commonOptions,
  type CommonSettings,
  type FitOptions,
  fitOptions,
} from '../options/fit-options.js';
import { workflowRunOptions } from '../options/run.js';
import { saveLocation, skolStorageOptions, storageOptions } from '../options/storage-options.js';
import { checkReport } from '../report/report-file.js';
import { checkMetric, type MetricName, metricOption } from './metric.js';

const ownOptions = { metric: metricOption };
/** These are about one model that already exists. */
const FOR_ONE_MODEL = ['autoLoadModel', 'checkpoint', 'initFrom'] as const;

export type StudyOptions = Omit<
  FitOptions,
  (typeof FOR_ONE_MODEL)[number] | 'auto_load_model' | 'init_from'
> &
  Given<typeof ownOptions>;

export const studyOptions: OptionSpec = {
  ...ownOptions,
  ...Object.fromEntries(
    Object.entries(fitOptions).filter(([name]) => !FOR_ONE_MODEL.includes(name as never)),
  ),
};

/** These say where things are and how the work is run, and stay with whoever starts it. */
const OF_THE_RUN = ['test', 'testSize', 'filePaths', 'inputSource'].concat(
  Object.keys({ ...storageOptions, ...skolStorageOptions, ...workflowRunOptions, ...queueOptions }),
);

export function shapesModel(name: string): boolean {
  return Object.hasOwn(fitOptions, name) && !OF_THE_RUN.includes(name);
}

export interface Study {
  readonly corpus: Corpus;
  readonly settings: CommonSettings;
  /** The options that every trial starts from. */
  readonly fixed: CheckedOptions;
  readonly metric: MetricName;
  /** Where the best model is to be saved. */
  readonly location?: ModelLocation;
}

/** Checks where the model will go, reads the data and sets the test part aside, as `fit` does. */
export async function openStudy(data: Data, checked: CheckedOptions, context: Context): Promise<Study> {
  const { test, testSize } = checked;
  checkFitOptions({ test, testSize }, 'fit');
  await checkReport(checked);
  const settings = withDefaults(commonOptions, checked);
  const location = saveLocation(settings);
  if (location !== undefined) await checkWritable(location);
  const corpus = await splitCorpus(await readTraining(data, settings, context), settings, context);
  const { names } = corpus.training.classes.labelling;
  return {
    corpus,
    settings,
    fixed: Object.fromEntries(Object.entries(checked).filter(([name]) => shapesModel(name))),
    metric: checkMetric((checked.metric ?? metricOption.default) as MetricName, names),
    location,
  };
}
