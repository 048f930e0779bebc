// What predict and extract share: results go to their output as they come, and an unreadable input stops no other.
import type { queueOptions } from '../../cluster/options.js';
import { withQueue } from '../../cluster/with-queue.js';
import type { Context } from '../../core/context.js';
import { LinetagError } from '../../core/errors.js';
import * as option from '../../core/option.js';
import { counted } from '../../core/wording.js';
import type { OutputTarget } from '../../formats/format.js';
import { filesAmong, type Input, pathsAmong } from '../../formats/input/find-inputs.js';
import { isEarlierOutput } from '../../formats/write.js';
import { AtomicWriter } from '../../storage/atomic-file.js';
import type { Failure } from '../../workflow/prediction/label-inputs.js';
import type { Invocation } from '../command.js';
import { errorLine } from '../run-command.js';
import { type Output, writeTo } from './destination.js';
import { OutputGuard, type Protection } from './output-guard.js';
import { type FromInput, withoutFailures } from './per-input.js';
import { ResumableOutput } from './resumable.js';

export const outputOption = option.string(
  'A file, or a folder that gets a file for each input. Standard output unless given.',
);
export const overwriteOption = option
  .boolean('Let the output replace any file, even an input or annotations, with no backup.')
  .or(false);

/** Undefined for standard output. */
export function outputPathOf({ output }: { readonly output?: string }): string | undefined {
  return output === '-' ? undefined : output;
}

export interface Delivery<Item extends FromInput> {
  readonly inputs: readonly Input[];
  readonly output: Output<Item>;
  /** Does the work, in a context that may have a queue. */
  results(context: Context): AsyncIterable<Item | Failure>;
}

/** Writes to `path`, and replaces nobody's work unless told to. */
async function writeFiles<Item extends FromInput>(
  path: string,
  { inputs, output }: Delivery<Item>,
  items: AsyncIterable<Item | Failure>,
  invocation: Invocation,
  resumable?: ResumableOutput,
): Promise<void> {
  const protection: Protection = {
    isEarlierOutput: (head) => output.signature?.test(head) || isEarlierOutput(head),
    isAnonymous: output.signature === undefined,
    isLeftOver: resumable?.wrote,
    inputs: filesAmong(inputs),
    refusal: ['the output exists and may hold annotations', 'Choose another output, or add --overwrite.'],
  };
  const guard = new OutputGuard(invocation.options.overwrite ? undefined : protection);
  const sink = resumable ?? new AtomicWriter();
  const target: OutputTarget = {
    output: path,
    inputs: pathsAmong(inputs),
    check: (paths) => guard.check(paths),
    write: (...files) =>
      sink.write(...files.map(([name, chunks]) => [name, guard.guarded(name, chunks)] as const)),
  };
  await writeTo(target, output, items, invocation).finally(() => {
    guard.noteBackups(invocation.context);
    return sink.finish();
  });
}

/** Resolves to the exit code. */
export async function deliver<Item extends FromInput>(
  delivery: Delivery<Item>,
  settings: option.Settings<typeof queueOptions> & { readonly output?: string },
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
    if (path !== undefined) await writeFiles(path, delivery, items(), invocation, resumable);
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
