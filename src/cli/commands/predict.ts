import { queueOptions } from '../../cluster/options.js';
import { withQueue } from '../../cluster/with-queue.js';
import { LinetagError, OptionError } from '../../core/errors.js';
import * as option from '../../core/option.js';
import { withDefaults } from '../../core/resolve-options.js';
import { counted } from '../../core/wording.js';
import type { OutputTarget } from '../../formats/format.js';
import { filesAmong, findInputs, type Input, pathsAmong } from '../../formats/input/find-inputs.js';
import type { Result } from '../../formats/predictions.js';
import { type FormatName, OUTPUT_FORMAT_NAMES } from '../../formats/registry.js';
import { isEarlierOutput, outputFormatOf } from '../../formats/write.js';
import { AtomicWriter } from '../../storage/atomic-file.js';
import { type Failure, labelInputs } from '../../workflow/prediction/label-inputs.js';
import { modelInputOptions, readingFor, readsDocuments } from '../../workflow/prediction/model-input.js';
import { type Command, type Invocation, modelOption } from '../command.js';
import { isFolder, type Output, outputIn, writeTo } from '../output/destination.js';
import { leastCertainOutput } from '../output/least-certain.js';
import { OutputGuard, type Protection } from '../output/output-guard.js';
import { withoutFailures } from '../output/per-input.js';
import { ResumableOutput } from '../output/resumable.js';
import { requiredInputs, requiredModel } from '../required.js';
import { errorLine } from '../run-command.js';
import { tuneV8 } from '../tune-v8.js';

const options = {
  model: modelOption,
  output: option.string('A file, or a folder that gets a file for each input. Standard output unless given.'),
  outputFormat: option.choice(
    "Unless given, the output's extension says; else yedda, or csv for a table.",
    OUTPUT_FORMAT_NAMES,
  ),
  leastCertain: option.integer('List only this many passages or rows, those most worth annotating next.', {
    min: 1,
  }),
  overwrite: option
    .boolean('Let the output replace any file, even an input or annotations, with no backup.')
    .or(false),
  ...modelInputOptions,
  ...queueOptions,
};

type Settings = option.Settings<typeof options>;

/** The format that the settings name, by option or by extension. */
function namedFormat({ outputFormat }: Settings, path: string | undefined): FormatName | undefined {
  if (outputFormat === 'arrow' && path === undefined && process.stdout.isTTY)
    throw new OptionError('arrow output is binary', { remedy: 'Name a file with --output.' });
  return path === undefined || isFolder(path) ? outputFormat : outputFormatOf(path, outputFormat);
}

/** Writes to `path`, and replaces nobody's work unless told to. */
async function writeFiles(
  path: string,
  output: Output,
  items: AsyncIterable<Result | Failure>,
  inputs: readonly Input[],
  invocation: Invocation,
  resumable?: ResumableOutput,
): Promise<void> {
  const protection: Protection = {
    isEarlierOutput,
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

export const predict: Command = {
  usage: 'predict <inputs..> --model LOCATION [--output PATH] [options]',
  summary: 'Label new documents or rows with a saved model.',
  examples: [
    [
      'linetag predict article.pdf --model taxonomy --output article.html',
      'Colour an article by label with the model that ships with linetag',
    ],
    [
      'linetag predict articles/ --model my.linetag --output labelled/',
      'Write a YEDDA file for each article',
    ],
    [
      'cat a.txt | linetag predict - --model my.linetag --output-format jsonl',
      'Get each line with its probabilities',
    ],
    ['linetag predict articles/ --model my.linetag --least-certain 20', 'Find the passages to annotate next'],
    [
      'linetag predict articles/ --model my.linetag --output-format label-studio --output tasks.json',
      'Make pre-annotations to correct in Label Studio',
    ],
  ],
  options,

  async run(invocation) {
    const { inputs, options: checked, context, narrator } = invocation;
    const settings = withDefaults(options, checked);
    const data = requiredInputs(inputs);
    const model = await requiredModel(settings.model);
    const path = settings.output === '-' ? undefined : settings.output;
    const named = namedFormat(settings, path);
    const format = named ?? (readsDocuments(model) ? 'yedda' : 'csv');
    const reading = { ...readingFor(model, settings), fixesColumns: format !== 'jsonl' };
    const found = await findInputs(data, reading);
    const whole = outputIn(format, model, found, path);
    const output = settings.leastCertain
      ? leastCertainOutput(settings.leastCertain, named, whole, model.labels)
      : whole;
    const resumable = settings.queue && path ? await ResumableOutput.open(path, context) : undefined;
    const scoringContext = withQueue(context, settings, resumable?.journal);
    const { formatting } = output;
    if (formatting && readsDocuments(model)) tuneV8(found, settings.queue !== undefined);

    const nothingLabelled = new LinetagError('nothing could be labelled');
    const [seen, failed] = [new Set<string>(), new Set<string>()];
    async function* items(): AsyncGenerator<Result | Failure> {
      for await (const item of labelInputs(model, found, reading, scoringContext, formatting)) {
        if ('failure' in item) narrator.write(errorLine(item.failure.message));
        yield item;
        seen.add(item.input);
        if ('failure' in item) failed.add(item.input);
      }
      // Throwing leaves an earlier output file as it was.
      if (failed.size > 0 && failed.size === seen.size) throw nothingLabelled;
    }

    try {
      if (path !== undefined) await writeFiles(path, output, items(), found, invocation, resumable);
      else for await (const chunk of output.write(withoutFailures(items()))) await invocation.print(chunk);
    } catch (error) {
      // The error of a lone input has said it all.
      if (error === nothingLabelled && failed.size === 1) return 1;
      throw error;
    }
    await resumable?.journal.remove();
    if (failed.size > 0)
      throw new LinetagError(`${counted(failed.size, 'input')} could not be labelled; the rest are done`);
    return 0;
  },
};
