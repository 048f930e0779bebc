import { LinetagError } from '../../core/errors.js';

/** Longer marks come first: UTF-32LE's begins with UTF-16LE's. */
const MARKED = ['utf-8', 'utf-32le', 'utf-32be', 'utf-16le', 'utf-16be'];
const SAMPLE_BYTES = 2 ** 13;
/** UTF-8's accented letters and punctuation, read as Latin-1. */
const UTF8_SEQUENCE = /[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]/;

/** Text from PDFs has a stray control character here and there. UTF-16 has a NUL beside each line break. */
export function looksBinary(head: Buffer): boolean {
  const sample = head.toString('latin1', 0, SAMPLE_BYTES / 2);
  const count = (pattern: RegExp): number => sample.match(pattern)?.length ?? 0;
  const controlCount = count(/[\x01-\x08\x0e-\x1a\x1c-\x1f]|\0(?=.?\0)/g); // eslint-disable-line no-control-regex
  return (
    controlCount > 1 + sample.length / 20 || (head.includes(0) && 2 * count(/\0\n|\n\0/g) > count(/\n/g))
  );
}

/**
 * The encoding of a file that starts with `head`, and whose `bytes` are not UTF-8. Undefined if nothing tells it.
 * chardet is believed only about Unicode, since it takes many a "µm" in Windows-1252 for Big5.
 */
export async function detectEncoding(
  head: Buffer,
  bytes: Buffer,
  file: string,
  given?: string,
): Promise<string | undefined> {
  const [{ default: iconv }, { default: chardet }, { getEncoding }] = await Promise.all([
    import('iconv-lite'),
    import('chardet'),
    import('encoding-sniffer/sniffer'),
  ]);
  const stated = MARKED.find((name) => head.indexOf(iconv.encode('\ufeff', name)) === 0) ?? given;
  if (stated !== undefined) return stated;
  const refusal = (problem: string, remedy: string): Error =>
    new LinetagError(problem, { code: 'UNKNOWN_ENCODING', file, remedy });
  if (looksBinary(head)) {
    const wide = chardet.detect(head.subarray(0, SAMPLE_BYTES));
    if (wide && /^UTF-(16|32)/.test(wide) && !looksBinary(Buffer.from(iconv.decode(head, wide)))) return wide;
    throw refusal(
      'this is a binary file, not text',
      'If it is text, name its encoding, as with --encoding utf-16le.',
    );
  }
  const declared = getEncoding(head, { defaultEncoding: 'utf-8' });
  if (!/^utf-/i.test(declared)) return declared;
  const sample = bytes.subarray(bytes.findIndex((byte) => byte >= 0x80)).subarray(0, SAMPLE_BYTES);
  if (chardet.detect(sample) === 'UTF-8') return 'UTF-8';
  if (!UTF8_SEQUENCE.test(sample.toString('latin1'))) return undefined;
  throw refusal(
    'the text is partly UTF-8 and partly not',
    'Choose with --encoding utf-8 or --encoding windows-1252.',
  );
}
