import type { Sighting } from '../census.js';
import { normalise } from '../characters.js';
import { shapeOf } from './shapes.js';

/** What a feature says of a line. The numbers go into the hashes that saved models hold, so they never change. */
export const KIND = {
  word: 0,
  shape: 1,
  suffix: 2,
  prefix: 3,
  pair: 4,
  shapePair: 5,
  shapeTriple: 6,
  nameEnding: 7,

  first: 16,
  last: 17,
  firstPair: 18,
  firstShape: 19,
  lastShape: 20,
  openingShapes: 21,

  length: 32,
  indent: 33,
  capitals: 34,
  digits: 35,
  symbols: 36,
  gaps: 37,
  blankBefore: 38,
  blankAfter: 39,
  fromPageTop: 40,
  toPageEnd: 41,
  place: 42,
  fromStart: 43,
  toEnd: 44,
  relativeLength: 45,
  indentStep: 46,
  repeats: 47,
  fromParagraphStart: 48,
  toParagraphEnd: 49,
  paragraphLength: 50,
  offCentre: 51,
  relativeIndent: 52,
  nextIndentStep: 53,
} as const;

const KIND_NAMES: ReadonlyMap<number, string> = new Map(
  Object.entries(KIND).map(([name, kind]) => [kind, name]),
);
const SHAPE_KINDS: readonly number[] = [
  KIND.shape,
  KIND.shapePair,
  KIND.shapeTriple,
  KIND.firstShape,
  KIND.lastShape,
  KIND.openingShapes,
];

/** A line has one feature of each layout kind, and any number of the other kinds, which are its content. */
export function isLayout(kind: number): boolean {
  return kind >= KIND.first;
}

/** The content that also tells something about the lines around. */
export function isTopical(kind: number): boolean {
  return kind <= KIND.shape;
}

/** Such as `word=spores`, `firstShape=Aa.` or `length=6`. A measure's sighting holds its value as `start`. */
export function nameOf({ kind, text, start, end }: Sighting): string {
  const source = normalise(text).slice(start, end).replace(/\s+/g, ' ');
  const words = SHAPE_KINDS.includes(kind)
    ? source.replace(/\S+/g, shapeOf)
    : source.toLowerCase().replace(/\d/g, '0');
  return `${KIND_NAMES.get(kind)}=${kind >= KIND.length ? start : words}`;
}
