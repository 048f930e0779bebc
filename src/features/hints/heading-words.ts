// Headings by their words. One has a line to itself, or is run in: a mark such as a colon parts it from the text.
import { WORD_CHARACTER } from '../../core/word-boundaries.js';
import { ByScript, isLatin } from './by-script.js';
import type { Hint } from './hint.js';
import { tokensOf } from './word-list.js';

/** Stands for up to `MOST_OTHER_WORDS`, at the start or the end of a phrase. */
const ANY = '*';
const MOST_OTHER_WORDS = 3;

/** Marks such as ##, and a number such as 3.1, (b) or IV. */
const ORNAMENT = String.raw`[^\p{L}\p{N}(]{0,200}(?:(?:\d+(?:\.\d+)*[.)]?|\(?[a-zA-Z\d] ?\)|[A-Z]\.|[IVX]+\.)\s+)?[*_[]{0,3}`;
const WORD = String.raw`[\p{L}\p{M}]{1,40}`;
/** The first group. A lookahead never gives words back, which would be tried in vain on every line of prose. */
const WORDS = String.raw`(?=(${WORD}(?:(?:,? | & |[/'’-])${WORD}){0,11}(?: \d{1,2})?))\1`;
const ASIDE = String.raw`(?: ?\([^)]{1,60}\))?[*_\]]{0,3} ?`;
const CLEAR_MARK = String.raw`[:：]|\.? ?[—–](?!\d)|(?:\. ?|(?<= ))--? `;
const OPENING = new ByScript(
  String.raw`^${ORNAMENT}${WORDS}${ASIDE}(?:${CLEAR_MARK}|(\.)(?!\S)|[\s#*=_~-]*$)`,
);
/** After a sentence, a full stop is not enough to make a heading. */
const INSIDE = new ByScript(String.raw`[.)] +(?=[\p{Lu}])${WORDS}${ASIDE}(?:${CLEAR_MARK})`, 'g');
/** Most lines have none, which is quicker to see than to look for a heading after each sentence. */
const HAS_MARK = /[:：—–]|- /;
const LETTER_SPACED = /^(?:\p{L} ){3,}\p{L}$/u;
const LOWER_CASE = /^\p{Ll}/u;
/** A line that ends so is in mid-sentence. */
const OPEN_END = /(?:,|\s\p{Ll}{1,3}) ?$/u;

/** Words that stand where a heading would. Unless they are `clear`, they may be a piece of a sentence. */
type Candidate = { readonly words: string; readonly column: number; readonly isClear: boolean };

function candidatesIn(line: string, above: string): Candidate[] {
  const candidates: Candidate[] = [];
  const latin = isLatin(line);
  const [, words, fullStop] = OPENING.for(latin).exec(line) ?? [];
  if (words !== undefined && !(fullStop && (LOWER_CASE.test(words) || OPEN_END.test(above))))
    candidates.push({ words, column: 0, isClear: !LOWER_CASE.test(words) });
  if (!HAS_MARK.test(line)) return candidates;
  // `matchAll` would copy the expression for each line.
  for (let match; (match = INSIDE.for(latin).exec(line));)
    candidates.push({ words: match[1], column: match.index, isClear: true });
  return candidates;
}

/** The headings of several hints. Where more than one fits, that with the most words of its own counts. */
export class HeadingWords {
  private readonly hintOf: Map<string, number> = new Map();
  /** Most candidates have none of these, which is quicker to see than to try all their parts. */
  private readonly firstWords: Set<string> = new Set();

  constructor(hints: readonly Hint[]) {
    hints.forEach(({ heading, words }, hint) => heading && words && this.add(words, hint));
  }

  private add(phrases: readonly string[], hint: number): void {
    for (const phrase of phrases) {
      const tokens = tokensOf(phrase);
      // As a person may write it, with its marks: "## Fixed" or "Notes:".
      const first = tokens.findIndex(isWord);
      const own = tokens.slice(first, tokens.findLastIndex(isWord) + 1).join(' ');
      this.firstWords.add(tokens[first]);
      for (const before of tokens[0] === ANY ? [false, true] : [false])
        for (const after of tokens.at(-1) === ANY ? [false, true] : [false])
          if (!this.hintOf.has(keyOf(before, own, after))) this.hintOf.set(keyOf(before, own, after), hint);
    }
  }

  /** Sets, for each hint that has a heading in the line, the column of its last one. */
  find(line: string, above: string, columns: Int32Array): void {
    if (this.hintOf.size === 0) return;
    for (const candidate of candidatesIn(line, above)) {
      const hint = this.hintFor(candidate.words, candidate.isClear);
      if (hint !== undefined) columns[hint] = candidate.column;
    }
  }

  /** The place of the hint that has this heading. */
  hintFor(words: string, isClear: boolean = true): number | undefined {
    const tokens = tokensOf(LETTER_SPACED.test(words) ? words.replaceAll(' ', '') : words);
    if (!isClear) return this.hintOf.get(tokens.join(' '));
    for (let others = 0; others <= MOST_OTHER_WORDS && others < tokens.length; others++) {
      for (let start = 0; start <= others; start++) {
        if (!this.firstWords.has(tokens[start])) continue;
        const own = tokens.slice(start, start + tokens.length - others).join(' ');
        const hint = this.hintOf.get(keyOf(start > 0, own, start < others));
        if (hint !== undefined) return hint;
      }
    }
    return undefined;
  }
}

function isWord(token: string): boolean {
  return WORD_CHARACTER.test(token);
}

function keyOf(hasBefore: boolean, words: string, hasAfter: boolean): string {
  return `${hasBefore ? `${ANY} ` : ''}${words}${hasAfter ? ` ${ANY}` : ''}`;
}
