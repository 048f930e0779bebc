import type { Context } from '../core/context.js';
import { OptionError } from '../core/errors.js';
import * as option from '../core/option.js';
import { resolveOptions } from '../core/resolve-options.js';
import type { Data } from '../formats/input/find-inputs.js';
import type { PipelineModel } from '../pipeline/pipeline.js';
import { explainLine, featurizerOf, USUAL_TOP } from './explanation/explain-line.js';
import type { Explanation } from './explanation/explanation.js';
import { findLine } from './explanation/find-line.js';
import { narrated } from './options/run.js';
import { modelInputOptions, type ModelSource, pipelineOf, readingFor } from './prediction/model-input.js';

export const explainOptions = {
  line: option.integer('The line to explain, counted from 1 with blank lines, as predict does.', { min: 1 }),
  document: option.string('Which document the line is in, where the input holds several.'),
  top: option.integer('How many reasons to give at most.', { min: 1 }).or(USUAL_TOP),
  ...modelInputOptions,
};

export type ExplainOptions = option.Given<typeof explainOptions> & { readonly line: number };

export async function runExplain(
  model: PipelineModel,
  data: Data,
  settings: option.Settings<typeof explainOptions>,
  context: Context,
): Promise<Explanation> {
  const { line, top } = settings;
  featurizerOf(model);
  if (line === undefined)
    throw new OptionError('no line is named', { remedy: 'Add --line with its number, counted from 1.' });
  const document = await findLine(data, { ...settings, line }, readingFor(model, settings), context);
  return explainLine(model, { document, line, top }, context);
}

/**
 * Tells why a line got its label: the features, hints and lines around it that count most for and against.
 * @param model A model, its bytes, or where it is saved.
 * @param data One input, as `predict` takes it.
 * @example const { label, reasons } = await explain('species', 'article.pdf', { line: 42 });
 */
export async function explain(model: ModelSource, data: Data, options: ExplainOptions): Promise<Explanation> {
  const settings = resolveOptions(explainOptions, options ?? {}, 'explain');
  return narrated(settings, async (context) => runExplain(await pipelineOf(model), data, settings, context));
}
