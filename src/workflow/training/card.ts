import type { Plain } from '../../core/arrays.js';
import type { Context, StepEvent } from '../../core/context.js';
import { packageVersion } from '../../core/package-files.js';
import { textColumnsOf } from '../../columns/names.js';
import { learningOptions } from '../../pipeline/classifier/classifier.js';
import type { ModelCard } from '../../pipeline/model-card.js';
import type { Labelled } from '../data/corpus.js';
import type { Recipe } from '../options/fit-options.js';
import { recordOptions } from '../options/record-options.js';
import { columnOptions } from './column-kinds.js';

const REMEMBERED = [
  ...Object.keys(learningOptions),
  ...Object.keys(recordOptions),
  'header',
  'textColumn',
  'labelColumn',
  'documentColumn',
  'weightColumn',
  ...Object.keys(columnOptions),
];

/** The options that shape a model, without those that say where things are or how the work is run. */
export function shapingOptions(
  { modelType, common, modelSettings, featureSettings }: Recipe,
  data: Labelled,
): Record<string, Plain> {
  const remembered = Object.entries(common).filter(([name]) => REMEMBERED.includes(name));
  const features = data.kind === 'documents' ? common.features : undefined;
  const all = {
    modelType,
    features,
    ...featureSettings,
    ...modelSettings,
    ...Object.fromEntries(remembered),
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}

/** A context that also collects the finished steps of the first training that it sees. */
export function recordingSteps(context: Context): { context: Context; steps: StepEvent[] } {
  const steps: StepEvent[] = [];
  let isOver = false;
  const report: Context['report'] = (event) => {
    context.report(event);
    if (
      event.type !== 'step' ||
      !Number.isInteger(event.done) ||
      (event.loss ?? event.validationLoss) === undefined
    )
      return;
    isOver ||= event.done <= (steps.at(-1)?.done ?? 0);
    if (!isOver) steps.push(event);
  };
  return { context: { ...context, report }, steps };
}

export function cardFor(recipe: Recipe, data: Labelled, steps: readonly StepEvent[]): ModelCard {
  const { kind, frame, labelColumn } = data;
  return {
    version: packageVersion(),
    data: kind,
    options: shapingOptions(recipe, data),
    ...(kind === 'table' && { columns: frame.names, labelColumn, textColumns: textColumnsOf(frame) }),
    historyUnit: steps[0]?.unit,
    history: steps.map(({ done, loss, validationLoss, validationF1 }) => ({
      step: done,
      loss,
      validationLoss,
      validationF1,
    })),
  };
}
