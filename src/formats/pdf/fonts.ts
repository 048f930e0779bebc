import { type Face, faceOf } from '../../core/document.js';
import { memoized } from '../../core/memoized.js';
import type { Pdfium } from './pdfium.js';

/** What the Symbol font shows for the letters from A to Z and from a to z. */
const SYMBOL_CAPITALS = 'ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ';
const SYMBOL_LETTERS = 'αβχδεφγηιϕκλμνοπθρστυϖωξψζ';
/** Symbol and the faces cut after it, with the six letters that mark a subset. */
const SYMBOL_FONT = /^([A-Z]{6}\+)?Symbol(?![a-z])/;
/** Fonts' flags are often wrong or absent, so their names count too. TeX's are abbreviated, and so are some foundries'. */
const BOLD_NAME = /bold|black|heavy|demi|medi(?!um)|[-.](?:Bd|B|BI)(?:It|Cn)?(?![a-z])|(?:CM|SF)(?:SS)?BX/i;
const ITALIC_NAME = /ital|obli|kursiv|[a-z]It(?![a-z])|[-.](?:It|I|BI)(?![a-z])|(?:CM|SF)(?:BX)?TI/i;
const FLAGS = { italic: 1 << 6, bold: 1 << 18 };
/** PDFium's code for a hyphen at the end of a line. */
const LAST_HYPHEN = 2;
const UNKNOWN = '\ufffd';

/** A font as one page uses it. */
export class Font {
  readonly face?: Face;
  private readonly isSymbol: boolean;

  constructor(
    private readonly pdfium: Pdfium,
    private readonly handle: number,
  ) {
    const name = pdfium.text('latin1', (to, size) => pdfium.calls.FPDFFont_GetBaseFontName(handle, to, size));
    this.isSymbol = SYMBOL_FONT.test(name);
    const flags = Math.max(0, pdfium.calls.FPDFFont_GetFlags(handle));
    const own = name.replace(/^[A-Z]{6}\+/, '');
    this.face = faceOf(
      BOLD_NAME.test(own) || (flags & FLAGS.bold) > 0,
      ITALIC_NAME.test(own) || (flags & FLAGS.italic) > 0,
    );
  }

  /** The character for one of PDFium's codes. Where the font has no map to Unicode, that is the font's own code. */
  characterOf(code: number, isUnmapped: boolean): string {
    if (isUnmapped ? code < 0x20 || code > 0xff : code === 0 || code > 0x10ffff) return UNKNOWN;
    if (code === LAST_HYPHEN) return '-';
    // A Symbol font has no Latin letters, whatever its map says: its "m" is the µ of µm.
    const greek = this.isSymbol && (SYMBOL_CAPITALS[code - 0x41] ?? SYMBOL_LETTERS[code - 0x61]);
    return greek || String.fromCodePoint(code);
  }

  /** In ems: how far a character advances, or 0 if that is not known. */
  readonly widthOf = memoized((code: number): number => {
    const { pdfium } = this;
    return pdfium.calls.FPDFFont_GetGlyphWidth(this.handle, code, 1, pdfium.scratch) ? pdfium.float(0) : 0;
  });
}
