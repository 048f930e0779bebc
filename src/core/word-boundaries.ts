// Where words end in scripts that put no spaces between them, for documents and tables alike. Each letter counts as a
// word, and pairs of them stand in for longer ones. `Intl.Segmenter` would tie a model to one version of Node's dictionaries.

/** The source of a regular expression for one character of such a script. */
export const UNSPACED_LETTER: string = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]`;

export const WORD_CHARACTER: RegExp = /[\p{L}\p{N}]/u;

const HAS_UNSPACED = new RegExp(UNSPACED_LETTER, 'u');
const WORD = /[\p{L}\p{M}\p{N}]+/gu;
/** One such letter with its vowel and tone marks, or a run of other letters and digits. */
const PIECE = new RegExp(String.raw`(${UNSPACED_LETTER}\p{M}*)|(?:(?!${UNSPACED_LETTER}).)+`, 'gu');

/** The runs of letters and digits in a text; in a script without spaces, each letter and each pair of them. */
export function splitWords(text: string): string[] {
  const runs = text.match(WORD) ?? [];
  if (!HAS_UNSPACED.test(text)) return runs;
  const words: string[] = [];
  for (const run of runs) {
    let previous: string | undefined;
    for (const [piece, letter] of run.matchAll(PIECE)) {
      words.push(piece);
      if (previous !== undefined && letter !== undefined) words.push(previous + letter);
      previous = letter;
    }
  }
  return words;
}
