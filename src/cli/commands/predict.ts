import { queueOptions } from '../../cluster/options.js';
import * as option from '../../core/option.js';
import { withDefaults } from '../../core/resolve-options.js';
import { type FormatName, OUTPUT_FORMAT_NAMES } from '../../formats/registry.js';
import { outputFormatOf, writerOf } from '../../formats/write.js';
import { havePages, isFolder, outputIn, overwriteOption } from '../../workflow/output/destination.js';
import { inputsToLabel } from '../../workflow/prediction/inputs-to-label.js';
import { labelInputs } from '../../workflow/prediction/label-inputs.js';
import { modelInputOptions, readingFor, readsDocuments } from '../../workflow/prediction/model-input.js';
import { type Command, modelOption } from '../command.js';
import { deliver, outputOption, outputPathOf, refuseBinaryOnTerminal } from '../output/deliver.js';
import { leastCertainOutput } from '../output/least-certain.js';
import { requiredInputs, requiredModel } from '../required.js';
import { tuneV8 } from '../tune-v8.js';

const options = {
  model: modelOption,
  output: outputOption,
  outputFormat: option.choice(
    "Unless given, the output's extension says; else yedda, or csv for a table.",
    OUTPUT_FORMAT_NAMES,
  ),
  leastCertain: option.integer('List only this many excerpts or rows, those most worth annotating next.', {
    min: 1,
  }),
  overwrite: overwriteOption,
  ...modelInputOptions,
  ...queueOptions,
};

type Settings = option.Settings<typeof options>;

/** The format that the settings name, by option or by extension. */
function namedFormat({ outputFormat }: Settings, path: string | undefined): FormatName | undefined {
  refuseBinaryOnTerminal(outputFormat, path);
  return path === undefined || isFolder(path) ? outputFormat : outputFormatOf(path, outputFormat);
}

export const predict: Command = {
  usage: 'predict <inputs..> --model LOCATION [--output PATH] [options]',
  summary: 'Label new documents or rows with a saved model.',
  examples: [
    [
      'linetag predict article.pdf --model taxonomy --output article.html',
      'Colour an article by label with a model that ships with linetag',
    ],
    [
      'linetag predict articles/ --model my.linetag --output labelled/',
      'Write a YEDDA file for each article',
    ],
    [
      'cat a.txt | linetag predict - --model my.linetag --output-format jsonl',
      'Get each line with its probabilities',
    ],
    ['linetag predict articles/ --model my.linetag --least-certain 20', 'Find the excerpts to annotate next'],
    [
      'linetag predict articles/ --model my.linetag --output-format label-studio --output tasks.json',
      'Make pre-annotations to correct in Label Studio',
    ],
  ],
  options,

  async run(invocation) {
    const settings = withDefaults(options, invocation.options);
    const data = requiredInputs(invocation.inputs);
    const model = await requiredModel(settings.model);
    const path = outputPathOf(settings);
    const named = namedFormat(settings, path);
    const format = named ?? (readsDocuments(model) ? 'yedda' : 'csv');
    const usual = readingFor(model, settings);
    const reading = { ...usual, known: { ...usual.known, fixesColumns: format !== 'jsonl' } };
    const { extensions, signature } = writerOf(format);
    const destination = { path, extension: extensions[0], signature };
    const inputs = await inputsToLabel(data, reading, invocation.context, { destination });
    const isShared = inputs.length > 1 && !(path !== undefined && isFolder(path));
    const hasPages = isShared && writerOf(format).frames ? await havePages(inputs, reading) : undefined;
    const texts = model.schema.columns?.filter(({ kind }) => kind === 'text') ?? [];
    const textColumn = texts.length === 1 ? texts[0].name : model.schema.textColumn;
    const whole = outputIn({ format, hasPages, textColumn }, model.labels);
    const output = settings.leastCertain
      ? leastCertainOutput(settings.leastCertain, named, whole, model.labels)
      : whole;
    const { formatting } = output;
    if (formatting && readsDocuments(model)) tuneV8(inputs, settings.queue !== undefined);
    return deliver(
      { inputs, output, results: (context) => labelInputs(model, inputs, reading, context, formatting) },
      settings,
      invocation,
    );
  },
};
