import { standardDeviation, sum } from '../core/arrays.js';
import { type Context, note } from '../core/context.js';
import { LinetagError, OptionError } from '../core/errors.js';
import * as option from '../core/option.js';
import { checkOptions, withDefaults } from '../core/resolve-options.js';
import { counted } from '../core/wording.js';
import type { Split } from '../evaluation/hold-out.js';
import type { Data } from '../formats/input/find-inputs.js';
import { splitLabelled } from './data/splitting.js';
import { concluded, resultOf, saveTrained, trainAndTest } from './fit.js';
import { type CheckedOptions, commonOptions } from './options/fit-options.js';
import { narrated } from './options/run.js';
import type { Findings, Sized, TuneResult } from './results.js';
import { candidatesFor, searchStudy } from './search/candidates.js';
import { gridOption, variationsOf } from './search/grid-option.js';
import { metricOption, unmeasurable } from './search/metric.js';
import { openStudy, type Study, studyOptions, type StudyOptions } from './search/study.js';
import { tuningTable } from './search/tables.js';

const [USUAL_FOLDS, USUAL_TRAIN_RATIO] = [3, 0.75];

const ownOptions = {
  grid: gridOption,
  folds: option.integer(`How many folds, ${USUAL_FOLDS} unless given; 1 makes a single validation split.`, {
    min: 1,
    max: 1000,
  }),
  trainRatio: option.number(
    `Make a single validation split that trains on this share, such as ${USUAL_TRAIN_RATIO}.`,
    {
      above: 0,
      below: 1,
    },
  ),
};

export const tuneOptions: option.OptionSpec = { ...ownOptions, ...studyOptions };
export type TuneOptions = option.Given<typeof ownOptions> & StudyOptions;

/** `count` folds of the training data, or for a count of 1 the single split that keeps `trainRatio` of it. */
function foldsFor({ corpus, settings }: Study, count: number, trainRatio: number, context: Context): Split[] {
  const parts = count === 1 ? { share: 1 - trainRatio } : { folds: count };
  const folds = splitLabelled(corpus.training, parts, settings.seed, context, settings);
  if (folds) return folds;
  throw new LinetagError(`the training data is too small for ${describeFolds(count)}`, {
    code: 'NOT_ENOUGH_LABELS',
    remedy: count > 2 ? 'Ask for fewer folds, or annotate more.' : 'Annotate more.',
  });
}

function describeFolds(count: number): string {
  return count === 1 ? 'a validation split' : `${count} folds`;
}

/** All of `tune`, for options that are checked. */
export async function runTune(
  data: Data,
  checked: CheckedOptions,
  context: Context,
): Promise<{ result: TuneResult; findings: Findings }> {
  const { grid, trainRatio, folds: given } = withDefaults(ownOptions, checked);
  const count = given ?? (trainRatio ? 1 : USUAL_FOLDS);
  if (trainRatio !== undefined && count > 1) {
    throw new OptionError(`trainRatio is for a single validation split, not for ${count} folds`, {
      remedy: 'Remove one of them.',
    });
  }
  const variations = variationsOf(grid, checked);
  const study = await openStudy(data, checked, context);
  const candidates = candidatesFor(study, variations, false);
  const splits = foldsFor(study, count, trainRatio ?? USUAL_TRAIN_RATIO, context);

  note(context, `Trying ${counted(candidates.length, 'setting')} on ${describeFolds(count)}.`);
  const { ranking } = await searchStudy(study, candidates, splits, context);
  const [{ varied: best, recipe, name, scores: measured }] = ranking;
  const { metric = metricOption.default } = checked as TuneOptions;
  if (measured.length === 0) throw unmeasurable(metric, 'validation');
  const results = ranking.map(({ varied, score, scores, trials }) => ({
    options: varied,
    score,
    deviation: standardDeviation(scores),
    scores,
    seconds: sum(trials.map(({ seconds }) => seconds)),
  }));

  note(context, `Training on all the training data with ${name || 'the defaults'}.`);
  const { model, assessment } = await trainAndTest(study.corpus, recipe, context);
  if (study.location !== undefined) await saveTrained(model, study.location, context);
  const result = { ...resultOf(model), best, metric, folds: count, results };
  return { result, findings: { title: 'Tuning report', model, assessment, tuning: result } };
}

/**
 * Scores every setting of a grid on folds of the training data, then trains the best on all of it. Only that last
 * model sees the test data. Trials run side by side on `threads`, or on the workers of a `queue`.
 * @param data What `fit` takes: files, folders, documents or a table.
 * @example
 * const { model, best } = await tune('annotated/', { modelType: 'logistic', grid: { regParam: [0.001, 0.1] } });
 */
export function tune<Size extends number = 0.2>(
  data: Data,
  options: TuneOptions & Sized<Size>,
): Promise<TuneResult<Size>>;
export async function tune(data: Data, options: TuneOptions): Promise<TuneResult<number>> {
  const checked = checkOptions(tuneOptions, options ?? {}, 'tune');
  return narrated(withDefaults(commonOptions, checked), async (context, print) => {
    const { result, findings } = await runTune(data, checked, context);
    print(`\n${tuningTable(result)}`);
    return concluded(result, findings, checked, context);
  });
}
