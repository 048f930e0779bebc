/**
 * Reading order, by recursive cuts. A gutter is a strip of white that runs down between two columns until something
 * crosses it. The page is cut at its longest gutter into what lies above, left, right and below, and each part again.
 */
import { groupBy, median, sum } from '../../core/arrays.js';
import {
  type Band,
  gapAbove,
  type Gutter,
  orderOf,
  phrasesOf,
  sidesOf,
  spanLines,
  toBands,
} from './bands.js';
import { columnsAlong, SET_APART } from './column-evidence.js';
import { WIDEST_SPACE, widthOf } from './geometry.js';
import { type TextRow, toRows } from './rows.js';

/** What is known of a page before its columns are. */
export interface PageKind {
  readonly rightToLeft: boolean;
  readonly isScan: boolean;
}

/** The left edges with most text that are tried as the start of a column. */
const EDGES_TRIED = 24;
/** A header, footer or caption has at most this many lines. */
const FRINGE_LINES = 3;
/** In ems, on a scan: how far a line may start before its column does, and how wide a speck in a gutter may be. */
const SCAN_NOISE = { edge: 0.25, speck: 2 };

function likelyEdges(phrases: readonly TextRow[]): number[] {
  return [...groupBy(phrases, ({ left }) => Math.floor(left))]
    .map(([x, aligned]) => [x, sum(aligned.map(widthOf))])
    .sort((a, b) => b[1] - a[1])
    .slice(0, EDGES_TRIED)
    .map(([x]) => x);
}

/** Whether a band has no text between two places. On a scan, a speck among other text does not count. */
function isWhite({ phrases }: Band, from: number, to: number, widestSpeck: number): boolean {
  for (let at = 0; at < phrases.length; at++) {
    const { left, right } = phrases[at];
    if (left < to && right > from && !(phrases.length > 2 && right - left < widestSpeck)) return false;
  }
  return true;
}

/** Each longest stretch of bands that is white just left of an edge, unless it holds a single phrase. */
function guttersAt(bands: readonly Band[], edge: number, em: number, isScan: boolean): Gutter[] {
  const x = isScan ? edge - SCAN_NOISE.edge * em : edge;
  const widestSpeck = isScan ? SCAN_NOISE.speck * em : -Infinity;
  const gutters: Gutter[] = [];
  let from = 0;
  for (let to = 0; to <= bands.length; to++) {
    if (to < bands.length && isWhite(bands[to], edge - WIDEST_SPACE * em, x, widestSpeck)) continue;
    if (to > from + 1 || (to > from && bands[from].phrases.length > 1)) gutters.push({ x, from, to });
    from = to + 1;
  }
  return gutters;
}

/**
 * Leaves out the header, footer or caption that a gutter happens to run through. It is a few lines set apart, unless
 * they were drawn between the two columns, as the end of the first or the start of the second is.
 */
function withoutFringes(bands: readonly Band[], { x, from, to }: Gutter, em: number): Gutter {
  const isSetApart = (at: number): boolean => gapAbove(bands, at) > SET_APART * em;
  const isFringe = (fringe: readonly Band[], rest: readonly Band[], innerSide: 0 | 1): boolean => {
    const lineCount = toRows(phrasesOf(fringe)).length;
    if (lineCount > FRINGE_LINES || (rest.length < lineCount && toRows(phrasesOf(rest)).length < lineCount))
      return false;
    const [inner, sides] = [sidesOf(fringe, x)[innerSide], sidesOf(rest, x)];
    if (inner.length === 0) return sides.every((side) => side.length > 0);
    const order = median(inner, orderOf);
    const [left, right] = sides.map((side) => (side.length > 0 ? median(side, orderOf) : NaN));
    return !(left < order && order < right);
  };
  for (let at = from + 1; at < to && at <= from + FRINGE_LINES; at++) {
    if (!isSetApart(at)) continue;
    if (isFringe(bands.slice(from, at), bands.slice(at, to), 1)) from = at;
    break;
  }
  for (let at = to - 1; at > from && at >= to - FRINGE_LINES; at--) {
    if (!isSetApart(at)) continue;
    if (!isFringe(bands.slice(at, to), bands.slice(from, at), 0)) break;
    to = at;
  }
  return { x, from, to };
}

function longestGutter(bands: readonly Band[], isScan: boolean): Gutter | undefined {
  const phrases = phrasesOf(bands);
  const em = median(phrases, ({ size }) => size);
  const lengthOf = ({ from, to }: Gutter): number => bands[to - 1].bottom - bands[from].top;
  const longestFirst = (a: Gutter, b: Gutter): number => lengthOf(b) - lengthOf(a) || a.x - b.x;
  let best: Gutter | undefined;
  for (const gutter of likelyEdges(phrases)
    .flatMap((edge) => guttersAt(bands, edge, em, isScan))
    .sort(longestFirst)) {
    // Its columns are no longer than it is.
    if (best !== undefined && longestFirst(gutter, best) > 0) break;
    const [left, right] = sidesOf(bands.slice(gutter.from, gutter.to), gutter.x);
    if (right.length === 0 || !spanLines(left)) continue;
    for (const columns of columnsAlong(bands, withoutFringes(bands, gutter, em), em, isScan))
      if (best === undefined || longestFirst(columns, best) < 0) best = columns;
  }
  return best;
}

/** Parts phrases into blocks of one column each, in reading order, and each block into its lines. */
export function toBlocks(phrases: readonly TextRow[], kind: PageKind): TextRow[][] {
  if (phrases.length === 0) return [];
  const bands = toBands(phrases);
  const gutter = longestGutter(bands, kind.isScan);
  if (gutter === undefined) return [toRows(phrases)];
  const sides = sidesOf(bands.slice(gutter.from, gutter.to), gutter.x);
  if (kind.rightToLeft) sides.reverse();
  const parts = [phrasesOf(bands.slice(0, gutter.from)), ...sides, phrasesOf(bands.slice(gutter.to))];
  return parts.flatMap((part) => toBlocks(part, kind));
}
