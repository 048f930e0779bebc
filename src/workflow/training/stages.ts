import { findColumn } from '../../columns/names.js';
import { pick } from '../../core/arrays.js';
import type { Context } from '../../core/context.js';
import { hintLabels } from '../../features/hints/hint.js';
import { modelKind } from '../../models/registry.js';
import { Classifier, type ClassifierPlan } from '../../pipeline/classifier/classifier.js';
import { DEFAULT_COLUMNS } from '../../pipeline/classifier/columns.js';
import type { Stage } from '../../pipeline/custom-stage.js';
import { LineFeaturizer, lineFeaturizerAmong } from '../../pipeline/line-featurizer.js';
import type { PipelineModel } from '../../pipeline/pipeline.js';
import { type Indexed, type Labelled, modelledRows } from '../data/corpus.js';
import type { Recipe } from '../options/fit-options.js';
import { checkRecordLabels } from '../options/record-options.js';
import { featuresColumnOf, tableFeaturizer } from './table-stages.js';

/** The stages that make the `features` column. They extend the vocabulary of a `base`. */
export function featureStages(
  data: Labelled,
  { modelType, common, featureSettings }: Recipe,
  context: Context,
  base?: PipelineModel,
): Stage[] {
  const { acceptsMissing, sequential } = modelKind(modelType);
  if (data.kind === 'table')
    return [tableFeaturizer(data.frame, data.labelColumn, { ...common, acceptsMissing }, context)];
  const { features, seed, hints, featureColumns, categoricalColumns } = common;
  const given = { features, seed, hints, featureColumns, categoricalColumns };
  const featurizer = new LineFeaturizer({ ...featureSettings, ...given, neighbours: !sequential });
  featurizer.base = lineFeaturizerAmong(base?.preparation);
  return [featurizer];
}

export function classifierStage(
  data: Indexed,
  { modelType, modelSettings, common }: Recipe,
  rest: Pick<ClassifierPlan, 'checkpoints' | 'startFrom'> = {},
): Classifier {
  const { kind, frame, labelColumn, classes } = data;
  checkRecordLabels(common, [...classes.labelling.names, ...hintLabels(common.hints)]);
  const columns = {
    ...DEFAULT_COLUMNS,
    featuresCol: featuresColumnOf(frame),
    labelCol: labelColumn,
    weightCol: common.weightColumn && (findColumn(frame, common.weightColumn) ?? common.weightColumn),
    documentCol: kind === 'documents' ? 'document' : undefined,
  };
  return new Classifier({
    modelType,
    modelSettings,
    learning: common,
    columns,
    classes: { ...classes, indices: pick(classes.indices, modelledRows(data)) },
    calibrates: kind === 'documents',
    entryLabels: common.entryLabels,
    furnitureLabels: common.furnitureLabels,
    ...rest,
  });
}
