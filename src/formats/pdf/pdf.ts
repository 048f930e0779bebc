import { LinetagError } from '../../core/errors.js';
import { PDF_LIMITS } from '../../core/limits.js';
import { thousands } from '../../core/wording.js';
import type { Format } from '../format.js';
import { pagedFormat } from '../layout/pages.js';
import { checkPages, type PdfPage } from './check-pages.js';
import { countPdfPages, readPdfPages } from './read-pdf.js';

export const pdf: Format = {
  title: 'a PDF',
  extensions: ['.pdf'],
  // Readers accept some bytes before the header, such as a byte-order mark or blank lines.
  signature: /^(?:\xef\xbb\xbf)?[\s\0]*%PDF-\d/,
  checkSize: checkPdfSize,
  ...pagedFormat({
    count: countPdfPages,
    async read(content, { name, options, context }, range) {
      if (options.purpose === 'learning') {
        throw new LinetagError('this is a PDF, which holds no labels', {
          code: 'NOT_ENOUGH_LABELS',
          file: name,
          remedy: 'Label it with "linetag review", and give the .ann file that it writes.',
        });
      }
      return readPdfPages(await content.bytes(), name, context, range);
    },
    check: (pages, { name, context }) => checkPages(pages as PdfPage[], name, context),
  }),
};

function checkPdfSize(size: number, file: string): void {
  if (size <= PDF_LIMITS.bytes) return;
  throw new LinetagError(`the PDF is larger than the limit of ${thousands(PDF_LIMITS.bytes / 2 ** 20)} MB`, {
    code: 'LIMIT_EXCEEDED',
    file,
    remedy: 'Split it, for example with "qpdf --split-pages=100 in.pdf part.pdf".',
  });
}
