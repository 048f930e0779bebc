import { compressionRegistry, CompressionType, DataType, tableFromIPC } from 'apache-arrow';
import { decompressZstd } from 'hyparquet-compressors';
import lz4 from 'lz4js';
import { frameFromTable } from '../../columns/arrow/to-frame.js';
import type { ExpectedColumns } from '../../columns/expected.js';
import { sum } from '../../core/arrays.js';
import { asBuffer } from '../../core/file-bytes.js';
import type { Frame } from '../../core/frame.js';
import { checkHeldSize, checkTableSize } from '../tables/table-size.js';
import { checkChunk, checkLz4Frame, checkMetadata } from './checks.js';

const MAGIC = 'ARROW1';
const AS_PARQUET = 'Use a sample of its rows, or for predict save it as Parquet.';

function decompressLz4(bytes: Uint8Array): Uint8Array {
  checkLz4Frame(asBuffer(bytes));
  return lz4.decompress(bytes);
}

/** Arrow comes without codecs. Any that the host program has registered stay. */
function registerCodecs(): void {
  const decoders = [
    [CompressionType.LZ4_FRAME, decompressLz4],
    [CompressionType.ZSTD, (bytes: Uint8Array) => decompressZstd(bytes)],
  ] as const;
  for (const [type, decode] of decoders) {
    const codec = compressionRegistry.get(type);
    // Arrow views the bytes as wider numbers, so they must be aligned.
    if (!codec?.decode)
      compressionRegistry.set(type, { ...codec, decode: (bytes) => aligned(decode(bytes)) });
  }
}

function aligned(bytes: Uint8Array): Uint8Array {
  return bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes);
}

/** Reads Arrow IPC, as a file (Feather 2) or as a stream. */
export function readArrow(bytes: Uint8Array, file: string, expected: ExpectedColumns): Frame {
  const buffer = asBuffer(bytes);
  const start = buffer.toString('latin1', 0, MAGIC.length);
  if (start.startsWith('FEA1')) throw new Error('it is in the old Feather 1 format');
  if (start === MAGIC && buffer.toString('latin1', buffer.length - MAGIC.length) !== MAGIC) {
    throw new Error('its end is cut off');
  }
  checkHeldSize(checkMetadata(buffer, start === MAGIC, file), 0, file, AS_PARQUET);
  registerCodecs();
  const table = tableFromIPC(aligned(bytes));
  if (table.numCols === 0) throw new Error('it has no columns');
  if (!expected.inBatches) checkTableSize(table.numRows, table.numCols, file);
  for (const { data } of table.batches) checkChunk(data);
  const chunks = table.batches.flatMap(({ data }) => data.children);
  const texts = chunks.filter(({ type }) => DataType.isUtf8(type) || DataType.isLargeUtf8(type));
  checkHeldSize(0, sum(texts.map(({ byteLength }) => byteLength)), file, AS_PARQUET);
  return frameFromTable(table, file, expected);
}
