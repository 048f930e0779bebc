import type { Document, Passage } from '../../core/document.js';
import { memoized } from '../../core/memoized.js';
import { compareEnds } from '../../core/passages.js';
import type { Chunks } from '../../core/streams.js';
import type { FormatWith } from '../format.js';
import type { Share } from '../predictions.js';
import { keepsLabels, type ReadOptions, seeksLabels } from '../read-options.js';
import { isLineBreak } from '../text/bytes.js';
import { escapeLabel, escapeText, hasMarkup } from './marks.js';
import { readYedda } from './read-yedda.js';

/** A document's text with a span around each passage. Spans must nest, so one that another crosses ends at its start. */
export function* markedText({
  lines,
  endings,
  passages = [],
  firstLine = 1,
}: Omit<Document, 'name'>): Generator<string> {
  const closerOf = memoized((label: string) => `#${escapeLabel(label)}*]`);
  const open: Passage[] = [];
  for (let index = 0, next = 0; index < lines.length; index++) {
    let [marked, from] = ['', 0];
    for (const line = firstLine + index; ;) {
      const [inner, coming] = [open.at(-1), passages.at(next)];
      const end = inner?.endLine === line ? inner.endColumn : Infinity;
      const column = Math.min(end, coming?.startLine === line ? coming.startColumn : Infinity);
      if (column === Infinity) break;
      marked += escapeText(lines[index].slice(from, (from = column)));
      const closes = column === end || (inner && compareEnds(inner, coming!) < 0);
      marked += closes ? closerOf(open.pop()!.label) : '[@';
      if (!closes) open.push(passages[next++]);
    }
    yield marked + escapeText(lines[index].slice(from)) + (endings?.[index] ?? '\n');
  }
}

/** One document's last line must not run into the next one's first. */
async function* onLinesOfTheirOwn(shares: AsyncIterable<Share>): Chunks {
  let isMidLine = false;
  for await (const { output } of shares) {
    if (output.length === 0) continue;
    if (isMidLine) yield '\n';
    yield output;
    isMidLine = !isLineBreak(output[output.length - 1]);
  }
}

/** Whether a text is taken for YEDDA's markup, though no name says so. To be reviewed, it must have a whole span. */
export function mayBeYedda(text: string | Buffer, options: ReadOptions): boolean {
  if (!keepsLabels(options) || !hasMarkup(text)) return false;
  if (seeksLabels(options)) return true;
  const whole = text.toString();
  return /#[^#*[\]\r\n]+\*\]/.test(whole.slice(whole.search(/\[[@$]/)));
}

export const yedda: FormatWith<'writer'> = {
  title: 'YEDDA',
  extensions: ['.ann'],
  // Markup can start after an incomplete sample.
  isLikely: ({ utf8, isComplete }, options) =>
    (!isComplete && seeksLabels(options)) || mayBeYedda(utf8, options),
  isPortable: true,
  read: (content, source) => readYedda(content.text(), source),
  writer: {
    extensions: ['.ann'],
    document: ({ document }) => markedText(document),
    join: onLinesOfTheirOwn,
  },
};
