import { UNSPACED_LETTER } from '../../core/word-boundaries.js';
import { normalise } from '../characters.js';

/** A run of letters and digits, or any other character. In a script without spaces, each letter stands alone. */
const TOKEN = new RegExp(String.raw`(?:(?!${UNSPACED_LETTER})[\p{L}\p{M}\p{N}])+|\S`, 'gu');
const LATIN_TOKEN = /[a-z\dß-öø-ɏ]+|\S/g;
const BEYOND_LATIN = /[^\0-ɏ‐-‧]/;
/** What may stand before a heading: marks such as ##, and a number such as 3.1, (b) or IV. */
const ORNAMENT = /^[^\p{L}\p{N}]*(?:\d+(?:\.\d+)*[.)]?|(?:\p{L}|[IVX]+)[.)])?[^\p{L}\p{N}]*/u;
/** What ends one: the line, or the mark after which text runs on. */
const HEADING_END = /[.:：—–(]| - |[^\p{L}\p{M}\p{N}]*$/u;

export function tokensOf(text: string): readonly string[] {
  const folded = normalise(text).toLowerCase().replaceAll('’', "'");
  // The classes of all Unicode are several times as slow.
  return folded.match(BEYOND_LATIN.test(folded) ? TOKEN : LATIN_TOKEN) ?? [];
}

/** The words of a line that would be its heading, if it had one. */
export function headingOf(line: string): string {
  const text = line.replace(ORNAMENT, '');
  return tokensOf(text.slice(0, text.search(HEADING_END))).join(' ');
}

/** Words and phrases, which are looked up in a time that does not depend on how many there are. */
export class WordList {
  /** True for a whole phrase, and false for what only starts one. */
  private readonly phrases: Map<string, boolean> = new Map();

  constructor(words: readonly string[]) {
    for (const tokens of words.map(tokensOf)) {
      let phrase = tokens[0];
      for (const token of tokens.slice(1)) {
        if (!this.phrases.has(phrase)) this.phrases.set(phrase, false);
        phrase += ` ${token}`;
      }
      this.phrases.set(phrase, true);
    }
  }

  occursIn(tokens: readonly string[]): boolean {
    return tokens.some((phrase, at) => {
      let isWhole = this.phrases.get(phrase);
      while (isWhole === false && ++at < tokens.length)
        isWhole = this.phrases.get((phrase += ` ${tokens[at]}`));
      return isWhole;
    });
  }
}
