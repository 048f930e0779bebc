// What the converters share: XML in, and YEDDA or JSON Lines out.
import { type Document, DOMParser, onErrorStopParsing } from '@xmldom/xmldom';

export interface LabelledText {
  readonly text: string;
  readonly label: string | null;
}

export function parseXml(xml: string): Document {
  const parser = new DOMParser({
    onError: onErrorStopParsing,
    // As XML 1.0 has it. The default is that of 1.1, for which more characters end a line.
    normalizeLineEndings: (source) => source.replace(/\r\n?/g, '\n'),
  });
  return parser.parseFromString(xml.replace(/^\ufeff/, ''), 'text/xml');
}

/** What would read as one of YEDDA's marks gets a space inside it. */
export function yeddaSpan({ text, label }: LabelledText): string {
  const withoutMarks = text.replace(/\[(?=[@$])|\*(?=\])/g, '$& ');
  return label === null ? withoutMarks : `[@${withoutMarks}#${label}*]`;
}

export function jsonLines(document: string, lines: readonly LabelledText[]): string {
  return lines.map((line) => `${JSON.stringify({ document, ...line })}\n`).join('');
}

export function yeddaParagraphs(paragraphs: readonly LabelledText[]): string {
  return paragraphs
    .flatMap((paragraph) => (paragraph.text === '' ? [] : `${yeddaSpan(paragraph)}\n\n`))
    .join('');
}
