import {
  type ColumnChunk,
  type FileMetaData,
  parquetMetadataAsync,
  parquetSchema,
  type SchemaTree,
} from 'hyparquet';
import { assembleNested } from 'hyparquet/src/assemble.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { sourcesOf } from '../../columns/expected.js';
import { distinctNames } from '../../columns/names.js';
import { locateByRow } from '../../columns/places.js';
import { columnFromValues } from '../../columns/values.js';
import { sum } from '../../core/arrays.js';
import { warn, yieldToEventLoop } from '../../core/context.js';
import { Frame, type NamedColumn } from '../../core/frame.js';
import { quote } from '../../core/wording.js';
import type { Parts, TableSource } from '../format.js';
import { BATCH_ROWS, checkHeldSize, checkTableSize } from '../tables/table-size.js';
import { LeafReader, type RandomAccess, unpackedSize } from './pages.js';

/** Ends a batch of long rows early. */
const MOST_BATCH_BYTES = 2 ** 24;

/** The way down to each leaf under the last of `path`. */
function leafPaths(path: SchemaTree[]): SchemaTree[][] {
  const { children } = path.at(-1)!;
  return children.length === 0 ? [path] : children.flatMap((child) => leafPaths([...path, child]));
}

/** Whether hyparquet can convert all that a column holds. If not, the others are still of use. */
function isReadable(column: SchemaTree, { name: file, context }: TableSource): boolean {
  const types = leafPaths([column]).map((path) => path.at(-1)!.element.converted_type);
  const odd = types.find((type) => type === 'INTERVAL' || type === 'BSON');
  const problem = `column ${quote(column.element.name)} has the type ${odd}, and is left out`;
  if (odd) warn(context, 'COLUMN_LOST', problem, { file, remedy: 'To use it, save it as numbers or text.' });
  return odd === undefined;
}

/** For each column, a function that gives its next rows. */
function columnReaders(
  file: RandomAccess,
  metadata: FileMetaData,
  root: SchemaTree,
): ((count: number) => unknown[])[] {
  // A row group lists its chunks in the order of the schema's leaves.
  let leafIndex = 0;
  return root.children.map((column) => {
    const leaves = leafPaths([root, column]).map((path) => {
      const chunks = metadata.row_groups.map(({ columns }) => columns[leafIndex].meta_data!);
      leafIndex++;
      return { name: path.at(-1)!.path.join('.'), reader: new LeafReader(file, path, chunks) };
    });
    return (count) => {
      const values = new Map(leaves.map(({ name, reader }) => [name, reader.take(count)]));
      if ([...values.values()].some(({ length }) => length < count))
        throw new Error('a column has too few rows');
      if (column.children.length > 0) assembleNested(values, column, DEFAULT_PARSERS);
      return values.get(column.path.join('.'))!;
    };
  });
}

function sizeOf(chunks: readonly ColumnChunk[]): number {
  return sum(
    chunks.map(({ meta_data: chunk }) => unpackedSize(chunk!.total_uncompressed_size, chunk!.num_values)),
  );
}

/** By the row group with the longest rows. */
function rowsPerBatch({ row_groups: groups }: FileMetaData): number {
  return groups.reduce((rows, { columns, num_rows: count }) => {
    return Math.min(rows, Math.ceil((MOST_BATCH_BYTES * Number(count)) / sizeOf(columns)) || rows);
  }, BATCH_ROWS);
}

/** Reads Parquet a column at a time, so that only one column of a batch is ever held as JavaScript values. */
export async function* readParquet(bytes: RandomAccess, source: TableSource): Parts<Frame> {
  const { name: file, options, context } = source;
  const metadata = await parquetMetadataAsync(bytes);
  const rowCount = Number(metadata.num_rows);
  if (rowCount !== metadata.row_groups.reduce((count, group) => count + Number(group.num_rows), 0))
    throw new Error('its row groups do not add up to its rows');
  const root = parquetSchema(metadata);
  const written = root.children.map(({ element }) => element.name);
  const names = distinctNames(written, options, { file });
  if (!options.inBatches) {
    checkTableSize(rowCount, names.length, file);
    const chunks = metadata.row_groups.flatMap(({ columns }) => columns);
    checkHeldSize(
      sizeOf(chunks),
      sizeOf(chunks.filter((each) => each.meta_data!.type === 'BYTE_ARRAY')),
      file,
    );
  }
  const batchRows = options.inBatches ? rowsPerBatch(metadata) : Infinity;
  const readers = columnReaders(bytes, metadata, root);
  const readable = root.children.map((column) => isReadable(column, source));
  let start = 0;
  do {
    const count = Math.min(rowCount - start, batchRows);
    const locate = locateByRow(file, start);
    const columns: NamedColumn[] = [];
    for (const [i, column] of sourcesOf(names, options, locate).entries()) {
      if (readable[i]) columns.push([column.name, columnFromValues(readers[i](count), column)]);
      await yieldToEventLoop(context);
    }
    yield new Frame(count, columns, locate);
    start += count;
  } while (start < rowCount);
}
