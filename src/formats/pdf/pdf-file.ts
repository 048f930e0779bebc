import { LinetagError } from '../../core/errors.js';
import { PDF_LIMITS } from '../../core/limits.js';
import { counted, quoteSome, thousands } from '../../core/wording.js';
import { layOutPage } from '../layout/page-lines.js';
import { withAccentsJoined } from './accents.js';
import { type PdfPage, REPAIR } from './check-pages.js';
import { hasLostContent, isBrokenStream } from './damage.js';
import { byDirection, type Direction, quarterTurnsOf, type Sheet } from './directions.js';
import { garbledShareOf } from './garbled.js';
import { type Glyph, GlyphReader } from './glyphs.js';
import { switchOffHiddenLayers } from './layers.js';
import { inLineOrder, turnUpForText } from './line-order.js';
import { hasDrawing, hasImage, isFaint, objectsOf, type PageObject } from './page-objects.js';
import type { Pdfium } from './pdfium.js';
import { filesOfPortfolio } from './portfolio.js';
import { toRuns } from './runs.js';
import { takeOutStamps } from './stamps.js';

/** What FPDF_GetLastError says of a file that needs a password, or a key of another kind. */
const LOCKED: readonly number[] = [4, 5];
/** PDFium keeps all that it has fetched, images too, until the file is closed. */
const MOST_FETCHED_BYTES = 2 ** 25;
/** A page with more text than this is not taken for a picture. */
const FEW_CHARACTERS = 500;
/** The least of a file that has preferences for its viewer, and of those none. */
const NO_PREFERENCES =
  '%PDF-1.7\n1 0 obj<</Type/Catalog/Pages 2 0 R/ViewerPreferences<<>>>>endobj\n' +
  '2 0 obj<</Type/Pages/Count 1/Kids[3 0 R]>>endobj\n3 0 obj<</Type/Page>>endobj\ntrailer<</Root 1 0 R>>';

interface PageText {
  readonly glyphs: readonly Glyph[];
  readonly directions: Direction[];
  readonly hasRightToLeft: boolean;
}

/** Where a sheet that is wider than high would be folded, if it held two pages. */
function foldOf({ page: { left, right, top, bottom } }: Direction): number | undefined {
  return right - left > bottom - top ? (left + right) / 2 : undefined;
}

