import { fileOf } from '../columns/places.js';
import type { Context } from '../core/context.js';
import type { Given, Settings } from '../core/option.js';
import { resolveOptions } from '../core/resolve-options.js';
import type { Stats } from '../evaluation/stats.js';
import type { Data } from '../formats/input/find-inputs.js';
import type { PipelineModel } from '../pipeline/pipeline.js';
import { statsTables } from '../terminal/tables.js';
import { checkHasLabels, readLabelled } from './data/corpus.js';
import { warnOfStrangeLabels } from './data/misleading-scores.js';
import { narrated } from './options/run.js';
import { reportOption } from './options/storage-options.js';
import { assess, type Assessment } from './prediction/assess.js';
import {
  checkDataKind,
  modelInputOptions,
  type ModelSource,
  pipelineOf,
  readingFor,
} from './prediction/model-input.js';
import { checkReport, writeReport } from './report/report-file.js';
import type { Findings } from './results.js';

export const evaluateOptions = { report: reportOption, ...modelInputOptions };

export type EvaluateOptions = Given<typeof evaluateOptions>;

/** All of `evaluate`, for a model that is loaded and options that are checked. */
export async function runEvaluate(
  model: PipelineModel,
  data: Data,
  settings: Settings<typeof evaluateOptions>,
  context: Context,
): Promise<Findings & { assessment: Assessment }> {
  await checkReport(settings);
  const reading = {
    ...readingFor(model, settings, 'learning'),
    entryLabels: model.state.records?.entryLabels,
  };
  const labelled = await readLabelled(data, reading, context);
  checkDataKind(model, labelled.kind, fileOf(labelled.frame));
  const { labelling } = model.classifier.state;
  if (labelling.background === undefined) checkHasLabels(labelled, 'the data');
  // A hand-built pipeline may derive its classes from the labels in any way.
  if (model.state.records) warnOfStrangeLabels(labelled, labelling, context);
  return { title: 'Evaluation report', model, assessment: await assess(model, labelled, context) };
}

/**
 * Scores a model on annotated data, whose labels are folded as they were in training.
 * @param model A model, or where one is saved.
 * @example const { macroF1, perClass } = await evaluate('lines.linetag', 'held-out/');
 */
export async function evaluate(
  model: ModelSource,
  data: Data,
  options: EvaluateOptions = {},
): Promise<Stats> {
  const settings = resolveOptions(evaluateOptions, options, 'evaluate');
  return narrated(settings, async (context, print) => {
    const findings = await runEvaluate(await pipelineOf(model), data, settings, context);
    await writeReport(settings, findings, context);
    const { stats, argmaxStats } = findings.assessment;
    print(statsTables(stats, argmaxStats));
    return stats;
  });
}
