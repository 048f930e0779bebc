// hyparquet reads a whole row group at once, which may be millions of rows, and checks no checksums. So the pages are
// walked here, and its decoder is given one at a time. The layout is that of https://parquet.apache.org/docs/file-format/.
import { crc32, gunzipSync } from 'node:zlib';
import type { ColumnMetaData, DecodedArray, SchemaTree } from 'hyparquet';
import { parquetHeader, readPage } from 'hyparquet/src/column.js';
import { convert, DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { readRleBitPackedHybrid } from 'hyparquet/src/encoding.js';
import { getMaxDefinitionLevel, isFlatColumn } from 'hyparquet/src/schema.js';
import { compressors as portableCompressors } from 'hyparquet-compressors';
import { quote } from '../../core/wording.js';
import { decimalValue } from '../../columns/numbers.js';
import { checkUnpackedSize, mostUnpackedBytes } from '../tables/table-size.js';

type PageHeader = ReturnType<typeof parquetHeader>;
type Decoder = Parameters<typeof readPage>[2];

/** A file that can be read at any place. */
export interface RandomAccess {
  readonly name: string;
  readonly byteLength: number;
  slice(start: number, end?: number): ArrayBuffer;
}

const USUAL_HEADER_BYTES = 1024;
/** A page is decoded whole, while the last may still be held. */
const PAGE_HEAP_SHARE = 1 / 3;
const BYTES_PER_VALUE = 8;

const compressors: typeof portableCompressors = {
  ...portableCompressors,
  // Node's own is quicker, and stops where a page unpacks to more than it says.
  GZIP: (packed, size) =>
    size === 0 ? new Uint8Array() : gunzipSync(packed, { maxOutputLength: size, chunkSize: size + 64 }),
};

/** The least memory that these values take. A run of equal ones is stored in a few bytes. */
export function unpackedSize(bytes: number | bigint, valueCount: number | bigint): number {
  return Math.max(Number(bytes), BYTES_PER_VALUE * Number(valueCount));
}

function checkPageSize(header: PageHeader, column: string, file: string): void {
  const { num_values: count = 0 } = header.data_page_header ?? header.data_page_header_v2 ?? {};
  const what = `a page of column ${quote(column)}`;
  const size = unpackedSize(header.uncompressed_page_size, count);
  const remedy = 'Save the table in smaller row groups.';
  checkUnpackedSize(what, size, mostUnpackedBytes(PAGE_HEAP_SHARE), file, remedy);
}

/** A header has no stated length, and may hold long statistics. */
function headerAt(file: RandomAccess, start: number, end: number): { header: PageHeader; next: number } {
  for (let length = USUAL_HEADER_BYTES; ; length *= 16) {
    const isAll = start + length >= end;
    const reader = { view: new DataView(file.slice(start, Math.min(start + length, end))), offset: 0 };
    try {
      const header = parquetHeader(reader);
      if (isAll || reader.offset < length) return { header, next: start + reader.offset };
    } catch (error) {
      if (isAll) throw error;
    }
  }
}

function* pagesOf(
  file: RandomAccess,
  chunk: ColumnMetaData,
): Generator<{ header: PageHeader; view: DataView }> {
  let start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const end = Math.min(start + Number(chunk.total_compressed_size), file.byteLength);
  const damaged = (how: string): Error =>
    new Error(`a page of column ${quote(chunk.path_in_schema[0])} ${how}`);
  while (chunk.num_values > 0n && start < end - 1) {
    const { header, next } = headerAt(file, start, end);
    start = next + header.compressed_page_size;
    if (!(start >= next && start <= end)) throw damaged('has a wrong length');
    checkPageSize(header, chunk.path_in_schema[0], file.name);
    const view = new DataView(file.slice(next, start));
    if (header.crc !== undefined && crc32(view) !== header.crc >>> 0)
      throw damaged('does not match its checksum');
    yield { header, view };
  }
}

/** In lists within lists, pyarrow's count of a page's nulls is not that of its absent values, as the decoder expects. */
function recountNulls(
  { data_page_header_v2: page }: PageHeader,
  view: DataView,
  schemaPath: SchemaTree[],
): void {
  const present = getMaxDefinitionLevel(schemaPath);
  if (page === undefined || present === 0) return;
  const levels = new Array<number>(page.num_values);
  const reader = { view, offset: page.repetition_levels_byte_length };
  readRleBitPackedHybrid(reader, 32 - Math.clz32(present), levels, page.definition_levels_byte_length);
  page.num_nulls = levels.filter((level) => level < present).length;
}

function unscaled(value: unknown): bigint {
  if (!(value instanceof Uint8Array)) return BigInt(value as number);
  return BigInt.asIntN(8 * value.length, BigInt(`0x0${Buffer.from(value).toString('hex')}`));
}

/** Gives a decimal's stored integer its scale, at any depth of a list. hyparquet would round twice. */
function scaled(value: unknown, scale: number): unknown {
  if (value == null) return value;
  return Array.isArray(value)
    ? value.map((item) => scaled(item, scale))
    : decimalValue(unscaled(value), scale);
}

/** The values of one leaf of the schema, through all row groups. */
export class LeafReader {
  private readonly pages: Iterator<void>;
  private readonly isFlat: boolean;
  private readonly scale?: number;
  private waiting: DecodedArray = [];
  private given: number = 0;

  constructor(
    file: RandomAccess,
    private readonly schemaPath: SchemaTree[],
    chunks: readonly ColumnMetaData[],
  ) {
    const { converted_type: converted, logical_type: logical, scale = 0 } = schemaPath.at(-1)!.element;
    this.scale = logical?.type === 'DECIMAL' ? logical.scale : converted === 'DECIMAL' ? scale : undefined;
    this.isFlat = isFlatColumn(schemaPath);
    this.pages = this.decodePages(file, chunks);
  }

  /** The next `count` rows, or as many as are left. */
  take(count: number): unknown[] {
    const rows: unknown[] = [];
    for (let isOver = false; ; isOver = this.pages.next().done === true) {
      // The last list of a page may go on in the next.
      const ready = this.waiting.length - (this.isFlat || isOver ? 0 : 1);
      while (rows.length < count && this.given < ready) rows.push(this.waiting[this.given++]);
      if (rows.length === count || isOver) break;
    }
    const { scale } = this;
    return scale === undefined ? rows : rows.map((value) => scaled(value, scale));
  }

  /** Each step puts one more page into `waiting`. */
  private *decodePages(file: RandomAccess, chunks: readonly ColumnMetaData[]): Generator<void> {
    const { schemaPath } = this;
    const { element, path: pathInSchema } = schemaPath.at(-1)!;
    const asStored = {
      element: { ...element, converted_type: undefined, logical_type: undefined },
      utf8: false,
    };
    for (const chunk of chunks) {
      const { type, codec } = chunk;
      const decoder: Decoder = {
        ...{ pathInSchema, type, element, schemaPath, codec, compressors, parsers: DEFAULT_PARSERS },
        ...(this.scale !== undefined && asStored),
      };
      let dictionary: DecodedArray | undefined;
      for (const { header, view } of pagesOf(file, chunk)) {
        if (!this.isFlat) recountNulls(header, view, schemaPath);
        const unfinished = Array.from(this.waiting.slice(this.given) as ArrayLike<unknown>);
        const { data = [] } = readPage({ view, offset: 0 }, header, decoder, dictionary, unfinished, 0);
        if (header.type === 'DICTIONARY_PAGE') {
          dictionary = convert(data, decoder);
          continue;
        }
        const isJoined = data === unfinished || unfinished.length === 0;
        this.waiting = isJoined ? data : unfinished.concat(Array.from(data as ArrayLike<unknown>));
        this.given = 0;
        yield;
      }
    }
  }
}
