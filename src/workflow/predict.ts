import type { LinePrediction } from '../core/document.js';
import * as option from '../core/option.js';
import { resolveOptions } from '../core/resolve-options.js';
import type { Data, LinesInput, TextInput } from '../formats/input/find-inputs.js';
import {
  type LabelledDocument,
  linePredictions,
  type RowPrediction,
  rowPredictions,
} from '../formats/predictions.js';
import type { BundledModel } from '../storage/models.js';
import { type ModelSource, pipelineOf } from './prediction/model-input.js';
import { predictOptions, runModel } from './prediction/run-model.js';

export type PredictOptions = option.Given<typeof predictOptions>;

/** A row has a `prediction`, and a line has none. */
export type Prediction = LinePrediction | RowPrediction;

/** Paths and values that can only be text. A table, a folder or bytes may hold either rows or lines. */
export type TextData = TextPath | TextInput | LinesInput | readonly (TextPath | LinesInput)[];
export type TextPath = `${string}.${'md' | 'ann' | 'ttx' | 'txt' | 'pdf' | 'hocr' | 'xml' | 'nxml'}`;

/** Lines where the model or the data shows that. Otherwise narrow it, or name it, as in `predict<RowPrediction>`. */
export type PredictionFor<Model, Input> = Model extends BundledModel
  ? LinePrediction
  : Input extends TextData
    ? LinePrediction
    : Prediction;

/** The predictions for one document or table after another. */
async function* predictionGroups(
  model: ModelSource,
  data: Data,
  options: PredictOptions,
): AsyncGenerator<Iterable<Prediction>> {
  const settings = resolveOptions(predictOptions, options, 'predict');
  for await (const item of runModel(await pipelineOf(model), data, settings))
    yield 'frame' in item ? rowPredictions(item) : linePredictions(item as LabelledDocument);
}

/**
 * Like `predict`, but yields predictions as they come. Memory stays flat however much text there is.
 * @example for await (const { text, label } of predictStream('taxonomy', 'articles/')) console.log(label, text);
 */
export function predictStream<Model extends ModelSource, const Input extends Data>(
  model: Model,
  data: Input,
  options?: PredictOptions,
): AsyncGenerator<PredictionFor<Model, Input>>;
export function predictStream<Kind extends Prediction>(
  model: ModelSource,
  data: Data,
  options?: PredictOptions,
): AsyncGenerator<Kind>;
export async function* predictStream(
  model: ModelSource,
  data: Data,
  options: PredictOptions = {},
): AsyncGenerator<Prediction> {
  for await (const group of predictionGroups(model, data, options)) yield* group;
}

/**
 * Labels each line that is not blank, or each row of a table.
 * @param model A model, its bytes, or where it is saved.
 * @param data Paths, patterns, bytes, `{ text }`, `{ lines }`, a table or rows. A string is always a path.
 * @example for (const { line, label } of await predict('taxonomy', 'article.pdf')) console.log(line, label);
 */
export function predict<Model extends ModelSource, const Input extends Data>(
  model: Model,
  data: Input,
  options?: PredictOptions,
): Promise<PredictionFor<Model, Input>[]>;
/** The same, where you know whether the model labels lines or rows. */
export function predict<Kind extends Prediction>(
  model: ModelSource,
  data: Data,
  options?: PredictOptions,
): Promise<Kind[]>;
export async function predict(
  model: ModelSource,
  data: Data,
  options: PredictOptions = {},
): Promise<Prediction[]> {
  const all: Prediction[] = [];
  for await (const group of predictionGroups(model, data, options))
    for (const prediction of group) all.push(prediction);
  return all;
}
