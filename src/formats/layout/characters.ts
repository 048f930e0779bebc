/** Fonts that predate Unicode keep these glyphs in its private-use area, each by a convention of its maker. */
const PRIVATE_USE: Readonly<Record<string, string>> = {
  // The ligatures of Monotype's fonts, and of those made to replace them.
  '\uf001': 'fi',
  '\uf002': 'fl',
  // The Symbol font, as Windows numbers it. These are the signs of measurements and synonymies, and the bullet.
  '\uf061': 'α',
  '\uf062': 'β',
  '\uf067': 'γ',
  '\uf06d': 'μ',
  '\uf0a3': '≤',
  '\uf0b0': '°',
  '\uf0b1': '±',
  '\uf0b3': '≥',
  '\uf0b4': '×',
  '\uf0b7': '•',
  '\uf0ba': '≡',
};

/** Adobe's old-style figures and small capitals stand this far above the plain characters. */
const EXPERT_SET = { offset: 0xf700, characters: /[\uf721-\uf77a\uf7e0-\uf7fe]/g };

/**
 * Text as one would type it: without ligatures, and with marks joined to their letters. Other compatibility forms,
 * such as µ and ², stay. A glyph of unknown meaning, given as a control code, becomes U+FFFD.
 */
export function plainCharacters(text: string): string {
  if (!/[^ -~]/.test(text)) return text;
  return text
    .replace(/[\uf001-\uf0ff]/g, (character) => PRIVATE_USE[character] ?? character)
    .replace(EXPERT_SET.characters, (character) =>
      String.fromCharCode(character.charCodeAt(0) - EXPERT_SET.offset),
    )
    .replace(/[\ufb00-\ufdff\ufe70-\ufefc]/g, (ligature) => ligature.normalize('NFKC'))
    .replace(/[\t-\r\x85\u2028\u2029]/g, ' ')
    .replace(/\p{Cc}/gu, '\ufffd')
    .normalize();
}

/** `^` for a superscript and `_` for a subscript. */
export type Script = '^' | '_';

const ON_THE_LINE = '0123456789+-−–';
const SCRIPT_FORMS: Readonly<Record<Script, string>> = { '^': '⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻', _: '₀₁₂₃₄₅₆₇₈₉₊₋₋₋' };

/** With Unicode's raised or lowered digits and signs. Other characters stay. */
export function inScript(text: string, script: Script): string {
  return text.replace(/([-+−–]) ?|\d/g, (found) => SCRIPT_FORMS[script][ON_THE_LINE.indexOf(found[0])]);
}

const RIGHT_TO_LEFT = /^[\u0590-\u065f\u066e-\u06ef\u06fa-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;

export function isRightToLeftCode(code: number): boolean {
  return code >= 0x590 && code <= 0xffff && RIGHT_TO_LEFT.test(String.fromCharCode(code));
}

/** A point of Hebrew or a vowel sign of Arabic. */
export function isVowelMark(text: string): boolean {
  return isRightToLeft(text) && /^\p{Mn}$/u.test(text);
}

export function isRightToLeft(text: string): boolean {
  return isRightToLeftCode(text.charCodeAt(0));
}
