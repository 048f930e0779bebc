// Reads an input as `predict` does, but with its labels where it has any.
import { createContext, type ProgressEvent } from '../../core/context.js';
import type { Document } from '../../core/document.js';
import { LinetagError } from '../../core/errors.js';
import { thousands } from '../../core/wording.js';
import type { Input } from '../../formats/input/find-inputs.js';
import { pdf } from '../../formats/pdf/pdf.js';
import type { ReadOptions } from '../../formats/read-options.js';
import { readInput, sourceFor } from '../../formats/read.js';
import { MOST_ROWS, type Text, indexedText } from './text.js';

/** A file's path, or the bytes that came down a pipe. */
export type PdfSource = string | Uint8Array;

export interface ReadDocument {
  readonly name: string;
  readonly text: Text;
  /** One for each row. */
  readonly labels: readonly (string | null)[];
  readonly pdf?: PdfSource;
}

export interface Reading {
  readonly documents: ReadDocument[];
  /** The warnings and notes that came of it. */
  readonly events: readonly ProgressEvent[];
}

/** A row of a table may hold a line break, which a YEDDA file could not tell from the end of a line. */
function withPhysicalLines(document: Document): Document {
  const { name, lines, labels } = document;
  if (!lines.some((line) => /[\r\n]/.test(line))) return document;
  const parts = lines.map((line) => line.split(/\r\n?|\n/));
  return {
    name,
    lines: parts.flat(),
    labels: labels && parts.flatMap((own, index) => own.map(() => labels[index])),
  };
}

function joined(sections: readonly Document[], pdf: PdfSource | undefined): ReadDocument {
  const [first] = sections;
  const { name, labels, ...rest } = withPhysicalLines({
    name: first.name,
    lines: sections.flatMap(({ lines }) => lines),
    labels: first.labels && sections.flatMap(({ labels }) => labels!),
    endings: first.endings && sections.flatMap(({ endings }) => endings!),
    pages: first.pages && sections.flatMap(({ pages }) => pages!),
  });
  const text = indexedText(rest);
  if (text.rows.length <= MOST_ROWS)
    return { name, text, labels: text.rows.map((index) => labels?.[index] ?? null), pdf };
  throw new LinetagError(`the document has more than ${thousands(MOST_ROWS)} lines, too many to review`, {
    file: name,
    remedy: 'Split it into several.',
  });
}

/** Gives nothing for a table. */
async function read(input: Input, options: ReadOptions): Promise<Reading | undefined> {
  const events: ProgressEvent[] = [];
  const source = sourceFor(
    input,
    options,
    createContext({ threads: 1, report: (event) => events.push(event) }),
  );
  const origin = input.kind === 'bytes' ? input.bytes : input.kind === 'file' ? input.name : undefined;
  const documents: ReadDocument[] = [];
  const sections: Document[] = [];
  for await (const part of await readInput(input, source)) {
    if ('frame' in part) return undefined;
    sections.push(part.document);
    if (!part.continues)
      documents.push(joined(sections.splice(0), part.readAs === pdf.title ? origin : undefined));
  }
  source.lineRule.warnOfWordSpans(source.context);
  return { documents, events };
}

/** The input must be one that can be read twice. */
export async function readDocuments(input: Input, options: Partial<ReadOptions>): Promise<Reading> {
  const labelled = await read(input, { ...options, annotated: true, expects: 'documents' });
  // Where no label comes of it, what looked like markup was text. Pages have no markup, and are slow to read.
  const isFinal = labelled?.documents.some(
    ({ text, labels }) => text.pages ?? labels.some((label) => label !== null),
  );
  const reading = isFinal
    ? labelled
    : await read(input, { ...options, annotated: false, expects: 'documents' });
  if (reading) return reading;
  throw new LinetagError('this is a table, and review labels the lines of documents', {
    file: input.name,
    remedy: 'Give text, or name the columns with --document-column and --text-column.',
  });
}
