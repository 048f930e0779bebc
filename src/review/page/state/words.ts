// Selecting text by the keyboard, a word at a time.
import { UNSPACED_LETTER } from '../../../core/word-boundaries.js';
import { compare, type Direction, type Extent, type Point } from './selection.js';

/** With the signs after it. In a script without spaces, one letter. */
const WORD = new RegExp(
  String.raw`(?:${UNSPACED_LETTER}\p{M}*|[^\s\p{L}\p{N}]*(?:(?!${UNSPACED_LETTER})[\p{L}\p{M}\p{N}])+|\S)[^\s\p{L}\p{N}]*`,
  'gu',
);

/** The first word that ends after a point, or the last that starts before it. */
export function wordFrom(texts: readonly string[], point: Point, direction: Direction): Extent | undefined {
  for (let { row } = point; row >= 0 && row < texts.length; row += direction) {
    const words = Array.from(texts[row].matchAll(WORD), ({ index, 0: { length } }) => ({
      start: { row, column: index },
      end: { row, column: index + length },
    }));
    const word =
      direction > 0
        ? words.find(({ end }) => compare(end, point) > 0)
        : words.findLast(({ start }) => compare(start, point) < 0);
    if (word) return word;
  }
  return undefined;
}
