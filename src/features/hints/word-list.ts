import { UNSPACED_LETTER } from '../../core/word-boundaries.js';
import { normalise } from '../characters.js';
import { ByScript, isLatin } from './by-script.js';

/** A run of letters and digits, or any other character. In a script without spaces, each letter stands alone. */
const TOKEN = new ByScript(String.raw`(?:(?!${UNSPACED_LETTER})[\p{L}\p{M}\p{N}])+|\S`, 'g');

export function tokensOf(text: string): readonly string[] {
  const folded = normalise(text).toLowerCase().replaceAll('’', "'");
  return folded.match(TOKEN.for(isLatin(folded))) ?? [];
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
