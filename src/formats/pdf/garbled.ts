// A font whose map to Unicode is wrong gives printable nonsense, which shows only in the statistics of its text.
import { SPACE } from '../layout/geometry.js';
import type { Font } from './fonts.js';
import type { Glyph } from './glyphs.js';

/** So many characters of a font on a page are enough to judge it by. */
const SAMPLE_LENGTH = 600;
/** A font with a greater share of unknown glyphs has no map at all, and its other letters are mere chance. */
const MOST_UNKNOWN = 0.1;
/** The first signs of ASCII, which real text seldom has. */
const RARE_SIGN = /[!"#$%&*]/g;
const RARE_SIGNS = { fewestKinds: 5, share: 0.06 };
/** Where a character is followed by one that seldom follows it in words, numbers, formulas or code. */
const ODD_PAIR = /[a-z](?=[A-Z\d])|\d(?=[A-Za-z])|[A-Za-z\d](?=[#$&<=>?@`])|[#$&;<=>?@`](?=[A-Za-z\d])/g;
const ODD_PAIRS = { fewestPairs: 100, share: 0.35 };
const LATIN_WORD = /[a-zß-öø-þ]{4,}/g;
/** These make up over half of the letters of any language in the Latin script, and a third of a shuffled alphabet. */
const COMMON_LETTER = /[aeilnorst]/g;
/** A sequence of DNA has fewer kinds of letter. */
const COMMON_LETTERS = { fewestLetters: 200, fewestKinds: 16, share: 0.42 };

interface FontUse {
  sample: string;
  count: number;
  unknown: number;
}

function countOf(pattern: RegExp, text: string): number {
  return text.match(pattern)?.length ?? 0;
}

/** As when glyphs are numbered in the order of their first use: `!"#$%& '(#)(*&`. */
function hasRareSigns(text: string): boolean {
  const signs = text.match(RARE_SIGN) ?? [];
  return signs.length > RARE_SIGNS.share * text.length && new Set(signs).size >= RARE_SIGNS.fewestKinds;
}

/** As when letters, digits and signs are shuffled: `./9 F93-< =19`. */
function hasOddPairs(text: string): boolean {
  const pairs = text.length - 1 - 2 * countOf(/ /g, text);
  return pairs >= ODD_PAIRS.fewestPairs && countOf(ODD_PAIR, text) > ODD_PAIRS.share * pairs;
}

/** As when the alphabet is shifted, "WKH VSHFLHV", or Cyrillic is given as Latin-1. */
function lacksCommonLetters(text: string): boolean {
  const letters = text.toLowerCase().match(LATIN_WORD)?.join('') ?? '';
  return (
    letters.length >= COMMON_LETTERS.fewestLetters &&
    countOf(COMMON_LETTER, letters) < COMMON_LETTERS.share * letters.length &&
    new Set(letters).size >= COMMON_LETTERS.fewestKinds
  );
}

export function isNonsense(text: string): boolean {
  return hasRareSigns(text) || hasOddPairs(text) || lacksCommonLetters(text);
}

/** U+FFFD, or of the private-use area and outside the conventions that `plainCharacters` knows. */
function isUnknown({ text }: Glyph): boolean {
  const code = text.charCodeAt(0);
  return code === 0xfffd || (code >= 0xe000 && code < 0xf000);
}

function touches(last: Glyph, { left, afterSpace, shown }: Glyph): boolean {
  return !afterSpace && Math.abs(left - last.left - last.width) < SPACE * shown.size;
}

/** Adds the glyphs from one on, for as long as they are in its font. Gives the place of the first that is not. */
function addStretch(use: FontUse, glyphs: readonly Glyph[], from: number): number {
  const { font } = glyphs[from].shown;
  let at = from;
  for (; at < glyphs.length && glyphs[at].shown.font === font; at++) {
    const glyph = glyphs[at];
    use.unknown += isUnknown(glyph) ? 1 : 0;
    if (use.sample.length < SAMPLE_LENGTH)
      use.sample += at > from && touches(glyphs[at - 1], glyph) ? glyph.text : ` ${glyph.text}`;
  }
  use.count += at - from;
  return at;
}

/** The share of a page's glyphs that are of unknown meaning, or in a font that gives nonsense. */
export function garbledShareOf(glyphs: readonly Glyph[]): number {
  const fonts = new Map<Font, FontUse>();
  for (let at = 0; at < glyphs.length;) {
    const { font } = glyphs[at].shown;
    if (!fonts.has(font)) fonts.set(font, { sample: '', count: 0, unknown: 0 });
    at = addStretch(fonts.get(font)!, glyphs, at);
  }
  let garbled = 0;
  for (const { sample, count, unknown } of fonts.values())
    garbled += unknown > MOST_UNKNOWN * count || isNonsense(sample) ? count : unknown;
  return garbled / (glyphs.length || 1);
}
