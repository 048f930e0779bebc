import { groupBy } from '../core/arrays.js';
import { type Document, isBlank } from '../core/document.js';
import { LinetagError } from '../core/errors.js';
import { type Column, Frame } from '../core/frame.js';
import { lineLabels, passageStarts } from '../core/passages.js';
import { quoteSome } from '../core/wording.js';

/** Holds 1 for the first line of an entry, 0 for its other lines, and NaN for lines with other labels. */
export const ENTRY_COLUMN = 'startsEntry';

/** Refuses a document that lacks the further columns which a model learns from. */
export function checkCells(
  { name, lines, cells, firstLine = 1 }: Document,
  columns: readonly string[] = [],
): void {
  const at = columns.length === 0 ? -1 : lines.findIndex((line, index) => !cells?.[index] && !isBlank(line));
  if (at < 0) return;
  throw new LinetagError(
    `the model needs ${quoteSome(columns)} for each line, and this input has only text`,
    {
      code: 'MISSING_COLUMN',
      file: name,
      line: cells && firstLine + at,
      remedy: `Give rows of lines, as in CSV or JSON Lines, with the columns ${quoteSome(['document', 'text', ...columns])}.`,
    },
  );
}

/** A row for each physical line, in the columns `document` (its number), `text`, `label`, any of its cells and perhaps `ENTRY_COLUMN`. */
export function frameOfDocuments(documents: readonly Document[], entryLabels: readonly string[] = []): Frame {
  const rowCount = documents.reduce((count, { lines }) => count + lines.length, 0);
  const numbers = new Float64Array(rowCount);
  const texts = new Array<string>(rowCount);
  const labels = new Array<string | null>(rowCount);
  const places: { file: string; rowToLine: number }[] = [];
  for (let number = 0, row = 0; number < documents.length; number++) {
    const { name, lines, passages, firstLine = 1 } = documents[number];
    const given = passages && lineLabels(documents[number]);
    places.push({ file: name, rowToLine: firstLine - row });
    for (let i = 0; i < lines.length; i++, row++) {
      numbers[row] = number;
      texts[row] = lines[i];
      labels[row] = given?.[i] ?? null;
    }
  }
  const columns = new Map<string, Column>([
    ['document', { type: 'number', values: numbers }],
    ['text', { type: 'string', values: texts }],
    ['label', { type: 'string', values: labels }],
  ]);
  for (const name of Object.keys(documents.find(({ cells }) => cells)?.cells?.find(Boolean) ?? {})) {
    const values = documents.flatMap(({ lines, cells }) => lines.map((_, at) => cells?.[at]?.[name] ?? null));
    columns.set(name, { type: 'string', values });
  }
  if (entryLabels.length > 0) {
    const starts = documents.flatMap(passageStarts);
    const values = Float64Array.from(labels, (label, at) =>
      entryLabels.includes(label!) ? Number(starts[at]) : NaN,
    );
    columns.set(ENTRY_COLUMN, { type: 'number', values });
  }
  return new Frame(rowCount, columns, (at) => ({
    file: places[numbers[at]].file,
    line: at + places[numbers[at]].rowToLine,
  }));
}

export function entryStartsIn(frame: Frame): Float64Array | undefined {
  return frame.columns.has(ENTRY_COLUMN) ? frame.column(ENTRY_COLUMN, 'number').values : undefined;
}

/** The first row of each run of equal values in a column, then the row count. Without a column, all is one run. */
export function documentStartsOf(frame: Frame, documentCol: string | undefined): Int32Array {
  if (documentCol === undefined) return Int32Array.of(0, frame.rowCount);
  const { values } = frame.column(documentCol, 'number', 'string');
  const starts: number[] = [];
  for (let row = 0; row < frame.rowCount; row++)
    if (row === 0 || !Object.is(values[row], values[row - 1])) starts.push(row);
  return Int32Array.from([...starts, frame.rowCount]);
}

/** The rows that share each value of a column, in order of first appearance. They need not be neighbours. */
export function groupRows(frame: Frame, name: string): number[][] {
  const { values } = frame.column(name, 'number', 'string');
  return [...groupBy(values.keys(), (row) => values[row]).values()];
}

/** Training asks for them many times over, and each time would touch every line. */
const visibleByColumn = new WeakMap<object, Int32Array>();

/** The rows whose line is not blank. */
export function visibleRows(frame: Frame, textCol: string): Int32Array {
  const { values } = frame.column(textCol, 'string');
  if (!visibleByColumn.has(values)) {
    const rows = new Int32Array(frame.rowCount);
    let count = 0;
    for (let row = 0; row < rows.length; row++) if (!isBlank(values[row] ?? '')) rows[count++] = row;
    visibleByColumn.set(values, rows.subarray(0, count));
  }
  return visibleByColumn.get(values)!;
}
