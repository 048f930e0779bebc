// A portfolio is a PDF that wraps other files. Its own pages are only a cover for viewers that cannot open them.
import { range } from '../../core/arrays.js';
import type { Pdfium } from './pdfium.js';

/** The catalogue's entry that makes a portfolio. */
const COLLECTION = /\/Collection\s*(<<|\d+ \d+ R)/;
/** More than that entry's length, so that it is found though two blocks share it. */
const OVERLAP = 40;
const MOST_COVER_PAGES = 3;

/** PDFium does not show the catalogue, which may be packed or encrypted. In a copy that it writes, names are plain. */
function hasCollection(pdfium: Pdfium, document: number): boolean {
  let [text, isFound] = ['', false];
  pdfium.writeCopy(document, (block) => {
    text = text.slice(-OVERLAP) + block.toString('latin1');
    isFound ||= COLLECTION.test(text);
    return !isFound;
  });
  return isFound;
}

/** The names of the files in a portfolio. None for any other PDF, though it may have attachments. */
export function filesOfPortfolio(pdfium: Pdfium, document: number, bytes: Buffer): string[] {
  const { calls } = pdfium;
  const count = calls.FPDFDoc_GetAttachmentCount(document);
  const mayBeOne =
    count > 0 && (calls.FPDF_GetPageCount(document) <= MOST_COVER_PAGES || bytes.includes('/Collection'));
  if (!mayBeOne || !hasCollection(pdfium, document)) return [];
  return Array.from(range(0, count), (at) =>
    pdfium.text('utf16le', (to, size) =>
      calls.FPDFAttachment_GetName(calls.FPDFDoc_GetAttachment(document, at), to, size),
    ),
  );
}
