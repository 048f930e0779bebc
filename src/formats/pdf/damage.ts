// PDFium reads what it can of a damaged page and says nothing, so the bytes that it asked for are looked at here.
import { inflateRawSync, inflateSync } from 'node:zlib';
import { codeOf } from '../../core/errors.js';

/** As far as an object's dictionary is looked at. */
const DICTIONARY_BYTES = 2048;
/** A stream that unpacks to more is left unchecked. */
const UNPACKING = { maxOutputLength: 2 ** 26, chunkSize: 2 ** 16 };
const ONLY_DEFLATED = /\/Filter\s*(\/FlateDecode|\[\s*\/FlateDecode\s*\])/;
/** An image, a font's outlines or a colour profile. */
const NO_TEXT = /\/Subtype\s*\/(?!Form)|\/Length1\b|^(?![^]*\/ObjStm)[^]*\/N\s/;

function errorOf(unpack: () => unknown): string | undefined {
  try {
    unpack();
    return undefined;
  } catch (error) {
    return codeOf(error);
  }
}

/** Whether these bytes of a file are a whole stream that bears on the text, and that cannot be unpacked. */
export function isBrokenStream(file: Buffer, start: number, length: number): boolean {
  const end = start + length;
  if (file[start - 1] > 0x20 || !file.toString('latin1', end, end + 12).includes('endstream')) return false;
  const before = file.toString('latin1', Math.max(0, start - DICTIONARY_BYTES), start);
  const dictionary = before.slice(before.lastIndexOf(' obj') + 1);
  if (!/stream\s+$/.test(dictionary) || !ONLY_DEFLATED.test(dictionary) || NO_TEXT.test(dictionary))
    return false;
  const error = errorOf(() => inflateSync(file.subarray(start, end), UNPACKING));
  // Some writers leave out the checksum, which loses nothing.
  return error === 'Z_BUF_ERROR'
    ? errorOf(() => inflateRawSync(file.subarray(start + 2, end), UNPACKING)) !== undefined
    : error?.startsWith('Z_') === true;
}

/** Where the last version of an object starts, or -1 if it is absent or packed among others. */
function startOfObject(file: Buffer, number: number | string): number {
  const header = `${number} 0 obj`;
  let at = file.lastIndexOf(header);
  while (at > 0 && file[at - 1] >= 0x30 && file[at - 1] <= 0x39) at = file.lastIndexOf(header, at - 1);
  return at;
}

/** Whether the page that is this object names a content that the file does not have. */
export function hasLostContent(file: Buffer, pageObject: number): boolean {
  const start = startOfObject(file, pageObject);
  if (start < 0) return false;
  const [dictionary] = file.toString('latin1', start, start + DICTIONARY_BYTES).split('endobj');
  const [, content] = /\/Contents\s*\[?\s*(\d+) 0 R/.exec(dictionary) ?? [];
  return content !== undefined && startOfObject(file, content) < 0;
}
