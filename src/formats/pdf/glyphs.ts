// A page's characters with their places, as PDFium's text page has them.
import { Font } from './fonts.js';
import { INVISIBLE_TEXT_MODE } from './page-objects.js';
import type { Pdfium } from './pdfium.js';

/** What one operator showed: some glyphs in one font and one direction. Lengths are in points. */
export interface Shown {
  readonly font: Font;
  readonly isInvisible: boolean;
  /** In radians, against the clock. */
  readonly angle: number;
  /** The length of an em along the baseline, and at right angles to it. */
  readonly emWidth: number;
  size: number;
  /** Whether it is neither slanted nor askew, so that a glyph's box is as wide as the glyph. */
  readonly isSquare: boolean;
}

/** One shape, which may stand for several characters. It starts at `left` and `baseline` on the page as it is stored. */
export interface Glyph {
  text: string;
  left: number;
  baseline: number;
  width: number;
  /** Whether a space was typed before it. */
  afterSpace: boolean;
  readonly shown: Shown;
}

/** In ems: the most that a letter such as an italic f leans out over the next. */
const MOST_OVERHANG = 0.25;
const SOFT_HYPHEN = 0xad;

function isSpace(code: number): boolean {
  if (code < 0x2000) return code === 0x20 || code === 0xa0 || (code >= 0x09 && code <= 0x0d);
  return /\s/.test(String.fromCharCode(code)) && code <= 0xffff;
}

/** Reads the characters of one text page. */
export class GlyphReader {
  private readonly fonts: Map<number, Font> = new Map();
  private readonly crop: readonly number[];
  private origin: { x: number; y: number } = { x: NaN, y: NaN };

  constructor(
    private readonly pdfium: Pdfium,
    page: number,
    private readonly textPage: number,
  ) {
    pdfium.calls.FPDF_GetPageBoundingBox(page, pdfium.scratch);
    this.crop = [0, 1, 2, 3].map((side) => pdfium.float(side));
  }

  /** In the order of drawing. PDFium's own guesses at spaces and line breaks are left out. */
  read(count: number): Glyph[] {
    const { pdfium, textPage, origin } = this;
    const { calls, scratch } = pdfium;
    const glyphs: Glyph[] = [];
    let [object, shown, afterSpace] = [0, undefined as Shown | undefined, false];
    let last: Glyph | undefined;
    for (let index = 0; index < count; index++) {
      const code = calls.FPDFText_GetUnicode(textPage, index);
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
      if (last?.shown === shown && x === origin.x && y === origin.y) {
        // The letters of a ligature, or of the text that a PDF gives in place of some glyphs.
        last.text += afterSpace ? ` ${character}` : character;
        last.width = Math.max(last.width, this.reachOf(index, x, y, shown));
      } else {
        last = { text: character, left: x, baseline: -y, width: 0, afterSpace, shown };
        last.width = this.widthOf(index, code, x, y, shown);
        // A soft hyphen that takes up room was printed, often as the dash of a range.
        if (code === SOFT_HYPHEN) last.text = '-';
        if (this.isOnPage(x, y, shown.size) && (code !== SOFT_HYPHEN || last.width > 0.1 * shown.emWidth))
          glyphs.push(last);
      }
      origin.x = x;
      origin.y = y;
      afterSpace = false;
    }
    return glyphs;
  }

  private isOnPage(x: number, y: number, margin: number): boolean {
    const { crop } = this;
    return x > crop[0] - margin && y < crop[1] + margin && x < crop[2] + margin && y > crop[3] - margin;
  }

  private shownAt(index: number, object: number): Shown | undefined {
    const { pdfium, textPage } = this;
    const { calls } = pdfium;
    const fontSize = calls.FPDFText_GetFontSize(textPage, index);
    if (object === 0 || !calls.FPDFText_GetMatrix(textPage, index, pdfium.scratch)) return undefined;
    const a = fontSize * pdfium.float(0);
    const b = fontSize * pdfium.float(1);
    const c = fontSize * pdfium.float(2);
    const d = fontSize * pdfium.float(3);
    const emWidth = Math.sqrt(a * a + b * b);
    // The height at right angles to the baseline, which slanting does not change.
    const size = Math.abs(a * d - b * c) / emWidth;
    if (!(size > 0 && size < Infinity)) return undefined;
    const handle = calls.FPDFTextObj_GetFont(object);
    let font = this.fonts.get(handle);
    if (font === undefined) this.fonts.set(handle, (font = new Font(pdfium, handle)));
    const isVertical = b === 0 && this.advancesDownwards(index, object, size);
    return {
      font,
      isInvisible: calls.FPDFTextObj_GetTextRenderMode(object) === INVISIBLE_TEXT_MODE,
      angle: isVertical ? -Math.PI / 2 : Math.atan2(b, a),
      emWidth,
      size,
      isSquare: Math.min(Math.abs(b) + Math.abs(c), Math.abs(a) + Math.abs(d)) < 0.01 * size,
    };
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
  private reachOf(index: number, x: number, y: number, { angle }: Shown): number {
    const { pdfium } = this;
    pdfium.calls.FPDFText_GetLooseCharBox(this.textPage, index, pdfium.scratch);
    // Left, top, right and bottom.
    if (Math.abs(angle) <= Math.PI / 4) return pdfium.float(2) - x;
    if (Math.abs(angle) >= (3 * Math.PI) / 4) return x - pdfium.float(0);
    return angle > 0 ? pdfium.float(1) - y : y - pdfium.float(3);
  }

  /** The advance of a character. Ink that leans out over the space after it must not count. */
  private widthOf(index: number, code: number, x: number, y: number, shown: Shown): number {
    const reach = this.reachOf(index, x, y, shown);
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
