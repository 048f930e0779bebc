// PDFium has its own simple way to put right-to-left text in reading order. Here it is undone.
import { bidi } from '../layout/bidi.js';
import { isRightToLeft } from '../layout/characters.js';
import type { PageObject } from './page-objects.js';
import type { Pdfium } from './pdfium.js';

const LINE_FEED = 0x0a;
const ARABIC_FORMS = { first: 0xfb50, last: 0xfefc };
/** As much of a replacement text as is read. */
const REPLACEMENT_BYTES = 500;

/** As much of a glyph as matters here. */
interface Lettered {
  text: string;
  readonly shown: { readonly object: PageObject };
}

let ligatures: ReadonlySet<string> | undefined;

/** Whether Unicode has one character for these letters. */
function isKnownLigature(letters: string): boolean {
  const { first, last } = ARABIC_FORMS;
  ligatures ??= new Set(
    Array.from({ length: last - first + 1 }, (_, at) => String.fromCharCode(first + at).normalize('NFKC')),
  );
  return ligatures.has(letters);
}

/**
 * Gives brackets and signs such as < the codes that the file has. PDFium mirrors those after a right-to-left letter,
 * and those at the start of a line that has at least as many stretches of such letters as of others.
 */
export function unmirror(codes: Uint32Array): void {
  for (let from = 0, to; from < codes.length; from = to + 1) {
    to = codes.indexOf(LINE_FEED, from);
    if (to < 0) to = codes.length;
    const line = Array.from(codes.subarray(from, to), (code) => String.fromCharCode(code));
    const kinds = line.map((character) => bidi().getBidiCharTypeName(character));
    const sides = kinds.map((kind) => (kind === 'L' ? 'L' : kind === 'R' || kind === 'AL' ? 'R' : ' '));
    const [left, right] = [/L+/g, /R+/g].map((stretch) => sides.join('').match(stretch)?.length ?? 0);
    let isMirrored = right > 0 && right >= left;
    sides.forEach((side, at) => {
      if (side !== ' ') isMirrored = side === 'R';
      const mirrored = isMirrored && bidi().getMirroredCharacter(line[at]);
      if (mirrored) codes[from + at] = mirrored.charCodeAt(0);
    });
  }
}

/** The text of a mark, if it is in UTF-16, as any with right-to-left letters is. */
function replacementText(pdfium: Pdfium, mark: number): string | undefined {
  const { calls, scratch } = pdfium;
  const key = pdfium.cString('ActualText');
  if (!calls.FPDFPageObjMark_GetParamBlobValue(mark, key, scratch + 4, REPLACEMENT_BYTES, scratch))
    return undefined;
  const length = pdfium.integer(0);
  const bytes = pdfium.bytesAt(scratch + 4, length);
  if (length > REPLACEMENT_BYTES || bytes[0] !== 0xfe || bytes[1] !== 0xff) return undefined;
  return new TextDecoder('utf-16be').decode(bytes);
}

/** Puts the letters within each glyph in reading order. PDFium reverses them, and may part those of a replacement. */
export function withLettersInOrder<Glyph extends Lettered>(
  pdfium: Pdfium,
  glyphs: readonly Glyph[],
): Glyph[] {
  const replaced = new Set<number>();
  return glyphs.filter((glyph) => {
    const { replacement } = glyph.shown.object;
    if (replacement !== undefined) {
      const given = replacementText(pdfium, replacement);
      if (given && replaced.has(replacement)) return false;
      replaced.add(replacement);
      // A bracket is replaced because its glyph is the mirror image, and a glyph's text is what it looks like.
      glyph.text = given || glyph.text;
      glyph.text = bidi().getMirroredCharacter(glyph.text) ?? glyph.text;
      return true;
    }
    if (glyph.text.length > 1 && isRightToLeft(glyph.text)) {
      // A ligature that is one character in the file is taken apart after the reversal, and so is in order.
      const reversed = [...glyph.text].reverse().join('');
      if (isKnownLigature(reversed) || !isKnownLigature(glyph.text)) glyph.text = reversed;
    }
    return true;
  });
}
