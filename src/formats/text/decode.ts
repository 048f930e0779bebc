import { isAscii, isUtf8, transcode } from 'node:buffer';
import { occurrences } from '../../core/arrays.js';
import { type Context, warn, warnOfLoss } from '../../core/context.js';
import { LinetagError, OptionError } from '../../core/errors.js';
import { asBuffer } from '../../core/file-bytes.js';
import type { Stream } from '../../core/streams.js';
import { quote } from '../../core/wording.js';
import { Byte } from './bytes.js';
import { detectEncoding, HEAD_BYTES } from './encoding.js';

/** Turns the next bytes of a file into UTF-8. */
type Step = (bytes: Buffer, isLast: boolean) => Buffer | Promise<Buffer>;

const REPLACEMENT = '\ufffd';
const GUESSED = 'the text is not UTF-8 and was read as Windows-1252';
const DECLARATION = /^\s*<(?:\?xml[^>]*\sencoding|[^]*?<meta\s[^>]*charset)\s*=\s*["']?([\w-]+)/i;
const NOT_ASCII = /[^\0-\x7f]/g;
/** A lead at which valid UTF-8 is no longer counted, since that takes decoding it. */
const SAFE_LEAD = 2 ** 14;

export function startsWithByteOrderMark(bytes: Buffer): boolean {
  return bytes.toString('hex', 0, 3) === 'efbbbf';
}

/** The text of bytes that are known to be valid UTF-8. */
export function decodeUtf8(bytes: Buffer): string {
  // Both toString() and a TextDecoder are slower.
  return isAscii(bytes) ? bytes.toString('latin1') : transcode(bytes, 'utf8', 'utf16le').toString('utf16le');
}

async function loadIconv(): Promise<typeof import('iconv-lite')> {
  return (await import('iconv-lite')).default;
}

/** Where the last character starts, if the next chunk may hold the rest of it. */
function endOfWholeCharacters(bytes: Buffer): number {
  for (let at = bytes.length - 1; at >= Math.max(0, bytes.length - 3) && bytes[at] >= 0x80; at--) {
    if (bytes[at] >= 0xc0) return at;
  }
  return bytes.length;
}

/** What XML or HTML says that it is in. An editor that saves it as Unicode leaves that standing, so then it is ignored. */
async function declaredEncoding(head: Buffer): Promise<string | undefined> {
  const declared = DECLARATION.exec(head.toString('latin1', 0, HEAD_BYTES))?.[1];
  if (declared === undefined || /^(utf|ucs|unicode|(us-)?ascii)/i.test(declared)) return undefined;
  if (!isAscii(head) && isUtf8(head.subarray(0, endOfWholeCharacters(head)))) return undefined;
  // Files that claim to be Latin-1 have the dashes and quotation marks of Windows.
  if (/^(iso-?8859-1|latin-?1)$/i.test(declared)) return 'windows-1252';
  return (await loadIconv()).encodingExists(declared) ? declared : undefined;
}

/** Decodes one file: by its byte-order mark, by a given or declared encoding, or else as UTF-16, UTF-8 or Windows-1252. */
export class Decoder {
  /** The line in which the next bytes start, until the one warning has been given. */
  private line?: number = 1;
  private isGuessed: boolean = false;

  constructor(
    private readonly file: string,
    private readonly encoding: string | undefined,
    private readonly context: Pick<Context, 'report'>,
  ) {}

  /** Whole characters, without a byte-order mark. The first chunk must hold `HEAD_BYTES`, or else the whole file. */
  async *utf8(chunks: Stream<Buffer>): AsyncGenerator<Buffer> {
    let step: Step | undefined;
    for await (const chunk of chunks) {
      const isFirst = step === undefined;
      const bytes = await (step ??= await this.stepFor(chunk))(chunk, false);
      if (this.line) this.line += occurrences(bytes, Byte.LineFeed);
      yield isFirst && startsWithByteOrderMark(bytes) ? bytes.subarray(3) : bytes;
    }
    const rest = await step?.(Buffer.alloc(0), true);
    if (rest?.length) yield rest;
  }

  /** In Shift-JIS, GBK and Big5 a character may end in the byte of `\\` or `|`, so a wrong guess breaks syntax too. */
  explained(error: unknown): unknown {
    if (!this.isGuessed || !(error instanceof LinetagError) || error.line === undefined) return error;
    const { problem, file, line, remedy = '' } = error;
    return new LinetagError(`${GUESSED}, in which ${problem}`, {
      file,
      line,
      remedy: `Name its encoding, as with --encoding shift_jis, gbk or big5. If the guess was right: ${remedy}`,
    });
  }

  private async stepFor(head: Buffer): Promise<Step> {
    const encoding = detectEncoding(head, this.file, this.encoding) ?? (await declaredEncoding(head));
    return encoding === undefined || /^utf-?8(-sig)?$/i.test(encoding)
      ? this.utf8Step(encoding === undefined)
      : this.namedStep(encoding);
  }

  /** Windows-1252 hardly ever forms valid UTF-8 sequences, so they vote against the bytes that form none. */
  private utf8Step(mayBeLegacy: boolean): Step {
    let held: Buffer = Buffer.alloc(0);
    let lead = 0;
    /** Valid bytes, which count only if other characters than ASCII follow. */
    let uncounted: Buffer | undefined;
    return async (chunk, isLast) => {
      const joined = held.length === 0 ? chunk : Buffer.concat([held, chunk]);
      const bytes = isLast ? joined : joined.subarray(0, endOfWholeCharacters(joined));
      held = joined.subarray(bytes.length);
      if (isAscii(bytes)) return bytes;
      if (uncounted) lead += (uncounted.length - decodeUtf8(uncounted).length) / 2;
      uncounted = undefined;
      const isValid = isUtf8(bytes);
      if (lead >= 0 && isValid) {
        if (lead < SAFE_LEAD) uncounted = bytes;
        return bytes;
      }
      const text = bytes.toString('utf8');
      const damaged = isValid ? 0 : occurrences(text, REPLACEMENT);
      lead += text.length - text.replace(NOT_ASCII, '').length - 2 * damaged;
      if (lead >= 0 || !mayBeLegacy) return isValid ? bytes : this.checked(text, 'UTF-8');
      this.isGuessed = true;
      this.doubt(text.slice(0, text.search(NOT_ASCII)), GUESSED);
      // Node 20's own decoder reads this code page as Latin-1, which loses quotation marks and dashes.
      return Buffer.from((await loadIconv()).decode(bytes, 'windows-1252'));
    };
  }

  private async namedStep(encoding: string): Promise<Step> {
    const iconv = await loadIconv();
    if (!iconv.encodingExists(encoding)) {
      throw new OptionError(`there is no encoding ${quote(encoding)}`, {
        remedy: 'Give --encoding a name such as utf-8, utf-16le, windows-1252, macintosh or shift_jis.',
      });
    }
    const decoder = iconv.getDecoder(encoding, { stripBOM: false });
    // A chunk of UTF-16 may end between the halves of a character.
    let half = '';
    return (bytes, isLast) => {
      const text = half + decoder.write(bytes) + (isLast ? (decoder.end() ?? '') : '');
      half = !isLast && /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
      return this.checked(text.slice(0, text.length - half.length), encoding);
    };
  }

  private checked(text: string, encoding: string): Buffer {
    const at = text.indexOf(REPLACEMENT);
    if (at >= 0)
      this.doubt(text.slice(0, at), `bytes that are not ${encoding} were read as ${REPLACEMENT}`, warnOfLoss);
    return Buffer.from(text);
  }

  private doubt(textBefore: string, problem: string, tell: typeof warn = warn): void {
    if (this.line === undefined) return;
    const remedy = 'If that is wrong, name the encoding with --encoding.';
    tell(this.context, problem, { file: this.file, line: this.line + occurrences(textBefore, '\n'), remedy });
    this.line = undefined;
  }
}

/** The text of a whole file. */
export async function decodeText(
  bytes: Uint8Array,
  ...about: ConstructorParameters<typeof Decoder>
): Promise<string> {
  let text = '';
  for await (const piece of new Decoder(...about).utf8([asBuffer(bytes)])) text += decodeUtf8(piece);
  return text;
}
