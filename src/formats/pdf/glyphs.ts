// A page's characters with their places, as PDFium's text page has them.
import { groupBy } from '../../core/arrays.js';
import { memoized } from '../../core/memoized.js';
import { isRightToLeftCode, isVowelMark } from '../layout/characters.js';
import { Clips } from './clips.js';
import { Font } from './fonts.js';
import { cornersOf, Kind, onPage, type PageObject, type Point, TextMode } from './page-objects.js';
import type { Pdfium } from './pdfium.js';
import { unmirror, withLettersInOrder } from './right-to-left.js';

/** What one operator showed: some glyphs in one font and one direction. Lengths are in points. */
export interface Shown {
  readonly object: PageObject;
  readonly font: Font;
  readonly isInvisible: boolean;
  /** In radians, against the clock. */
  readonly angle: number;
  /** The length of an em along the baseline, and at right angles to it. */
  readonly emWidth: number;
  size: number;
  /** Whether it is neither slanted nor askew, so that a glyph's box is as wide as the glyph. */
  readonly isSquare: boolean;
  /** Whether it advances to the left, as OCR draws right-to-left words. */
  readonly isMirrored: boolean;
  /** Set where paths clip it. */
  readonly isShownAt: ((point: Point) => boolean) | undefined;
}

/** One shape, which may stand for several characters. It starts at `left` and `baseline` on the page as it is stored. */
export class Glyph {
  // V8 throws away all the code that reads a field when the field first changes, so each changes at once.
  text: string = '';
  left: number = NaN;
  baseline: number = NaN;
  width: number = NaN;
  /** Whether a space was typed before it. */
  afterSpace: boolean = false;

  constructor(
    readonly shown: Shown,
    text: string,
    left: number,
    baseline: number,
    afterSpace: boolean,
  ) {
    this.text = text;
    this.left = left;
    this.baseline = baseline;
    this.afterSpace = afterSpace;
  }
}

/** In ems: the most that a letter such as an italic f leans out over the next. */
const MOST_OVERHANG = 0.25;
const SOFT_HYPHEN = 0xad;
/** In ems: how high a glyph's middle is, and how high a font's own superior figures are taken to stand. */
const [MIDDLE, SUPERIOR] = [0.3, 0.3];

function isSpace(code: number): boolean {
  if (code < 0x2000) return code === 0x20 || code === 0xa0 || (code >= 0x09 && code <= 0x0d);
  return /\s/.test(String.fromCharCode(code)) && code <= 0xffff;
}

/** Reads the characters of one text page. */
export class GlyphReader {
  private readonly fontOf = memoized((handle: number): Font => new Font(this.pdfium, handle));
  private readonly texts: Map<number, PageObject> = new Map();
  private readonly clips: Clips;
  /** The objects within each mark that gives text in their place. */
  private readonly replaced: Map<number | undefined, PageObject[]>;
  hasRightToLeft: boolean = false;

  constructor(
    private readonly pdfium: Pdfium,
    private readonly textPage: number,
    private readonly crop: readonly number[],
    objects: readonly PageObject[],
  ) {
    for (const object of objects) if (object.kind === Kind.Text) this.texts.set(object.handle, object);
    this.clips = new Clips(pdfium, objects);
    const replaced = objects.filter(
      ({ kind, replacement }) => kind === Kind.Text && replacement !== undefined,
    );
    this.replaced = groupBy(replaced, ({ replacement }) => replacement);
  }

