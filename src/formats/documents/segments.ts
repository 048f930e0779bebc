import type { FormatWith } from '../format.js';

/** A line of JSON for each passage. */
export const segments: FormatWith<'writer'> = {
  title: 'segments',
  writer: {
    extensions: ['.segments.jsonl'],
    signature: /^\{"document":[^\n]*,"startLine":\d+,"endLine":/,
    *document({ document: { name: document, lines, pages, passages = [], firstLine = 1 } }) {
      for (const { label, startLine, startColumn, endLine, endColumn, confidence = 1 } of passages) {
        const [first, last] = [startLine - firstLine, endLine - firstLine];
        const text = [...lines.slice(first, last), lines[last].slice(0, endColumn)]
          .join('\n')
          .slice(startColumn);
        const [page, endPage] = [pages?.[first], pages?.[last]];
        yield `${JSON.stringify({ document, page, endPage, label, startLine, endLine, text, confidence })}\n`;
      }
    },
  },
};
