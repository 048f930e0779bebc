// A sheet is written out as CSV and read as such, so that titles, headers and missing values mean the same in both.
import { SharedThreads } from '../../compute/threads/shared-threads.js';
import { warn } from '../../core/context.js';
import { LinetagError } from '../../core/errors.js';
import { asBuffer } from '../../core/file-bytes.js';
import { readDelimited } from '../csv/csv.js';
import type { FormatWith, Source } from '../format.js';
import { contentOf } from '../input/content.js';
import { recordRows } from '../records/record-table.js';
import { binaryReader } from '../tables/read-table.js';
import type { SheetTask } from './open-workbook.js';
import type { SheetText } from './sheet-text.js';
import { checkWorkbookSize, mostWorkbookBytes } from './size.js';

/** A zip archive that names a workbook's parts, or a compound file. */
const SIGNATURE =
  /^PK\x03\x04[^]*(?:\0xl\/(?:work|_rels|styles|theme|shared)|opendocument\.spreadsheet)|^\xd0\xcf\x11\xe0/; // eslint-disable-line no-control-regex

/** Excel takes a workbook with a longer one for damaged. */
const LONGEST_CELL = 32_767;

/** SheetJS cannot be interrupted, writes to the console, and may run out of memory. */
const readers = new SharedThreads<SheetTask, SheetText>('workbook');

async function readSheet(bytes: Buffer, { name: file, options, context }: Source): Promise<SheetText> {
  const task = { bytes: new Uint8Array(bytes), file, sheet: options.sheet, mostBytes: mostWorkbookBytes() };
  try {
    return await readers.use(context, (reader) => reader.run(task));
  } catch (error) {
    if (!(error instanceof LinetagError) || error.file !== undefined) throw error;
    throw new LinetagError(error.problem, {
      ...error,
      file,
      remedy: `Save the sheet as CSV. ${error.remedy}`,
    });
  }
}

/** Excel's .xlsx and .xls, and OpenDocument's .ods. */
export const workbook: FormatWith<'recordWriter'> = {
  title: 'a workbook',
  // Not .xls, which many programs give to text.
  extensions: ['.xlsx', '.xlsm', '.ods'],
  holds: 'table',
  signature: SIGNATURE,
  checkSize: (size, file) => checkWorkbookSize(size, mostWorkbookBytes(), file),
  read: binaryReader('a workbook', async function* (content, source) {
    const { csv, warning } = await readSheet(await content.bytes(), source);
    if (warning) warn(source.context, 'TEXT_LOST', warning.problem, warning);
    yield* readDelimited(contentOf(asBuffer(csv)), { usualDelimiter: ',', isPlain: true, source });
  }),
  recordWriter: {
    extensions: ['.xlsx'],
    signature: /^PK[^]{20,50}lt..linetag/,
    isTable: true,
    async *write(records, columns) {
      const { xlsxChunks } = await import('./write-xlsx.js');
      yield* xlsxChunks(recordRows(records, columns, LONGEST_CELL));
    },
  },
};
