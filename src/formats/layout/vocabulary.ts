// How a document spells its words. Cutting a string out for each is slow, so this
// holds hashes. Of the words that it lacks, about one in 100,000 passes for present.
/** Half of a character beyond the first 65,536, most of which are letters. */
const LETTER = /[\p{L}\p{Cs}]/u;
const NO_LETTER = 1;

/** For each UTF-16 unit that has turned up: its lower case, or `NO_LETTER`. */
const folded = new Uint16Array(2 ** 16);

function fold(code: number): number {
  if (folded[code] !== 0) return folded[code];
  const character = String.fromCharCode(code);
  return (folded[code] = LETTER.test(character) ? character.toLowerCase().charCodeAt(0) : NO_LETTER);
}

/** A step of FNV-1a, within the integers that a `Set` holds without boxing them. */
function mix(hash: number, code: number): number {
  return Math.imul(hash ^ code, 0x01000193) & 0x3fffffff;
}

function hashOf(word: string): number {
  let hash = 0;
  for (let at = 0; at < word.length; at++) hash = mix(hash, fold(word.charCodeAt(at)));
  return hash;
}

function isHyphen(code: number): boolean {
  return code === 0x2d || code === 0x2010;
}

/** Words in any letter case. Of a compound it also has each part, each pair of parts, and later parts as `-walled`. */
export class Vocabulary {
  private readonly hashes: Set<number> = new Set();

  has(word: string): boolean {
    return this.hashes.has(hashOf(word));
  }

  /** Takes in the words between two columns of a text. */
  read(text: string, from: number, to: number): void {
    for (let at = from, start = from, before = -1, hash = 0; at <= to; at++) {
      const code = at < to ? text.charCodeAt(at) : 0;
      const letter = fold(code);
      if (letter !== NO_LETTER) {
        hash = mix(hash, letter);
        continue;
      }
      if (at > start) this.hashes.add(hash);
      if (at > start && before >= 0)
        this.hashes.add(hashOf(text.slice(before, at))).add(hashOf(text.slice(start - 1, at)));
      before = at > start && isHyphen(code) ? start : -1;
      start = at + 1;
      hash = 0;
    }
  }
}
