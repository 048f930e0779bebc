import { freeName } from '../../columns/names.js';
import { fileOf } from '../../columns/places.js';
import { range } from '../../core/arrays.js';
import { type Context, note, type Reporter } from '../../core/context.js';
import { LinetagError } from '../../core/errors.js';
import { Frame } from '../../core/frame.js';
import { quote } from '../../core/wording.js';
import { type LabelledTable, probabilityColumns } from '../../formats/predictions.js';
import type { Scorer } from '../../models/model-kind.js';
import { asFitted } from '../../pipeline/matching.js';
import { type PipelineModel, transformThrough } from '../../pipeline/pipeline.js';

/** What a model says of a batch of rows. */
export interface RowScores {
  readonly probabilities: Float64Array;
  /**
   * The numbers of the rows that they are of, where a hand-built pipeline skips or reorders some. A stage of the
   * user's own may make rows anew, and then these are given; such a stage never runs on a worker.
   */
  readonly of?: Float64Array | Frame;
}

/** Renames the columns that the output's own would replace. */
function makingWay(frame: Frame, labels: readonly string[], context: Reporter): Frame {
  const taken = new Set(['prediction', 'probabilities', ...probabilityColumns(labels)]);
  const columns = Array.from(frame.columns, ([name, column]) => {
    if (!taken.has(name)) return [name, column] as const;
    const renamed = freeName(frame, `input_${name}`);
    note(context, `The input's column ${quote(name)} is called ${quote(renamed)} in the output.`);
    return [renamed, column] as const;
  });
  return new Frame(frame.rowCount, columns, frame.locate);
}

/** The features, and the rows that they are of. */
async function prepare(
  model: PipelineModel,
  frame: Frame,
  context: Context,
): Promise<Pick<RowScores, 'of'> & { prepared: Frame }> {
  const name = freeName(frame, '_row');
  const numbered = asFitted(frame, model.inputFormats).with(name, {
    type: 'number',
    values: Float64Array.from(range(0, frame.rowCount)),
  });
  const prepared = await transformThrough(model.unlabelledPreparation, numbered, context);
  const numbers = prepared.columns.get(name);
  const isSameSize = prepared.rowCount === frame.rowCount;
  if (numbers?.type !== 'number') return { of: isSameSize ? undefined : prepared, prepared };
  const isWhole = isSameSize && numbers.values.every((number, row) => number === row);
  return { of: isWhole ? undefined : numbers.values, prepared };
}

/** Scores a batch of rows. It needs nothing from those before it. */
export async function scoreRows(
  model: PipelineModel,
  frame: Frame,
  openScorer: () => Promise<Scorer>,
  context: Context,
): Promise<RowScores> {
  try {
    const { of, prepared } = await prepare(model, frame, context);
    const { probabilities } = await model.classifier.score(prepared, context, await openScorer());
    return { probabilities, of };
  } catch (error) {
    if (!(error instanceof LinetagError) || error.file !== undefined) throw error;
    throw new LinetagError(error.problem, { ...error, file: fileOf(frame) });
  }
}

/** Puts rows together with their scores, where they were read: only there is it known how each cell was typed. */
export function labelledTable(
  { classifier, labels }: PipelineModel,
  input: string,
  frame: Frame,
  { probabilities, of = frame }: RowScores,
  context: Reporter,
): LabelledTable {
  const rows = of instanceof Frame ? of : frame.take(of);
  return {
    input,
    labels,
    frame: makingWay(rows, labels, context),
    probabilities,
    decisions: classifier.decide(probabilities),
  };
}

/** Reports each kind of note once, so that the later batches of a table do not say the same again. */
export function withoutRepeatedNotes(report: Context['report']): Context['report'] {
  const noted = new Set<string>();
  return (event) => {
    const topic = event.type === 'note' ? (event.topic ?? event.message) : undefined;
    if (topic === undefined || !noted.has(topic)) report(event);
    if (topic !== undefined) noted.add(topic);
  };
}
