import type * as option from '../core/option.js';
import { resolveOptions } from '../core/resolve-options.js';
import type { Data } from '../formats/input/find-inputs.js';
import type { ExtractedRecord } from '../formats/records/record.js';
import { type Extracted, extractInputs } from './extraction/extract-inputs.js';
import { extractionOf, extractionOptions } from './extraction/plan.js';
import { inputsToLabel } from './prediction/inputs-to-label.js';
import { type ModelSource, pipelineOf } from './prediction/model-input.js';
import { predictOptions, resultsOf } from './prediction/run-model.js';

const extractOptions = { ...extractionOptions, ...predictOptions };

export type ExtractOptions = option.Given<typeof extractOptions>;

/**
 * Like `extract`, but yields records as they come. Memory stays flat however many there are.
 * @example for await (const { fields } of extractStream('species', 'articles/')) console.log(fields.Nomenclature);
 */
export async function* extractStream(
  model: ModelSource | null | undefined,
  data: Data,
  options: ExtractOptions = {},
): AsyncGenerator<ExtractedRecord> {
  const settings = resolveOptions(extractOptions, options, 'extract');
  const extraction = extractionOf(
    model === null || model === undefined ? undefined : await pipelineOf(model),
    settings,
  );
  const results = resultsOf<Extracted>(settings, async (context) =>
    extractInputs(
      extraction,
      await inputsToLabel(data, extraction.reading, context, { checked: settings.checked }),
      context,
    ),
  );
  for await (const { records } of results) yield* records;
}

/**
 * Gathers the text of documents into records. Annotated lines keep their labels, and the model labels the rest.
 * @param model A model, or where one is saved. With `null`, only annotations give labels.
 * @param data Paths, patterns, bytes, `{ text }` or `{ lines }`. A string is always a path.
 * @example const [{ fields }] = await extract('paper', 'article.pdf');
 */
export async function extract(
  model: ModelSource | null | undefined,
  data: Data,
  options: ExtractOptions = {},
): Promise<ExtractedRecord[]> {
  const all: ExtractedRecord[] = [];
  for await (const record of extractStream(model, data, options)) all.push(record);
  return all;
}
