// The numbers that TypeScript and the kernel share. This file is compiled as both, so it imports nothing.

/** What a feature says of a line. The numbers go into the hashes that saved models hold, so they never change. */
export enum Kind {
  // Content: any number to a line.
  word = 0,
  shape = 1,
  suffix = 2,
  prefix = 3,
  pair = 4,
  shapePair = 5,
  shapeTriple = 6,
  nameEnding = 7,

  // Layout, one of each to a line: its ends…
  first = 16,
  last = 17,
  firstPair = 18,
  firstShape = 19,
  lastShape = 20,
  openingShapes = 21,

  // …and its measures.
  length = 32,
  indent = 33,
  capitals = 34,
  digits = 35,
  symbols = 36,
  gaps = 37,
  blankBefore = 38,
  blankAfter = 39,
  fromPageTop = 40,
  toPageEnd = 41,
  place = 42,
  fromStart = 43,
  toEnd = 44,
  relativeLength = 45,
  indentStep = 46,
  repeats = 47,
  fromParagraphStart = 48,
  toParagraphEnd = 49,
  paragraphLength = 50,
  offCentre = 51,
  relativeIndent = 52,
  nextIndentStep = 53,
  page = 54,
  placeOnPage = 55,
}

/** The kinds of the `skol` feature set. */
export enum SkolKind {
  word = 0,
  suffix = 1,
}

/** Which features are taken from a line. `measures` is `layout` without the words. */
export enum Extraction {
  skol = 0,
  layout = 1,
  measures = 2,
}

export enum CharacterClass {
  space = 1,
  lower = 2,
  upper = 3,
  digit = 4,
  /** A letter of a script that puts no spaces between words. Each counts as a word. */
  unspaced = 5,
  symbol = 6,
}

/** What a feature's value in a row is. */
export enum Weighting {
  /** How often it occurs in the line. */
  count = 0,
  /** 1 / √n for each of a line's n content features, so that a long line does not drown its own layout. */
  content = 1,
  /** A constant, at which a line's layout features together weigh about twice its content. */
  layout = 2,
}