/** A PDF that an engine has open. Every method must be called `within` a time. */
export class PdfFile {
  readonly pageCount: number;
  private readonly access: number;
  private readonly document: number;
  private fetchedBytes: number = 0;
  private hasLayerKey?: boolean;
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
    if (this.document !== 0) this.forgetPreferences();
  }

  /** Whether it is time to close it, and open it afresh. */
  get isSpent(): boolean {
    return this.pdfium.isBroken || this.fetchedBytes > MOST_FETCHED_BYTES;
  }

  /** Why the file that was just opened cannot be read, if it cannot. */
  refusal(file: string): LinetagError | undefined {
    if (this.document === 0 && LOCKED.includes(this.pdfium.calls.FPDF_GetLastError())) {
      const remedy =
        'Save a copy without it, for example with "qpdf --decrypt --password=PASSWORD in.pdf out.pdf".';
      return new LinetagError('the PDF is encrypted with a password', { code: 'ENCRYPTED', file, remedy });
    }
    const wrapped = filesOfPortfolio(this.pdfium, this.document, this.bytes);
    if (wrapped.length > 0) {
      return new LinetagError(`the PDF is a portfolio, which only wraps other files: ${quoteSome(wrapped)}`, {
        code: 'UNSUPPORTED_FORMAT',
        file,
        remedy: 'Take them out, for example with "pdfdetach -saveall in.pdf", and give those.',
      });
    }
    if (this.pageCount <= 0) {
      const remedy = REPAIR;
      return new LinetagError('the PDF is damaged or cut short', { code: 'DAMAGED_FILE', file, remedy });
    }
    if (this.pageCount <= PDF_LIMITS.pages) return undefined;
    const problem = `the PDF has ${counted(this.pageCount, 'page')}, and the limit is ${thousands(PDF_LIMITS.pages)}`;
    const remedy = 'Split it, for example with "qpdf --split-pages=1000 in.pdf part.pdf".';
    return new LinetagError(problem, { code: 'LIMIT_EXCEEDED', file, remedy });
  }

  /** @param index Counts from 0. */
  readPage(index: number): PdfPage {
    const { pdfium, document } = this;
    const { calls } = pdfium;
    this.fetched = [];
    const page = calls.FPDF_LoadPage(document, index);
    if (page === 0) return { lines: [], damaged: true, garbledShare: 0, picture: false };
    const objects = objectsOf(pdfium, page);
    // A form's dictionary is never packed or encrypted, so its key for a layer shows in the file.
    switchOffHiddenLayers(
      pdfium,
      { document, page },
      objects,
      () => (this.hasLayerKey ??= this.bytes.includes('/OC')),
    );
    calls.FPDF_GetPageBoundingBox(page, pdfium.scratch);
    const sheet = { crop: pdfium.firstFloats(4), rotation: calls.FPDFPage_GetRotation(page) };
    const { glyphs, directions, hasRightToLeft } = this.textOf(page, sheet, objects);
    const stamps = takeOutStamps(directions, ({ object }) => isFaint(pdfium, object));
    directions.sort((a, b) => b.glyphs.length - a.glyphs.length);
    // With a broken index, an empty page may be one whose content is gone.
    const isLost =
      objects.length === 0 &&
      (!calls.FPDF_DocumentHasValidCrossReferenceTable(document) ||
        hasLostContent(this.bytes, calls.EPDFPage_GetObjectNumber(page)));
    calls.FPDF_ClosePage(page);
    for (const [, length] of this.fetched) this.fetchedBytes += length;

    const isScan = glyphs.filter(({ shown }) => shown.isInvisible).length > glyphs.length / 2;
    const runs = directions.map((direction) => toRuns(direction.glyphs, hasRightToLeft));
    return {
      ...layOutPage(runs, {
        isScan,
        fold: directions.map(foldOf).at(0),
        angles: directions.map(({ angle }) => angle),
      }),
      stamps,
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

  /** A preference for pages from right to left would have PDFium reverse the words of every line, in any script. */
  private forgetPreferences(): void {
    const { pdfium } = this;
    const { calls } = pdfium;
    const plain = calls.FPDF_LoadMemDocument(pdfium.cString(NO_PREFERENCES), NO_PREFERENCES.length, 0);
    calls.FPDF_CopyViewerPreferences(this.document, plain);
    calls.FPDF_CloseDocument(plain);
  }

  private textOf(page: number, sheet: Sheet, objects: readonly PageObject[]): PageText {
    const { calls } = this.pdfium;
    const rotation = turnUpForText(this.pdfium, page, objects);
    const textPage = calls.FPDFText_LoadPage(page);
    const count = calls.FPDFText_CountChars(textPage);
    if (count > PDF_LIMITS.charactersPerPage)
      throw new RangeError(`it has over ${thousands(PDF_LIMITS.charactersPerPage)} characters`);
    const reader = new GlyphReader(this.pdfium, textPage, Float64Array.from(sheet.crop), objects);
    const glyphs = reader.read(count);
    calls.FPDFText_ClosePage(textPage);
    const directions = byDirection(glyphs, sheet);
    const { hasRightToLeft } = reader;
    for (const direction of directions) {
      direction.glyphs = withAccentsJoined(direction.glyphs);
      if (hasRightToLeft || quarterTurnsOf(direction.angle) !== rotation)
        direction.glyphs = inLineOrder(direction.glyphs);
    }
    return { glyphs, directions, hasRightToLeft };
  }

  /** An encrypted file's streams cannot be checked. */
  private hasFetchedBrokenStream(): boolean {
    const isEncrypted = this.pdfium.calls.FPDF_GetSecurityHandlerRevision(this.document) >= 0;
    return !isEncrypted && this.fetched.some(([start, length]) => isBrokenStream(this.bytes, start, length));
  }
}
