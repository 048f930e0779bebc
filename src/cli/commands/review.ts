import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { note } from '../../core/context.js';
import { withDefaults } from '../../core/resolve-options.js';
import { reviewOptions } from '../../review/options.js';
import type { Command } from '../command.js';
import { requiredInputs } from '../required.js';

export const review: Command = {
  usage: 'review <inputs..> --output FOLDER [--model LOCATION] [--labels A,B] [options]',
  summary: 'Correct labels in a browser, with a model that learns as you go.',
  examples: [
    ['linetag review papers/ --output annotated/ --model species', "Correct a bundled model's guesses"],
    ['linetag review papers/ --output annotated/ --labels Heading,Body', 'Start from nothing'],
    ['linetag review annotated/ --output mended/', 'Find slips in annotations'],
  ],
  options: reviewOptions,

  async run({ inputs, options, context: given, print }) {
    const settings = withDefaults(reviewOptions, options);
    const failed = new AbortController();
    const signal = AbortSignal.any([given.signal!, failed.signal]);
    const context = {
      ...given,
      signal,
      threads: settings.threads ?? Math.max(1, availableParallelism() - 1),
    };
    try {
      const { startReview } = await import('../../review/start.js');
      const address = await startReview(requiredInputs(inputs), settings, context);
      await print(`${address}\n`);
      note(context, 'The page is at that address. Each edit is saved as you make it, and Ctrl-C stops.');
      if (settings.open) {
        const { openPage } = await import('../../review/open-page.js');
        openPage(address, signal).catch(() =>
          note(context, 'No browser could be started, so open the address yourself.'),
        );
      }
      if (!signal.aborted) await once(signal, 'abort');
      signal.throwIfAborted();
    } finally {
      failed.abort();
    }
  },
};
