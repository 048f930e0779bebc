import { BACKENDS, type Context, createContext, type ProgressEvent } from './context.js';
import * as option from './option.js';
import { printable } from './wording.js';

/** How work is run and watched. None of these changes its result, beyond a backend's rounding. */
export const runOptions = {
  threads: option.integer('How many threads to use; one for each core unless given.', { min: 1, max: 256 }),
  backend: option.choice('The tfjs backend; tensorflow needs @tensorflow/tfjs-node.', BACKENDS).or('auto'),
  onProgress: option.callback<ProgressEvent>('Called with warnings, notes and progress.'),
  signal: option.inCode<AbortSignal>('Stops the work when it is aborted.', {
    expected: 'an AbortSignal',
    accepts: (value) => value instanceof AbortSignal,
  }),
};

export type RunOptions = option.Given<typeof runOptions>;

function emitLoss(event: ProgressEvent): void {
  if (event.type === 'warning' && event.isLoss)
    process.emitWarning(printable(event.message), 'LinetagWarning', event.code);
}

/** The context of a run that a user starts. Throws if its signal is already aborted. */
export function contextFor({ onProgress, ...settings }: option.Settings<typeof runOptions>): Context {
  settings.signal?.throwIfAborted();
  return createContext({ ...settings, report: onProgress ?? emitLoss });
}
