import { warnOfLoss } from '../../core/context.js';
import type { Content, Format, Page, Source } from '../format.js';
import { pagedFormat } from '../layout/pages.js';
import { BookSize, checkPageSize } from './book-size.js';
import { layOutScan } from './place-words.js';
import type { ScannedPage } from './scanned-page.js';

export function ocrFormat(
  description: Pick<Format, 'title' | 'extensions' | 'isCertain'>,
  pagesOf: (content: Content, source: Source) => AsyncIterable<ScannedPage>,
): Format {
  return {
    ...description,
    ...pagedFormat({
      async read(content, source) {
        const pages: Page[] = [];
        const size = new BookSize(source.name);
        async function* text(): AsyncGenerator<string> {
          let bytes = 0;
          for await (const chunk of content.text()) {
            // The pages of one chunk are all laid out before the next is asked for.
            if (content.statedSize) size.check(bytes / content.statedSize);
            yield chunk;
            bytes += Buffer.byteLength(chunk);
          }
        }
        for await (const scanned of pagesOf({ ...content, text }, source)) {
          checkPageSize(scanned, pages.length + 1, source.name);
          const page = layOutScan(scanned);
          size.add(page);
          pages.push(page);
        }
        return pages;
      },
      // A book has blank pages, and each may be a file, so this is no failure.
      check(pages, { name, context }) {
        if (pages.every(({ lines }) => lines.length === 0))
          warnOfLoss(context, 'the scan has no text', {
            file: name,
            remedy: 'Unless it is blank, run OCR on it.',
          });
      },
    }),
  };
}
