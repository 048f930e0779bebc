import type { Print } from '../../core/document.js';
import type { PrintedLine } from './page.js';

const WORD = /\p{L}+(?:[-\u2010]\p{L}+)*/gu;
const HYPHEN = /[-\u2010]/;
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

/** The document's words, and the halves of its compounds as `thin-` and `-walled`. Broken words do not count. */
export function vocabularyOf(pages: readonly (readonly string[])[]): Set<string> {
  const vocabulary = new Set<string>();
  for (const lines of pages) {
    let goesOn = false;
    for (const line of lines) {
      const start = goesOn ? line.replace(TAIL, '') : line;
      goesOn = headOf(line) !== undefined;
      for (const word of (goesOn ? start.replace(HEAD, '') : start).toLowerCase().match(WORD) ?? [])
        vocabulary.add(word);
    }
  }
  for (const word of [...vocabulary].filter((each) => HYPHEN.test(each))) {
    word.split(HYPHEN).forEach((part, index, parts) => {
      vocabulary.add(part);
      if (index > 0) vocabulary.add(`${parts[index - 1]}-${part}`).add(`-${part}`);
    });
  }
  return vocabulary;
}

/** Whether a hyphen at the end of a line belongs to the word, going by how the document spells it elsewhere. */
function isCompound(head: string, tail: string, vocabulary: ReadonlySet<string>): boolean {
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
  words: () => ReadonlySet<string>,
): readonly [above: string, below: string] | undefined {
  const head = headOf(above);
  const [moved, indent, rest, tail] = (head && TAIL.exec(below)) || [];
  if (head === undefined || moved === undefined) return undefined;
  if (CONJUNCTIONS.has(rest) && !words().has(head + tail)) return undefined;
  if (LOOSE_HYPHEN.test(above)) {
    if (!words().has(head.toLowerCase() + tail) || words().has(tail)) return undefined;
    above = `${above.slice(0, -2)}\u00ad`;
  }
  const keepsHyphen = !above.endsWith('\u00ad') && isCompound(head.toLowerCase(), tail, words());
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
