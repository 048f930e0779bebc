import { bottomOf, topOf } from './geometry.js';
import type { Row } from './rows.js';

/** Phrases that no horizontal line can part. */
export interface Band {
  readonly phrases: Row[];
  readonly top: number;
  bottom: number;
}

/** The bands `from` up to `to` have two columns, and the second begins at `x`. */
export interface Gutter {
  readonly x: number;
  readonly from: number;
  readonly to: number;
}

export function toBands(phrases: readonly Row[]): Band[] {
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

export function phrasesOf(bands: readonly Band[]): Row[] {
  return bands.flatMap(({ phrases }) => phrases);
}

export function sidesOf(bands: readonly Band[], x: number): [Row[], Row[]] {
  const phrases = phrasesOf(bands);
  return [phrases.filter(({ left }) => left < x), phrases.filter(({ left }) => left >= x)];
}

export function orderOf({ runs }: Row): number {
  return runs[0].order;
}
