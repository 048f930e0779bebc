// From the pages of a PDF or of a scan to a document.
import { isBlank } from '../../core/document.js';
import { LinetagError } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import { thousands } from '../../core/wording.js';
import type { Format, Page, PageReader, Source } from '../format.js';
import { type Section, SectionCutter } from '../text/sections.js';
import { mendHyphens } from './hyphens.js';
import { withoutLineNumbers } from './line-numbers.js';
import { separatePageNumbers } from './page-numbers.js';
import { withoutStamps } from './stamps.js';

/** The pages of one document, which are held together. */
export class PageList<Item extends Page = Page> {
  readonly all: Item[] = [];
  private characters: number = 0;

  constructor(private readonly file: string) {}

  add(page: Item): void {
    this.all.push(page);
    this.characters += page.lines.reduce((total, line) => total + line.length, 1);
    if (this.characters <= LIMITS.pagedCharacters) return;
    throw new LinetagError(`the pages hold more than ${thousands(LIMITS.pagedCharacters)} characters`, {
      file: this.file,
      remedy: 'Split them into several documents.',
    });
  }
}

/** Joins pages as `pdftotext` does, which is how the features know a page break: a blank line, then a form feed. */
export function sectionsOfPages(pages: readonly Page[], name: string): Section[] {
  const cutter = new SectionCutter(name);
  const noLabel = pages.some(({ labels }) => labels) ? null : undefined;
  for (const [index, { lines, labels }] of pages.entries()) {
    const isLast = index === pages.length - 1;
    const endsInBlank = lines.length > 0 && isBlank(lines[lines.length - 1]);
    const spaced = isLast || endsInBlank ? lines : [...lines, ''];
    for (const [i, line] of spaced.entries()) {
      cutter.add(index > 0 && i === 0 ? `\f${line}` : line, undefined, labels?.[i] ?? noLabel, index + 1);
    }
  }
  return cutter.end();
}

/** The document that all these pages make. Page numbers and broken words are known only by looking across them. */
export function documentOfPages(pages: readonly Page[], reader: PageReader, source: Source): Section[] {
  reader.check(pages, source);
  const texts = mendHyphens(separatePageNumbers(withoutStamps(withoutLineNumbers(pages), pages)));
  return sectionsOfPages(
    texts.map((lines) => ({ lines })),
    source.name,
  );
}

/** What the formats that are laid out on pages have in common. */
export function pagedFormat(
  pages: PageReader,
): Pick<Format, 'holds' | 'isPortable' | 'pages'> & Required<Pick<Format, 'read'>> {
  return {
    holds: 'unlabelled text',
    isPortable: true,
    pages,
    async *read(content, source) {
      yield* documentOfPages(await pages.read(content, source), pages, source);
    },
  };
}
