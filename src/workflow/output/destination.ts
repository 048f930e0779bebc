// Where results go: standard output, a file, or a folder with a file for each input.
import { statSync } from 'node:fs';
import { sep } from 'node:path';
import { type Context, createContext, note } from '../../core/context.js';
import { OptionError } from '../../core/errors.js';
import { fileSize } from '../../core/file-bytes.js';
import * as option from '../../core/option.js';
import { type Chunks, mapped, type Stream } from '../../core/streams.js';
import { csvRow } from '../../formats/csv/write-csv.js';
import type { OutputTarget, RecordWriter, Writer } from '../../formats/format.js';
import { filesAmong, type Input, pathsAmong } from '../../formats/input/find-inputs.js';
import { extensionOf } from '../../formats/input/gzip.js';
import { withOpened } from '../../formats/input/open.js';
import { outputsIn } from '../../formats/output-paths.js';
import type { LabelledDocument, Result } from '../../formats/predictions.js';
import type { ReadOptions } from '../../formats/read-options.js';
import { sourceFor } from '../../formats/read.js';
import type { RecordColumns } from '../../formats/records/record-table.js';
import type { ExtractedRecord } from '../../formats/records/record.js';
import { FORMATS } from '../../formats/registry.js';
import {
  type Formatting,
  isEarlierOutput,
  notForTables,
  writePredictions,
  writerOf,
} from '../../formats/write.js';
import { AtomicWriter } from '../../storage/atomic-file.js';
import type { Failure } from '../../workflow/prediction/label-inputs.js';
import type { Extracted } from '../extraction/extract-inputs.js';
import { OutputGuard, type Protection } from './output-guard.js';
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

/** One stream has its header before any page, so its inputs must agree on whether there is such a column. */
export async function havePages(inputs: readonly Input[], options: ReadOptions): Promise<boolean> {
  if (inputs[0].kind === 'pages') return true;
  for (const [at, name] of filesAmong(inputs).entries()) {
    // A pipe could not be read again.
    if ((at > 0 && !/^\.(pdf|hocr|xml|x?html?)$/.test(extensionOf(name))) || fileSize(name) === 0) continue;
    const formats = withOpened(
      { kind: 'file', name },
      sourceFor({ name }, options, createContext()),
      ({ format }) => [format],
    );
    try {
      for await (const format of formats) if (FORMATS[format].pages) return true;
    } catch {
      // A file that cannot be read fails later, by name.
    }
  }
  return false;
}

/** All predictions in a format. */
export function outputIn(formatting: Formatting, labels: readonly string[]): Output {
  const { format } = formatting;
  const { extensions, signature, document, files } = writerOf(format);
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

export function recordOutput(
  { extensions, signature: usual, isTable, write }: RecordWriter,
  columns: RecordColumns,
): Output<Extracted> {
  const { chosen } = columns;
  if (chosen && !isTable)
    throw new OptionError(`a ${extensions[0]} file has no columns to choose`, {
      remedy: 'Write .csv or .xlsx, or leave columns out.',
    });
  // A table with the same choice of columns is an earlier output too.
  const signature = chosen
    ? new RegExp(`${usual.source}|^${csvRow(chosen).replace(/[^\w\s]/g, '\\$&')}`)
    : usual;
  async function* recordsIn(results: Stream<Extracted>): AsyncGenerator<ExtractedRecord> {
    for await (const { records } of results) yield* records;
  }
  return { extension: extensions[0], signature, write: (results) => write(recordsIn(results), columns) };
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

export const overwriteOption = option
  .boolean('Let the output replace any file, even an input or annotations, with no backup.')
  .or(false);

export interface Placement {
  /** A file or a folder. */
  readonly path: string;
  readonly inputs: readonly Input[];
  readonly overwrite: boolean;
  /** `wrote` tells the files of an unfinished run, which may be replaced. */
  readonly sink?: Pick<OutputTarget, 'write'> & { finish(): Promise<void>; wrote?: Protection['isLeftOver'] };
}

/** Replaces nobody's work unless told to. No item is asked for until it is safe to write. */
export async function writeOutput<Item extends FromInput>(
  output: Output<Item>,
  items: AsyncIterable<Item | Failure>,
  { path, inputs, overwrite, sink = new AtomicWriter() }: Placement,
  context: Context,
): Promise<void> {
  const protection: Protection = {
    isEarlierOutput: (head) => output.signature?.test(head) || isEarlierOutput(head),
    isAnonymous: output.signature === undefined,
    isLeftOver: sink.wrote,
    inputs: filesAmong(inputs),
    refusal: ['the output exists and may hold annotations', 'Choose another output, or add --overwrite.'],
  };
  const guard = new OutputGuard(overwrite ? undefined : protection);
  const target: OutputTarget = {
    output: path,
    inputs: pathsAmong(inputs),
    check: (paths) => guard.check(paths),
    write: (...files) =>
      sink.write(...files.map(([name, chunks]) => [name, guard.guarded(name, chunks)] as const)),
  };
  try {
    if (output.writeFiles) return await output.writeFiles(withoutFailures(items), target);
    if (!isFolder(path)) {
      await target.check([path]);
      return await target.write([path, output.write(withoutFailures(items))]);
    }
    if (target.inputs.length === inputs.length) return await writeFolder(output, items, target, context);
    throw new OptionError('standard input has no name to give a file in a folder', {
      remedy: 'Name a file with --output.',
    });
  } finally {
    guard.noteBackups(context);
    await sink.finish();
  }
}
