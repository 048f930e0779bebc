import type { Feature } from '../census.js';
import { classOf, normalise } from '../characters.js';
import { CharacterClass, Kind } from '../codes.js';

export const SHAPE_KINDS: readonly Kind[] = [
  Kind.shape,
  Kind.shapePair,
  Kind.shapeTriple,
  Kind.firstShape,
  Kind.lastShape,
  Kind.openingShapes,
];
const SHAPE_MARKS: Partial<Record<CharacterClass, string>> = {
  [CharacterClass.lower]: 'a',
  [CharacterClass.unspaced]: 'a',
  [CharacterClass.upper]: 'A',
  [CharacterClass.digit]: '0',
};

/** As `kernel/words.ts` hashes it. */
export function shapeOf(word: string): string {
  const marks = word.replace(
    /[^]/g,
    (character) => SHAPE_MARKS[classOf(character)] ?? character.toLowerCase(),
  );
  return marks.replace(/([^])\1+/g, '$1').slice(0, 6);
}

/** Such as `word=spores`, `firstShape=Aa.` or `length=6`. A measure holds its bin as `start`. */
export function nameOf({ kind, text, start, end }: Feature & { readonly kind: Kind }): string {
  if (kind >= Kind.length) return `${Kind[kind]}=${start}`;
  const source = normalise(text).slice(start, end).replace(/\s+/g, ' ');
  const isShape = SHAPE_KINDS.includes(kind);
  return `${Kind[kind]}=${isShape ? source.replace(/\S+/g, shapeOf) : source.toLowerCase().replace(/\d/g, '0')}`;
}
