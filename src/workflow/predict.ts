import type { Table } from 'apache-arrow';
import { queueOptions } from '../cluster/options.js';
import type { LinePrediction } from '../core/document.js';
import type { LinetagError } from '../core/errors.js';
import * as option from '../core/option.js';
import { resolveOptions } from '../core/resolve-options.js';
import type { Data } from '../formats/input/find-inputs.js';
import {
  type LabelledDocument,
  linePredictions,
  type RowPrediction,
  rowPredictions,
} from '../formats/predictions.js';
import { startRun } from './options/run.js';
import { inputsToLabel } from './prediction/inputs-to-label.js';
import { labelInputs } from './prediction/label-inputs.js';
import { modelInputOptions, type ModelSource, pipelineOf, readingFor } from './prediction/model-input.js';

export const predictOptions = {
  ...modelInputOptions,
  ...queueOptions,
  onFailure: option.callback<LinetagError>('Called for an unreadable input; the rest then go on.'),
};

export type PredictOptions = option.Given<typeof predictOptions>;

/** The predictions for one document or table after another. */
async function* predictionGroups(
  source: ModelSource,
  data: Data,
  options: PredictOptions,
): AsyncGenerator<Iterable<unknown>> {
  const settings = resolveOptions(predictOptions, options, 'predict');
  const model = await pipelineOf(source);
  const { context, narrator } = startRun(settings);
  try {
    const reading = readingFor(model, settings);
    for await (const item of labelInputs(
      model,
      await inputsToLabel(data, reading, context),
      reading,
      context,
    )) {
      if (!('failure' in item))
        yield 'frame' in item ? rowPredictions(item) : linePredictions(item as LabelledDocument);
      else if (settings.onFailure) settings.onFailure(item.failure);
      else throw item.failure;
    }
  } finally {
    narrator?.finish();
  }
}

type Prediction = LinePrediction | RowPrediction;

/**
 * Like `predict`, but yields predictions as they come. Memory stays flat however much text there is.
 * @example for await (const { text, label } of predictStream('taxonomy', 'articles/')) console.log(label, text);
 */
export async function* predictStream<Result extends Prediction = LinePrediction>(
  model: ModelSource,
  data: Data,
  options: PredictOptions = {},
): AsyncGenerator<Result> {
  for await (const group of predictionGroups(model, data, options)) yield* group as Iterable<Result>;
}

/**
 * Labels each row of a table.
 * @example const rows = await predict(model, await readTable('orders.csv'));
 */
export function predict(model: ModelSource, data: Table, options?: PredictOptions): Promise<RowPrediction[]>;
/**
 * Labels each line that is not blank. For a table in a file or in row objects, call `predict<RowPrediction>`.
 * @param model A model, or where one is saved.
 * @param data Paths, patterns, bytes, `{ text }` or `{ lines }`. A string is always a path.
 * @param options How to read `data`, such as `format` and `encoding`; `onFailure`, to go on past an unreadable
 *   input; `queue`, `threads`, `verbosity` (0), `onProgress` and `signal`.
 * @example for (const { line, label } of await predict('taxonomy', 'article.pdf')) console.log(line, label);
 */
export function predict<Result extends Prediction = LinePrediction>(
  model: ModelSource,
  data: Data,
  options?: PredictOptions,
): Promise<Result[]>;
export async function predict(
  model: ModelSource,
  data: Data,
  options: PredictOptions = {},
): Promise<unknown[]> {
  const all: unknown[] = [];
  for await (const group of predictionGroups(model, data, options))
    for (const prediction of group) all.push(prediction);
  return all;
}
