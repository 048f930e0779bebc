import { type Document, isBlank } from '../../core/document.js';
import { memoized } from '../../core/memoized.js';
import type { Chunks } from '../../core/streams.js';
import type { Format } from '../format.js';
import type { Share } from '../predictions.js';
import { isLineBreak } from '../text/bytes.js';
import { escapeLabel, escapeText, hasMarkup } from './marks.js';
import { readYedda } from './read-yedda.js';

/**
 * A document's text with a span around each passage.
 * @param labelOf Gives the label, if any, of each line that is not blank.
 */
export function* markedText(
  { lines, endings }: Pick<Document, 'lines' | 'endings'>,
  labelOf: (row: number) => string | undefined,
): Generator<string> {
  const closerOf = memoized((label?: string) => (label === undefined ? '' : `#${escapeLabel(label)}*]`));
  // The gap is what follows the last line of text. Only the next label tells whether a closer goes before it.
  let [gap, closer, row] = ['', '', 0];
  for (let i = 0; i < lines.length; i++) {
    const ending = endings?.[i] ?? '\n';
    if (isBlank(lines[i])) gap += lines[i] + ending;
    else {
      const own = closerOf(labelOf(row++));
      yield (own === closer ? gap : closer + gap + (own && '[@')) + escapeText(lines[i]);
      [gap, closer] = [ending, own];
    }
  }
  yield closer + gap;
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

export const yedda: Format = {
  title: 'YEDDA',
  extensions: ['.ann'],
  // Markup can start after an incomplete sample.
  isLikely: ({ utf8, isComplete }, { annotated }) => annotated && (!isComplete || hasMarkup(utf8)),
  isPortable: true,
  read: (content, source) => readYedda(content.text(), source),
  writer: {
    extensions: ['.ann'],
    document: ({ document, labels, decisions }) => markedText(document, (row) => labels[decisions[row]]),
    join: onLinesOfTheirOwn,
  },
};
