import { createHash } from 'node:crypto';
import { type Document, isBlank } from '../../core/document.js';
import { setLinesOf } from '../../formats/records/set-lines.js';
import { Unwrapper } from '../../formats/records/unwrap.js';

/** A browser cannot scroll through many more, and each edit writes the whole document. */
export const MOST_ROWS = 100_000;

/** A document's text. It never changes, so what is worked out from it can be kept under it. */
export interface Text extends Pick<Document, 'lines' | 'endings' | 'pages'> {
  /** The place among `lines` of each one that is not blank. */
  readonly rows: readonly number[];
  /** Of the lines alone, whatever their endings. */
  readonly digest: string;
}

export function indexedText({ lines, endings, pages }: Pick<Document, 'lines' | 'endings' | 'pages'>): Text {
  return {
    lines,
    endings,
    pages,
    rows: [...lines.keys()].filter((index) => !isBlank(lines[index])),
    digest: createHash('sha256').update(lines.join('\n')).digest('hex'),
  };
}

/** A YEDDA file does not number its pages, but has those of its source while it has as many lines. */
export function withPagesOf({ lines, pages }: Text, text: Text): Text {
  return pages && !text.pages && lines.length === text.lines.length ? { ...text, pages } : text;
}

/** The rows that start a paragraph: those after a gap, and wherever `extract` would start one. */
export function paragraphStartsOf({ lines, rows }: Text): number[] {
  const unlabelled = {
    input: '',
    document: { name: '', lines },
    continues: false,
    labels: [''],
    probabilities: new Float64Array(rows.length),
    decisions: new Int32Array(rows.length),
  };
  let paragraph: Unwrapper | undefined;
  // Gathering the document's words would take most of the time, and they only tell how to spell one that was broken.
  const vocabulary = (): Set<string> => new Set();
  return setLinesOf(unlabelled, 0).flatMap((set, row) => {
    const line = { ...set, vocabulary };
    if (paragraph && rows[row] === rows[row - 1] + 1) paragraph.add(line, false);
    else paragraph = new Unwrapper(line);
    return paragraph.isFirstOfParagraph ? row : [];
  });
}
