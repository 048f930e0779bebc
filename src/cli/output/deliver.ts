// What predict and extract share: results go to their output as they come, and an unreadable input stops no other.
import type { queueOptions } from '../../cluster/options.js';
import { withQueue } from '../../cluster/with-queue.js';
import type { Context } from '../../core/context.js';
import { LinetagError, OptionError } from '../../core/errors.js';
import * as option from '../../core/option.js';
import { counted } from '../../core/wording.js';
import type { Input } from '../../formats/input/find-inputs.js';
import { type Output, writeOutput } from '../../workflow/output/destination.js';
import { type FromInput, withoutFailures } from '../../workflow/output/per-input.js';
import type { Failure } from '../../workflow/prediction/label-inputs.js';
import type { Invocation } from '../command.js';
import { errorLine } from '../run-command.js';
import { ResumableOutput } from './resumable.js';

export const outputOption = option.string(
  'A file, or a folder that gets a file for each input. Standard output unless given.',
);

/** Undefined for standard output. */
export function outputPathOf({ output }: { readonly output?: string }): string | undefined {
  return output === '-' ? undefined : output;
}

export function refuseBinaryOnTerminal(format: string | undefined, path: string | undefined): void {
  if ((format === 'arrow' || format === 'xlsx') && path === undefined && process.stdout.isTTY)
    throw new OptionError(`${format} output is binary`, { remedy: 'Name a file with --output.' });
}

export interface Delivery<Item extends FromInput> {
  readonly inputs: readonly Input[];
  readonly output: Output<Item>;
  /** Does the work, in a context that may have a queue. */
  results(context: Context): AsyncIterable<Item | Failure>;
}

/** Resolves to the exit code. */
export async function deliver<Item extends FromInput>(
  delivery: Delivery<Item>,
  settings: option.Settings<typeof queueOptions> & { readonly output?: string; readonly overwrite: boolean },
  invocation: Invocation,
): Promise<number> {
  const { context, narrator } = invocation;
  const path = outputPathOf(settings);
  const resumable = settings.queue && path ? await ResumableOutput.open(path, context) : undefined;
  const scoringContext = withQueue(context, settings, resumable?.journal);

  const nothingLabelled = new LinetagError('nothing could be labelled');
  const [seen, failed] = [new Set<string>(), new Set<string>()];
  async function* items(): AsyncGenerator<Item | Failure> {
    for await (const item of delivery.results(scoringContext)) {
      if ('failure' in item) narrator.write(errorLine(item.failure.message));
      yield item;
      seen.add(item.input);
      if ('failure' in item) failed.add(item.input);
    }
    // Throwing leaves an earlier output file as it was.
    if (failed.size > 0 && failed.size === seen.size) throw nothingLabelled;
  }

  try {
    if (path !== undefined)
      await writeOutput(
        delivery.output,
        items(),
        { ...settings, path, inputs: delivery.inputs, sink: resumable },
        context,
      );
    else
      for await (const chunk of delivery.output.write(withoutFailures(items())))
        await invocation.print(chunk);
  } catch (error) {
    // The error of a lone input has said it all.
    if (error === nothingLabelled && failed.size === 1) return 1;
    throw error;
  }
  await resumable?.journal.remove();
  if (failed.size > 0)
    throw new LinetagError(`${counted(failed.size, 'input')} could not be labelled; the rest are done`);
  return 0;
}
