import type * as option from '../core/option.js';
import { resolveOptions } from '../core/resolve-options.js';
import type { Data } from '../formats/input/find-inputs.js';
import type { ExtractedRecord } from '../formats/records/records.js';
import { recordOptions } from './options/record-options.js';
import { startRun } from './options/run.js';
import { predictOptions } from './predict.js';
import { extractInputs, recordRuleFor } from './prediction/extract-inputs.js';
import { inputsToLabel } from './prediction/inputs-to-label.js';
import { type ModelSource, pipelineOf, readingFor } from './prediction/model-input.js';

const extractOptions = { ...recordOptions, ...predictOptions };

export type ExtractOptions = option.Given<typeof extractOptions>;

/**
 * Like `extract`, but yields records as they come. Memory stays flat however many there are.
 * @example for await (const { fields } of extractStream('species', 'articles/')) console.log(fields.Nomenclature);
 */
export async function* extractStream(
  model: ModelSource,
  data: Data,
  options: ExtractOptions = {},
): AsyncGenerator<ExtractedRecord> {
  const settings = resolveOptions(extractOptions, options, 'extract');
  const pipeline = await pipelineOf(model);
  const rule = recordRuleFor(pipeline, settings);
  const { context, narrator } = startRun(settings);
  try {
    const reading = readingFor(pipeline, settings);
    const inputs = await inputsToLabel(data, reading, context);
    for await (const item of extractInputs(pipeline, rule, inputs, reading, context)) {
      if (!('failure' in item)) yield* item.records;
      else if (settings.onFailure) settings.onFailure(item.failure);
      else throw item.failure;
    }
  } finally {
    narrator?.finish();
  }
}

/**
 * Labels documents and gathers their text into records, with each label's text unwrapped into paragraphs.
 * @param model A model, or where one is saved.
 * @param data Paths, patterns, bytes, `{ text }` or `{ lines }`. A string is always a path.
 * @param options `startLabel`, whose every passage starts a record, and `furnitureLabels`, which are left out: both
 *   are the model's own unless given. The rest are those of `predict`.
 * @example const [{ fields }] = await extract('paper', 'article.pdf');
 */
export async function extract(
  model: ModelSource,
  data: Data,
  options: ExtractOptions = {},
): Promise<ExtractedRecord[]> {
  const all: ExtractedRecord[] = [];
  for await (const record of extractStream(model, data, options)) all.push(record);
  return all;
}
