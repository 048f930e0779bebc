import type { Frame } from '../../core/frame.js';
import { mapped, peek } from '../../core/streams.js';
import type { Content, Format, FormatWith, Parts, Sample } from '../format.js';
import { allBytes } from '../input/read-bytes.js';
import { JSON_START } from '../json/json-lines.js';
import type { ReadOptions } from '../read-options.js';
import { csvRecords } from '../records/writers.js';
import { tableSource } from '../tables/read-table.js';
import { checkTextSize, checkTextTable } from '../tables/table-size.js';
import { withoutEndMark } from '../text/bytes.js';
import { commonest, type DelimitedText, guessDialect } from './dialect.js';
import { readCsvBatches } from './read-batches.js';
import { readCsv } from './read-csv.js';
import { csvWriter } from './write-csv.js';

/** Delimited text looks like prose, so it takes an option that only a table has use for. */
function isDelimited({ text, lines }: Sample, options: ReadOptions): boolean {
  if (lines.length === 0 || JSON_START.test(text)) return false;
  if (options.delimiter !== undefined || options.header === false) return true;
  const columns = [options.labelColumn, options.textColumn, options.documentColumn];
  const rows = lines.map((line) => line.toLowerCase().split(/[,;\t|]/)).filter((cells) => cells.length > 1);
  const cells = new Set(rows.flat().map((cell) => cell.replaceAll('"', '').trim()));
  return columns.some((column) => column !== undefined && cells.has(column.toLowerCase()));
}

/** Reads delimited text whole, or for a trained model as it comes. */
export async function* readDelimited(
  content: Content,
  about: Omit<DelimitedText, 'bytes' | 'isCut'>,
): Parts<Frame> {
  const { source } = about;
  const [head = Buffer.alloc(0), pieces] = await peek(content.utf8());
  const widths = (): number[] =>
    guessDialect({ ...about, bytes: head, isCut: true }).sample.map(({ filledWidth }) => filledWidth);
  if (!about.isPlain) await checkTextTable('lines', () => commonest(widths()), source);
  if (source.options.trained) return yield* readCsvBatches(pieces, about);
  yield await readCsv({
    ...about,
    bytes: withoutEndMark(await allBytes(pieces, content.size, source.name, checkTextSize)),
  });
}

function reader(usualDelimiter: string): Format['read'] {
  return (content, source) =>
    mapped(readDelimited(content, { usualDelimiter, source: tableSource(source) }), (frame) => ({ frame }));
}

export const csv: FormatWith<'writer' | 'recordWriter'> = {
  title: 'a csv table',
  extensions: ['.csv'],
  holds: 'table',
  isLikely: isDelimited,
  read: reader(','),
  writer: csvWriter,
  recordWriter: csvRecords,
};

export const tsv: Format = {
  title: 'a tsv table',
  extensions: ['.tsv', '.tab'],
  holds: 'table',
  read: reader('\t'),
};
