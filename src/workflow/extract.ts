import type * as option from '../core/option.js';
import { resolveOptions } from '../core/resolve-options.js';
import type { Data } from '../formats/input/find-inputs.js';
import type { ExtractedRecord } from '../formats/records/records.js';
import { recordOptions } from './options/record-options.js';
import { extractInputs, recordRuleFor } from './prediction/extract-inputs.js';
import { type ModelSource, pipelineOf } from './prediction/model-input.js';
import { predictOptions, runModel } from './prediction/run-model.js';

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
  for await (const { records } of runModel(pipeline, data, settings, (...run) => extractInputs(rule, ...run)))
    yield* records;
}

/**
 * Labels documents and gathers their text into records, with each label's text unwrapped into paragraphs.
 * @param model A model, or where one is saved.
 * @param data Paths, patterns, bytes, `{ text }` or `{ lines }`. A string is always a path.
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
