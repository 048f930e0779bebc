import type { Context } from '../../core/context.js';
import { LinetagError } from '../../core/errors.js';
import { NO_LABEL } from '../../core/examples.js';
import type { Frame } from '../../core/frame.js';
import { computeStats, type Stats } from '../../evaluation/stats.js';
import { decide } from '../../labels/decision.js';
import type { ClassifierModel } from '../../pipeline/classifier/classifier-model.js';
import { labelsOf } from '../../pipeline/classifier/columns.js';
import { documentStartsOf, entryStartsIn } from '../../pipeline/documents.js';
import { asFitted } from '../../pipeline/matching.js';
import { type PipelineModel, transformThrough } from '../../pipeline/pipeline.js';
import type { Labelled } from '../data/corpus.js';
import { linesFor } from './model-input.js';

/** How a model did on labelled data, row by row and in sum. */
export interface Assessment {
  /** The rows that were scored, with their features. */
  readonly frame: Frame;
  /** Places in `stats.labels`. */
  readonly truth: Int32Array;
  readonly predicted: Int32Array;
  /** Rows × the model's labels. */
  readonly probabilities: Float64Array;
  readonly stats: Stats;
  /** The scores without the decision's offsets. */
  readonly argmaxStats: Stats;
}

/** Scores a classifier on a frame that already has its features. */
export async function assessClassifier(
  classifier: ClassifierModel,
  frame: Frame,
  labelColumn: string,
  context: Context,
): Promise<Assessment> {
  const { names, indices: truth } = labelsOf(frame, labelColumn, classifier.state.labelling);
  if (truth.every((label) => label === NO_LABEL)) {
    throw new LinetagError('nothing in the data has a label to score against', {
      code: 'NOT_ENOUGH_LABELS',
      remedy: 'Evaluate on annotated data, or use predict.',
    });
  }
  const { probabilities, entryStarts } = await classifier.score(frame, context);
  const predicted = classifier.decide(probabilities);
  const { offsets, columns } = classifier.state;
  const documentStarts = columns.documentCol ? documentStartsOf(frame, columns.documentCol) : undefined;
  const entries = entryStarts && { truth: entryStartsIn(frame), predicted: entryStarts };
  const lines = { names, truth, probabilities, documentStarts, entries };
  const stats = computeStats({ ...lines, predicted });
  const zeros = offsets.map(() => 0);
  const argmaxStats = offsets.some((offset) => offset !== 0)
    ? computeStats({ ...lines, predicted: decide(probabilities, zeros) })
    : stats;
  return { frame, truth, predicted, probabilities, stats, argmaxStats };
}

export async function assess(model: PipelineModel, data: Labelled, context: Context): Promise<Assessment> {
  const { classifier, preparation, labelColumn } = model;
  const rows =
    data.kind === 'documents' ? linesFor(model, data.frame) : asFitted(data.frame, model.inputFormats);
  const labelled =
    labelColumn === data.labelColumn ? rows : rows.with(labelColumn, rows.column(data.labelColumn));
  const frame = await transformThrough(preparation, labelled, context);
  // A hand-built pipeline may derive the classifier's label column from the one in the data.
  return assessClassifier(classifier, frame, classifier.state.columns.labelCol, context);
}
