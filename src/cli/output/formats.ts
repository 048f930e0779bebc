import { extname } from 'node:path';
import type { LinePrediction } from '../../core/document.js';
import { OptionError } from '../../core/errors.js';
import type { Frame } from '../../core/frame.js';
import { toJson } from '../../formats/tables/column-values.js';
import { concatFrames } from '../../formats/tables/concat.js';
import { csvRow } from '../../formats/tables/csv-writer.js';
import { tableFormatOf } from '../../formats/tables/read-table.js';
import { frameFromRows } from '../../formats/tables/rows.js';
import { TABLE_EXTENSIONS, TABLE_WRITERS } from '../../formats/tables/write-table.js';
import { DOCUMENT_WRITERS } from '../../formats/write.js';
import type { LabelledDocument } from '../../workflow/predict/label-data.js';
import { type LabelledTable, probabilityColumns } from '../../workflow/predict/label-table.js';
import { rowPredictions } from '../../workflow/predict/predict.js';

export type Result = LabelledDocument | LabelledTable;
export type Chunks = AsyncIterable<string | Uint8Array>;

export interface OutputFormat {
  /** The first is given to the files in an output folder. */
  readonly extensions: readonly string[];
  readonly write: (results: AsyncIterable<Result>, labels: readonly string[]) => Chunks;
}

/** V8 takes fresh memory from the system for each long string, which costs more than writing it. */
const LINES_PER_PIECE = 128;

function* inPieces(lines: readonly LinePrediction[]): Generator<readonly LinePrediction[]> {
  for (let start = 0; start < lines.length; start += LINES_PER_PIECE)
    yield lines.slice(start, start + LINES_PER_PIECE);
}

function asDocument(result: Result, format: string): LabelledDocument {
  if ('document' in result) return result;
  throw new OptionError(`${format} output is for documents, and this is a table`, {
    remedy: 'Use jsonl, csv or arrow.',
  });
}

function flatLine(
  { probabilities, ...rest }: LinePrediction,
  labels: readonly string[],
): Record<string, string | number> {
  return {
    ...rest,
    ...Object.fromEntries(probabilityColumns(labels).map((name, i) => [name, probabilities[labels[i]]])),
  };
}

/** The input's columns, then `prediction` and a probability column for each label. */
function flatFrame(result: Result, labels: readonly string[]): Frame {
  if ('document' in result)
    return frameFromRows(
      result.predictions.map((line) => flatLine(line, labels)),
      undefined,
      { textColumns: ['document', 'text', 'label'] },
    );
  const { frame, predictions, probabilities } = result;
  return probabilityColumns(labels).reduce(
    (all, name, label) =>
      all.with(name, {
        type: 'number',
        values: Float64Array.from(predictions, (_, row) => probabilities[row * labels.length + label]),
      }),
    frame.with('prediction', { type: 'string', values: predictions }),
  );
}

async function* writeYedda(results: AsyncIterable<Result>): Chunks {
  let isMidLine = false;
  for await (const result of results) {
    const { document, predictions } = asDocument(result, 'yedda');
    const text = DOCUMENT_WRITERS.yedda(document, predictions);
    if (text === '') continue;
    // One document's last line must not run into the next one's first.
    yield isMidLine ? `\n${text}` : text;
    isMidLine = !/[\r\n]/.test(text.slice(-1));
  }
}

async function* writeSegments(results: AsyncIterable<Result>): Chunks {
  for await (const result of results) {
    const { document, predictions } = asDocument(result, 'segments');
    yield DOCUMENT_WRITERS.segments(document, predictions);
  }
}

async function* writeJsonLines(results: AsyncIterable<Result>, labels: readonly string[]): Chunks {
  for await (const result of results) {
    if ('document' in result) {
      for (const piece of inPieces(result.predictions)) yield DOCUMENT_WRITERS.jsonl(result.document, piece);
      continue;
    }
    let chunk = '';
    for (const row of rowPredictions(result, labels)) {
      chunk += `${toJson(row)}\n`;
      if (chunk.length < 2 ** 16) continue;
      yield chunk;
      chunk = '';
    }
    yield chunk;
  }
}

async function* writeCsv(results: AsyncIterable<Result>, labels: readonly string[]): Chunks {
  const tables: Frame[] = [];
  let header = csvRow(['document', 'line', 'text', 'label', ...probabilityColumns(labels)]);
  for await (const result of results) {
    if ('frame' in result) {
      tables.push(flatFrame(result, labels));
      continue;
    }
    yield header;
    for (const piece of inPieces(result.predictions)) {
      yield piece
        .map(({ document, line, text, label, probabilities }) =>
          csvRow([document, line, text, label, ...labels.map((name) => probabilities[name])]),
        )
        .join('');
    }
    header = '';
  }
  if (tables.length > 0) yield* TABLE_WRITERS.csv(concatFrames(tables));
}

async function* writeArrow(results: AsyncIterable<Result>, labels: readonly string[]): Chunks {
  const frames: Frame[] = [];
  for await (const result of results)
    if (result.predictions.length > 0) frames.push(flatFrame(result, labels));
  yield* TABLE_WRITERS.arrow(frames.length > 0 ? concatFrames(frames) : frameFromRows([]));
}

async function* writeHtml(results: AsyncIterable<Result>, labels: readonly string[]): Chunks {
  async function* documents(): AsyncGenerator<LabelledDocument> {
    for await (const result of results) yield asDocument(result, 'html');
  }
  const { labelledPage } = await import('../../report/labelled-page.js');
  yield* labelledPage(documents(), labels);
}

export const OUTPUT_FORMATS = {
  yedda: { extensions: ['.ann'], write: writeYedda },
  jsonl: { extensions: TABLE_EXTENSIONS.jsonl, write: writeJsonLines },
  segments: { extensions: ['.segments.jsonl'], write: writeSegments },
  csv: { extensions: TABLE_EXTENSIONS.csv, write: writeCsv },
  arrow: { extensions: TABLE_EXTENSIONS.arrow, write: writeArrow },
  html: { extensions: ['.html', '.htm'], write: writeHtml },
} as const satisfies Record<string, OutputFormat>;

export type OutputFormatName = keyof typeof OUTPUT_FORMATS;
export const OUTPUT_FORMAT_NAMES = Object.keys(OUTPUT_FORMATS) as readonly OutputFormatName[];

/** The format that a name asks for. Throws where that is one which can be read but not written. */
export function formatOfPath(path: string): OutputFormatName | undefined {
  const hasEnding = (ending: string): boolean => path.toLowerCase().endsWith(ending);
  // The last, since the ending of segments includes that of jsonl.
  const format = OUTPUT_FORMAT_NAMES.findLast((name) => OUTPUT_FORMATS[name].extensions.some(hasEnding));
  if (format !== undefined || tableFormatOf(path, new Uint8Array()) === undefined) return format;
  throw new OptionError(`there is no output format for ${extname(path)} files`, {
    remedy: 'End the name in .csv, .jsonl or .arrow, or give --output-format.',
  });
}
