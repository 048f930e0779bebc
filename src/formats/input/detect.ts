import { isBlank } from '../../core/document.js';
import { LinetagError } from '../../core/errors.js';
import type { Sample } from '../format.js';
import type { ReadOptions } from '../read-options.js';
import { type FormatName, FORMATS, formatsWhere, formatWithExtension } from '../registry.js';
import { extensionOf } from './gzip.js';
import { HEAD_BYTES } from './read-bytes.js';

const SAMPLE_BYTES = 2 ** 16;
const SAMPLE_LINES = 20;

/** The format that needs no look at the text: the named one, or a binary one by its signature or its extension. */
export function statedFormat(
  path: string,
  head: Buffer,
  { format }: Pick<ReadOptions, 'format'>,
): FormatName | undefined {
  const byExtension = formatWithExtension(extensionOf(path));
  if (format !== undefined) {
    if (FORMATS[format as FormatName].read) return format as FormatName;
    // A tool's export is a table or JSON.
    return byExtension && FORMATS[byExtension].holds === 'table' ? byExtension : 'jsonl';
  }
  const start = head.toString('latin1', 0, HEAD_BYTES);
  const [bySignature] = formatsWhere(({ signature }) => signature?.test(start));
  return bySignature ?? (byExtension && FORMATS[byExtension].signature && byExtension);
}

/** The start of a text, whose first chunk is `utf8`. */
export function sampleOf(path: string, utf8: Buffer, isComplete: boolean): Sample {
  const text = utf8.toString('utf8', 0, SAMPLE_BYTES);
  const lines = text.split(/[\r\n]+/, SAMPLE_LINES).filter((line) => !isBlank(line));
  return { path, extension: extensionOf(path), utf8, isComplete, text, lines };
}

/** The format of a text: by certain evidence, by its extension, or by likely evidence. */
export function textFormat(sample: Sample, options: ReadOptions): FormatName {
  const { path, extension } = sample;
  if (extension === '.anns') {
    throw new LinetagError("this is YEDDA's export of tokens, not an annotated document", {
      code: 'UNSUPPORTED_FORMAT',
      file: path,
      remedy: 'Give the .ann file that it was made from.',
    });
  }
  return (
    formatsWhere(({ isCertain }) => isCertain?.(sample, options))[0] ??
    formatWithExtension(extension) ??
    formatsWhere(({ isLikely }) => isLikely?.(sample, options))[0] ??
    'text'
  );
}
