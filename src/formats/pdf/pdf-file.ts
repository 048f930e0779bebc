import { LinetagError } from '../../core/errors.js';
import { PDF_LIMITS } from '../../core/limits.js';
import { counted, thousands } from '../../core/wording.js';
import { layOutPage } from '../layout/page-lines.js';
import { withAccentsJoined } from './accents.js';
import { type PdfPage, REPAIR } from './check-pages.js';
import { hasLostContent, isBrokenStream } from './damage.js';
import { byDirection } from './directions.js';
import { garbledShareOf } from './garbled.js';
import { type Glyph, GlyphReader } from './glyphs.js';
import { hasDrawing, hasImage, objectsOf, switchOffHiddenLayers } from './page-objects.js';
import type { Pdfium } from './pdfium.js';
import { toRuns } from './runs.js';

/** What FPDF_GetLastError says of a file that needs a password, or a key of another kind. */
const LOCKED: readonly number[] = [4, 5];
/** PDFium keeps all that it has fetched, images too, until the file is closed. */
const MOST_FETCHED_BYTES = 2 ** 25;
/** A page with more text than this is not taken for a picture. */
const FEW_CHARACTERS = 500;

/** A PDF that an engine has open. Every method must be called `within` a time. */
export class PdfFile {
  readonly pageCount: number;
  private readonly access: number;
  private readonly document: number;
  private fetchedBytes: number = 0;
  /** What was fetched for the page in hand, as pairs of a position and a length. */
  private fetched: [number, number][] = [];

  constructor(
    readonly pdfium: Pdfium,
    private readonly bytes: Buffer,
  ) {
    this.access = pdfium.openFile(bytes.length, (position, length) => {
      this.fetched.push([position, length]);
      return bytes.subarray(position, position + length);
    });
    this.document = pdfium.calls.FPDF_LoadCustomDocument(this.access, 0);
    this.pageCount = pdfium.calls.FPDF_GetPageCount(this.document);
  }

  /** Whether it is time to close it, and open it afresh. */
  get isSpent(): boolean {
    return this.pdfium.isBroken || this.fetchedBytes > MOST_FETCHED_BYTES;
  }

  /** Why the file that was just opened cannot be read, if it cannot. */
  refusal(file: string): LinetagError | undefined {
    if (this.document === 0 && LOCKED.includes(this.pdfium.calls.FPDF_GetLastError())) {
      return new LinetagError('the PDF is encrypted with a password', {
        file,
        remedy:
          'Save a copy without it, for example with "qpdf --decrypt --password=PASSWORD in.pdf out.pdf".',
      });
    }
    if (this.pageCount <= 0)
      return new LinetagError('the PDF is damaged or cut short', { file, remedy: REPAIR });
    if (this.pageCount <= PDF_LIMITS.pages) return undefined;
    const problem = `the PDF has ${counted(this.pageCount, 'page')}, and the limit is ${thousands(PDF_LIMITS.pages)}`;
    const remedy = 'Split it, for example with "qpdf --split-pages=1000 in.pdf part.pdf".';
    return new LinetagError(problem, { file, remedy });
  }

  /** @param index Counts from 0. */
  readPage(index: number): PdfPage {
    const { pdfium, document } = this;
    const { calls } = pdfium;
    this.fetched = [];
    const page = calls.FPDF_LoadPage(document, index);
    if (page === 0) return { lines: [], damaged: true, garbledShare: 0, picture: false };
    const objects = objectsOf(pdfium, page);
    switchOffHiddenLayers(pdfium, page, objects);
    const glyphs = this.glyphsOf(page);
    // With a broken index, an empty page may be one whose content is gone.
    const isLost =
      objects.length === 0 &&
      (!calls.FPDF_DocumentHasValidCrossReferenceTable(document) ||
        hasLostContent(this.bytes, calls.EPDFPage_GetObjectNumber(page)));
    calls.FPDF_ClosePage(page);
    for (const [, length] of this.fetched) this.fetchedBytes += length;

    const isScan = glyphs.filter(({ shown }) => shown.isInvisible).length > glyphs.length / 2;
    const directions = byDirection(glyphs).map((part) => toRuns(withAccentsJoined(part)));
    return {
      ...layOutPage(directions, { isScan }),
      damaged: isLost || this.hasFetchedBrokenStream(),
      garbledShare: garbledShareOf(glyphs),
      picture: !isScan && glyphs.length < FEW_CHARACTERS && (hasImage(objects) || hasDrawing(objects)),
    };
  }

  /** Lends `work` the handle of a page, counted from 0. */
  withPage<Result>(index: number, work: (page: number) => Result): Result {
    const { calls } = this.pdfium;
    const page = calls.FPDF_LoadPage(this.document, index);
    if (page === 0) throw new RangeError('it is damaged or missing');
    const result = work(page);
    calls.FPDF_ClosePage(page);
    return result;
  }

  close(): void {
    if (this.pdfium.isBroken) return;
    this.pdfium.calls.FPDF_CloseDocument(this.document);
    this.pdfium.closeFile(this.access);
  }

  private glyphsOf(page: number): Glyph[] {
    const { calls } = this.pdfium;
    const textPage = calls.FPDFText_LoadPage(page);
    const count = calls.FPDFText_CountChars(textPage);
    if (count > PDF_LIMITS.charactersPerPage)
      throw new RangeError(`it has over ${thousands(PDF_LIMITS.charactersPerPage)} characters`);
    const glyphs = new GlyphReader(this.pdfium, page, textPage).read(count);
    calls.FPDFText_ClosePage(textPage);
    return glyphs;
  }

  /** An encrypted file's streams cannot be checked. */
  private hasFetchedBrokenStream(): boolean {
    const isEncrypted = this.pdfium.calls.FPDF_GetSecurityHandlerRevision(this.document) >= 0;
    return !isEncrypted && this.fetched.some(([start, length]) => isBrokenStream(this.bytes, start, length));
  }
}
