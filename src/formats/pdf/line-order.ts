// PDFium sorts each line from the left of the page as it is displayed, which scrambles text that runs another way.
import { argmax } from '../../core/arrays.js';
import { isRightToLeft } from '../layout/characters.js';
import { toStretches } from '../layout/stretches.js';
import { quarterTurnsOf } from './directions.js';
import type { Glyph, Shown } from './glyphs.js';
import { cornersOf, Kind, type PageObject } from './page-objects.js';
import type { Pdfium } from './pdfium.js';

/** In ems: a longer step up or down begins another line. */
const NEW_LINE = 0.5;
/** So many of a page's text objects show which way most of them run. */
const SAMPLES = 15;
/** A page is turned if it has this many times as much text in another direction as upright. */
const MAJORITY = 3;

/** Has a page displayed so that most of its text is upright, and gives the quarter turns that this takes. */
export function turnUpForText(pdfium: Pdfium, page: number, objects: readonly PageObject[]): number {
  const texts = objects.filter(({ kind }) => kind === Kind.Text);
  const lengths = [0, 0, 0, 0];
  for (let at = 0; at < texts.length; at += Math.ceil(texts.length / SAMPLES)) {
    const [from, to] = cornersOf(pdfium, texts[at]);
    const [x, y] = [to[0] - from[0], to[1] - from[1]];
    const turns = quarterTurnsOf(Math.atan2(y, x));
    if (turns !== undefined) lengths[turns] += Math.hypot(x, y);
  }
  const [own, best] = [pdfium.calls.FPDFPage_GetRotation(page), argmax(lengths)];
  if (lengths[best] <= MAJORITY * lengths[own]) return own;
  pdfium.calls.FPDFPage_SetRotation(page, best);
  return best;
}

function linesAsDrawn(glyphs: readonly Glyph[]): Glyph[][] {
  const drawn = glyphs.toSorted((a, b) => a.shown.object.order - b.shown.object.order);
  const isLevel = (glyph: Glyph, last: Glyph): boolean =>
    Math.abs(glyph.baseline - last.baseline) <= NEW_LINE * Math.max(glyph.shown.size, last.shown.size);
  return toStretches(drawn, isLevel);
}

/** For the rest of the text, once it is upright: line by line as it was drawn, and each line from the left. */
export function inLineOrder(glyphs: readonly Glyph[]): Glyph[] {
  const followed = new Map(glyphs.map((glyph, at) => [glyph, glyphs[at - 1]]));
  const starts = new Map<Shown, number>();
  for (const { shown, left } of glyphs) starts.set(shown, Math.min(left, starts.get(shown) ?? left));
  const ordered: Glyph[] = [];
  for (const line of linesAsDrawn(glyphs)) {
    const isMixed = line.some(({ text }) => isRightToLeft(text));
    // What one operator showed stays together, since OCR's words may overlap.
    line.sort((a, b) => (isMixed ? 0 : starts.get(a.shown)! - starts.get(b.shown)!) || a.left - b.left);
    for (const glyph of line) {
      // Where PDFium had other neighbours, only the gap can tell of a space.
      glyph.afterSpace &&= !isMixed && followed.get(glyph) === ordered.at(-1);
      ordered.push(glyph);
    }
  }
  return ordered;
}
