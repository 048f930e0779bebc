import { type Context, yieldToEventLoop } from '../../core/context.js';
import { LinetagError, messageOf } from '../../core/errors.js';
import { PDF_LIMITS } from '../../core/limits.js';
import { isTimeout } from '../../core/time-limit.js';
import type { PageRange } from '../format.js';
import { PageList } from '../layout/page-list.js';
import { type PdfPage, REPAIR } from './check-pages.js';
import { PdfFile } from './pdf-file.js';
import { dropSpentPdfium, loadPdfium, type Pdfium } from './pdfium.js';

/** Setting a time limit starts a thread, so pages are read under one for this long. */
const TURN_MILLISECONDS = 50;

/** Blames `part` of a file if the engine takes too long over it, runs out of memory or crashes. */
function guarded<Result>(
  pdfium: Pdfium,
  { part, file, remedy }: { part: () => string; file: string; remedy: string },
  work: () => Result,
): Result {
  const { secondsPerPage } = PDF_LIMITS;
  try {
    return pdfium.within(secondsPerPage, work);
  } catch (cause) {
    const problem = isTimeout(cause)
      ? `takes more than ${secondsPerPage} seconds to read`
      : `cannot be read (${messageOf(cause)})`;
    throw new LinetagError(`${part()} ${problem}`, { code: 'DAMAGED_FILE', file, remedy, cause });
  }
}

async function open(bytes: Buffer, file: string): Promise<PdfFile> {
  if (!bytes.subarray(0, 1024).includes('%PDF-')) {
    throw new LinetagError(bytes.length === 0 ? 'the file is empty' : 'this is not a PDF', {
      code: 'DAMAGED_FILE',
      file,
      remedy: 'A download that fails often leaves a web page or nothing. Get a new copy.',
    });
  }
  const pdfium = await loadPdfium();
  const [pdf, refusal] = guarded(pdfium, { part: () => 'the PDF', file, remedy: REPAIR }, () => {
    const opened = new PdfFile(pdfium, bytes);
    return [opened, opened.refusal(file)] as const;
  });
  if (refusal === undefined) return pdf;
  pdf.close();
  throw refusal;
}

export async function countPdfPages(bytes: Buffer, file: string): Promise<number> {
  const pdf = await open(bytes, file);
  pdf.close();
  return pdf.pageCount;
}

/** Does work of the caller's own on one page, counted from 0, under the same guards as reading. */
export async function usePdfPage<Result>(
  bytes: Buffer,
  file: string,
  index: number,
  work: (pdfium: Pdfium, page: number) => Result,
): Promise<Result> {
  const pdf = await open(bytes, file);
  try {
    return guarded(pdf.pdfium, { part: () => `page ${index + 1}`, file, remedy: REPAIR }, () =>
      pdf.withPage(index, (page) => work(pdf.pdfium, page)),
    );
  } finally {
    pdf.close();
    await dropSpentPdfium();
  }
}

/**
 * The pages of a PDF, or a range of them, read on this thread.
 * @throws LinetagError if the file is encrypted, damaged or past `PDF_LIMITS`.
 */
export async function readPdfPages(
  bytes: Buffer,
  file: string,
  context: Context,
  range?: PageRange,
): Promise<PdfPage[]> {
  context.signal?.throwIfAborted();
  const pages = new PageList<PdfPage>(file);
  const remedy = 'Leave that page out, or print the file to a new PDF.';
  let pdf: PdfFile | undefined = await open(bytes, file);
  try {
    const { from, to } = range ?? { from: 0, to: pdf.pageCount };
    let index = from;
    const part = (): string => `page ${index + 1}`;
    while (index < to) {
      await yieldToEventLoop(context);
      // Another file that this thread is reading may have broken the engine meanwhile.
      while (pdf.isSpent) {
        pdf.close();
        pdf = undefined;
        pdf = await open(bytes, file);
      }
      const [opened, deadline] = [pdf, performance.now() + TURN_MILLISECONDS];
      const own: PdfPage[] = [];
      guarded(pdf.pdfium, { part, file, remedy }, () => {
        do own.push(opened.readPage(index));
        while (++index < to && performance.now() < deadline && !opened.isSpent);
      });
      for (const page of own) pages.add(page);
    }
    return pages.all;
  } finally {
    pdf?.close();
    await dropSpentPdfium();
  }
}
