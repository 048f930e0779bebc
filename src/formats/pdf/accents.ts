import { isVowelMark } from '../layout/characters.js';
import type { Glyph } from './glyphs.js';

/** The accents that typesetters draw as characters of their own, and the combining marks that they stand for. */
const ACCENTS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    '`': '\u0300',
    '´': '\u0301',
    '^': '\u0302',
    ˆ: '\u0302',
    '~': '\u0303',
    '˜': '\u0303',
    '¯': '\u0304',
    ˉ: '\u0304',
    '˘': '\u0306',
    '˙': '\u0307',
    '¨': '\u0308',
    '˚': '\u030a',
    '˝': '\u030b',
    ˇ: '\u030c',
    '¸': '\u0327',
    '˛': '\u0328',
  }),
);

function markOf({ text }: Glyph): string | undefined {
  const code = text.charCodeAt(0);
  if (text.length > 1 || (code < 0xa8 && code !== 0x5e && code !== 0x60 && code !== 0x7e)) return undefined;
  return (code >= 0x300 && code < 0x370) || isVowelMark(text) ? text : ACCENTS.get(text);
}

/** The letter that an accent lies over or under. It may have been drawn long before or after. */
function letterUnder(accent: Glyph, glyphs: readonly Glyph[]): Glyph | undefined {
  const centre = accent.left + accent.width / 2;
  let best: Glyph | undefined;
  let leastDistance = 0.5;
  for (const glyph of glyphs.filter(({ left, width }) => !(centre <= left || centre >= left + width))) {
    const distance = Math.abs(accent.baseline - glyph.baseline) / glyph.shown.size;
    if (distance < leastDistance && /^\p{L}/u.test(glyph.text) && !markOf(glyph))
      [best, leastDistance] = [glyph, distance];
  }
  return best;
}

/** Puts each accent that was drawn by itself on its letter. */
export function withAccentsJoined(glyphs: readonly Glyph[]): readonly Glyph[] {
  const joined = new Set<Glyph>();
  glyphs.forEach((glyph, at) => {
    const mark = markOf(glyph);
    // A combining mark without width follows its letter already. Words that OCR laid over each other have no accents.
    const letter = mark && glyph.width > 0 && !glyph.shown.isInvisible && letterUnder(glyph, glyphs);
    if (!letter) return;
    letter.text = letter.text.replace('ı', 'i') + mark;
    if (glyph.afterSpace && at + 1 < glyphs.length) glyphs[at + 1].afterSpace = true;
    joined.add(glyph);
  });
  return joined.size === 0 ? glyphs : glyphs.filter((glyph) => !joined.has(glyph));
}
