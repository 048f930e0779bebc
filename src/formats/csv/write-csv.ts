import { splitAmount } from '../../columns/amounts.js';
import { cellText } from '../../columns/cell-text.js';
import { columnsLike } from '../../columns/concat.js';
import { isNumberText, withoutFloat32Noise } from '../../columns/numbers.js';
import { fileOf } from '../../columns/places.js';
import { valueReader } from '../../columns/values.js';
import { LinetagError } from '../../core/errors.js';
import type { Column, Frame } from '../../core/frame.js';
import { type Chunks, mapped, peek, type Stream } from '../../core/streams.js';
import { quoteSome } from '../../core/wording.js';
import type { Writer } from '../format.js';
import { type LabelledDocument, linePredictions, probabilityColumns, type Share } from '../predictions.js';

const FORMULA = /^(?:[\t\r]|\s*[-+=@＝＋－＠])/;
// Spreadsheets in many countries split on semicolons, which would start a new cell in the middle of this one.
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/;

/** A dash for a missing value, or a telephone number. */
const DASH_OR_DIALLED = /^\s*-+\s*$|^\+(?:[ ().-]{0,2}\d){7,15}$/;

/** What starts with a sign but is a value, and can run nothing. */
function isSignedValue(cell: string): boolean {
  if (cell.startsWith('\t') || cell.startsWith('\r')) return false;
  return isNumberText(cell.trim()) || DASH_OR_DIALLED.test(cell) || splitAmount(cell.trim()) !== undefined;
}

function csvCell(cell: string | number | boolean | null): string {
  if (typeof cell === 'boolean') return String(cell);
  if (cell === null || Number.isNaN(cell)) return '';
  // A spreadsheet would take -Infinity for a formula.
  if (typeof cell === 'number') return cell === -Infinity ? '-1e999' : String(withoutFloat32Noise(cell));
  const text = FORMULA.test(cell) && !isSignedValue(cell) ? `'${cell}` : cell;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One line of CSV, with its line break. Text that a spreadsheet would run as a formula gets a leading `'`. */
export function csvRow(cells: readonly (string | number | boolean | null)[]): string {
  return `${cells.map(csvCell).join(',') || '""'}\n`;
}

function* lineRows(labelled: LabelledDocument, hasPages: boolean): Generator<string> {
  for (const { document, page, line, text, startsEntry, label, probabilities } of linePredictions(labelled)) {
    const place = hasPages ? [document, page ?? '', line] : [document, line];
    const entry = labelled.entryStarts ? [startsEntry ?? null] : [];
    yield csvRow([...place, text, ...entry, label, ...labelled.labels.map((name) => probabilities[name])]);
  }
}

async function* withLineHeader(shares: AsyncIterable<Share>, labels: readonly string[]): Chunks {
  const [first, all] = await peek(shares);
  const place = first?.hasPages ? ['document', 'page', 'line'] : ['document', 'line'];
  const entry = first?.hasEntries ? ['startsEntry'] : [];
  if (first) yield csvRow([...place, 'text', ...entry, 'label', ...probabilityColumns(labels)]);
  yield* mapped(all, ({ output }) => output);
}

/** Cells come out as they were typed, where that is known. */
function* frameRows(columns: readonly Column[], rowCount: number): Generator<string> {
  const readers = columns.map((column) => column.origin?.cell ?? valueReader(column));
  const cellOf = (value: unknown): string | number | null =>
    typeof value === 'number' ? value : cellText(value);
  for (let row = 0; row < rowCount; row++) yield csvRow(readers.map((read) => cellOf(read(row))));
}

/** The first frame with rows gives the header. JSON Lines from a pipe may bring new keys after that. */
async function* frameTexts(frames: Stream<Frame>): AsyncGenerator<Iterable<string>> {
  let names: string[] | undefined;
  let first: { readonly file?: string } | undefined;
  for await (const frame of frames) {
    if (first === undefined) names = frame.names;
    if (frame.rowCount === 0) continue;
    if (first === undefined) yield [csvRow(names!)];
    first ??= { file: fileOf(frame) };
    if (fileOf(frame) === first.file && frame.columns.size > names!.length) {
      const late = quoteSome(frame.names.filter((name) => !names!.includes(name)));
      throw new LinetagError(`from here on there is also ${late}, but the header is already written`, {
        ...frame.locate(0),
        remedy: 'Write jsonl output, or give the first row every key.',
      });
    }
    yield frameRows(columnsLike(names!, first.file, frame), frame.rowCount);
  }
  if (names && first === undefined) yield [csvRow(names)];
}

export const csvWriter: Writer = {
  extensions: ['.csv'],
  signature: /^(document,(page,)?line,text,(startsEntry,)?label|([^\n]*,)?prediction),"?probability_/,
  document: lineRows,
  join: withLineHeader,
  frames: frameTexts,
};
