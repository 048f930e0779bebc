import * as option from '../../core/option.js';
import { withDefaults } from '../../core/resolve-options.js';
import { recordColumnsOf } from '../../formats/records/record-table.js';
import { RECORD_FORMAT_NAMES } from '../../formats/registry.js';
import { recordWriterFor } from '../../formats/write.js';
import { extractInputs } from '../../workflow/extraction/extract-inputs.js';
import { extractionOf, extractionOptions } from '../../workflow/extraction/plan.js';
import { columnsOption } from '../../workflow/options/record-options.js';
import { isFolder, overwriteOption, recordOutput } from '../../workflow/output/destination.js';
import { inputsToLabel } from '../../workflow/prediction/inputs-to-label.js';
import { pipelineOf } from '../../workflow/prediction/model-input.js';
import { type Command, modelOption } from '../command.js';
import { deliver, outputOption, outputPathOf, refuseBinaryOnTerminal } from '../output/deliver.js';
import { requiredInputs } from '../required.js';
import { tuneV8 } from '../tune-v8.js';

const options = {
  model: modelOption,
  output: outputOption,
  outputFormat: option.choice("Unless given, the output's extension says; else jsonl.", RECORD_FORMAT_NAMES),
  columns: columnsOption,
  overwrite: overwriteOption,
  ...extractionOptions,
};

export const extract: Command = {
  usage: 'extract <inputs..> [--model LOCATION] [--checked FOLDER] [--output PATH] [options]',
  summary: 'Gather whole passages of documents into records.',
  examples: [
    [
      'linetag extract articles/ --model species --output species.csv',
      'Get a row for each species, with a column for each label',
    ],
    [
      'linetag extract articles/ --model species --checked checked/ --output species.xlsx',
      'The same for Excel, with the corrections that you made in review',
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
    const model = settings.model === undefined ? undefined : await pipelineOf(settings.model);
    const extraction = extractionOf(model, settings);
    const { rule, reading, checked } = extraction;
    const path = outputPathOf(settings);
    const writer = recordWriterFor(path === undefined || isFolder(path) ? '' : path, settings.outputFormat);
    refuseBinaryOnTerminal(settings.outputFormat, path);
    const output = recordOutput(writer, recordColumnsOf(model?.labels ?? [], rule, settings.columns));
    const inputs = await inputsToLabel(data, reading, invocation.context, {
      destination: { ...output, path },
      checked,
    });
    tuneV8(inputs, settings.queue !== undefined);
    return deliver(
      { inputs, output, results: (context) => extractInputs(extraction, inputs, context) },
      settings,
      invocation,
    );
  },
};
