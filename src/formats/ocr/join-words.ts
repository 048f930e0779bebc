// What OCR calls a word may be less than one: a hyphen, an exponent, or a character of a script that has no spaces.
import { median } from '../../core/arrays.js';
import { toStretches } from '../layout/stretches.js';
import { collapsed } from '../markup/element.js';
import { joinPieces, SEAM } from '../markup/pieces.js';
import { heightOf, type Rectangle, rectangleOfAll, type Word } from './scanned-page.js';

/** The signs that OCR gives for a hyphen at the end of a line, in Fraktur and in transcriptions. */
const OTHER_HYPHEN = /(?<=^|[\p{L}\p{N}]) ?[¬⸗]$/u;
const HYPHEN = /^[-\u2010]$/;
/** Unlike a hyphen, these are never a dash. */
const BREAK_SIGN = /^[¬⸗\u00ad]$/;
/** Chinese and Japanese, with their punctuation. */
const IDEOGRAPHIC = String.raw`[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\uff01-\uff0f\uff1a-\uff20](?<!·)`;
/** These also have no space between words, but have one between phrases. */
const PHRASED = String.raw`[\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]`;
const UNSPACED = new RegExp(`${IDEOGRAPHIC}|${PHRASED}`, 'u');
const BOTH_IDEOGRAPHIC = new RegExp(`^(?:${IDEOGRAPHIC}){2}$`, 'u');
const KOREAN = /\p{sc=Hangul}/u;
/** In heights of the line: the narrowest gap that is a space, and that between ideographs, whose ink varies in width. */
const NARROWEST_SPACE = { usual: 0.2, ideographic: 1 };

/** Across or down, since a line may run either way. */
function gapBetween(a?: Rectangle, b?: Rectangle): number | undefined {
  return a && b && Math.max(b.left - a.right, a.left - b.right, b.top - a.bottom, a.top - b.bottom);
}

/** Tells whether a word of this line goes on from the one before it, with no space. */
function attachmentTest(words: readonly Word[]): (word: Word, last: Word) => boolean {
  const text = words.map((word) => word.text).join('');
  const isUnspaced = /[^\0-\u0dff]/.test(text) && UNSPACED.test(text) && !KOREAN.test(text);
  const height = words.reduce(
    (most, { box }) => Math.max(most, box ? Math.min(heightOf(box), box.right - box.left) : 0),
    0,
  );
  return (word, last) => {
    if (word.isAttached || (word === words[words.length - 1] && BREAK_SIGN.test(word.text))) return true;
    const gap = gapBetween(last.box, word.box);
    const touches = gap !== undefined && gap < NARROWEST_SPACE.usual * height;
    if (word.level) return touches || (gap === undefined && /\d$/.test(last.text));
    // Boxes that overlap by much are wrong, and do not tell a hyphen from a dash.
    if (HYPHEN.test(word.text) || HYPHEN.test(last.text))
      return touches && gap > -NARROWEST_SPACE.usual * height;
    if (!isUnspaced) return false;
    const meeting = [...last.text].at(-1)! + [...word.text][0];
    if (BOTH_IDEOGRAPHIC.test(meeting)) return (gap ?? 0) <= NARROWEST_SPACE.ideographic * height;
    return touches && UNSPACED.test(meeting);
  };
}

/** The box of a word's parts. Its foot is that of most of them, since one that strays must not move the baseline. */
function boxOf(parts: readonly Word[]): Rectangle | undefined {
  const whole = rectangleOfAll(parts.map(({ box }) => box));
  const feet = parts.flatMap(({ text, box, level }) =>
    box && !level && /[\p{L}\p{N}]/u.test(text) ? box.bottom : [],
  );
  const runsAcross = whole && whole.right - whole.left > heightOf(whole);
  return runsAcross && feet.length > 0 ? { ...whole, bottom: median(feet, Number) } : whole;
}

function wordOf(parts: readonly Word[]): Word {
  if (parts.length === 1) return parts[0];
  return {
    text: joinPieces(parts.flatMap(({ text, level = '' }) => [SEAM, { text, level }])),
    box: boxOf(parts),
    face: parts[0].face,
  };
}

/** A line's words as print has them. */
export function joinWords(given: readonly Word[]): Word[] {
  const parts = given
    .map(({ text, box, level, face, isAttached, isInitial }) => ({
      text: collapsed(text),
      box,
      level,
      face,
      isAttached,
      isInitial,
    }))
    .filter(({ text }) => text !== '');
  const words = toStretches(parts, attachmentTest(parts)).map(wordOf);
  const last = words.at(-1);
  if (last) last.text = last.text.replace(OTHER_HYPHEN, '-');
  return words;
}
