// Measures each line of the document in hand, by itself and against the others.
import { CharacterClass } from '../codes';
import { traitsOf } from './characters';
import { Line, lineAt, rowCount } from './document';
import { EMPTY_HASH, mix } from './hashing';
import { at, Region } from './region';

const FORM_FEED = 12;
/** Lines share one full length and margin in stretches of this many, so a change of type size or column is followed. */
const STRETCH = 32;
/** One line in so many may stray outside a document's margin or line spacing. */
const STRAYS = 50;

const groups = new Region();

function hasFormFeed(from: usize, to: usize): bool {
  let found = false;
  for (; from + 16 <= to && !found; from += 16)
    found = v128.any_true(i16x8.eq(v128.load(from), i16x8.splat(<i16>FORM_FEED)));
  for (; from < to && !found; from += 2) found = load<u16>(from) == FORM_FEED;
  return found;
}

/** Has no branch that depends on a character, since none could be predicted. */
function surveyLine(line: Line): void {
  const text = line.text();
  let first = 0;
  while ((traitsOf(load<u16>(text + 2 * first)) & 7) == CharacterClass.space) first++;
  let last = first,
    capitals = 0,
    digits = 0,
    symbols = 0,
    gaps = 0,
    letters = EMPTY_HASH;
  for (let i = first, size = line.size; i < size; i++) {
    const traits = inline.always(traitsOf(load<u16>(text + 2 * i)));
    const kind = traits & 7;
    const isVisible = <i32>(kind != CharacterClass.space);
    const isDigit = <i32>(kind == CharacterClass.digit);
    const isSymbol = <i32>(kind == CharacterClass.symbol);
    gaps += isVisible & (<i32>(i - last > 2));
    last += (i - last) & -isVisible;
    capitals += <i32>(kind == CharacterClass.upper);
    digits += isDigit;
    symbols += isSymbol;
    letters ^= (letters ^ mix(letters, traits >> 3)) & (isDigit + isSymbol - isVisible);
  }
  line.indent = first - <i32>(load<u16>(text) == FORM_FEED);
  line.length = last - first + 1;
  line.capitals = capitals;
  line.digits = digits;
  line.symbols = symbols;
  line.gaps = gaps;
  line.letters = letters;
}

function fieldAt(field: usize, row: i32): i32 {
  return load<i32>(changetype<usize>(lineAt(row)) + field);
}

/** What would stand at `rank` if this field of the rows from `first` up to `last` were sorted. It is found bit by bit. */
function ranked(field: usize, first: i32, last: i32, rank: i32): i32 {
  let bits = 0,
    value = 0;
  for (let row = first; row < last; row++) bits |= fieldAt(field, row);
  for (let bit = bits ? 1 << (31 - clz(bits)) : 0; bit > 0; bit >>= 1) {
    let below = 0;
    for (let row = first; row < last; row++) below += <i32>(fieldAt(field, row) < (value | bit));
    if (below <= rank) value |= bit;
  }
  return value;
}

/** Takes away the margin and the line spacing that the whole document has. */
function removeSpacing(): void {
  const margin = ranked(offsetof<Line>('indent'), 0, rowCount, rowCount / STRAYS);
  const spacing = ranked(offsetof<Line>('blanksBefore'), 1, rowCount, (rowCount - 1) / STRAYS);
  for (let row = 0; row < rowCount; row++) {
    const line = lineAt(row);
    line.indent = max(0, line.indent - margin);
    line.blanksBefore /= spacing + 1;
  }
}

/** Quartiles, since paragraphs end in short lines and often start with indented ones. */
function findMargins(): void {
  for (let start = 0; start < rowCount; start += STRETCH) {
    const first = max(0, start - STRETCH / 2);
    const last = min(rowCount, start + STRETCH + STRETCH / 2);
    const fullLength = ranked(offsetof<Line>('length'), first, last, (3 * (last - first)) / 4);
    const margin = ranked(offsetof<Line>('indent'), first, last, (last - first) / 4);
    for (let row = start; row < min(rowCount, start + STRETCH); row++) {
      lineAt(row).fullLength = fullLength;
      lineAt(row).margin = margin;
    }
  }
}

function findParagraphs(): void {
  for (let first = 0, next = 1; next <= rowCount; next++) {
    if (next < rowCount && lineAt(next).blanksBefore == 0 && !lineAt(next).startsPage) continue;
    for (let row = first; row < next; row++) {
      lineAt(row).paragraphStart = first;
      lineAt(row).paragraphEnd = next - 1;
    }
    first = next;
  }
}

function findPages(): void {
  // Text that opens with a form feed was cut out of something longer.
  let page = <i32>lineAt(0).startsPage;
  for (let first = 0, next = 1; next <= rowCount; next++) {
    if (next < rowCount && !lineAt(next).startsPage) continue;
    for (let row = first; row < next; row++) {
      lineAt(row).page = page;
      lineAt(row).pageStart = first;
      lineAt(row).pageEnd = next - 1;
    }
    first = next;
    page++;
  }
}

/** The slot of these letters in an open-addressed table of [letters, count] pairs. */
function groupOf(letters: i32, mask: i32): usize {
  let slot = at(groups.address, 2 * (letters & mask));
  for (let index = letters + 1; load<i32>(slot, 4) != 0 && load<i32>(slot) != letters; index++)
    slot = at(groups.address, 2 * (index & mask));
  return slot;
}

function countRepeats(): void {
  const mask = (1 << (33 - clz(rowCount))) - 1;
  groups.cleared(8 * <usize>(mask + 1));
  for (let row = 0; row < rowCount; row++) {
    const slot = groupOf(lineAt(row).letters, mask);
    store<i32>(slot, lineAt(row).letters);
    store<i32>(slot, load<i32>(slot, 4) + 1, 4);
  }
  for (let row = 0; row < rowCount; row++)
    lineAt(row).repeats = load<i32>(groupOf(lineAt(row).letters, mask), 4);
}

export function surveyDocument(ignoresSpacing: bool): void {
  if (rowCount == 0) return;
  let surveyed = lineAt(0).text() - 2 * <usize>lineAt(0).offset;
  for (let row = 0; row < rowCount; row++) {
    const line = lineAt(row);
    const end = line.text() + 2 * <usize>line.size;
    line.startsPage = hasFormFeed(surveyed, end);
    surveyed = end;
    surveyLine(line);
  }
  if (ignoresSpacing) removeSpacing();
  findMargins();
  findParagraphs();
  findPages();
  countRepeats();
}
