// A regular expression with the classes of all Unicode is several times as slow as one with Latin-1's share of them.
import { range } from '../../core/arrays.js';

/** The dashes and quotes are in none of the classes of letters, marks and numbers. */
const BEYOND_LATIN = /[^\0-ÿ‐-‧]/;
const LATIN_1 = String.fromCharCode(...range(0, 256));

export function isLatin(text: string): boolean {
  return !BEYOND_LATIN.test(text);
}

/** An expression in two forms that match alike on Latin text. Each `\p{…}` must stand within brackets. */
export class ByScript {
  private readonly general: RegExp;
  private readonly latin: RegExp;

  constructor(source: string, flags: string = '') {
    const membersOf = (name: string): string => LATIN_1.match(new RegExp(name, 'gu'))?.join('') ?? '';
    this.general = new RegExp(source, `${flags}u`);
    this.latin = new RegExp(source.replace(/\\p\{.*?\}/g, membersOf), flags);
  }

  for(isLatinText: boolean): RegExp {
    return isLatinText ? this.latin : this.general;
  }
}
