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

function middleOf({ left, baseline, width, shown }: Glyph): Point {
  const cos = Math.cos(shown.angle);
  const sin = Math.sin(shown.angle);
  // A bitmap font's size may be far too large, and no letter is narrower than a quarter of an em.
  const up = MIDDLE * Math.min(shown.size, 4 * width);
  return [left + (width / 2) * cos - up * sin, -baseline + (width / 2) * sin + up * cos];
}

/** Reads the characters of one text page. Its methods are small, since V8 compiles one anew at each branch first taken. */
export class GlyphReader {
  private readonly fontOf = memoized((handle: number): Font => new Font(this.pdfium, handle));
  private readonly texts: Map<number, PageObject> = new Map();
  private readonly clips: Clips;
  /** The objects within each mark that gives text in their place. */
  private readonly replaced: Map<number | undefined, PageObject[]>;
  private readonly glyphs: Glyph[] = [];
  /** The text object in hand, and what it shows if that can be read. */
  private handle: number = 0;
  private shown: Shown | undefined;
  /** The origin of the character in hand. */
  private x: number = NaN;
  private y: number = NaN;
  /** The glyph there, if more characters may join it. */
  private last: Glyph | undefined;
  private afterSpace: boolean = false;
  hasRightToLeft: boolean = false;

  constructor(
    private readonly pdfium: Pdfium,
    private readonly textPage: number,
    private readonly crop: Float64Array,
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
    this.readCodes(count).forEach((code, index) => this.readCharacter(index, code));
    return this.hasRightToLeft ? withLettersInOrder(this.pdfium, this.glyphs) : this.glyphs;
  }

  private readCharacter(index: number, code: number): void {
    const { textPage } = this;
    const { calls } = this.pdfium;
    // A code of printable ASCII is taken as it is, so the engine need not be asked about most.
    const isUnmapped =
      (code < 0x20 || code > 0x7e) && calls.FPDFText_HasUnicodeMapError(textPage, index) === 1;
    if (isSpace(code) && !isUnmapped) {
      this.afterSpace ||= calls.FPDFText_IsGenerated(textPage, index) === 0;
      return;
    }
    const handle = calls.FPDFText_GetTextObject(textPage, index);
    if (handle !== this.handle) {
      this.handle = handle;
      this.shown = this.shownAt(index, handle);
      this.last = undefined;
    }
    if (this.shown !== undefined)
      this.addCharacter(index, code, this.shown.font.characterOf(code, isUnmapped), this.shown);
  }

  private addCharacter(index: number, code: number, character: string, shown: Shown): void {
    const { pdfium } = this;
    pdfium.calls.FPDFText_GetCharOrigin(this.textPage, index, pdfium.scratch, pdfium.scratch + 8);
    const x = pdfium.double(0);
    const y = pdfium.double(1);
    const isMark = this.hasRightToLeft && shown.object.replacement === undefined && isVowelMark(character);
    const joined = x === this.x && y === this.y && !isMark ? this.last : undefined;
    this.x = x;
    this.y = y;
    if (joined) this.addLetter(joined, index, character);
    else this.addGlyph(new Glyph(shown, character, x, -y, this.afterSpace), index, code, isMark);
    this.afterSpace = false;
  }

  /** For the letters of a ligature, or of the text that a PDF gives in place of some glyphs. */
  private addLetter(glyph: Glyph, index: number, character: string): void {
    glyph.text += this.afterSpace ? ` ${character}` : character;
    if (glyph.shown.object.replacement === undefined)
      glyph.width = Math.max(glyph.width, this.reachOf(index, glyph.shown));
  }

  private addGlyph(glyph: Glyph, index: number, code: number, isMark: boolean): void {
    const { shown } = glyph;
    const isReplaced = shown.object.replacement !== undefined;
    if (isReplaced && this.isAtStart(shown.object)) this.placeReplacement(glyph);
    else glyph.width = this.widthOf(index, code, shown);
    if (shown.isMirrored) glyph.left -= glyph.width;
    else if (!isReplaced && shown.angle === 0 && (isMark || (code >= 0x30 && code <= 0x39)))
      this.placeByInk(glyph, index, isMark);
    // A soft hyphen that takes up room was printed, often as the dash of a range.
    if (code === SOFT_HYPHEN) glyph.text = '-';
    if (this.isShown(glyph) && (code !== SOFT_HYPHEN || glyph.width > 0.1 * shown.emWidth))
      this.glyphs.push(glyph);
    this.last = isMark ? undefined : glyph;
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
  private isAtStart({ handle }: PageObject): boolean {
    const { pdfium } = this;
    pdfium.calls.FPDFPageObj_GetMatrix(handle, pdfium.scratch);
    return pdfium.float(4) === this.x && pdfium.float(5) === this.y;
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

  private isShown(glyph: Glyph): boolean {
    return this.isOnPage(glyph) && (glyph.shown.isShownAt?.(middleOf(glyph)) ?? true);
  }

  private isOnPage({ left, baseline, shown: { size } }: Glyph): boolean {
    const { crop } = this;
    const y = -baseline;
    return left > crop[0] - size && y < crop[1] + size && left < crop[2] + size && y > crop[3] - size;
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
      emWidth: NaN,
      size: NaN,
      isSquare: Math.min(Math.abs(b) + Math.abs(c), Math.abs(a) + Math.abs(d)) < 0.01 * size,
    };
    // Set afterwards for V8's sake, as a glyph's fields are.
    shown.angle = isVertical ? -Math.PI / 2 : isMirrored ? Math.atan2(-b, -a) : Math.atan2(b, a);
    shown.emWidth = emWidth;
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
  private reachOf(index: number, { angle, isMirrored }: Shown): number {
    const { pdfium, x, y } = this;
    pdfium.calls.FPDFText_GetLooseCharBox(this.textPage, index, pdfium.scratch);
    // Left, top, right and bottom.
    if (isMirrored || Math.abs(angle) >= (3 * Math.PI) / 4) return x - pdfium.float(0);
    if (Math.abs(angle) <= Math.PI / 4) return pdfium.float(2) - x;
    return angle > 0 ? pdfium.float(1) - y : y - pdfium.float(3);
  }

  /** The advance of a character. Ink that leans out over the space after it must not count. */
  private widthOf(index: number, code: number, shown: Shown): number {
    const reach = this.reachOf(index, shown);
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
