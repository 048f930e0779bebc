import { createHash } from 'node:crypto';
import type { Document } from '../../core/document.js';
import { rowsOf } from '../../formats/drafts/spans.js';
import { startsParagraph } from '../../formats/records/paragraphs.js';
import { setLinesOf } from '../../formats/records/set-lines.js';

/** A browser cannot scroll through many more, and each edit writes the whole document. */
export const MOST_ROWS = 100_000;

/** A document's text. It never changes, so what is worked out from it can be kept under it. */
export interface Text extends Pick<Document, 'lines' | 'endings' | 'pages' | 'prints'> {
  /** The place among `lines` of each one that is not blank. */
  readonly rows: readonly number[];
  /** Of the lines alone, whatever their endings. */
  readonly digest: string;
}

export function indexedText({ lines, endings, pages, prints }: Omit<Text, 'rows' | 'digest'>): Text {
  return {
    lines,
    endings,
    pages,
    prints,
    rows: rowsOf(lines),
    digest: createHash('sha256').update(lines.join('\n')).digest('hex'),
  };
}

/** A stored text lacks its pages or their print, but has those of its source while it has as many lines. */
export function withPagesOf({ lines, pages, prints }: Text, text: Text): Text {
  return pages && lines.length === text.lines.length ? { ...text, pages, prints } : text;
}

/** The rows that start a paragraph: those after a gap, and wherever `extract` would start one. */
export function paragraphStartsOf(text: Text): number[] {
  let isAfterStart = false;
  return setLinesOf(text, 0).flatMap((line, row, all) => {
    const above = all[row - 1];
    isAfterStart =
      line.line !== above?.line + 1 || startsParagraph(above, line, { isAfterStart, isResumed: false });
    return isAfterStart ? row : [];
  });
}
