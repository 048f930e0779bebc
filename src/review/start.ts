import { mkdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Context } from '../core/context.js';
import { OptionError } from '../core/errors.js';
import { labelText } from '../core/label-text.js';
import { isWithin } from '../core/paths.js';
import { hintLabels, withHints } from '../features/hints/hint.js';
import { type Input, pathsAmong } from '../formats/input/find-inputs.js';
import { labelOptions } from '../labels/label-index.js';
import { checkFileWritable } from '../storage/atomic-file.js';
import { checkWritable, type ModelLocation } from '../storage/location.js';
import { inputsToLabel } from '../workflow/prediction/inputs-to-label.js';
import { readingFor } from '../workflow/prediction/model-input.js';
import { hintsOf } from '../workflow/training/hints.js';
import { Collection } from './documents/collection.js';
import { labelsPath } from './documents/file-names.js';
import { holdFolder } from './documents/hold-folder.js';
import { Labels } from './documents/labels.js';
import { ruleFor } from './documents/record-rule.js';
import { givenModel, loadGivenModel } from './learning/given-model.js';
import type { ReviewSettings } from './options.js';
import { Review } from './review.js';
import { routesOf } from './server/routes.js';
import { serve } from './server/server.js';

async function outputFolderOf({ output }: ReviewSettings): Promise<string> {
  if (output === undefined)
    throw new OptionError('no output is named', {
      remedy: 'Add --output with a folder for the checked documents.',
    });
  if (statSync(output, { throwIfNoEntry: false })?.isDirectory() === false)
    throw new OptionError('this is a file', { file: output, remedy: 'Give --output a folder.' });
  await checkFileWritable(labelsPath(output));
  return output;
}

/** The output folder may lie within an input folder, but no input within it: inputs are never changed. */
async function inputsOutside(
  folder: string,
  data: readonly string[],
  settings: ReviewSettings,
  context: Context,
): Promise<Input[]> {
  const reading = { ...settings, purpose: 'completing' } as const;
  const inputs = await inputsToLabel(data, reading, context, { checked: folder });
  const lost = inputs.find((input) => pathsAmong([input]).some((path) => isWithin(folder, path)));
  if (lost === undefined) return inputs;
  throw new OptionError('this input is in the output folder, and review never changes its inputs', {
    file: lost.namedAs,
    remedy:
      'Give --output a folder of its own. Documents that it holds already are listed without being named.',
  });
}

function modelLocationOf({ save, model }: ReviewSettings, folder: string): ModelLocation {
  if (save !== undefined) return save;
  const usual = join(folder, 'model.linetag');
  return typeof model === 'string' && isWithin(usual, model) ? join(folder, 'model.2.linetag') : usual;
}

/** Starts a review and gives the address of its page. It runs until the context's signal is aborted. */
export async function startReview(
  data: readonly string[],
  settings: ReviewSettings,
  context: Context & { readonly signal: AbortSignal },
): Promise<string> {
  const folder = await outputFolderOf(settings);
  const inputs = await inputsOutside(folder, data, settings, context);
  const modelLocation = modelLocationOf(settings, folder);
  await checkWritable(modelLocation);
  await holdFolder(folder, context.signal);

  const model = settings.model === undefined ? undefined : await loadGivenModel(settings.model);
  const ofModel = model?.classifier.state.labelling;
  const labels = await Labels.open(folder, {
    keep: settings.labels?.map(labelText),
    otherLabel: labelText(settings.otherLabel ?? ofModel?.otherLabel ?? labelOptions.otherLabel.default),
  });
  // The labels that the model was made to find get the first keys.
  for (const name of ofModel?.keep ?? []) labels.fromSource(name);
  const given = model && givenModel(model, labels);
  labels.sourceHints = withHints(model ? hintsOf(model) : [], settings.hints);
  for (const name of hintLabels(labels.sourceHints)) labels.fromSource(name);
  labels.sourceRule = ruleFor(settings, model?.state.records, labels);
  const collection = new Collection(folder, inputs, labels, context);
  await collection.loadStored();

  const review = new Review(collection, given, modelLocation, context);
  const address = await serve(routesOf(review), settings.port ?? 0, context.signal);
  // `extract --checked` refuses a folder that is not there.
  mkdirSync(folder, { recursive: true });
  const background = settings.background && labelText(settings.background);
  await review.begin({
    ...(model ? readingFor(model, settings) : settings),
    purpose: 'completing',
    known: { labels: labels.names },
    background,
  });
  return address;
}
