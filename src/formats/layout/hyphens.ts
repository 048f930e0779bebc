import type { Print } from '../../core/document.js';
import type { PrintedLine } from './page.js';
import { Vocabulary } from './vocabulary.js';

const HEAD = /(?<!\p{L})(\p{L}+) ?[-\u2010\u00ad]$/u;
/** OCR may set a hyphen off from its word. It then looks like a dash. */
const LOOSE_HYPHEN = / .$/;
/** The rest of a word, with the punctuation that clings to it. */
const TAIL = /^( *)((\p{Ll}+)\S*) */u;
/** These follow a hyphen that stands for the end of a later word, as in "thin- or thick-walled". */
export const CONJUNCTIONS: ReadonlySet<string> = new Set(['and', 'or', 'to', 'und', 'oder', 'bis']);

/** The letters before the hyphen with which a line ends. Most lines have none, which is quicker to see than to match. */
function headOf(line: string): string | undefined {
  const last = line[line.length - 1];
  if (last !== '-' && last !== '\u2010' && last !== '\u00ad') return undefined;
  return HEAD.exec(line.slice(line.lastIndexOf(' ', line.length - 3) + 1))?.[1];
}

/** The document's words. Broken ones do not count. */
export function vocabularyOf(pages: readonly (readonly string[])[]): Vocabulary {
  const vocabulary = new Vocabulary();
  for (const lines of pages) {
    let head: string | undefined;
    for (const line of lines) {
      const from = head === undefined ? 0 : (TAIL.exec(line)?.[0].length ?? 0);
      head = headOf(line);
      vocabulary.read(line, from, head === undefined ? line.length : line.lastIndexOf(head));
    }
  }
  return vocabulary;
}

/** Whether a hyphen at the end of a line belongs to the word, going by how the document spells it elsewhere. */
function isCompound(head: string, tail: string, vocabulary: Vocabulary): boolean {
  if (vocabulary.has(head + tail)) return false;
  if (vocabulary.has(`${head}-${tail}`) || vocabulary.has(`-${tail}`)) return true;
  return [head, tail].every((half) => half.length > 2 && vocabulary.has(half));
}

/**
 * Where a word is broken between two lines: the upper with all of the word, and what is left of the lower.
 * @param words Gives the document's vocabulary, which few lines need.
 */
export function mended(
  above: string,
  below: string,
  words: () => Vocabulary,
): readonly [above: string, below: string] | undefined {
  const head = headOf(above);
  const [moved, indent, rest, tail] = (head && TAIL.exec(below)) || [];
  if (head === undefined || moved === undefined) return undefined;
  if (CONJUNCTIONS.has(rest) && !words().has(head + tail)) return undefined;
  if (LOOSE_HYPHEN.test(above)) {
    if (!words().has(head + tail) || words().has(tail)) return undefined;
    above = `${above.slice(0, -2)}\u00ad`;
  }
  const keepsHyphen = !above.endsWith('\u00ad') && isCompound(head, tail, words());
  return [
    (keepsHyphen ? above : above.slice(0, -1)) + rest,
    moved.length < below.length ? indent + below.slice(moved.length) : '',
  ];
}

/** A line that takes in all of the next one ends where that did, perhaps with its paragraph. */
function endingAs(print: Print | undefined, next: Print | undefined): Print | undefined {
  return print?.box && next?.box ? { ...print, box: { ...print.box, extent: next.box.extent } } : print;
}

/** Makes whole each word that is broken at the end of a line, by moving its rest up. Lines keep their boxes. */
export function mendHyphens(pages: readonly (readonly PrintedLine[])[]): PrintedLine[][] {
  const vocabulary = vocabularyOf(pages.map((lines) => lines.map(({ text }) => text)));
  return pages.map((lines) => {
    const whole: PrintedLine[] = [];
    for (const line of lines) {
      const [above, below] = mended(whole.at(-1)?.text ?? '', line.text, () => vocabulary) ?? [];
      if (above === undefined) whole.push(line);
      else if (below)
        whole.push({ text: above, print: whole.pop()!.print }, { text: below, print: line.print });
      else whole.push({ text: above, print: endingAs(whole.pop()!.print, line.print) });
    }
    return whole;
  });
}
