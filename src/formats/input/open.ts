import { warn } from '../../core/context.js';
import { bytesAt, fileSize } from '../../core/file-bytes.js';
import { LIMITS } from '../../core/limits.js';
import { mapped, peek, type Stream } from '../../core/streams.js';
import { refuseUnreadText } from '../annotations/unread-exports.js';
import type { Content, Parts, Source } from '../format.js';
import { otherMarkupOf } from '../markup/other-markup.js';
import { type FormatName, FORMATS } from '../registry.js';
import { isSparkPart } from '../tables/partitions.js';
import { decodeUtf8, startsWithByteOrderMark, toUtf8 } from '../text/decode.js';
import { hasMarkup } from '../yedda/marks.js';
import { inSlices } from './content.js';
import { sampleOf, statedFormat, textFormat } from './detect.js';
import type { Input } from './find-inputs.js';
import { refuseBinaryFile } from './other-documents.js';
import { allBytes, CHUNK_BYTES, storedChunks, unpack } from './read-bytes.js';
import { checkSpooledSize, spool } from './spool.js';

export type ByteInput = Extract<Input, { kind: 'file' | 'bytes' }>;

/** An input whose format is known. `isSmall` says that its content is all in one chunk. */
export type Opened = { readonly format: FormatName; readonly content: Content; readonly isSmall: boolean };

/** A gzipped file unpacks to at least the number in its last four bytes, unless it is damaged. 0 for a pipe. */
function statedSize(input: ByteInput, storedSize: number): number {
  if (storedSize <= 4) return 0;
  const tail = input.kind === 'file' ? bytesAt(input.name, storedSize - 4, 4) : input.bytes.subarray(-4);
  return tail.length === 4 ? tail.readUInt32LE() : 0;
}

/** Opens a file or bytes, detects the format and starts decoding, for as long as `read` has more to give. */
export async function* withOpened<Item>(
  input: ByteInput,
  { name, options, context, isPage }: Source,
  read: (opened: Opened) => Stream<Item>,
): Parts<Item> {
  const stored = input.kind === 'file' ? storedChunks(name, context.signal) : inSlices(input.bytes);
  try {
    const { chunks: unpacked, isPacked } = await unpack(stored, name);
    const [head = Buffer.alloc(0), chunks] = await peek(unpacked);
    // Spark writes a part for each of its tasks, even for one without rows.
    if (head.length === 0 && isSparkPart(name)) return;
    const isSmall = head.length < CHUNK_BYTES;
    const stated = statedFormat(name, head, options);
    if (!stated || !FORMATS[stated].signature) refuseBinaryFile(name, head);
    const decoded = toUtf8(chunks, name, options.encoding, context);
    const [start = head, utf8] = stated ? [head, decoded] : await peek(decoded);
    const sample = stated ? undefined : sampleOf(name, start, isSmall);
    if (sample) refuseUnreadText(sample);
    const format = stated ?? textFormat(sample!, options);
    const isText = format === 'text' || (format === 'yedda' && !hasMarkup(start));
    const markup = sample && isText ? otherMarkupOf(sample) : undefined;
    if (markup && isPage) {
      warn(context, 'TEXT_LOST', `this is no page, but ${markup.kind}, and is left out`, { file: name });
      return;
    }
    if (markup) {
      const remedy = `${markup.remedy} If text is what you meant, give --format text.`;
      warn(context, 'GUESSED_FORMAT', `this is ${markup.kind}, so its markup is read as text`, {
        file: name,
        remedy,
      });
    }
    if (
      head.length === 0 &&
      input.kind === 'file' &&
      !isPage &&
      FORMATS[format].holds !== 'table' &&
      !FORMATS[format].signature
    )
      warn(context, 'EMPTY_RESULT', 'the file is empty', { file: name });
    const storedSize = (): number => (input.kind === 'file' ? fileSize(name) : input.bytes.length);
    const size = isSmall ? head.length : isPacked ? 0 : storedSize();
    const foreseen = isPacked && !isSmall ? statedSize(input, storedSize()) : size;
    const checkSize = (soFar: number): void => {
      // A small file that is cut off is called so, whatever its last bytes seem to state.
      const known = soFar > LIMITS.unspooledBytes ? Math.max(soFar, foreseen) : soFar;
      (FORMATS[format].checkSize ?? checkSpooledSize)(known, name);
    };
    const content: Content = {
      size,
      statedSize: foreseen,
      path: input.kind === 'file' && !isSmall && size > 0 ? name : undefined,
      hasByteOrderMark: startsWithByteOrderMark(head),
      bytes: () => allBytes(chunks, size, name, size > 0 ? FORMATS[format].checkSize : checkSize),
      seekable: () => spool(chunks, name, checkSize),
      utf8: () => utf8,
      text: () => mapped(utf8, decodeUtf8),
    };
    yield* read({ format, content, isSmall });
  } finally {
    // Closes the file when reading fails or stops within the first chunk.
    await stored.return(undefined);
  }
}
