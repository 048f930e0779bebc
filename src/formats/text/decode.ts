import { isAscii, isUtf8, transcode } from 'node:buffer';
import { occurrences } from '../../core/arrays.js';
import { type Reporter, warn } from '../../core/context.js';
import { type ErrorDetails, OptionError } from '../../core/errors.js';
import type { Stream } from '../../core/streams.js';
import { quote } from '../../core/wording.js';
import { Byte } from './bytes.js';
import { detectEncoding, looksBinary } from './encoding.js';

const REPLACEMENT = '\ufffd';
/** The first bytes of a character of UTF-8, read as Latin-1. */
const UNFINISHED = /[\xc0-\xff][\x80-\xbf]{0,2}$|$/;

export function startsWithByteOrderMark(bytes: Buffer): boolean {
  return bytes.toString('hex', 0, 3) === 'efbbbf';
}

/** The text of bytes that are known to be valid UTF-8. */
export function decodeUtf8(bytes: Buffer): string {
  // Both toString() and a TextDecoder are slower.
  return isAscii(bytes) ? bytes.toString('latin1') : transcode(bytes, 'utf8', 'utf16le').toString('utf16le');
}

/** Cuts chunks anew, so that each is valid UTF-8 if the whole is. The last is what no further chunk completed. */
async function* inWholeCharacters(chunks: Stream<Buffer>): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    const end =
      bytes.length - (isUtf8(bytes) ? 0 : UNFINISHED.exec(bytes.subarray(-3).toString('latin1'))![0].length);
    rest = bytes.subarray(end);
    yield bytes.subarray(0, end);
  }
  if (rest.length > 0) yield rest;
}

/** Gives a function that turns the next bytes into UTF-8. Without any, it gives what it still holds. */
async function converterFrom(encoding: string): Promise<(bytes?: Buffer) => Buffer> {
  const { default: iconv } = await import('iconv-lite');
  if (!iconv.encodingExists(encoding)) {
    throw new OptionError(`there is no encoding ${quote(encoding)}`, {
      remedy: 'Give --encoding a name such as utf-8, utf-16le, windows-1252, macintosh or shift_jis.',
    });
  }
  const [decoder, encoder] = [iconv.getDecoder(encoding, { stripBOM: false }), iconv.getEncoder('utf-8')];
  return (bytes) => encoder.write(bytes ? decoder.write(bytes) : (decoder.end() ?? ''));
}

/** A file's text as UTF-8, in whole characters and without a byte-order mark. UTF-8 itself passes through uncopied. */
export async function* toUtf8(
  chunks: Stream<Buffer>,
  file: string,
  given: string | undefined,
  context: Reporter,
): AsyncGenerator<Buffer> {
  let head: Buffer | undefined;
  let convert: ((bytes?: Buffer) => Buffer) | undefined;
  let [line, isAsciiSoFar, hasWarned] = [1, true, false];
  const placeOf = (before: Buffer): ErrorDetails => ({
    file,
    line: line + occurrences(before, Byte.LineFeed),
    remedy: 'If that is wrong, name the encoding with --encoding.',
  });
  const checked = (utf8: Buffer): Buffer => {
    const damage = convert && !hasWarned ? utf8.indexOf(REPLACEMENT) : -1;
    hasWarned ||= damage >= 0;
    const problem = `bytes that are no characters in the text's encoding were read as ${REPLACEMENT}`;
    if (damage >= 0) warn(context, 'TEXT_LOST', problem, placeOf(utf8.subarray(0, damage)));
    line += occurrences(utf8, Byte.LineFeed);
    return utf8;
  };
  for await (const bytes of inWholeCharacters(chunks)) {
    const isFirst = head === undefined;
    head ??= bytes;
    if (!convert && (!isUtf8(bytes) || (isFirst && (given !== undefined || looksBinary(head))))) {
      const encoding = isAsciiSoFar ? await detectEncoding(head, bytes, file, given) : 'utf-8';
      if (encoding === undefined) {
        const before = bytes.subarray(
          0,
          bytes.findIndex((byte) => byte >= 0x80),
        );
        warn(
          context,
          'GUESSED_ENCODING',
          'the text is not UTF-8 and was read as Windows-1252',
          placeOf(before),
        );
      }
      convert = await converterFrom(encoding ?? 'windows-1252');
    }
    isAsciiSoFar &&= isAscii(bytes);
    const utf8 = checked(convert?.(bytes) ?? bytes);
    yield isFirst && startsWithByteOrderMark(utf8) ? utf8.subarray(3) : utf8;
  }
  const rest = convert?.();
  if (rest?.length) yield checked(rest);
}

/** The text of a whole file. */
export async function decodeText(bytes: Buffer, file: string, context: Reporter): Promise<string> {
  let text = '';
  for await (const piece of toUtf8([bytes], file, undefined, context)) text += decodeUtf8(piece);
  return text;
}
