import { brat } from './annotations/brat/brat.js';
import { doccano } from './annotations/doccano.js';
import { fastText } from './annotations/fasttext.js';
import { labelStudio } from './annotations/label-studio/label-studio.js';
import { prodigy } from './annotations/prodigy.js';
import { arrow } from './arrow/arrow.js';
import { csv, tsv } from './csv/csv.js';
import { html } from './documents/html.js';
import { labelTab } from './documents/label-tab.js';
import { plainText } from './documents/plain-text.js';
import { segments } from './documents/segments.js';
import { ttx } from './documents/ttx.js';
import type { Format, FormatWith } from './format.js';
import { jsonLines } from './json/json-lines.js';
import { libsvm } from './libsvm.js';
import { grobid } from './markup/grobid.js';
import { jats } from './markup/jats.js';
import { alto } from './ocr/alto.js';
import { djvuXml } from './ocr/djvu-xml.js';
import { hocr } from './ocr/hocr.js';
import { pageXml } from './ocr/page-xml.js';
import { parquet } from './parquet/parquet.js';
import { pdf } from './pdf/pdf.js';
import { markdown } from './records/writers.js';
import { workbook } from './workbook/workbook.js';
import { yedda } from './yedda/yedda.js';

const readable = {
  pdf,
  hocr,
  alto,
  'page-xml': pageXml,
  'djvu-xml': djvuXml,
  jats,
  grobid,
  brat,
  fasttext: fastText,
  libsvm,
  csv,
  tsv,
  xlsx: workbook,
  arrow,
  parquet,
  jsonl: jsonLines,
  'label-studio': labelStudio,
  prodigy,
  doccano,
  ttx,
  'label-tab': labelTab,
  yedda,
  text: plainText,
};
const formats = { ...readable, segments, markdown, html };

export type FormatName = keyof typeof formats;
type NameWith<Key extends keyof Format> = {
  [Name in FormatName]: (typeof formats)[Name] extends FormatWith<Key> ? Name : never;
}[FormatName];
export type InputFormat = keyof typeof readable;
export type OutputFormat = NameWith<'writer'>;
export type RecordFormat = NameWith<'recordWriter'>;

/** Every format, by its name for `--format` and `--output-format`. Where several fit an input, the first is taken. */
export const FORMATS: Readonly<Record<FormatName, Format>> = formats;

export function formatsWhere(test: (format: Format) => unknown): FormatName[] {
  return (Object.keys(FORMATS) as FormatName[]).filter((name) => test(FORMATS[name]));
}

export function formatWithExtension(extension: string): FormatName | undefined {
  return formatsWhere(({ extensions }) => extensions?.includes(extension))[0];
}

export const INPUT_FORMAT_NAMES = Object.keys(readable) as InputFormat[];
export const LABELLED_FORMAT_NAMES = INPUT_FORMAT_NAMES.filter(
  (name) => FORMATS[name].holds !== 'unlabelled text',
);
export const OUTPUT_FORMAT_NAMES = formatsWhere(({ writer }) => writer) as OutputFormat[];
export const RECORD_FORMAT_NAMES = formatsWhere(({ recordWriter }) => recordWriter) as RecordFormat[];
export const TABLE_OUTPUT_NAMES = formatsWhere(({ writer }) => writer?.frames);
