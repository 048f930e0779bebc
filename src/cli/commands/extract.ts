import { queueOptions } from '../../cluster/options.js';
import * as option from '../../core/option.js';
import { withDefaults } from '../../core/resolve-options.js';
import type { ExtractedRecord, RecordRule } from '../../formats/records/records.js';
import {
  RECORD_FORMATS,
  RECORD_WRITERS,
  type RecordFormat,
  recordFormatOf,
} from '../../formats/records/writers.js';
import { recordOptions } from '../../workflow/options/record-options.js';
import { type Extracted, extractInputs, recordRuleFor } from '../../workflow/prediction/extract-inputs.js';
import { inputsToLabel } from '../../workflow/prediction/inputs-to-label.js';
import { modelInputOptions, readingFor } from '../../workflow/prediction/model-input.js';
import { type Command, modelOption } from '../command.js';
import { deliver, outputOption, outputPathOf, overwriteOption } from '../output/deliver.js';
import { isFolder, type Output } from '../output/destination.js';
import { requiredInputs, requiredModel } from '../required.js';
import { tuneV8 } from '../tune-v8.js';

const options = {
  model: modelOption,
  output: outputOption,
  outputFormat: option.choice("Unless given, the output's extension says; else jsonl.", RECORD_FORMATS),
  ...recordOptions,
  overwrite: overwriteOption,
  ...modelInputOptions,
  ...queueOptions,
};

async function* recordsIn(results: AsyncIterable<Extracted>): AsyncGenerator<ExtractedRecord> {
  for await (const { records } of results) yield* records;
}

function recordOutput(
  format: RecordFormat,
  labels: readonly string[],
  { startLabel, furnitureLabels }: RecordRule,
): Output<Extracted> {
  const { extensions, signature, write } = RECORD_WRITERS[format];
  const columns = { labels: labels.filter((label) => !furnitureLabels.includes(label)), startLabel };
  return { extension: extensions[0], signature, write: (results) => write(recordsIn(results), columns) };
}

export const extract: Command = {
  usage: 'extract <inputs..> --model LOCATION [--output PATH] [options]',
  summary: 'Gather whole passages of documents into records.',
  examples: [
    [
      'linetag extract articles/ --model species --output species.csv',
      'Get a row for each species, with a column for each label',
    ],
    [
      'linetag extract article.pdf --model paper --output-format markdown',
      "Get a paper's body apart from its running heads and references",
    ],
    [
      'linetag extract articles/ --model my.linetag --start-label Nomenclature --output records.html',
      'Start a record at each passage of a label, and read them as a page',
    ],
  ],
  options,

  async run(invocation) {
    const settings = withDefaults(options, invocation.options);
    const data = requiredInputs(invocation.inputs);
    const model = await requiredModel(settings.model);
    const rule = recordRuleFor(model, settings);
    const path = outputPathOf(settings);
    const format = recordFormatOf(path === undefined || isFolder(path) ? '' : path, settings.outputFormat);
    const reading = readingFor(model, settings);
    const output = recordOutput(format, model.labels, rule);
    const inputs = await inputsToLabel(data, reading, invocation.context, { ...output, path });
    tuneV8(inputs, settings.queue !== undefined);
    return deliver(
      { inputs, output, results: (context) => extractInputs(model, rule, inputs, reading, context) },
      settings,
      invocation,
    );
  },
};
