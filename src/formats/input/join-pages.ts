// Libraries hand a book out as a folder with a file for each page.
import { sum } from '../../core/arrays.js';
import type { Document, Passage } from '../../core/document.js';
import { LinetagError } from '../../core/errors.js';
import { fileSize } from '../../core/file-bytes.js';
import type { Content, Parts, Source } from '../format.js';
import { PageList } from '../layout/page-list.js';
import type { Page, PrintedLine } from '../layout/page.js';
import { documentOfPages, sectionsOfPages } from '../layout/pages.js';
import { type FormatName, FORMATS } from '../registry.js';
import { withOpened } from './open.js';

type Reader = (format: FormatName, content: Content, source: Source) => Parts;

/** A page of text is taken as it stands, with any labels. */
async function pageOfText(parts: Parts, file: string): Promise<Page> {
  const documents: Document[] = [];
  for await (const part of parts) {
    if ('document' in part) documents.push(part.document);
    else
      throw new LinetagError('this is a table, not a page', {
        file,
        remedy: 'Leave it out, or run without --join-pages.',
      });
  }
  const lines: PrintedLine[] = [];
  const passages: Passage[] = [];
  for (const document of documents) {
    const { firstLine = 1 } = document;
    const shift = lines.length + 1 - firstLine;
    for (const own of document.passages?.filter(({ startLine }) => startLine >= firstLine) ?? [])
      passages.push({ ...own, startLine: own.startLine + shift, endLine: own.endLine + shift });
    document.lines.forEach((text, at) => lines.push({ text, print: document.prints?.[at] }));
  }
  return { lines, passages };
}

/** The one document that these files make, in this order. `readText` reads a format that has no pages of its own. */
export async function* joinPages(files: readonly string[], book: Source, readText: Reader): Parts {
  const pages = new PageList(book.name);
  const allBytes = sum(files.map(fileSize));
  let bytes = 0;
  let first: { readonly name: string; readonly format: FormatName } | undefined;
  for (const name of files) {
    const source = { ...book, name, isPage: true };
    const own = withOpened({ kind: 'file', name }, source, async function* ({ format, content, isSmall }) {
      const { pages: reader, title } = FORMATS[format];
      if (isSmall && content.size === 0) {
        // A blank page of text is an empty file. In any other format that is a failed download.
        const remedy = 'Get a new copy, or leave it out.';
        if (!/\.(txt|ann)$/i.test(name)) throw new LinetagError('the file is empty', { file: name, remedy });
        yield { lines: [] };
        return;
      }
      first ??= { name, format };
      if (reader !== FORMATS[first.format].pages) {
        throw new LinetagError(`this is ${title}, but ${first.name} is ${FORMATS[first.format].title}`, {
          file: name,
          remedy: 'Name the pages of one format, with a glob such as "book/*.xml".',
        });
      }
      yield* reader
        ? await reader.read(content, source)
        : [await pageOfText(readText(format, content, source), name)];
    });
    for await (const page of own) pages.add(page);
    bytes += fileSize(name);
    // The size of a PDF says nothing of its text.
    if (allBytes > 0 && first && !FORMATS[first.format].signature) pages.check(bytes / allBytes);
  }
  if (first === undefined)
    throw new LinetagError('none of the files is a page with text', {
      file: book.name,
      remedy: 'Check the folder.',
    });
  const { pages: reader, title } = FORMATS[first.format];
  const sections = reader ? documentOfPages(pages.all, reader, book) : sectionsOfPages(pages.all, book.name);
  for (const section of sections) yield { readAs: title, ...section };
}
