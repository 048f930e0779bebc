import { plainCharacters } from './characters.js';
import { median, type Run, SPACE } from './geometry.js';
import type { Row } from './rows.js';

/** In ems: a gap that parts the cells of a table, or a header from its page number. */
const WIDE_GAP = 2;
/** What a wide gap is written as. */
export const TAB_STOP = '   ';

/** Bold type and shadows are sometimes made by drawing the text again, a little to the side. */
function isRedrawn(first: Run, second: Run): boolean {
  return first.text === second.text && second.left - first.left < SPACE * first.size;
}

function gapBetween(first: Run, second: Run): string {
  const gap = (second.left - first.right) / Math.max(first.size, second.size);
  if (gap > WIDE_GAP) return TAB_STOP;
  return gap > SPACE || second.afterSpace ? ' ' : '';
}

/**
 * Joins the pieces of a line that has right-to-left script. Each is in order within itself. The line runs
 * the way that most of its words do, and a stretch of words that run the other way is turned back.
 */
function inLogicalOrder(pieces: readonly Pick<Run, 'text' | 'rightToLeft'>[]): string {
  const isWord = ({ text }: Pick<Run, 'text'>): boolean => /[\p{L}\p{N}]/u.test(text);
  const lineIsReversed = median(pieces.filter(isWord), (word) => Number(word.rightToLeft)) === 1;
  const line = lineIsReversed ? [...pieces].reverse() : pieces;
  const kinds = line.map((piece) =>
    !isWord(piece) ? ' ' : piece.rightToLeft === lineIsReversed ? '=' : 'x',
  );
  const texts = line.map(({ text }) => text);
  for (const { 0: stretch, index } of kinds.join('').matchAll(/x(?: *x)+/g)) {
    texts.splice(index, stretch.length, ...texts.slice(index, index + stretch.length).reverse());
  }
  return texts.join('');
}

/** The text of a line. Sub- and superscripts stand in it like other characters. */
export function rowText(row: Row): string {
  const runs = row.runs.filter((run, at) => at === 0 || !isRedrawn(row.runs[at - 1], run));
  const pieces = runs.flatMap((run, at) =>
    at === 0 ? [run] : [{ text: gapBetween(runs[at - 1], run), rightToLeft: false }, run],
  );
  if (!runs.some((run) => run.rightToLeft)) return plainCharacters(pieces.map(({ text }) => text).join(''));
  return plainCharacters(inLogicalOrder(pieces));
}
