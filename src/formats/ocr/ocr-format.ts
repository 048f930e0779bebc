import { warn } from '../../core/context.js';
import type { Content, Format, Source } from '../format.js';
import { pagedFormat, PageList } from '../layout/pages.js';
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
        const pages = new PageList(source.name);
        for await (const page of pagesOf(content, source)) pages.add(layOutScan(page));
        return pages.all;
      },
      // A book has blank pages, and each may be a file, so this is no failure.
      check(pages, { name, context }) {
        if (pages.every(({ lines }) => lines.length === 0))
          warn(context, 'the scan has no text', { file: name, remedy: 'Unless it is blank, run OCR on it.' });
      },
    }),
  };
}
