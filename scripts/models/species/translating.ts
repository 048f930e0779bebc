// The training articles are in English. In another language the model knows the headings and few other words, so some
// articles get made-up words instead of most of theirs.
import { Dice } from '../dice.js';
import type { Paragraph } from './paragraph.js';

/** So many that no made-up word, nor its start or its ending, is common enough to be learned. */
const LETTERS = [
  ...'àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþāăąćčďēėęěğīįıłńňōőœřśşšţťūůűųźżžαβγδεζηθικλνξπρστυφχψωбвгджзийлфцчшщыэюя',
];
const UNKNOWN_SHARE = 0.8;
const HEADING = /^\p{Lu}[\p{L} ,&-]{2,45}?(?:$|[.:]| [—–-])/u;

export function translated({ spans, setting }: Paragraph, dice: Dice): Paragraph {
  const madeUp = (word: string): string =>
    dice.chance(UNKNOWN_SHARE) ? word.replace(/\p{Ll}/gu, () => dice.oneOf(LETTERS)) : word;
  return {
    setting,
    spans: spans.map(({ text, label }) => {
      if (label === 'Nomenclature' || label === 'Bibliography') return { text, label };
      const kept = HEADING.exec(text)?.[0].length ?? 0;
      return { text: text.slice(0, kept) + text.slice(kept).replace(/\p{L}{3,}/gu, madeUp), label };
    }),
  };
}
