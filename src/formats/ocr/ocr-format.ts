import { sum } from '../../core/arrays.js';
import { warn } from '../../core/context.js';
import { LinetagError } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import { thousands } from '../../core/wording.js';
import type { Format } from '../format.js';
import { PageList } from '../layout/page-list.js';
import { pagedFormat } from '../layout/pages.js';
import type { Element } from '../markup/element.js';
import { type Dialect, readElements } from '../markup/read-elements.js';
import { layOutScan } from './place-words.js';
import type { ScannedPage } from './scanned-page.js';

/** A format of XML or HTML. `pagesOf` is given the elements that are wanted. */
export function ocrFormat(
  description: Pick<Format, 'title' | 'extensions' | 'isCertain'>,
  dialect: Pick<Dialect, 'isWanted' | 'isHtml'>,
  pagesOf: (elements: AsyncIterable<Element>) => AsyncIterable<ScannedPage>,
): Format {
  return {
    ...description,
    ...pagedFormat({
      async read(content, source) {
        const pages = new PageList(source.name);
        async function* text(): AsyncGenerator<string> {
          let bytes = 0;
          for await (const chunk of content.text()) {
            // The pages of one chunk are all laid out before the next is asked for.
            if (content.statedSize) pages.check(bytes / content.statedSize);
            yield chunk;
            bytes += Buffer.byteLength(chunk);
          }
        }
        const elements = readElements({ text }, source, { ...dialect, wanted: 'a page', isPage: true });
        for await (const scanned of pagesOf(elements)) {
          checkPageSize(scanned, pages.all.length + 1, source.name);
          pages.add(layOutScan(scanned));
        }
        return pages.all;
      },
      // A book has blank pages, and each may be a file, so this is no failure.
      check(pages, { name, context }) {
        if (pages.every(({ lines }) => lines.length === 0))
          warn(context, 'TEXT_LOST', 'the scan has no text', {
            file: name,
            remedy: 'Unless it is blank, run OCR on it.',
          });
      },
    }),
  };
}

/** Laying out compares a page's lines with each other, so its cost grows faster than the page does. */
function checkPageSize({ blocks }: ScannedPage, number: number, file: string): void {
  const wordCounts = blocks.flatMap(({ lines }) => lines.map(({ words }) => words.length));
  const excess =
    (wordCounts.length > LIMITS.pageLines && `${thousands(LIMITS.pageLines)} lines`) ||
    (sum(wordCounts) > LIMITS.pageWords && `${thousands(LIMITS.pageWords)} words`);
  if (excess)
    throw new LinetagError(`page ${number} has more than ${excess}`, {
      code: 'LIMIT_EXCEEDED',
      file,
      remedy: 'Split it into several pages.',
    });
}
