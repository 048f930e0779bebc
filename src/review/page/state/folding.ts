// How the search compares text: without regard to case, accents, ligatures, or the style of quotes and dashes.

/** What Unicode does not take apart. */
const PLAIN: Readonly<Record<string, string>> = {
  æ: 'ae',
  œ: 'oe',
  ß: 'ss',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ı: 'i',
  ς: 'σ',
};
/** A soft hyphen within a word, or any hyphen that breaks it at the end of a line. */
const WORD_BREAK = String.raw`(?:\u00ad| ?[-\u00ad¬] *\n *)?`;
const WITHOUT_SPACES = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}。、]/u;

/** Each character is folded on its own, so that a place in the result can be traced back. */
export function folded(text: string): string {
  return text
    .replace(/[‘’‚‛ʼ′´`]/g, "'")
    .replace(/[“”„‟«»″]/g, '"')
    .normalize('NFKD')
    .toLowerCase()
    .replace(/(?=\p{Mn})\p{Diacritic}|(?!\u00ad)\p{Cf}/gu, '')
    .replace(/\p{Dash}/gu, '-')
    .replace(/[^\S ]/g, ' ')
    .replace(/[æœßøłđıς]/g, (letter) => PLAIN[letter]);
}

/** Finds the query in folded lines that are joined by line feeds. */
export function patternOf(query: string): RegExp | undefined {
  const words = folded(query).replaceAll('\u00ad', '').match(/\S+/g);
  const after = (character: string): string =>
    character === '-' || WITHOUT_SPACES.test(character) ? '(?: *\\n *)?' : WORD_BREAK;
  const sourceOf = (word: string): string =>
    [...word]
      .map(
        (character, at, all) =>
          (at > 0 ? after(all[at - 1]) : '') + `\\u{${character.codePointAt(0)!.toString(16)}}`,
      )
      .join('');
  return words ? new RegExp(words.map(sourceOf).join('\\s+'), 'gu') : undefined;
}
