// What the formats of tables share.
import { rowsOf } from '../../columns/rows.js';
import { LinetagError, messageOf } from '../../core/errors.js';
import type { Frame } from '../../core/frame.js';
import { peek, type Stream } from '../../core/streams.js';
import { refuseUnreadTable } from '../annotations/unread-exports.js';
import { areLines, readLineRows } from '../documents/line-rows.js';
import type { Content, Format, Part, Parts, Row, RowStream, Source, TableSource } from '../format.js';
import { partitionsOf, withPartitions } from './partitions.js';
import { rowFrames } from './row-frames.js';
import { PANDAS_INDEX, RowIndex } from './row-index.js';
import { checkTextTable } from './table-size.js';
import { wantedColumns } from './wanted-columns.js';

const SAMPLE_ROWS = 100;

/** The source with all that is known of the file's columns. A line such as `07` or `NA` is text like any other. */
export function tableSource(source: Source): TableSource {
  const { name, namedAs, options } = source;
  const { labelColumn = 'label', textColumn = 'text', documentColumn = 'document', known = {} } = options;
  const textColumns = [textColumn, documentColumn, ...(known.textColumns ?? [])];
  const partitions = partitionsOf(name, namedAs, known);
  // A column that a folder names has no cell in the file.
  const layouts = known.layouts?.map((names) => names.filter((column) => !partitions.has(column)));
  const expected = { labelColumn, textColumn, textColumns, layouts, wantedAmong: wantedColumns(options) };
  return { ...source, options: { ...options, ...known, ...expected }, partitions };
}

/** The `read` of a binary format. Its library throws all sorts of errors for a damaged file. */
export function binaryReader(
  kind: string,
  read: (content: Content, source: TableSource) => AsyncIterable<Frame>,
): Format['read'] {
  return async function* (content, source) {
    const { name: file, context } = source;
    const rowIndex = new RowIndex(PANDAS_INDEX, file, context);
    try {
      for await (const frame of read(content, tableSource(source))) yield { frame: rowIndex.without(frame) };
    } catch (cause) {
      if (cause instanceof LinetagError || context.signal?.aborted) throw cause;
      const remedy = 'Check that it is whole, or save it again.';
      const problem = `the file cannot be read as ${kind}: ${messageOf(cause)}`;
      throw new LinetagError(problem, { code: 'DAMAGED_FILE', file, remedy, cause });
    }
  };
}

export function* placedRows(frame: Frame): Generator<Row> {
  let row = 0;
  for (const fields of rowsOf(frame)) yield { fields, place: frame.locate(row++) };
}

/** A frame as a table, or as the lines of documents where its columns say so. */
export function readFrame(frame: Frame, source: Source): Stream<Part> {
  refuseUnreadTable(frame.names, source);
  return areLines(frame.names, source.options) ? readLineRows([placedRows(frame)], source) : [{ frame }];
}

/** `readFrame` for rows. */
export async function* readRowTable(stream: RowStream, source: Source): Parts {
  const [first = [], all] = await peek(stream.rows);
  // The first row alone may lack a key.
  const keys = [...new Set(first.slice(0, SAMPLE_ROWS).flatMap(({ fields }) => Object.keys(fields)))];
  refuseUnreadTable(keys, source);
  if (areLines(keys, source.options)) return yield* readLineRows(all, source);
  await checkTextTable('json', () => keys.length, source);
  const table = tableSource(source);
  for await (const frame of rowFrames({ ...stream, rows: all }, table))
    yield { frame: withPartitions(frame, table) };
}
