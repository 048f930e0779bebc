import { bottomOf, SAME_LINE, sharedHeight, topOf } from './geometry.js';
import type { TextRow } from './rows.js';

/** Phrases that no horizontal line can part. */
export interface Band {
  readonly phrases: TextRow[];
  readonly top: number;
  bottom: number;
}

/** The bands `from` up to `to` have two columns, and the second begins at `x`. */
export interface Gutter {
  readonly x: number;
  readonly from: number;
  readonly to: number;
}

export function toBands(phrases: readonly TextRow[]): Band[] {
  const bands: Band[] = [];
  for (const phrase of [...phrases].sort((a, b) => topOf(a) - topOf(b))) {
    let band = bands.at(-1);
    if (band === undefined || topOf(phrase) >= band.bottom) {
      bands.push((band = { phrases: [], top: topOf(phrase), bottom: -Infinity }));
    }
    band.phrases.push(phrase);
    band.bottom = Math.max(band.bottom, bottomOf(phrase));
  }
  return bands;
}

export function gapAbove(bands: readonly Band[], at: number): number {
  return bands[at].top - bands[at - 1].bottom;
}

export function phrasesOf(bands: readonly Band[]): TextRow[] {
  const all: TextRow[] = [];
  for (const { phrases } of bands) for (const phrase of phrases) all.push(phrase);
  return all;
}

export function sidesOf(bands: readonly Band[], x: number): [TextRow[], TextRow[]] {
  const sides: [TextRow[], TextRow[]] = [[], []];
  for (const { phrases } of bands) for (const phrase of phrases) sides[phrase.left < x ? 0 : 1].push(phrase);
  return sides;
}

/** Whether some of these phrases stand on different lines. */
export function spanLines(phrases: readonly TextRow[]): boolean {
  return phrases.some((phrase) => sharedHeight(phrases[0], phrase) <= SAME_LINE);
}

export function orderOf({ runs }: TextRow): number {
  return runs[0].order;
}
