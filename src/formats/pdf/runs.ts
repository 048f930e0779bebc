// Joins glyphs into runs of words. Many PDFs have no spaces, only gaps; some have spaces where there is no gap.
import { median, occurrences } from '../../core/arrays.js';
import type { Emphasis, Face } from '../../core/document.js';
import { isRightToLeft } from '../layout/characters.js';
import { type Run, SCRIPT_SHIFT, SPACE, WIDEST_SPACE } from '../layout/geometry.js';
import type { Glyph } from './glyphs.js';

/** In ems: a typed space that parts its neighbours by less than this cannot be seen. */
const NO_GAP = 0.05;
/** In ems: the gaps between the letters of s p a c e d  o u t  type, and how much wider a gap between its words is. */
const TRACKING = { least: 0.08, most: 0.55, wordGap: 0.12 };
/** In ems: glyphs further apart than this have no bearing on each other. */
const FAR = 2;
/** In ems: small letters never overlap so much within a word. */
const OVERLAP = 0.1;
/** With a letter for each gap, of which L is loose and t is tight: loose gaps, but for a kerned pair here and there. */
const LOOSE_STRETCH = /L(?:[t ]?L){2,}/g;
/** A pair of characters of which one clings to the other, though OCR may draw it apart. */
const CLINGS = /^[([{‘“-]|[)\]}’”.,;:]$/;

/** In ems: the gap before each glyph, or NaN where it does not go on from the one before. */
function gapsOf(glyphs: readonly Glyph[]): Float64Array {
  const gaps = new Float64Array(glyphs.length).fill(NaN);
  for (let at = 1; at < glyphs.length; at++) {
    const last = glyphs[at - 1];
    const glyph = glyphs[at];
    const size = Math.max(last.shown.size, glyph.shown.size);
    if (Math.abs(glyph.baseline - last.baseline) > 0.5 * size) continue;
    const gap = (glyph.left - last.left - last.width) / size;
    if (gap > -1 && gap < FAR) gaps[at] = gap;
  }
  return gaps;
}

/** Whether each word was drawn by itself, as OCR does to put it over its picture. Its words may touch or overlap. */
function isDrawnWordByWord(glyphs: readonly Glyph[], gaps: Float64Array): boolean {
  let [joints, wideJoints, otherSpaces] = [0, 0, 0];
  for (let at = 1; at < glyphs.length; at++) {
    if (Number.isNaN(gaps[at])) continue;
    if (glyphs[at].afterSpace) otherSpaces++;
    else if (glyphs[at].shown !== glyphs[at - 1].shown) {
      joints++;
      if (gaps[at] > NO_GAP) wideJoints++;
    } else if (gaps[at] > SPACE) otherSpaces++;
  }
  return wideJoints > 0.6 * joints && otherSpaces < 0.1 * joints;
}

function startsWord(last: Glyph, glyph: Glyph, gap: number, isWordByWord: boolean): boolean {
  const isJoint = last.shown !== glyph.shown;
  if (glyph.shown.isInvisible) {
    if (glyph.afterSpace || gap > (isJoint ? SPACE : WIDEST_SPACE / 2)) return true;
    return isJoint && isWordByWord && !CLINGS.test(last.text + glyph.text);
  }
  if (glyph.afterSpace) return !(Math.abs(gap) < NO_GAP) || !/\p{L}\p{L}/u.test(last.text + glyph.text);
  if (gap > SPACE) return true;
  return isJoint && isWordByWord && gap < -OVERLAP && /^[\p{Ll},.]\p{Ll}$/u.test(last.text + glyph.text);
}

