// Where results go: standard output, a file, or a folder with a file for each input.
import { statSync } from 'node:fs';
import { sep } from 'node:path';
import { type Context, note } from '../../core/context.js';
import { OptionError } from '../../core/errors.js';
import { type Chunks, mapped } from '../../core/streams.js';
import type { OutputTarget, Writer } from '../../formats/format.js';
import { sampleOf, statedFormat, textFormat } from '../../formats/input/detect.js';
import { filesAmong, type Input } from '../../formats/input/find-inputs.js';
import { extensionOf } from '../../formats/input/gzip.js';
import { headOfFile } from '../../formats/input/read-bytes.js';
import { outputsIn } from '../../formats/output-paths.js';
import type { LabelledDocument, Result } from '../../formats/predictions.js';
import { type FormatName, FORMATS } from '../../formats/registry.js';
import { type Formatting, notForTables, writePredictions, writerOf } from '../../formats/write.js';
import type { PipelineModel } from '../../pipeline/pipeline.js';
import type { Failure } from '../../workflow/prediction/label-inputs.js';
import type { Invocation } from '../command.js';
import { type FromInput, withoutFailures, writeEach } from './per-input.js';

/** What is made of a run's results. */
export interface Output<Item = Result> extends Pick<Writer, 'signature'> {
  /** For the files in a folder. */
  readonly extension: string;
  /** Set where the threads that label documents write them too. */
  readonly formatting?: Formatting;
  write(results: AsyncIterable<Item>): Chunks;
  /** Set where a document takes several files. */
  writeFiles?(results: AsyncIterable<Item>, target: OutputTarget): Promise<void>;
}

export function isFolder(path: string): boolean {
  return (
    path.endsWith('/') ||
    path.endsWith(sep) ||
    (statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false)
  );
}

/** Whether a file is a PDF or a scan, going by its first bytes. */
function startsAsPages(file: string): boolean {
  try {
    const head = headOfFile(file);
    // Without its zeros, UTF-16 is near enough.
    const sample = sampleOf(
      file,
      Buffer.from(head.toString('latin1').replace(/^[\x80-\xff]+|\0/g, '')),
      false,
    );
    return (
      FORMATS[statedFormat(file, head, {}) ?? textFormat(sample, { annotated: false })].pages !== undefined
    );
  } catch {
    // A file that cannot be read fails later, by name.
    return false;
  }
}

/** One stream has its header before any page, so its inputs must agree on whether there is such a column. */
function havePages(inputs: readonly Input[]): boolean {
  const mayHavePages = (file: string, at: number): boolean =>
    at === 0 || /^\.(pdf|hocr|xml|x?html?)$/.test(extensionOf(file));
  return inputs[0].kind === 'pages' || filesAmong(inputs).filter(mayHavePages).some(startsAsPages);
}

/** All predictions in a format. */
export function outputIn(
  format: FormatName,
  { labels, schema }: PipelineModel,
  inputs: readonly Input[],
  path?: string,
): Output {
  const { extensions, signature, document, files } = writerOf(format);
  const isShared = inputs.length > 1 && !(path !== undefined && isFolder(path));
  const texts = schema.columns?.filter(({ kind }) => kind === 'text') ?? [];
  const textColumn = texts.length === 1 ? texts[0].name : schema.textColumn;
  const formatting = { format, hasPages: isShared ? havePages(inputs) : undefined, textColumn };
  const asDocument = (result: Result): LabelledDocument => {
    if ('document' in result) return result;
    throw notForTables(format);
  };
  return {
    extension: extensions[0],
    signature,
    formatting: document && !files ? formatting : undefined,
    write: (results) => writePredictions(results, labels, formatting),
    writeFiles: files && ((results, target) => files(mapped(results, asDocument), labels, target)),
  };
}

/** Writes a file for each input. `x.txt` and `x.txt.ann` would share theirs, and hold the same text. */
async function writeFolder<Item extends FromInput>(
  output: Output<Item>,
  items: AsyncIterable<Item | Failure>,
  target: OutputTarget,
  context: Context,
): Promise<void> {
  const paths = outputsIn(target.output, target.inputs, output.extension);
  await target.check([...paths.values()]);
  const sources = new Map<string, string>();
  await writeEach(items, async (input, own) => {
    const path = paths.get(input) as string;
    const source = sources.get(path);
    if (source !== undefined)
      return note(context, `Passing over ${input}, since ${path} is made from ${source}.`);
    await target.write([path, output.write(own)]);
    sources.set(path, input);
  });
}

/** No item is asked for until it is safe to write. */
export async function writeTo<Item extends FromInput>(
  target: OutputTarget,
  output: Output<Item>,
  items: AsyncIterable<Item | Failure>,
  { inputs, context }: Invocation,
): Promise<void> {
  if (output.writeFiles) return output.writeFiles(withoutFailures(items), target);
  if (!isFolder(target.output)) {
    await target.check([target.output]);
    return target.write([target.output, output.write(withoutFailures(items))]);
  }
  if (!inputs.includes('-')) return writeFolder(output, items, target, context);
  throw new OptionError('standard input has no name to give a file in a folder', {
    remedy: 'Name a file with --output.',
  });
}
