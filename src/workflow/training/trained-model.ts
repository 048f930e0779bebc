import { textColumnsOf } from '../../columns/names.js';
import type { Plain } from '../../core/arrays.js';
import type { Context, StepEvent } from '../../core/context.js';
import { packageVersion } from '../../core/package-files.js';
import { captureNames } from '../../formats/records/captures.js';
import type { RecordRule } from '../../formats/records/record.js';
import { modelKind } from '../../models/registry.js';
import { learningOptions } from '../../pipeline/classifier/classifier.js';
import { recordSchema } from '../../pipeline/input-schema.js';
import type { ModelCard } from '../../pipeline/model-card.js';
import { flattened, type ModelState, PipelineModel } from '../../pipeline/pipeline.js';
import { Transformer } from '../../pipeline/stage.js';
import type { Labelled } from '../data/corpus.js';
import type { Recipe } from '../options/fit-options.js';
import { recordRuleOf } from '../options/record-options.js';
import type { Assessment } from '../prediction/assess.js';
import { columnOptions } from './column-kinds.js';

const REMEMBERED = [
  ...Object.keys(learningOptions),
  'header',
  'textColumn',
  'labelColumn',
  'documentColumn',
  'weightColumn',
  ...Object.keys(columnOptions),
];

function withoutUndefined(options: Readonly<Record<string, Plain>>): Record<string, Plain> {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

/** The options that a card shows. */
export function shownOptions(settings: ModelState['settings'], rule: RecordRule): ModelCard['options'] {
  return withoutUndefined({
    ...settings,
    ...rule,
    captures: rule.captures && captureNames(rule.captures),
    furnitureLabels: rule.furnitureLabels.length > 0 ? rule.furnitureLabels : undefined,
  });
}

/** The options for a model's features, labels, weights and training. */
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
  return withoutUndefined(all);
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

/** The model of the stages that a recipe's training has fitted. */
export function trainedModel(
  stages: readonly Transformer[],
  recipe: Recipe,
  data: Labelled,
  steps: readonly StepEvent[],
): PipelineModel {
  const { kind, frame, labelColumn } = data;
  const [settings, records] = [shapingOptions(recipe, data), recordRuleOf(recipe.common)];
  const table = kind === 'table' && { columns: frame.names, labelColumn, textColumns: textColumnsOf(frame) };
  const card = {
    version: packageVersion(),
    data: kind,
    options: shownOptions(settings, records),
    ...table,
    historyUnit: steps[0]?.unit,
    history: steps.map(({ done: step, loss, validationLoss, validationF1 }) => ({
      step,
      loss,
      validationLoss,
      validationF1,
    })),
  };
  const schema = recordSchema(flattened(stages), frame, { ...recipe.common, ...table });
  return new PipelineModel(stages, {
    card,
    schema,
    records,
    ...(modelKind(recipe.modelType).fineTuning && { settings }),
  });
}

export function withScores(
  { stages, state }: PipelineModel,
  { stats, argmaxStats }: Pick<Assessment, 'stats' | 'argmaxStats'>,
): PipelineModel {
  return new PipelineModel(stages, { ...state, card: { ...state.card!, testStats: stats, argmaxStats } });
}
