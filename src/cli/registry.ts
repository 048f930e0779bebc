import type { Command } from './command.js';

/** Each is loaded when it is run, so that labelling one article does not wait for the others. */
export const COMMANDS: ReadonlyMap<string, () => Promise<Command>> = new Map([
  ['train', async () => (await import('./commands/train.js')).train],
  ['predict', async () => (await import('./commands/predict.js')).predict],
  ['extract', async () => (await import('./commands/extract.js')).extract],
  ['explain', async () => (await import('./commands/explain.js')).explain],
  ['review', async () => (await import('./commands/review.js')).review],
  ['evaluate', async () => (await import('./commands/evaluate.js')).evaluate],
  ['compare', async () => (await import('./commands/compare.js')).compare],
  ['tune', async () => (await import('./commands/tune.js')).tune],
  ['inspect', async () => (await import('./commands/inspect.js')).inspect],
  ['worker', async () => (await import('./commands/worker.js')).worker],
]);
