import { queueOptions } from '../../cluster/options.js';
import * as option from '../../core/option.js';
import { withDefaults } from '../../core/resolve-options.js';
import { recordColumnsOf } from '../../formats/records/records.js';
import { RECORD_FORMAT_NAMES } from '../../formats/registry.js';
import { recordWriterFor } from '../../formats/write.js';
import { recordOptions } from '../../workflow/options/record-options.js';
import { isFolder, overwriteOption, recordOutput } from '../../workflow/output/destination.js';
import { extractInputs, recordRuleFor } from '../../workflow/prediction/extract-inputs.js';
import { inputsToLabel } from '../../workflow/prediction/inputs-to-label.js';
import { modelInputOptions, readingFor } from '../../workflow/prediction/model-input.js';
import { type Command, modelOption } from '../command.js';
import { deliver, outputOption, outputPathOf } from '../output/deliver.js';
import { requiredInputs, requiredModel } from '../required.js';
import { tuneV8 } from '../tune-v8.js';

const options = {
  model: modelOption,
  output: outputOption,
  outputFormat: option.choice("Unless given, the output's extension says; else jsonl.", RECORD_FORMAT_NAMES),
  ...recordOptions,
  overwrite: overwriteOption,
  ...modelInputOptions,
  ...queueOptions,
};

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
    const writer = recordWriterFor(path === undefined || isFolder(path) ? '' : path, settings.outputFormat);
    const reading = readingFor(model, settings);
    const output = recordOutput(writer, recordColumnsOf(model.labels, rule));
    const inputs = await inputsToLabel(data, reading, invocation.context, { ...output, path });
    tuneV8(inputs, settings.queue !== undefined, true);
    return deliver(
      { inputs, output, results: (context) => extractInputs(rule, model, inputs, reading, context) },
      settings,
      invocation,
    );
  },
};
