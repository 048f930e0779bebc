import type { QueueSettings } from '../../cluster/options.js';
import { withQueue } from '../../cluster/with-queue.js';
import type { Context, ProgressEvent } from '../../core/context.js';
import * as option from '../../core/option.js';
import { contextFor, runOptions } from '../../core/run-options.js';
import { Narrator } from '../../terminal/narrator.js';

export const workflowRunOptions = {
  ...runOptions,
  verbosity: option
    .integer('0 prints no progress, 1 progress and scores, 2 every warning and step.', { min: 0, max: 2 })
    .or(0),
};

type RunSettings = option.Settings<typeof workflowRunOptions> & QueueSettings;

/** Runs work in the context that the settings ask for, narrating it on standard error at verbosity 1 and above. */
export async function narrated<Result>(
  settings: RunSettings,
  work: (context: Context, print: (text: string) => void) => Promise<Result>,
): Promise<Result> {
  const { context, narrator } = startRun(settings);
  try {
    return await work(context, (text) => narrator?.write(text));
  } finally {
    narrator?.finish();
  }
}

export function startRun(settings: RunSettings): {
  context: Context;
  narrator?: Narrator;
} {
  const narrator = settings.verbosity > 0 ? new Narrator(settings.verbosity) : undefined;
  const narrate = (event: ProgressEvent): void => {
    narrator!.report(event);
    settings.onProgress?.(event);
  };
  const onProgress = narrator ? narrate : settings.onProgress;
  return { context: withQueue(contextFor({ ...settings, onProgress }), settings), narrator };
}
