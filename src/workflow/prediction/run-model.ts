import { queueOptions } from '../../cluster/options.js';
import type { Context } from '../../core/context.js';
import { LinetagError } from '../../core/errors.js';
import * as option from '../../core/option.js';
import type { Data, Input } from '../../formats/input/find-inputs.js';
import type { ReadOptions } from '../../formats/read-options.js';
import { PipelineModel } from '../../pipeline/pipeline.js';
import { startRun } from '../options/run.js';
import { inputsToLabel } from './inputs-to-label.js';
import type { Failure } from './label-inputs.js';
import { modelInputOptions, readingFor } from './model-input.js';

export const predictOptions = {
  ...modelInputOptions,
  ...queueOptions,
  onFailure: option.callback<LinetagError>('Called for an input that cannot be read. The rest then go on.'),
};

/** The results of a model's `work` on `data`, as the API gives them: a failure throws, unless the caller takes it. */
export async function* runModel<Item extends object>(
  model: PipelineModel,
  data: Data,
  settings: option.Settings<typeof predictOptions>,
  work: (
    model: PipelineModel,
    inputs: readonly Input[],
    reading: ReadOptions,
    context: Context,
  ) => AsyncIterable<Item | Failure>,
): AsyncGenerator<Item> {
  const { context, narrator } = startRun(settings);
  try {
    const reading = readingFor(model, settings);
    for await (const item of work(model, await inputsToLabel(data, reading, context), reading, context)) {
      if (!('failure' in item)) yield item;
      else if (settings.onFailure) settings.onFailure(item.failure);
      else throw item.failure;
    }
  } finally {
    narrator?.finish();
  }
}
