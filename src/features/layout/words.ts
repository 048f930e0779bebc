import { classOf, DIGIT, LOWER, SPACE, traitsOf, UPPER } from '../characters.js';
import { combine, hashLowerCase } from '../hashing.js';
import type { Tally } from '../tally.js';
import { KIND } from './kinds.js';
import { hashShape } from './shapes.js';

const LONGEST_NUMBER = 5;
const PREFIX_LENGTH = 4;
const SUFFIX_LENGTH = 3;
const NAME_ENDING_LENGTH = 2;

function isLetter(characterClass: number): boolean {
  return characterClass === LOWER || characterClass === UPPER;
}

/** Where the token at `start` ends: a run of letters, a run of digits, or one other character. */
function tokenEnd(traits: Int32Array, start: number, startClass: number): number {
  let end = start + 1;
  if (startClass === DIGIT) while (classOf(traits[end]) === DIGIT) end++;
  else if (isLetter(startClass)) while (isLetter(classOf(traits[end]))) end++;
  return end;
}

/** Tokens in lower case, their beginnings, endings and pairs. A number counts only by how many digits it has. */
function tallyTokens(tally: Tally, traits: Int32Array, length: number): void {
  let count = 0,
    previous = 0,
    previousStart = 0,
    previousEnd = 0;
  for (let start = 0, end; start < length; start = end) {
    const startClass = classOf(traits[start]);
    end = tokenEnd(traits, start, startClass);
    if (startClass === SPACE) continue;
    const token =
      startClass === DIGIT ? Math.min(end - start, LONGEST_NUMBER) : hashLowerCase(traits, start, end);
    tally.add(KIND.word, token, start, end);
    if (end - start > PREFIX_LENGTH && startClass !== DIGIT) {
      tally.add(KIND.suffix, hashLowerCase(traits, end - SUFFIX_LENGTH, end), end - SUFFIX_LENGTH, end);
      tally.add(
        KIND.prefix,
        hashLowerCase(traits, start, start + PREFIX_LENGTH),
        start,
        start + PREFIX_LENGTH,
      );
      if (startClass === UPPER) {
        const from = end - NAME_ENDING_LENGTH;
        tally.add(KIND.nameEnding, hashLowerCase(traits, from, end), from, end);
      }
    }
    if (count === 0) tally.add(KIND.first, token, start, end);
    else tally.add(KIND.pair, combine(previous, token), previousStart, end);
    if (count++ === 1) tally.add(KIND.firstPair, combine(previous, token), previousStart, end);
    previous = token;
    previousStart = start;
    previousEnd = end;
  }
  tally.add(KIND.last, previous, previousStart, previousEnd);
}

/** The shapes of what stands between spaces, and their pairs and triples. */
function tallyShapes(tally: Tally, traits: Int32Array, length: number): void {
  let count = 0,
    previous = 0,
    previousStart = 0,
    previousEnd = 0,
    pair = 0,
    pairStart = 0;
  for (let start = 0, end = 0; start < length; start = ++end) {
    while (classOf(traits[end]) !== SPACE) end++;
    if (end === start) continue;
    const shape = hashShape(traits, start, end);
    tally.add(KIND.shape, shape, start, end);
    if (count > 1) tally.add(KIND.shapeTriple, combine(pair, shape), pairStart, end);
    pair = combine(previous, shape);
    pairStart = previousStart;
    if (count === 0) tally.add(KIND.firstShape, shape, start, end);
    else tally.add(KIND.shapePair, pair, pairStart, end);
    if (count++ === 1) tally.add(KIND.openingShapes, pair, pairStart, end);
    previous = shape;
    previousStart = start;
    previousEnd = end;
  }
  tally.add(KIND.lastShape, previous, previousStart, previousEnd);
}

/** Tallies what a line says. */
export function tallyWords(tally: Tally, line: string): void {
  const traits = traitsOf(line);
  tallyTokens(tally, traits, line.length);
  tallyShapes(tally, traits, line.length);
}
