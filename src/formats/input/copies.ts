// Whether one file only repeats another, going by what they hold.
import { createHash } from 'node:crypto';
import type { Context } from '../../core/context.js';
import { isInputError } from '../../core/errors.js';
import { fileSize } from '../../core/file-bytes.js';
import type { Source } from '../format.js';
import { pdf } from '../pdf/pdf.js';
import type { ReadOptions } from '../read-options.js';
import { readInput, sourceFor } from '../read.js';
import { extensionOf } from './gzip.js';
import { withOpened } from './open.js';

/** Reading all of each PDF would take much longer than labelling the text beside it. */
const SAMPLED_PAGES = 4;
/**
 * How many of the pairs of neighbouring words on those pages a copy has. Of 36 articles, pdftotext's text had at least
 * 0.78, and that of another article at most 0.49. A single page with less shows that the text is only an excerpt.
 */
const LEAST_SHARE = { ofAll: 0.75, ofEach: 0.5 };

async function* textsOf(source: Source): AsyncGenerator<string> {
  for await (const part of await readInput({ kind: 'file', name: source.name }, source))
    if ('document' in part) yield part.document.lines.join('\n');
}

async function digestOf(source: Source): Promise<string> {
  const hash = createHash('sha256');
  for await (const text of textsOf(source)) hash.update(text);
  return hash.digest('hex');
}

/** A few pages from all through a PDF, the first and the last among them. */
function sampledPages(source: Source): AsyncIterable<string> {
  return withOpened({ kind: 'file', name: source.name }, source, async function* ({ content }) {
    const bytes = await content.bytes();
    const held = { ...content, bytes: () => Promise.resolve(bytes) };
    const last = (await pdf.pages!.count!(bytes, source.name)) - 1;
    const places = Array.from({ length: SAMPLED_PAGES }, (_, at) => (at * last) / (SAMPLED_PAGES - 1));
    for (const from of new Set(places.map(Math.round)))
      for (const { lines } of await pdf.pages!.read(held, source, { from, to: from + 1 }))
        yield lines.map(({ text }) => text).join('\n');
  });
}

function wordsOf(text: string): string[] {
  return text.normalize('NFKC').match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** Programs differ in the spaces and the order that they give a page's text, but seldom in these. A lone word is its own. */
function pairsOf(words: string[]): string[] {
  return words.length === 1 ? words : words.slice(1).map((word, at) => `${words[at]} ${word}`);
}

async function repeatsPdf(twin: Source, ofPdf: Source): Promise<boolean> {
  const pages: string[][] = [];
  for await (const page of sampledPages(ofPdf)) pages.push(pairsOf(wordsOf(page)));
  const lacking = new Set(pages.flat());
  for await (const text of textsOf(twin)) {
    const words = wordsOf(text);
    for (const each of words.concat(pairsOf(words))) lacking.delete(each);
  }
  const has = (pairs: readonly string[], share: number): boolean =>
    pairs.filter((pair) => !lacking.has(pair)).length >= share * pairs.length;
  return has(pages.flat(), LEAST_SHARE.ofAll) && pages.every((pairs) => has(pairs, LEAST_SHARE.ofEach));
}

/** Whether `twin` has the text of `file`. Of a scan without any, it has all that there is to read. */
export async function isCopy(
  file: string,
  twin: string,
  options: ReadOptions,
  context: Context,
): Promise<boolean> {
  // A pipe could not be read again.
  if (fileSize(file) === 0 || fileSize(twin) === 0) return false;
  const [own, other] = [file, twin].map((name) =>
    sourceFor({ name }, { ...options, purpose: 'labelling lines' }, { ...context, report: () => {} }),
  );
  try {
    if (extensionOf(file) === '.pdf') return await repeatsPdf(other, own);
    return (await digestOf(own)) === (await digestOf(other));
  } catch (error) {
    if (isInputError(error)) return false;
    throw error;
  }
}
