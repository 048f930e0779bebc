// The formats that records are written in.
import { extname } from 'node:path';
import { OptionError } from '../../core/errors.js';
import { type Chunks, mapped, type Stream } from '../../core/streams.js';
import { printable } from '../../core/wording.js';
import { percent } from '../../html/parts.js';
import { PAGE_SIGNATURE, sealed } from '../../html/seal.js';
import { csvRow } from '../csv/write-csv.js';
import { placeOf, titleOf } from './headings.js';
import { recordPage } from './record-page.js';
import type { ExtractedRecord, RecordColumns } from './records.js';

interface RecordWriter {
  /** Of the names that ask for it. The first is given to the files in an output folder. */
  readonly extensions: readonly string[];
  /** How its output starts. */
  readonly signature: RegExp;
  write(records: Stream<ExtractedRecord>, columns: RecordColumns): Chunks;
}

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

export const RECORD_WRITERS = {
  jsonl: {
    extensions: ['.jsonl', '.ndjson', '.json'],
    signature: /^\{"document":[^\n]*,"confidence":[^,]+,"fields":\{/,
    write: (records) => mapped(records, (record) => `${JSON.stringify(record)}\n`),
  },
  csv: { extensions: ['.csv'], signature: new RegExp(`^${PLACE_COLUMNS.join()},`), write: csvRows },
  markdown: {
    extensions: ['.md', '.markdown'],
    signature: /^<!-- Records from linetag -->/,
    write: markdownSections,
  },
  html: {
    extensions: ['.html', '.htm'],
    signature: PAGE_SIGNATURE,
    write: (records, columns) => sealed(recordPage(records, columns)),
  },
} as const satisfies Record<string, RecordWriter>;

export type RecordFormat = keyof typeof RECORD_WRITERS;
export const RECORD_FORMATS = Object.keys(RECORD_WRITERS) as RecordFormat[];

/** The `named` format, or else the one that a file's name asks for. Refuses a name that promises another. */
export function recordFormatOf(path: string, named?: RecordFormat): RecordFormat {
  const extension = extname(path).toLowerCase();
  const owner = RECORD_FORMATS.find((name) =>
    RECORD_WRITERS[name].extensions.some((each) => each === extension),
  );
  if (extension === '' || extension === '.txt') return named ?? 'jsonl';
  if (owner !== undefined && owner === (named ?? owner)) return owner;
  throw new OptionError(`${named ? `${named} output` : 'records'} cannot go in a ${extension} file`, {
    file: path,
    remedy: 'End the name as its format does: in .jsonl, .csv, .md or .html. Spreadsheets open .csv.',
  });
}