/** Takes back the spaces between the letters of spaced-out words. Those that the author typed stay. */
function closeUpTracking(glyphs: readonly Glyph[], gaps: Float64Array, startsWords: Uint8Array): void {
  const kinds = Buffer.alloc(glyphs.length, '|');
  for (let at = 1; at < glyphs.length; at++) {
    // The letters of a formula are far apart too, but change their font.
    if (Number.isNaN(gaps[at]) || glyphs[at].shown.font !== glyphs[at - 1].shown.font) continue;
    // Among right-to-left letters it is not known which spaces were typed.
    if (isRightToLeft(glyphs[at].text)) continue;
    kinds[at] = glyphs[at].afterSpace ? 0x20 : gaps[at] > TRACKING.least ? 0x4c : 0x74;
  }
  for (const { 0: stretch, index } of kinds.toString('latin1').matchAll(LOOSE_STRETCH)) {
    const loose = [...stretch.matchAll(/L/g)].map((gap) => index + gap.index);
    const letterCount = [index - 1, ...loose].filter((at) => /^\p{L}/u.test(glyphs[at].text)).length;
    const usual = median(loose, (at) => gaps[at]);
    const isSpacedOut =
      letterCount >= Math.max(4, 0.7 * loose.length) && occurrences(stretch, 't') <= loose.length / 5;
    if (!isSpacedOut || usual > TRACKING.most) continue;
    for (const at of loose) startsWords[at] = Number(gaps[at] > usual + TRACKING.wordGap);
  }
}

/** A typewriter's space is as wide as its letters. */
function isTypewriterSpace({ afterSpace, width, shown }: Glyph, gap: number): boolean {
  return afterSpace && Math.abs(gap - width / shown.size) < 0.001;
}

function emphasesOf(
  glyphs: readonly Glyph[],
  startsWords: Uint8Array,
  from: number,
  to: number,
): Emphasis[] | undefined {
  let all: { text: string; face: Face }[] | undefined;
  for (let at = from; at < to; at++) {
    const { face } = glyphs[at].shown.font;
    if (face === undefined) continue;
    if (at === from || face !== glyphs[at - 1].shown.font.face)
      (all ??= []).push({ text: glyphs[at].text, face });
    else all![all!.length - 1].text += startsWords[at] ? ` ${glyphs[at].text}` : glyphs[at].text;
  }
  return all;
}

/** The runs of upright glyphs, which come from the left even on a page that has right-to-left script. */
export function toRuns(glyphs: readonly Glyph[], hasRightToLeft: boolean): Run[] {
  const gaps = gapsOf(glyphs);
  const isWordByWord = isDrawnWordByWord(glyphs, gaps);
  const startsWords = new Uint8Array(glyphs.length);
  for (let at = 1; at < glyphs.length; at++) {
    const glyph = glyphs[at];
    const starts = Number.isNaN(gaps[at])
      ? glyph.afterSpace
      : startsWord(glyphs[at - 1], glyph, gaps[at], isWordByWord);
    startsWords[at] = Number(starts);
  }
  closeUpTracking(glyphs, gaps, startsWords);

  const runs: Run[] = [];
  for (let from = 0, to = 1; from < glyphs.length; from = to++) {
    const first = glyphs[from];
    const { size } = first.shown;
    let { text } = first;
    const shapes = hasRightToLeft ? [text] : undefined;
    for (; to < glyphs.length; to++) {
      const { baseline, shown } = glyphs[to];
      const isLevel =
        Math.abs(baseline - first.baseline) < 0.25 * size && Math.abs(shown.size - size) < 0.2 * size;
      const isNear = gaps[to] < WIDEST_SPACE || isTypewriterSpace(glyphs[to], gaps[to]);
      const isScript =
        !shown.isInvisible && Math.abs(baseline - glyphs[to - 1].baseline) > SCRIPT_SHIFT * size;
      if (!isLevel || !isNear || isScript) break;
      shapes?.push(...(startsWords[to] ? [' '] : []), glyphs[to].text);
      text += startsWords[to] ? ` ${glyphs[to].text}` : glyphs[to].text;
    }
    const end = glyphs[to - 1];
    runs.push({
      text,
      left: first.left,
      right: Math.max(first.left, end.left + end.width),
      baseline: first.baseline,
      size,
      order: runs.length,
      afterSpace: startsWords[from] === 1,
      rightToLeft: shapes?.some(isRightToLeft) ?? false,
      shapes,
      emphases: emphasesOf(glyphs, startsWords, from, to),
    });
  }
  return runs;
}
