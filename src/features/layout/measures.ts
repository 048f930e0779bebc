import { pick } from '../../core/arrays.js';
import { HashIndex } from '../hashing.js';
import type { Tally } from '../tally.js';
import { KIND } from './kinds.js';
import { paragraphsOf } from './paragraphs.js';
import type { LineSurvey } from './survey.js';

/** Lines share one usual length and indent in stretches of this many, so a change of type size or column width is followed. */
const STRETCH = 32;
const NEAR_PAGE_BREAK = 3;

/** 0 to 3 as they are, then two steps for each doubling. */
function coarse(count: number, most: number): number {
  return Math.min(count < 4 ? count : 31 - Math.clz32(Math.min(count, 2 ** 15) ** 2), most);
}

/** A quantile of the values around each stretch. */
function localQuantiles(values: readonly number[], share: number): number[] {
  const all = new Int32Array(values);
  return Array.from({ length: Math.ceil(all.length / STRETCH) }, (_, stretch) => {
    const around = all.slice(Math.max(0, (stretch - 0.5) * STRETCH), (stretch + 1.5) * STRETCH);
    return around.sort()[Math.floor(share * around.length)];
  });
}

/** How far a line's middle lies from that of a full line, in twentieths of one. −1 for a line at the margin. */
function offCentre({ indent, length }: LineSurvey, fullLength: number): number {
  return indent < 4
    ? -1
    : Math.min(Math.round((10 * Math.abs(2 * indent + length - fullLength)) / fullLength), 8);
}

/** For each line, how many have the same letters. */
function countRepeats(lines: readonly LineSurvey[]): Int32Array {
  const index = new HashIndex();
  const groups = new Int32Array(lines.length);
  const sizes = new Int32Array(lines.length);
  lines.forEach(({ letters }, row) => sizes[(groups[row] = index.findOrAdd(letters))]++);
  return pick(sizes, groups);
}

/** How many lines lie between `row` and the nearest page break in a direction, up to `NEAR_PAGE_BREAK`. */
function toPageBreak(lines: readonly LineSurvey[], row: number, step: number): number {
  let distance = 0;
  for (let at = step > 0 ? row + 1 : row; distance < NEAR_PAGE_BREAK; at += step, distance++) {
    if (at >= 0 && at < lines.length && lines[at].startsPage) break;
  }
  return distance;
}

/** Gives a function that tallies how a line of this document looks and where it stands. */
export function measureDocument(tally: Tally, lines: readonly LineSurvey[]): (row: number) => void {
  // Quartiles, since paragraphs end in short lines and often start with indented ones.
  const fullLengths = localQuantiles(
    lines.map(({ length }) => length),
    0.75,
  );
  const margins = localQuantiles(
    lines.map(({ indent }) => indent),
    0.25,
  );
  const { firsts, lasts } = paragraphsOf(lines);
  const repeats = countRepeats(lines);
  const measure = (kind: number, value: number): void => tally.add(kind, value, value, value);
  const blanksBefore = (row: number): number =>
    row === 0 || row === lines.length ? 1 : lines[row].blanksBefore;

  return (row) => {
    const { length, indent, capitals, digits, symbols, gaps } = lines[row];
    const stretch = Math.floor(row / STRETCH);
    measure(KIND.length, length < 100 ? Math.floor(length / 10) : coarse(length, 18) - 3);
    measure(KIND.indent, coarse(indent, 12));
    measure(KIND.capitals, Math.ceil(10 * Math.sqrt(capitals / length)));
    measure(KIND.digits, Math.ceil(10 * Math.sqrt(digits / length)));
    measure(KIND.symbols, Math.ceil(10 * Math.sqrt(symbols / length)));
    measure(KIND.gaps, coarse(gaps, 4));
    measure(KIND.blankBefore, coarse(blanksBefore(row), 3));
    measure(KIND.blankAfter, coarse(blanksBefore(row + 1), 3));
    measure(KIND.fromPageTop, toPageBreak(lines, row, -1));
    measure(KIND.toPageEnd, toPageBreak(lines, row, 1));
    measure(KIND.place, Math.floor((10 * row) / lines.length));
    measure(KIND.fromStart, coarse(row, 7));
    measure(KIND.toEnd, coarse(lines.length - 1 - row, 7));
    measure(KIND.relativeLength, Math.min(Math.round((10 * length) / fullLengths[stretch]), 13));
    measure(KIND.indentStep, row === 0 ? 0 : Math.sign(indent - lines[row - 1].indent));
    measure(KIND.repeats, coarse(repeats[row], 6));
    measure(KIND.fromParagraphStart, coarse(row - firsts[row], 7));
    measure(KIND.toParagraphEnd, coarse(lasts[row] - row, 7));
    measure(KIND.paragraphLength, coarse(lasts[row] - firsts[row] + 1, 9));
    measure(KIND.offCentre, offCentre(lines[row], fullLengths[stretch]));
    measure(KIND.relativeIndent, indent < margins[stretch] ? -1 : coarse(indent - margins[stretch], 10));
    measure(KIND.nextIndentStep, row + 1 === lines.length ? 0 : Math.sign(lines[row + 1].indent - indent));
  };
}
