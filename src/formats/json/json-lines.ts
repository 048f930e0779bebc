import { cellText, toJson } from '../../columns/cell-text.js';
import { withoutFloat32Noise } from '../../columns/numbers.js';
import { valueReader } from '../../columns/values.js';
import type { Frame } from '../../core/frame.js';
import { mapped, peek } from '../../core/streams.js';
import { isDocumentRow, readDocumentRow } from '../documents/line-rows.js';
import type { FormatWith } from '../format.js';
import { linePredictions, rowPredictions } from '../predictions.js';
import { seeksLabels } from '../read-options.js';
import { jsonRecords } from '../records/writers.js';
import { keysOf } from './keys.js';
import { readJsonRows } from './read-rows.js';

export const JSON_START = /^\s*(\[\s*)?\{\s*"[^"\r\n]*"\s*:/;

function jsonValue(value: unknown): string {
  if (Number.isFinite(value)) return String(withoutFloat32Noise(value as number));
  return toJson(value instanceof Date || typeof value === 'bigint' ? cellText(value) : value);
}

function* frameLines(frame: Frame): Generator<string> {
  // An object would move a column named `2024` to the front.
  const members = Array.from(frame.columns, ([name, column]) => ({
    key: toJson(name),
    read: valueReader(column),
  }));
  for (let row = 0; row < frame.rowCount; row++)
    yield `{${members.map(({ key, read }) => `${key}:${jsonValue(read(row))}`).join(',')}}\n`;
}

const extensions = ['.jsonl', '.ndjson', '.json'];

export const jsonLines: FormatWith<'writer' | 'recordWriter'> = {
  title: 'JSON Lines',
  extensions,
  isLikely: ({ text, extension }, options) =>
    (seeksLabels(options) || extension !== '.txt') && JSON_START.test(text),
  async *read(content, source) {
    const { format = 'jsonl' } = source.options;
    const [first, rows] = await peek(readJsonRows(content.text(), source));
    let count = 0;
    if (format !== 'jsonl' || !first || !isDocumentRow(first[0].fields)) yield { rows, ...keysOf(source) };
    else
      for await (const batch of rows)
        for (const row of batch) yield* readDocumentRow(row, `${source.name}#${++count}`, source);
  },
  writer: {
    extensions,
    signature: /^\{[^\n]*"probabilities":\{/,
    *document(labelled) {
      for (const line of linePredictions(labelled)) yield `${JSON.stringify(line)}\n`;
    },
    *table(labelled) {
      for (const row of rowPredictions(labelled)) yield `${toJson(row)}\n`;
    },
    frames: (frames) => mapped(frames, frameLines),
  },
  recordWriter: jsonRecords,
};