  /** The glyphs that a viewer shows, in PDFium's order. Its guesses at spaces and line breaks are left out. */
  read(count: number): Glyph[] {
    const { pdfium, textPage } = this;
    const { calls, scratch } = pdfium;
    const codes = this.readCodes(count);
    const glyphs: Glyph[] = [];
    let [object, shown, afterSpace] = [0, undefined as Shown | undefined, false];
    let [last, lastX, lastY] = [undefined as Glyph | undefined, NaN, NaN];
    for (let index = 0; index < count; index++) {
      const code = codes[index];
      // A code of printable ASCII is taken as it is, so the engine need not be asked about most.
      const isUnmapped =
        (code < 0x20 || code > 0x7e) && calls.FPDFText_HasUnicodeMapError(textPage, index) === 1;
      if (isSpace(code) && !isUnmapped) {
        afterSpace ||= calls.FPDFText_IsGenerated(textPage, index) === 0;
        continue;
      }
      const own = calls.FPDFText_GetTextObject(textPage, index);
      if (own !== object) [object, shown] = [own, this.shownAt(index, own)];
      if (shown === undefined) continue;
      const character = shown.font.characterOf(code, isUnmapped);
      calls.FPDFText_GetCharOrigin(textPage, index, scratch, scratch + 8);
      const x = pdfium.double(0);
      const y = pdfium.double(1);
      const isReplaced = shown.object.replacement !== undefined;
      const isMark = this.hasRightToLeft && !isReplaced && isVowelMark(character);
      if (last?.shown === shown && x === lastX && y === lastY && !isMark) {
        // The letters of a ligature, or of the text that a PDF gives in place of some glyphs.
        last.text += afterSpace ? ` ${character}` : character;
        if (!isReplaced) last.width = Math.max(last.width, this.reachOf(index, x, y, shown));
      } else {
        last = new Glyph(shown, character, x, -y, afterSpace);
        if (isReplaced && this.isAtStart(shown.object, x, y)) this.placeReplacement(last);
        else last.width = this.widthOf(index, code, x, y, shown);
        if (shown.isMirrored) last.left -= last.width;
        else if (!isReplaced && shown.angle === 0 && (isMark || (code >= 0x30 && code <= 0x39)))
          this.placeByInk(last, index, isMark);
        // A soft hyphen that takes up room was printed, often as the dash of a range.
        if (code === SOFT_HYPHEN) last.text = '-';
        if (this.isShown(last) && (code !== SOFT_HYPHEN || last.width > 0.1 * shown.emWidth))
          glyphs.push(last);
      }
      lastX = isMark ? NaN : x;
      lastY = y;
      afterSpace = false;
    }
    return this.hasRightToLeft ? withLettersInOrder(pdfium, glyphs) : glyphs;
  }

  private readCodes(count: number): Uint32Array {
    const codes = new Uint32Array(count);
    for (let index = 0; index < count; index++) {
      codes[index] = this.pdfium.calls.FPDFText_GetUnicode(this.textPage, index);
      this.hasRightToLeft ||= isRightToLeftCode(codes[index]);
    }
    if (this.hasRightToLeft) unmirror(codes);
    return codes;
  }

  /** PDFium puts a replacement where its first object starts, in the space of its form. An empty one it ignores. */
  private isAtStart({ handle }: PageObject, x: number, y: number): boolean {
    const { pdfium } = this;
    pdfium.calls.FPDFPageObj_GetMatrix(handle, pdfium.scratch);
    return pdfium.float(4) === x && pdfium.float(5) === y;
  }

  /** Makes a glyph as wide as all that it replaces on its line. */
  private placeReplacement(glyph: Glyph): void {
    const { pdfium } = this;
    const { object, angle, size } = glyph.shown;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const [[x, y]] = onPage(pdfium, object, [[0, 0]]);
    const along = (point: Point): number => (point[0] - x) * cos + (point[1] - y) * sin;
    let [start, end] = [0, 0];
    for (const other of this.replaced.get(object.replacement)!) {
      const [origin] = onPage(pdfium, other, [[0, 0]]);
      if (Math.abs((origin[1] - y) * cos - (origin[0] - x) * sin) > size / 2) continue;
      start = Math.min(start, along(origin));
      end = Math.max(end, ...cornersOf(pdfium, other).map(along));
    }
    glyph.left = x + start * cos;
    glyph.baseline = -y - start * sin;
    glyph.width = end - start;
  }

  /** Only its ink shows which letter a vowel mark is on, or that a digit is one of the font's superior figures. */
  private placeByInk(glyph: Glyph, index: number, isMark: boolean): void {
    const { pdfium } = this;
    const { calls, scratch } = pdfium;
    calls.FPDFText_GetCharBox(this.textPage, index, scratch, scratch + 8, scratch + 16, scratch + 24);
    // Left, right, bottom and top.
    if (isMark) [glyph.left, glyph.width] = [pdfium.double(0), pdfium.double(1) - pdfium.double(0)];
    else if (pdfium.double(2) + glyph.baseline > (pdfium.double(3) - pdfium.double(2)) / 2)
      glyph.baseline -= SUPERIOR * glyph.shown.size;
  }

  private isShown({ left, baseline, width, shown }: Glyph): boolean {
    if (!this.isOnPage(left, -baseline, shown.size)) return false;
    if (shown.isShownAt === undefined) return true;
    const [cos, sin] = [Math.cos(shown.angle), Math.sin(shown.angle)];
    // A bitmap font's size may be far too large, and no letter is narrower than a quarter of an em.
    const up = MIDDLE * Math.min(shown.size, 4 * width);
    return shown.isShownAt([left + (width / 2) * cos - up * sin, -baseline + (width / 2) * sin + up * cos]);
  }

