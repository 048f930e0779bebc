// What the words of a line tell the `layout` features, as a person would say it.
import { groupBy } from '../../core/arrays.js';
import { counted, quote } from '../../core/wording.js';
import { classOf, normalise } from '../characters.js';
import { CharacterClass, Kind } from '../codes.js';
import { SHAPE_KINDS, shapeOf } from '../layout/names.js';
import type { Cue } from './cue.js';
import { type Sighting, wordCues } from './sightings.js';

/** The kinds of single words. Of those at one place, the first in this list gives the name. */
const SINGLE_KINDS: readonly Kind[] = [
  Kind.first,
  Kind.last,
  Kind.word,
  Kind.firstShape,
  Kind.lastShape,
  Kind.shape,
];

const SHAPE_NAMES: ReadonlyMap<string, string> = new Map([
  ['Aa', 'a capitalised word'],
  ['A', 'a word in capitals'],
  ['0', 'a number'],
]);

function shapeName(word: string): string {
  return `${SHAPE_NAMES.get(shapeOf(word)) ?? 'a word shaped'} like ${quote(word)}`;
}

function tokenName(token: string): string {
  const kind = classOf(token[0]);
  if (kind === CharacterClass.digit) return `a number of ${counted(token.length, 'digit')}, ${quote(token)}`;
  return `the ${kind === CharacterClass.symbol ? 'sign' : 'word'} ${quote(token)}`;
}

function nameOf(kind: Kind, source: string): string {
  const quoted = quote(source);
  switch (kind) {
    case Kind.word:
      return tokenName(source);
    case Kind.first:
      return `starts with ${quoted}`;
    case Kind.last:
      return `ends with ${quoted}`;
    case Kind.firstShape:
      return `starts with ${shapeName(source)}`;
    case Kind.lastShape:
      return `ends with ${shapeName(source)}`;
    case Kind.shape:
      return shapeName(source);
    default:
      return `${SHAPE_KINDS.includes(kind) ? 'words shaped like' : 'the words'} ${quoted}`;
  }
}

/** The spelling of words and their shapes are told apart, since another word may well have the same shape. */
export function textCues(line: string, sightings: readonly Sighting[]): Cue[] {
  const text = normalise(line);
  const own = sightings.filter(({ kind }) => kind < (Kind.length as number));
  return [...groupBy(own, ({ kind }) => SHAPE_KINDS.includes(kind)).values()].flatMap((features) => {
    const singles = SINGLE_KINDS.flatMap((single: number) => features.filter(({ kind }) => kind === single));
    const words = [...groupBy(singles, ({ start }) => start).values()].map(([word]) => word);
    return wordCues(words, features, ({ kind, start, end }) =>
      nameOf(kind, text.slice(start, end).replace(/\s+/g, ' ')),
    );
  });
}
