// Reads an input as `predict` does, but with its labels where it has any.
import { createContext, type ProgressEvent } from '../../core/context.js';
import type { Document, Passage } from '../../core/document.js';
import { LinetagError } from '../../core/errors.js';
import { lineLabels, runsAsPassages } from '../../core/passages.js';
import { thousands } from '../../core/wording.js';
import { warnOfWordSpans } from '../../formats/documents/word-spans.js';
import type { Input } from '../../formats/input/find-inputs.js';
import { pdf } from '../../formats/pdf/pdf.js';
import type { ReadOptions } from '../../formats/read-options.js';
import { sourceFor, wholeDocumentsOf } from '../../formats/read.js';
import { indexedText, MOST_ROWS, type Text } from './text.js';

/** A file's path, or the bytes that came down a pipe. */
export type PdfSource = string | Uint8Array;

export interface ReadDocument {
  readonly name: string;
  readonly text: Text;
  readonly passages: readonly Passage[];
  readonly pdf?: PdfSource;
}

export interface Reading {
  readonly documents: ReadDocument[];
  /** The warnings and notes that came of it. */
  readonly events: readonly ProgressEvent[];
}

/** A row of a table may hold a line break, which a YEDDA file could not tell from the end of a line. */
function withPhysicalLines(document: Document): Document {
  const { name, lines } = document;
  if (!lines.some((line) => /[\r\n]/.test(line))) return document;
  const parts = lines.map((line) => line.split(/\r\n?|\n/));
  const labels = lineLabels(document).flatMap((label, index) => parts[index].map(() => label));
  return { name, lines: parts.flat(), passages: runsAsPassages(parts.flat(), labels) };
}

function forReview(whole: Document, pdf: PdfSource | undefined): ReadDocument {
  const document = withPhysicalLines(whole);
  const [{ name, passages = [] }, text] = [document, indexedText(document)];
  if (text.rows.length <= MOST_ROWS) return { name, text, passages, pdf };
  throw new LinetagError(`the document has more than ${thousands(MOST_ROWS)} lines, too many to review`, {
    file: name,
    remedy: 'Split it into several.',
  });
}

export async function readForReview(input: Input, options: ReadOptions): Promise<Reading> {
  const events: ProgressEvent[] = [];
  const source = sourceFor(
    input,
    options,
    createContext({ threads: 1, report: (event) => events.push(event) }),
  );
  const origin = input.kind === 'bytes' ? input.bytes : input.kind === 'file' ? input.name : undefined;
  const documents: ReadDocument[] = [];
  for await (const { document, readAs } of wholeDocumentsOf(input, source))
    documents.push(forReview(document, readAs === pdf.title ? origin : undefined));
  warnOfWordSpans(
    documents.map(({ name, text, passages }) => ({ name, lines: text.lines, passages })),
    source.context,
  );
  return { documents, events };
}
