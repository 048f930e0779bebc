// A long PDF is read by all threads at once, each taking a range of its pages.
import { shared } from '../../core/arrays.js';
import { unpackError } from '../../core/errors.js';
import type { PageReader, Source } from '../../formats/format.js';
import type { UnreadFile } from '../../formats/input/shards.js';
import { PageList } from '../../formats/layout/page-list.js';
import type { Page } from '../../formats/layout/page.js';
import { documentOfPages } from '../../formats/layout/pages.js';
import type { Section } from '../../formats/text/sections.js';
import type { Executor } from './executor.js';

/** Reading a page of a PDF takes about as long as labelling this many lines. */
export const LINES_PER_PAGE = 800;
/** Each range loads its fonts anew, so it has at least this many pages. */
const FEWEST_PAGES = 16;
const RANGES_PER_THREAD = 8;
/** Threads wait for each other at the end of a shared file, so one that has others behind it must be this long. */
const PAGES_OF_A_BOOK = 256;

export function isWorthSharing(pageCount: number, inputsLeft: number, { sharers }: Executor): boolean {
  return pageCount >= (inputsLeft < sharers ? 3 * FEWEST_PAGES : PAGES_OF_A_BOOK);
}

export async function readShared(
  { format, bytes: own }: UnreadFile,
  pageCount: number,
  reader: PageReader,
  source: Source,
  executor: Executor,
): Promise<Section[]> {
  const { name } = source;
  // As a plain view, since a Buffer's constructor is deprecated.
  const bytes = shared(new Uint8Array(own.buffer, own.byteOffset, own.length));
  const size = Math.max(FEWEST_PAGES, Math.ceil(pageCount / (RANGES_PER_THREAD * executor.sharers)));
  const results = Array.from({ length: Math.ceil(pageCount / size) }, (_, at) => {
    const range = { from: at * size, to: Math.min((at + 1) * size, pageCount) };
    const task = { shards: [{ name, shard: { format, bytes, range } }], reading: {} };
    return executor.submit(task, (range.to - range.from) * LINES_PER_PAGE);
  });
  const pages = new PageList<Page>(name);
  for (const outcome of (await executor.join(Promise.all(results))).flat(2)) {
    if ('error' in outcome) throw unpackError(outcome.error);
    if ('pages' in outcome) for (const page of outcome.pages) pages.add(page);
  }
  return documentOfPages(pages.all, reader, source);
}
