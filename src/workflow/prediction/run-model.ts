import { queueOptions } from '../../cluster/options.js';
import type { Context } from '../../core/context.js';
import type { LinetagError } from '../../core/errors.js';
import * as option from '../../core/option.js';
import type { Data } from '../../formats/input/find-inputs.js';
import type { Result } from '../../formats/predictions.js';
import type { PipelineModel } from '../../pipeline/pipeline.js';
import { startRun } from '../options/run.js';
import { inputsToLabel } from './inputs-to-label.js';
import { type Failure, labelInputs } from './label-inputs.js';
import { modelInputOptions, readingFor } from './model-input.js';

export const predictOptions = {
  ...modelInputOptions,
  ...queueOptions,
  onFailure: option.callback<LinetagError>('Called for an input that cannot be read. The rest then go on.'),
};

type Settings = option.Settings<typeof predictOptions>;

/** The results of some work, as the API gives them: a failure throws, unless the caller takes it. */
export async function* resultsOf<Item extends object>(
  settings: Settings,
  work: (context: Context) => Promise<AsyncIterable<Item | Failure>>,
): AsyncGenerator<Item> {
  const { context, narrator } = startRun(settings);
  try {
    for await (const item of await work(context)) {
      if (!('failure' in item)) yield item;
      else if (settings.onFailure) settings.onFailure(item.failure);
      else throw item.failure;
    }
  } finally {
    narrator?.finish();
  }
}

export function runModel(model: PipelineModel, data: Data, settings: Settings): AsyncGenerator<Result> {
  const reading = readingFor(model, settings);
  return resultsOf<Result>(settings, async (context) =>
    labelInputs(model, await inputsToLabel(data, reading, context), reading, context),
  );
}