  private isOnPage(x: number, y: number, margin: number): boolean {
    const { crop } = this;
    return x > crop[0] - margin && y < crop[1] + margin && x < crop[2] + margin && y > crop[3] - margin;
  }

  private shownAt(index: number, handle: number): Shown | undefined {
    const { pdfium, textPage } = this;
    const { calls } = pdfium;
    const fontSize = calls.FPDFText_GetFontSize(textPage, index);
    const object = this.texts.get(handle);
    if (object === undefined || !calls.FPDFText_GetMatrix(textPage, index, pdfium.scratch)) return undefined;
    const a = fontSize * pdfium.float(0);
    const b = fontSize * pdfium.float(1);
    const c = fontSize * pdfium.float(2);
    const d = fontSize * pdfium.float(3);
    const emWidth = Math.sqrt(a * a + b * b);
    // The height at right angles to the baseline, which slanting does not change.
    const size = Math.abs(a * d - b * c) / emWidth;
    if (!(size > 0 && size < Infinity)) return undefined;
    const font = this.fontOf(calls.FPDFTextObj_GetFont(handle));
    const isVertical = b === 0 && this.advancesDownwards(index, handle, size);
    const isInvisible = calls.FPDFTextObj_GetTextRenderMode(handle) === TextMode.Invisible;
    const isMirrored = isInvisible && a < -Math.abs(b) && d > 0;
    const shown = {
      object,
      font,
      isInvisible,
      isMirrored,
      isShownAt: this.clips.testFor(object),
      angle: NaN,
      emWidth,
      size: NaN,
      isSquare: Math.min(Math.abs(b) + Math.abs(c), Math.abs(a) + Math.abs(d)) < 0.01 * size,
    };
    // Set afterwards for V8's sake, as a glyph's fields are.
    shown.angle = isVertical ? -Math.PI / 2 : isMirrored ? Math.atan2(-b, -a) : Math.atan2(b, a);
    shown.size = size;
    return shown;
  }

  /** Vertical writing has upright glyphs. */
  private advancesDownwards(index: number, object: number, size: number): boolean {
    const { pdfium, textPage } = this;
    const { calls, scratch } = pdfium;
    if (calls.FPDFText_GetTextObject(textPage, index + 1) !== object) return false;
    calls.FPDFText_GetCharOrigin(textPage, index, scratch, scratch + 8);
    calls.FPDFText_GetCharOrigin(textPage, index + 1, scratch + 16, scratch + 24);
    return pdfium.double(1) - pdfium.double(3) > size / 2;
  }

  /** How far a character's box reaches from its origin. PDFium's box is the advance or the ink, whichever is larger. */
  private reachOf(index: number, x: number, y: number, { angle, isMirrored }: Shown): number {
    const { pdfium } = this;
    pdfium.calls.FPDFText_GetLooseCharBox(this.textPage, index, pdfium.scratch);
    // Left, top, right and bottom.
    if (isMirrored || Math.abs(angle) >= (3 * Math.PI) / 4) return x - pdfium.float(0);
    if (Math.abs(angle) <= Math.PI / 4) return pdfium.float(2) - x;
    return angle > 0 ? pdfium.float(1) - y : y - pdfium.float(3);
  }

  /** The advance of a character. Ink that leans out over the space after it must not count. */
  private widthOf(index: number, code: number, x: number, y: number, shown: Shown): number {
    const reach = this.reachOf(index, x, y, shown);
    // An Arabic letter has several glyphs, whose ink runs on into the next.
    if (shown.isSquare && isRightToLeftCode(code)) return reach;
    const advance = shown.font.widthOf(code) * shown.emWidth;
    // Another glyph of the same character, such as a small capital, may be the one whose width the font gave.
    if (!(advance > 0) || advance > reach - 0.02 * shown.emWidth) return reach;
    if (!shown.isSquare) return advance;
    return reach - advance < MOST_OVERHANG * shown.emWidth && this.isInkAtEdge(index) ? advance : reach;
  }

  /** Whether the right edge of the box that was last read is that of the ink. */
  private isInkAtEdge(index: number): boolean {
    const { pdfium } = this;
    const { calls, scratch } = pdfium;
    const edge = pdfium.float(2);
    calls.FPDFText_GetCharBox(this.textPage, index, scratch, scratch + 8, scratch + 16, scratch + 24);
    return Math.abs(pdfium.double(1) - edge) < 1e-3;
  }
}
