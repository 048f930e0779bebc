// Writes predictions and tables in any format of the registry.
import { extname } from 'node:path';
import { typedAmounts } from '../columns/amounts.js';
import { yieldToEventLoop } from '../core/context.js';
import { OptionError } from '../core/errors.js';
import { joinedBytes } from '../core/file-bytes.js';
import type { Frame } from '../core/frame.js';
import { type Chunks, mapped, peek, type Stream } from '../core/streams.js';
import type { RecordWriter, Writer } from './format.js';
import {
  type LabelledDocument,
  type LabelledTable,
  predictionFrame,
  type Result,
  type Share,
} from './predictions.js';
import {
  type FormatName,
  FORMATS,
  formatWithExtension,
  OUTPUT_FORMAT_NAMES,
  RECORD_FORMAT_NAMES,
  type RecordFormat,
  TABLE_OUTPUT_NAMES,
} from './registry.js';

/** How predictions are to be written. */
export type Formatting = {
  readonly format: FormatName;
  /** Unless this is given, the rows of a PDF or a scan have pages. */
  readonly hasPages?: boolean;
  /** The only column of a table that the model reads as text. */
  readonly textColumn?: string;
};

/** V8 takes fresh memory from the system for each long string, which costs more than writing it. */
const PIECE_LENGTH = 2 ** 14;

/** The endings of formats that nothing here writes, and that other programs would fail to open as text. */
const NEVER_WRITTEN =
  /^\.(?:xls[xmb]?|ods|numbers|parquet|pq|orc|avro|sqlite3?|db|pdf|docx?|odt|rtf|zip|gz|bz2|xz|zst)$/i;

export function writerOf(name: FormatName): Writer {
  return FORMATS[name].writer!;
}

/** Short texts joined into pieces that are worth a write each. */
function* inPieces(texts: Iterable<string>): Generator<Buffer> {
  let piece = '';
  for (const text of texts) {
    if ((piece += text).length < PIECE_LENGTH) continue;
    yield Buffer.from(piece);
    piece = '';
  }
  if (piece !== '') yield Buffer.from(piece);
}

/** A document's share of an output. */
export function shareOf(labelled: LabelledDocument, formatting: Formatting): Share {
  const { format, hasPages = labelled.document.pages !== undefined } = formatting;
  const pieces = [...inPieces(writerOf(format).document!(labelled, hasPages))];
  return {
    input: labelled.input,
    output: joinedBytes(pieces),
    hasPages,
    hasEntries: labelled.entryStarts !== undefined,
  };
}

async function* sharesOf(results: Stream<Result>, formatting: Formatting): AsyncGenerator<Share> {
  for await (const result of results) {
    if ('frame' in result) {
      for (const output of inPieces(writerOf(formatting.format).table!(result, formatting.textColumn)))
        yield { input: result.input, output };
    } else yield 'output' in result ? result : shareOf(result, formatting);
  }
}

async function* framesOf(frames: Stream<Frame>, format: FormatName): Chunks {
  for await (const texts of writerOf(format).frames!(frames)) {
    for (const piece of texts instanceof Uint8Array ? [texts] : inPieces(texts)) {
      yield piece;
      await yieldToEventLoop({});
    }
  }
}

export function notForTables(format: FormatName): OptionError {
  return new OptionError(`${format} output is for documents, and this is a table`, {
    remedy: 'Use jsonl, csv or arrow.',
  });
}

/** A run's results as one output. They are all documents or all tables, so the first shows which. */
export async function* writePredictions(
  results: Stream<Result>,
  labels: readonly string[],
  formatting: Formatting,
): Chunks {
  const { format } = formatting;
  const { document, table, join, frames } = writerOf(format);
  const [first, all] = await peek(results);
  if (first && 'frame' in first ? table : document) {
    const shares = sharesOf(all, formatting);
    yield* join?.(shares, labels) ?? mapped(shares, ({ output }) => output);
    return;
  }
  if (frames === undefined) throw notForTables(format);
  const { hasPages = (first as LabelledDocument | undefined)?.document?.pages !== undefined } = formatting;
  yield* framesOf(
    mapped(all as Stream<LabelledDocument | LabelledTable>, (each) => predictionFrame(each, hasPages)),
    format,
  );
}

/** A table's values, where predictions keep each cell as it was typed. An amount keeps its unit. */
export function writeFrame(frame: Frame, format: FormatName): Chunks {
  const values = frame.mapColumns((column) => {
    const { value, arrow } = column.origin ?? {};
    return { ...column, origin: { value: typedAmounts(column) ?? value, arrow } };
  });
  return framesOf([values], format);
}

/** Whether a file that starts with this text held predictions once, though it may have been edited since. */
export function isEarlierOutput(head: string): boolean {
  return OUTPUT_FORMAT_NAMES.some((name) => writerOf(name).signature?.test(head));
}

/** The `named` format, or else the one that a file's name asks for. Refuses a name that promises another. */
export function outputFormatOf(path: string, named?: FormatName): FormatName | undefined {
  const extension = extname(path).toLowerCase();
  const ownerOf = (ending: string): FormatName | undefined =>
    OUTPUT_FORMAT_NAMES.find((name) => writerOf(name).extensions.includes(ending));
  const owner = ownerOf(extension);
  const isTable = (name?: FormatName): boolean => name === undefined || TABLE_OUTPUT_NAMES.includes(name);
  // Any format of documents may go in a JSON file, as most of them are JSON.
  const isOther = owner
    ? named !== undefined && isTable(owner) && owner !== (isTable(named) ? named : 'jsonl')
    : isTable(named) && FORMATS[formatWithExtension(extension) ?? 'text'].holds === 'table';
  if (!isOther && !NEVER_WRITTEN.test(extension))
    return named ?? ownerOf(/(\.[^.]*){2}$|$/.exec(path.toLowerCase())![0]) ?? owner;
  const problem = named
    ? `${named} output cannot go in a ${extension} file`
    : `there is no output format for ${extension} files`;
  throw new OptionError(problem, {
    file: path,
    remedy: 'End the name as its format does: in .csv, .jsonl or .arrow for a table. Spreadsheets open .csv.',
  });
}

/** The same for records. */
export function recordWriterFor(path: string, named?: RecordFormat): RecordWriter {
  const extension = extname(path).toLowerCase();
  const owner = ['', '.txt'].includes(extension)
    ? (named ?? 'jsonl')
    : RECORD_FORMAT_NAMES.find((name) => FORMATS[name].recordWriter!.extensions.includes(extension));
  if (owner !== undefined && owner === (named ?? owner)) return FORMATS[owner].recordWriter!;
  throw new OptionError(`${named ? `${named} output` : 'records'} cannot go in a ${extension} file`, {
    file: path,
    remedy: 'End the name as its format does: in .jsonl, .csv, .xlsx, .md or .html.',
  });
}
