// apache-arrow trusts every length in a file, and one damaged byte can keep it busy for hours. These checks take time
// in proportion to the file's size. The slots are those of Message.fbs, Schema.fbs and File.fbs in Arrow's format.
import { type Data, DataType, MessageHeader } from 'apache-arrow';
import { sum } from '../../core/arrays.js';
import { LinetagError } from '../../core/errors.js';

/** The end of a file: the length of its footer, and the magic word. */
const TRAILER_BYTES = 10;
const BLOCK_BYTES = 24;
const NODE_BYTES = 16;
const BIG_ENDIAN = 1;

/** apache-arrow would read every number with its bytes reversed. */
class BigEndianError extends Error {}

function check(isSound: boolean): asserts isSound {
  if (!isSound) throw new Error('its metadata is damaged');
}

/** A table of a FlatBuffer, none of whose lists can be longer than the buffer has room for. */
class FlatTable {
  private constructor(
    private readonly bytes: Buffer,
    private readonly start: number,
    /** Shared by the tables of one buffer, so that lists that point to each other come to an end. */
    private readonly room: { bytes: number },
  ) {}

  static rootOf(bytes: Buffer): FlatTable {
    return new FlatTable(bytes, bytes.readInt32LE(0), { bytes: bytes.length });
  }

  byte(slot: number): number {
    const at = this.find(slot);
    return at === undefined ? 0 : this.bytes.readUInt8(at);
  }

  long(slot: number): number {
    const at = this.find(slot);
    return at === undefined ? 0 : this.longAt(at);
  }

  table(slot: number): FlatTable {
    const at = this.find(slot);
    check(at !== undefined);
    return this.tableAt(at);
  }

  tables(slot: number): FlatTable[] {
    return this.list(slot, 4).map((at) => this.tableAt(at));
  }

  /** The 64-bit number that starts each item of a list of structs. */
  leadingLongs(slot: number, itemBytes: number): number[] {
    return this.list(slot, itemBytes).map((at) => this.longAt(at));
  }

  longAt(at: number): number {
    return Number(this.bytes.readBigInt64LE(at));
  }

  has(slot: number): boolean {
    return this.find(slot) !== undefined;
  }

  /** Where each item of a list stands. */
  list(slot: number, itemBytes: number): number[] {
    const at = this.find(slot);
    if (at === undefined) return [];
    const start = at + this.bytes.readInt32LE(at);
    const length = this.bytes.readUInt32LE(start);
    this.room.bytes -= length * itemBytes;
    check(this.room.bytes >= 0);
    return Array.from({ length }, (_, item) => start + 4 + item * itemBytes);
  }

  private tableAt(pointer: number): FlatTable {
    return new FlatTable(this.bytes, pointer + this.bytes.readInt32LE(pointer), this.room);
  }

  private find(slot: number): number | undefined {
    const { bytes, start } = this;
    const slots = start - bytes.readInt32LE(start);
    const offset = 4 + 2 * slot < bytes.readInt16LE(slots) ? bytes.readInt16LE(slots + 4 + 2 * slot) : 0;
    return offset === 0 ? undefined : start + offset;
  }
}

function checkSchema(schema: FlatTable): void {
  const SLOT = { endianness: 0, fields: 1, metadata: 2, childrenOfField: 5, metadataOfField: 6 };
  if (schema.byte(SLOT.endianness) === BIG_ENDIAN) throw new BigEndianError();
  schema.list(SLOT.metadata, 4);
  const fields = schema.tables(SLOT.fields);
  for (const field of fields) {
    field.list(SLOT.metadataOfField, 4);
    for (const child of field.tables(SLOT.childrenOfField)) fields.push(child);
  }
}

/** Gives the number of bytes that its compressed buffers unpack to. */
function checkBatch(batch: FlatTable, body: Buffer): number {
  const SLOT = { length: 0, nodes: 1, buffers: 2, compression: 3, variadicCounts: 4 };
  const [firstLength = 0] = batch.leadingLongs(SLOT.nodes, NODE_BYTES);
  const buffers = batch.list(SLOT.buffers, NODE_BYTES);
  check(batch.long(SLOT.length) === firstLength);
  check(batch.leadingLongs(SLOT.variadicCounts, 8).every((count) => count <= buffers.length));
  // A buffer is an offset and a length. Unless it is empty, it starts with its unpacked length, or −1 if it is plain.
  const packed = batch.has(SLOT.compression) ? buffers.filter((at) => batch.longAt(at + 8) > 0) : [];
  return sum(packed.map((at) => Math.max(0, Number(body.readBigInt64LE(batch.longAt(at))))));
}

type Message = { readonly type: MessageHeader; readonly next: number; readonly unpackedBytes: number };

