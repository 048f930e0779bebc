// A model file is a safetensors file: the header's length, a JSON header, then the raw arrays.

import { createHash } from 'node:crypto';
import { type Plain, sum } from '../core/arrays.js';
import { LinetagError } from '../core/errors.js';
import { asBuffer } from '../core/file-bytes.js';
import { thousands } from '../core/wording.js';
import { joinContent, splitContent } from './plain-json.js';
import {
  checkModelSize,
  checkPreamble,
  CHECKSUM_END,
  CHECKSUM_START,
  damaged,
  FORMAT_VERSION,
  HEADER_START,
  preambleFields,
} from './preamble.js';
import { ALIGNMENT, layOutTensors, type TensorTable, viewTensors } from './tensors.js';

/** The longest header that safetensors readers take. */
const LONGEST_HEADER = 100_000_000;

type Header = { readonly __metadata__: { readonly content: string } } & TensorTable;

/** SHA-256 of every byte but the checksum's own digits. */
function computeChecksum([bytes, ...rest]: readonly Uint8Array[]): string {
  const hash = createHash('sha256').update(bytes.subarray(0, CHECKSUM_START));
  for (const piece of [bytes.subarray(CHECKSUM_END), ...rest]) hash.update(piece);
  return hash.digest('hex');
}

/** The checksum stored in a model file, as 64 hexadecimal digits. It is read, not verified. */
export function checksumOf(bytes: Uint8Array): string {
  return asBuffer(bytes).toString('latin1', CHECKSUM_START, CHECKSUM_END);
}

/** The bytes of a model file without a copy of its arrays: the header, and then a view of each. */
export function modelFilePieces(content: Plain, version: number = FORMAT_VERSION): Uint8Array[] {
  const { json, arrays } = splitContent(content);
  const { table, pieces, byteLength } = layOutTensors(arrays);
  const header = (size: number): string =>
    JSON.stringify({ __metadata__: { ...preambleFields(version, size), content: json }, ...table });
  const headerLength = Math.ceil(Buffer.byteLength(header(0)) / ALIGNMENT) * ALIGNMENT;
  if (headerLength > LONGEST_HEADER) {
    const problem = `the model's labels, words and settings take more than ${thousands(LONGEST_HEADER)} bytes`;
    throw new LinetagError(problem, {
      code: 'LIMIT_EXCEEDED',
      remedy: 'Train one with a smaller vocabulary.',
    });
  }
  const size = HEADER_START + headerLength + byteLength;
  checkModelSize(size);

  const head = Buffer.alloc(HEADER_START + headerLength, ' ');
  head.writeBigUInt64LE(BigInt(headerLength));
  head.write(header(size), HEADER_START);
  head.write(computeChecksum([head, ...pieces]), CHECKSUM_START);
  return [head, ...pieces];
}

/** The bytes of a model file. Equal content gives equal bytes. */
export function encodeModelFile(content: Plain): Uint8Array {
  const pieces = modelFilePieces(content);
  const bytes = new Uint8Array(sum(pieces.map(({ length }) => length)));
  let offset = 0;
  for (const piece of pieces) {
    bytes.set(piece, offset);
    offset += piece.length;
  }
  return bytes;
}

function readContent(file: Buffer): Plain {
  const headerLength = Number(file.readBigUInt64LE());
  const dataStart = HEADER_START + headerLength;
  if (headerLength > LONGEST_HEADER || dataStart > file.length)
    throw new RangeError('the header is too long');
  const { __metadata__, ...table } = JSON.parse(file.toString('utf8', HEADER_START, dataStart)) as Header;
  return joinContent({ json: __metadata__.content, arrays: viewTensors(table, file.subarray(dataStart)) });
}

/**
 * The content of a model file. Its arrays share memory with `bytes` where they are aligned.
 * @param name What errors call the file.
 */
export function decodeModelFile(bytes: Uint8Array, name: string): Plain {
  checkPreamble(bytes, name, bytes.length);
  if (computeChecksum([bytes]) !== checksumOf(bytes)) throw damaged(name, 'its checksum does not match');
  try {
    return readContent(asBuffer(bytes));
  } catch {
    // The checksum holds, so another program wrote this header.
    throw damaged(name, 'its header does not describe its content');
  }
}
