import * as option from '../core/option.js';
import { hintsOption } from '../features/hints/hint.js';
import { readOptions } from '../formats/read.js';
import { labelOptions } from '../labels/label-index.js';
import { recordOptions } from '../workflow/options/record-options.js';
import { locationOption } from '../workflow/options/storage-options.js';
import { modelInputOptions } from '../workflow/prediction/model-input.js';

export const reviewOptions = {
  output: option.string('The folder for checked documents. Drafts are kept in it too, out of sight.'),
  model: locationOption('The model that guesses first, and that training goes on from.'),
  labels: option.list(
    'The labels to choose from. Others that the model or the inputs have count as otherLabel.',
    option.string('A label.'),
  ),
  otherLabel: { ...labelOptions.otherLabel, default: undefined as string | undefined },
  background: option.string('The label for the lines of annotated inputs that have none.'),
  save: locationOption('Where the page saves the model. Unless given, model.linetag in the output folder.'),
  port: option.integer('The port on 127.0.0.1. Unless given, any that is free.', { min: 0, max: 65_535 }),
  open: option.boolean('Open the page in a browser.').or(true),
  hints: hintsOption,
  ...recordOptions,
  ...readOptions,
  header: modelInputOptions.header,
  threads: {
    ...modelInputOptions.threads,
    describe: 'How many threads train. Unless given, one core is left to the browser.',
  },
  verbosity: modelInputOptions.verbosity,
};

export type ReviewSettings = option.Settings<typeof reviewOptions>;