/** Checks the message at `start`, and gives its type and where the next starts. Undefined at the end of a stream. */
function checkMessage(bytes: Buffer, start: number): Message | undefined {
  const SLOT = { type: 1, header: 2, bodyLength: 3, metadata: 4, batchOfDictionary: 1 };
  // Before Arrow 0.15, no marker stood before the length.
  const from = start + (bytes.readInt32LE(start) === -1 ? 8 : 4);
  const length = bytes.readUInt32LE(from - 4);
  if (length === 0) return undefined;
  const message = FlatTable.rootOf(bytes.subarray(from, from + length));
  const type: MessageHeader = message.byte(SLOT.type);
  const [header, bodyLength] = [message.table(SLOT.header), message.long(SLOT.bodyLength)];
  message.list(SLOT.metadata, 4);
  check(type === MessageHeader.Schema ? bodyLength === 0 : bodyLength >= 0);
  check(from + length + bodyLength <= bytes.length);
  const next = from + length + bodyLength;
  if (type === MessageHeader.Schema) {
    checkSchema(header);
    return { type, next, unpackedBytes: 0 };
  }
  const batch = type === MessageHeader.DictionaryBatch ? header.table(SLOT.batchOfDictionary) : header;
  return { type, next, unpackedBytes: checkBatch(batch, bytes.subarray(from + length, next)) };
}

function checkStream(bytes: Buffer): number {
  let unpackedBytes = 0;
  for (let start = 0; start < bytes.length;) {
    const message = checkMessage(bytes, start);
    if (message === undefined) break;
    unpackedBytes += message.unpackedBytes;
    start = message.next;
  }
  return unpackedBytes;
}

function checkFile(bytes: Buffer): number {
  const SLOT = { schema: 1, dictionaries: 2, batches: 3 };
  const end = bytes.length - TRAILER_BYTES;
  const length = bytes.readUInt32LE(end);
  check(length <= end);
  const footer = FlatTable.rootOf(bytes.subarray(end - length, end));
  checkSchema(footer.table(SLOT.schema));
  const sizesOf = (slot: number, type: MessageHeader): number[] =>
    footer.leadingLongs(slot, BLOCK_BYTES).map((start) => {
      const message = checkMessage(bytes, start);
      check(message?.type === type);
      return message.unpackedBytes;
    });
  return (
    sum(sizesOf(SLOT.dictionaries, MessageHeader.DictionaryBatch)) +
    sum(sizesOf(SLOT.batches, MessageHeader.RecordBatch))
  );
}

/** Throws for metadata that is not safe to hand to apache-arrow. Gives the size that compressed data unpacks to. */
export function checkMetadata(bytes: Buffer, isFile: boolean, file: string): number {
  try {
    return isFile ? checkFile(bytes) : checkStream(bytes);
  } catch (cause) {
    if (!(cause instanceof BigEndianError)) throw new Error('its metadata is damaged or cut off', { cause });
    throw new LinetagError('the file is big-endian Arrow, which cannot be read', {
      code: 'UNSUPPORTED_FORMAT',
      file,
      remedy: 'Load it with pyarrow on a little-endian machine, which converts it, and save it again.',
    });
  }
}

/** Throws for an LZ4 frame with a block that reaches past its end, which lz4js would go on copying. */
export function checkLz4Frame(frame: Buffer): void {
  const FLAG = { dictionary: 1, contentSize: 8, blockChecksum: 16 };
  const flags = frame.readUInt8(4);
  let at = 7 + (flags & FLAG.contentSize ? 8 : 0) + (flags & FLAG.dictionary ? 4 : 0);
  // The top bit of a block's length says that it is not compressed.
  for (let length; (length = frame.readUInt32LE(at)) !== 0;) {
    at += 4 + (length & 0x7fffffff) + (flags & FLAG.blockChecksum ? 4 : 0);
    check(at + 4 <= frame.length);
  }
}

/** Throws for a chunk that claims more rows or elements than its buffers hold. */
export function checkChunk(chunk: Data<DataType>): void {
  const { type, length, stride } = chunk;
  const offsets = chunk.valueOffsets as ArrayLike<number | bigint> | undefined;
  const { children } = chunk;
  let needed = DataType.isBool(type) ? length / 8 : length * stride;
  if (DataType.isUnion(type)) {
    check(length <= (chunk.typeIds as Int8Array).length);
    needed = 0;
  } else if (offsets && length > 0) {
    check(length < offsets.length && offsets[0] >= 0);
    for (let row = 0; row < length; row++) check(offsets[row] <= offsets[row + 1]);
    needed = Number(offsets[length]);
  }
  const parts = [chunk.values as ArrayLike<unknown> | undefined, ...children];
  check(parts.every((part) => part === undefined || part.length >= needed));
  for (const inner of children.concat(chunk.dictionary?.data ?? [])) checkChunk(inner);
}
