const WORD = /\p{L}+(?:[-\u2010]\p{L}+)*/gu;
const HEAD = /(?<!\p{L})(\p{L}+)[-\u2010\u00ad]$/u;
/** The rest of a word, with the punctuation that clings to it. */
const TAIL = /^( *)((\p{Ll}+)\S*) */u;
/** These follow a hyphen that stands for the end of a later word, as in "thin- or thick-walled". */
const CONJUNCTIONS: ReadonlySet<string> = new Set(['and', 'or', 'to', 'und', 'oder', 'bis']);

/** The document's words, and the halves of its compounds as `thin-` and `-walled`. Broken words do not count. */
function vocabularyOf(pages: readonly string[][]): Set<string> {
  const vocabulary = new Set<string>();
  for (const lines of pages) {
    lines.forEach((line, at) => {
      const whole = (HEAD.test(lines[at - 1] ?? '') ? line.replace(TAIL, '') : line).replace(HEAD, '');
      for (const word of whole.toLowerCase().match(WORD) ?? []) {
        word.split(/[-\u2010]/).forEach((part, index, parts) => {
          vocabulary.add(part);
          if (index > 0) vocabulary.add(`${parts[index - 1]}-${part}`).add(`-${part}`);
        });
      }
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

/** Makes whole each word that is broken at the end of a line, by moving its rest up. Lines keep about their length. */
export function mendHyphens(pages: readonly string[][]): string[][] {
  const vocabulary = vocabularyOf(pages);
  return pages.map((lines) => {
    const mended: string[] = [];
    for (const line of lines) {
      const above = mended.at(-1) ?? '';
      const [, head] = HEAD.exec(above) ?? [];
      const [moved, indent, rest, tail] = TAIL.exec(line) ?? [];
      if (
        head === undefined ||
        moved === undefined ||
        (CONJUNCTIONS.has(rest) && !vocabulary.has(head + tail))
      ) {
        mended.push(line);
        continue;
      }
      const keepsHyphen = !above.endsWith('\u00ad') && isCompound(head.toLowerCase(), tail, vocabulary);
      mended[mended.length - 1] = (keepsHyphen ? above : above.slice(0, -1)) + rest;
      if (moved.length < line.length) mended.push(indent + line.slice(moved.length));
    }
    return mended;
  });
}
