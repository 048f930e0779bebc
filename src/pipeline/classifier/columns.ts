// Reads and checks the columns that a classifier uses.
import { range } from '../../core/arrays.js';
import { LinetagError } from '../../core/errors.js';
import { type Inputs, NO_LABEL } from '../../core/examples.js';
import type { Column, Frame } from '../../core/frame.js';
import { LIMITS } from '../../core/limits.js';
import { quote } from '../../core/wording.js';
import {
  classCountOf,
  classLabels,
  encodeLabels,
  type LabelIndex,
  labelTexts,
} from '../../labels/label-index.js';
import { modelKind, type ModelType } from '../../models/registry.js';
import { documentStartsOf } from '../documents.js';

export type ClassifierColumns = {
  readonly featuresCol: string;
  readonly labelCol: string;
  readonly weightCol?: string;
  /** Given where the rows are lines of documents. */
  readonly documentCol?: string;
  readonly predictionCol: string;
  readonly probabilityCol: string;
  readonly rawPredictionCol: string;
};

export const DEFAULT_COLUMNS: ClassifierColumns = {
  featuresCol: 'features',
  labelCol: 'label',
  predictionCol: 'prediction',
  probabilityCol: 'probability',
  rawPredictionCol: 'rawPrediction',
};

/** With `indexed`, as in Spark, the label and prediction columns hold class numbers rather than names. */
export type Labelling = LabelIndex & { readonly indexed?: boolean };

function firstNotFinite(values: Float32Array): number {
  // No sum of finite floats overflows a double, and adding is much quicker than testing each.
  let total = 0;
  for (let entry = 0; entry < values.length; entry++) total += values[entry];
  return Number.isFinite(total) ? -1 : values.findIndex((value) => !Number.isFinite(value));
}

export function inputsOf(
  frame: Frame,
  { featuresCol, documentCol }: ClassifierColumns,
  modelType: ModelType,
): Inputs {
  const { matrix, names, isFinite } = frame.column(featuresCol, 'vector');
  const { sequential, acceptsMissing } = modelKind(modelType);
  const { values, columns, rowStarts } = matrix;
  const entry = !acceptsMissing && !isFinite && values instanceof Float32Array ? firstNotFinite(values) : -1;
  if (entry >= 0) {
    const feature = quote(names?.[columns[entry]] ?? columns[entry]);
    const problem = `feature ${feature} is ${Number.isNaN(values[entry]) ? 'missing' : 'infinite or too large'}`;
    throw new LinetagError(problem, {
      ...frame.locate(rowStarts.findIndex((start) => start > entry) - 1),
      remedy: `Fill it in or drop the row: ${modelType} needs a number there, though the tree models do not.`,
    });
  }
  const hasDocuments = sequential || documentCol !== undefined;
  return {
    features: matrix,
    documentStarts: hasDocuments ? documentStartsOf(frame, documentCol) : undefined,
  };
}

/** A column of class numbers, 0, 1, 2… */
export function classNumbersOf(frame: Frame, labelCol: string): Int32Array {
  return Int32Array.from(frame.column(labelCol, 'number').values, (value, row) => {
    if (Number.isNaN(value)) return NO_LABEL;
    if (Number.isInteger(value) && value >= 0 && value < LIMITS.labels) return value;
    throw new LinetagError(`the label ${value} is not a class number from 0 to ${LIMITS.labels - 1}`, {
      ...frame.locate(row),
      remedy: `Put a StringIndexer on ${quote(labelCol)} before the classifier.`,
    });
  });
}

/** Each row's label as a place in `names`, which grows by any label that the model does not know. */
export function labelsOf(
  frame: Frame,
  labelCol: string,
  labelling: Labelling,
): { names: string[]; indices: Int32Array } {
  if (!labelling.indexed)
    return encodeLabels(labelling, classLabels(frame.column(labelCol, 'number', 'string')));
  const indices = classNumbersOf(frame, labelCol);
  const length = Math.max(labelling.names.length, classCountOf(indices));
  return { names: Array.from({ length }, (_, label) => labelling.names[label] ?? String(label)), indices };
}

export function weightsOf(frame: Frame, weightCol: string | undefined): Float64Array | undefined {
  if (!weightCol) return undefined;
  const { values } = frame.column(weightCol, 'number');
  const row = values.findIndex((weight) => !(weight >= 0 && weight < Infinity));
  if (row < 0) return values;
  throw new LinetagError(
    `the weight in ${quote(weightCol)} is ${Number.isNaN(values[row]) ? 'missing' : values[row]}`,
    { ...frame.locate(row), remedy: 'Give every row a finite weight of 0 or more.' },
  );
}

/** The frame without its rows of weight 0, from which nothing may be learned. */
export function weightedRows(frame: Frame, weightCol: string | undefined): Frame {
  const weights = weightsOf(frame, weightCol);
  if (!weights?.includes(0)) return frame;
  const rows = range(0, frame.rowCount).filter((row) => weights[row] > 0);
  if (rows.length > 0) return frame.take(rows);
  throw new LinetagError('no labelled row has a weight above 0', {
    code: 'NOT_ENOUGH_LABELS',
    remedy: `Check the column ${quote(weightCol)}.`,
  });
}

/** Like `weightedRows`, for a model that reads lines in order: they stay as context, and lose only their labels. */
export function weightedLabels(frame: Frame, { labelCol, weightCol }: ClassifierColumns): Frame {
  const weights = weightsOf(frame, weightCol);
  if (!weights?.includes(0)) return frame;
  const column = frame.column(labelCol, 'number', 'string');
  const values =
    column.type === 'number'
      ? column.values.map((label, row) => (weights[row] > 0 ? label : NaN))
      : column.values.map((label, row) => (weights[row] > 0 ? label : null));
  return frame.with(labelCol, { ...column, origin: undefined, values } as Column);
}

/** Refuses rows × classes of probabilities with a NaN among them, which would pass for the commonest label. */
export function checkProbabilities(
  probabilities: Float64Array,
  classCount: number,
  locate?: Frame['locate'],
): void {
  for (let at = 0; at < probabilities.length; at++) {
    if (!Number.isNaN(probabilities[at])) continue;
    const problem = 'the model gives scores that are not numbers';
    const remedy =
      'Look for a huge value among the features. If there is none, train again with a lower learningRate.';
    throw new LinetagError(problem, { code: 'DIVERGED', ...locate?.(Math.floor(at / classCount)), remedy });
  }
}

/** A column's labels, by name where it holds indices that know what they stand for. */
export function labelNamesOf(frame: Frame, name: string): (string | null)[] {
  const column = frame.column(name, 'number', 'string');
  const texts = labelTexts(column);
  if (column.type === 'string' || column.labels === undefined) return texts;
  const { labels, values } = column;
  return texts.map((text, row) => labels[values[row]] ?? text);
}
