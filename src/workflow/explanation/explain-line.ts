import { lowerBound } from '../../core/arrays.js';
import type { Context } from '../../core/context.js';
import { byLabel, type Document } from '../../core/document.js';
import { rivalOf } from '../../core/doubt.js';
import { LinetagError } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import { thousands } from '../../core/wording.js';
import { modelKind } from '../../models/registry.js';
import { checkCells, frameOfDocuments, visibleRows } from '../../pipeline/documents.js';
import { lineFeaturizerAmong, LineFeaturizerModel } from '../../pipeline/line-featurizer.js';
import { type PipelineModel, transformThrough } from '../../pipeline/pipeline.js';
import { readsDocuments } from '../prediction/model-input.js';
import { candidatesOf } from './candidates.js';
import { scoreRow } from './excerpts.js';
import type { Explanation, Reason } from './explanation.js';
import { occlude } from './occlusion.js';

export interface Question {
  /** All of a document, or the section of a long one that has the line. */
  readonly document: Document;
  /** Of a line that is not blank. */
  readonly line: number;
  /** The most reasons to give. */
  readonly top?: number;
  /** Where several of the model's labels count as one: the same number for each of them. */
  readonly folding?: readonly number[];
}

export const USUAL_TOP = 12;
const SHARE_OF_LINES = 1 / 3;
/** Less is shown as 0.00, and is hardly more than a network's rounding. */
const LEAST_WEIGHT = 0.005;

function unexplainable(problem: string): LinetagError {
  const remedy =
    'Use inspect --explain to see what it has learned, or a model that train made from documents.';
  return new LinetagError(problem, { code: 'UNSUITABLE_MODEL', remedy });
}

/** Refuses a model whose features cannot be traced to lines. */
export function featurizerOf(model: PipelineModel): LineFeaturizerModel {
  const featurizer = lineFeaturizerAmong(model.preparation);
  if (featurizer && readsDocuments(model)) return featurizer;
  throw unexplainable('this model labels the rows of a table, and explain works on the lines of documents');
}

/** The weightiest. The lines around are so many that they would crowd out the line's own, so they get only a share. */
function weightiest(all: readonly Reason[], top: number): Reason[] {
  let linesLeft = Math.ceil(top * SHARE_OF_LINES);
  return all
    .filter(({ weight }) => Math.abs(weight) >= LEAST_WEIGHT)
    .sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight))
    .filter(({ kind }) => kind !== 'line' || linesLeft-- > 0)
    .slice(0, top);
}

/** Labels a line as `predict` does, and weighs each of its features and each line around it. */
export async function explainLine(
  model: PipelineModel,
  { document, line, top = USUAL_TOP, folding }: Question,
  context: Context,
): Promise<Explanation> {
  const { classifier, labels, schema, unlabelledPreparation: stages } = model;
  const featurizer = featurizerOf(model);
  const index = line - (document.firstLine ?? 1);
  if (document.lines[index].length > LIMITS.explainedLength) {
    const problem = `a line of over ${thousands(LIMITS.explainedLength)} characters has too many words to weigh`;
    const remedy = 'Break it into shorter lines.';
    throw new LinetagError(problem, { code: 'LIMIT_EXCEEDED', file: document.name, line, remedy });
  }
  checkCells(document, schema.featureColumns);
  const frame = frameOfDocuments([{ ...document, passages: undefined }]);
  const later = stages.indexOf(featurizer) + 1;
  const featurized = await transformThrough(stages.slice(0, later), frame, context);
  const prepared = await transformThrough(stages.slice(later), featurized, context);
  const { featuresCol } = classifier.state.columns;
  const { matrix: features } = prepared.column(featuresCol, 'vector');
  const rows = visibleRows(frame, 'text');
  if (
    featurized.columns.get(featuresCol) !== prepared.column(featuresCol) ||
    features.rowCount !== rows.length
  )
    throw unexplainable(
      'a stage of this pipeline changes the lines or their features, so they have no names',
    );

  const row = lowerBound(rows, index);
  const scorer = await classifier.open(context);
  // Where entries start has no bearing on labels.
  const labeller = { ...scorer, splitter: undefined };
  try {
    const probabilities = await scoreRow(classifier, labeller, prepared, row, context);
    const [label] = classifier.decide(probabilities);
    const isOwn = (other: number): boolean => (folding ? folding[other] === folding[label] : other === label);
    const isSequential = Boolean(modelKind(classifier.modelType).sequential);
    const candidates = await candidatesOf(
      { document, features, rows, row },
      featurizer,
      isSequential,
      context,
    );
    const subject = { features, row, probabilities, isOwn };
    const removals = candidates.map(({ removal }) => removal);
    const weights = await occlude(classifier, labeller, subject, removals, context);
    return {
      document: document.name,
      ...(document.pages && { page: document.pages[index] }),
      line,
      text: document.lines[index],
      label: labels[label],
      runnerUp: labels[rivalOf(probabilities, label)],
      probabilities: byLabel(labels, probabilities),
      reasons: weightiest(
        candidates.map(({ reason: { feature, ...rest } }, at) => ({ feature, weight: weights[at], ...rest })),
        top,
      ),
    };
  } finally {
    scorer.close();
  }
}
