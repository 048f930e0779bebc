// From the pages of a PDF or of a scan to a document.
import { isBlank } from '../../core/document.js';
import type { Format, PageReader, Source } from '../format.js';
import { type Section, SectionCutter } from '../text/sections.js';
import { mendHyphens } from './hyphens.js';
import { withoutLineNumbers } from './line-numbers.js';
import { separatePageNumbers } from './page-numbers.js';
import { BLANK_LINE, type Page, type PrintedLine, type Stamp } from './page.js';

/** Joins pages as `pdftotext` does, which is how the features know a page break: a blank line, then a form feed. */
export function sectionsOfPages(pages: readonly Page[], name: string): Section[] {
  const cutter = new SectionCutter(name);
  for (const [index, { lines: given, passages = [] }] of pages.entries()) {
    // A page of text may have a form feed at its edge already, which must not count the break twice.
    const lines = given.map((line, at) =>
      at === 0 || at === given.length - 1 ? { ...line, text: line.text.replace(/^\f|\f$/, '') } : line,
    );
    const [feed, before] = [index > 0 ? '\f' : '', cutter.nextLine - 1];
    const moved = (line: number, column: number): number => {
      const inText = Math.min(
        column - Number(given[line - 1].text[0] === '\f' && line === 1),
        lines[line - 1].text.length,
      );
      return inText > 0 ? inText + (line === 1 ? feed.length : 0) : 0;
    };
    for (const { label, startLine, startColumn, endLine, endColumn } of passages) {
      const start = { startLine: before + startLine, startColumn: moved(startLine, startColumn) };
      cutter.addPassage({ label, ...start, endLine: before + endLine, endColumn: moved(endLine, endColumn) });
    }
    const isSpaced =
      index === pages.length - 1 || (lines.length > 0 && isBlank(lines[lines.length - 1].text));
    for (const [at, { text, print }] of (isSpaced ? lines : [...lines, BLANK_LINE]).entries())
      cutter.add(at === 0 ? feed + text : text, undefined, undefined, index + 1, print);
  }
  return cutter.end();
}

/** The lines of each page. A page with too little text to tell a stamp from, such as a plate, goes by the others. */
function withoutStamps(texts: readonly (readonly PrintedLine[])[], pages: readonly Page[]): typeof texts {
  const withoutSpaces = (text: string): string => text.normalize('NFKC').replace(/\s/g, '');
  const keyOf = ({ text, size }: Stamp): string => `${size} ${withoutSpaces(text)}`;
  const sure = new Set(pages.flatMap(({ stamps = [] }) => stamps.filter(({ isSure }) => isSure).map(keyOf)));
  return texts.map((lines, page) => {
    const left = (pages[page].stamps ?? []).filter((stamp) => !stamp.isSure && sure.has(keyOf(stamp)));
    const stamped = new Set(left.map(({ text }) => withoutSpaces(text)));
    if (stamped.size === 0) return lines;
    const own = lines.filter(({ text }) => !stamped.has(withoutSpaces(text)));
    return own.filter(({ text }, at) => text !== '' || (at > 0 && Boolean(own[at + 1]?.text)));
  });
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
