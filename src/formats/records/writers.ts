// The formats that records are written in.
import { type Chunks, mapped, type Stream } from '../../core/streams.js';
import { printable } from '../../core/wording.js';
import { percent } from '../../html/parts.js';
import { csvRow } from '../csv/write-csv.js';
import type { FormatWith, RecordWriter } from '../format.js';
import { placeOf, titleOf } from './headings.js';
import type { ExtractedRecord, RecordColumns } from './records.js';

const PLACE_COLUMNS = ['document', 'startPage', 'endPage', 'startLine', 'endLine', 'confidence'] as const;

async function* csvRows(records: Stream<ExtractedRecord>, { labels, startLabel }: RecordColumns): Chunks {
  const ordered = labels.toSorted((a, b) => Number(b === startLabel) - Number(a === startLabel));
  const headings = ordered.map((label) =>
    PLACE_COLUMNS.some((name) => name === label) ? `${label} (label)` : label,
  );
  yield csvRow([...PLACE_COLUMNS, ...headings]);
  for await (const record of records) {
    const texts = ordered.map((label) => (Object.hasOwn(record.fields, label) ? record.fields[label] : null));
    yield csvRow([...PLACE_COLUMNS.map((name) => record[name] ?? null), ...texts]);
  }
}

/** Text in which Markdown finds no markup: not inside a line, and no list or heading at its start. */
function markdownText(text: string): string {
  return printable(text, '\n')
    .replace(/[\\`*_[\]<>|~$#]|&(?=#?\w+;)/g, '\\$&')
    .replace(/^(\d+(?=[.)](?: |$))|(?=[-+=]))/gm, '$1\\');
}

async function* markdownSections(records: Stream<ExtractedRecord>, { startLabel }: RecordColumns): Chunks {
  const oneLine = (text: string): string => markdownText(printable(text));
  yield '<!-- Records from linetag -->\n';
  for await (const record of records) {
    const heading = `\n## ${oneLine(titleOf(record, startLabel))}\n`;
    const place = `\n${oneLine(placeOf(record))} · ${percent(record.confidence)} sure\n`;
    const fields = Object.entries(record.fields).map(
      ([label, text]) => `\n### ${oneLine(label)}\n\n${markdownText(text)}\n`,
    );
    yield heading + place + fields.join('');
  }
}

export const jsonRecords: RecordWriter = {
  extensions: ['.jsonl', '.ndjson', '.json'],
  signature: /^\{"document":[^\n]*,"confidence":[^,]+,"fields":\{/,
  write: (records) => mapped(records, (record) => `${JSON.stringify(record)}\n`),
};

export const csvRecords: RecordWriter = {
  extensions: ['.csv'],
  signature: new RegExp(`^${PLACE_COLUMNS.join()},`),
  write: csvRows,
};

export const markdown: FormatWith<'recordWriter'> = {
  title: 'Markdown',
  recordWriter: {
    extensions: ['.md', '.markdown'],
    signature: /^<!-- Records from linetag -->/,
    write: markdownSections,
  },
};
