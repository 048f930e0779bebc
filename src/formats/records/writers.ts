// The formats that records are written in.
import { type Chunks, mapped, type Stream } from '../../core/streams.js';
import { printable } from '../../core/wording.js';
import { csvRow } from '../csv/write-csv.js';
import type { FormatWith, RecordWriter } from '../format.js';
import { passagesOf, placeOf, statusOf, titleOf } from './headings.js';
import { type RecordColumns, recordRows } from './record-table.js';
import type { ExtractedRecord } from './record.js';

/** Text in which Markdown finds no markup: not inside a line, and no list or heading at its start. */
function markdownText(text: string): string {
  return printable(text, '\n')
    .replace(/[\\`*_[\]<>|~$#]|&(?=#?\w+;)/g, '\\$&')
    .replace(/^(\d+(?=[.)](?: |$))|(?=[-+=]))/gm, '$1\\');
}

/** Text that has line breaks of its own keeps them, and its indents, in a block of code. */
function markdownBlock(text: string): string {
  if (!/^\s|[^\n]\n[^\n]|\n[^\S\n]/.test(text)) return markdownText(text);
  const fence = '`'.repeat(
    1 + (text.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length), 2),
  );
  return `${fence}\n${printable(text, '\n\t')}\n${fence}`;
}

async function* markdownSections(records: Stream<ExtractedRecord>, { startLabel }: RecordColumns): Chunks {
  const oneLine = (text: string): string => markdownText(printable(text));
  yield '<!-- Records from linetag -->\n';
  for await (const record of records) {
    const heading = `\n## ${oneLine(titleOf(record, startLabel))}\n`;
    const place = `\n${oneLine(placeOf(record))} · ${statusOf(record)}\n`;
    const captures = Object.entries(record.captures ?? {}).map(
      ([name, text]) => `\n- ${oneLine(`${name}: ${text}`)}`,
    );
    const passages = passagesOf(record).map(
      ({ label, text }, at, all) =>
        `${label === all[at - 1]?.label ? '' : `\n### ${oneLine(label)}\n`}\n${markdownBlock(text)}\n`,
    );
    yield heading + place + (captures.length > 0 ? `${captures.join('')}\n` : '') + passages.join('');
  }
}

export const jsonRecords: RecordWriter = {
  extensions: ['.jsonl', '.ndjson', '.json'],
  signature: /^\{"document":[^\n]*,"confidence":[^,]+,"fields":\{/,
  write: (records) => mapped(records, (record) => `${JSON.stringify(record)}\n`),
};

export const csvRecords: RecordWriter = {
  extensions: ['.csv'],
  signature: /^([^\n]*,)?document,startPage,endPage,startLine,endLine,confidence,/,
  isTable: true,
  write: (records, columns) => mapped(recordRows(records, columns), csvRow),
};

export const markdown: FormatWith<'recordWriter'> = {
  title: 'Markdown',
  recordWriter: {
    extensions: ['.md', '.markdown'],
    signature: /^<!-- Records from linetag -->/,
    write: markdownSections,
  },
};
