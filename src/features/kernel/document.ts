// The document in hand: its text in UTF-16, and a record of each line that is not blank. Such a line is a row.
import { CharacterClass } from '../codes';
import { traitsOf } from './characters';
import { at, Region } from './region';

const text = new Region();
const lengths = new Region();
const lines = new Region();

@unmanaged
export class Line {
  /** Its place in the text and its size there, both in UTF-16 units. */
  offset: i32;
  size: i32;
  blanksBefore: i32;

  // `surveyDocument` fills in the rest.
  /** Whether it, or a blank line just before it, has a form feed. */
  startsPage: bool;
  indent: i32;
  /** Without the white space at either end. */
  length: i32;
  capitals: i32;
  digits: i32;
  symbols: i32;
  /** Runs of several spaces, as between the columns of a table. */
  gaps: i32;
  /** A hash of the letters alone, which a running header shares with itself on other pages. */
  letters: i32;
  /** How many lines have the same letters. */
  repeats: i32;
  /** The first and last row of the run between blank lines or page breaks that it is in. */
  paragraphStart: i32;
  paragraphEnd: i32;
  /** Which page it is on, counting from 0, and that page's first and last row. */
  page: i32;
  pageStart: i32;
  pageEnd: i32;
  /** The length of a full line, and the usual indent, in this part of the document. */
  fullLength: i32;
  margin: i32;

  text(): usize {
    return text.address + 2 * <usize>this.offset;
  }
}

export let rowCount = 0;
let textSize = 0;
let blanks = 0;

export function lineAt(row: i32): Line {
  return changetype<Line>(lines.address + <usize>row * offsetof<Line>());
}

export function startDocument(): void {
  rowCount = textSize = blanks = 0;
}

/** Where the host writes the next lines, with nothing between them. */
export function reserveText(size: i32): usize {
  return text.reserve(2 * <usize>(textSize + size)) + 2 * <usize>textSize;
}

/** Where the host writes their sizes. */
export function reserveLengths(count: i32): usize {
  return lengths.reserve(4 * count);
}

function isBlank(start: usize, size: i32): bool {
  for (let i = 0; i < size; i++)
    if ((traitsOf(load<u16>(start + 2 * i)) & 7) != CharacterClass.space) return false;
  return true;
}

/** Takes up the lines that were written, and gives the number of rows so far. */
export function addLines(count: i32): i32 {
  lines.reserve(<usize>(rowCount + count) * offsetof<Line>());
  for (let i = 0; i < count; i++) {
    const line = lineAt(rowCount);
    line.offset = textSize;
    line.size = load<i32>(at(lengths.address, i));
    textSize += line.size;
    if (isBlank(line.text(), line.size)) {
      blanks++;
    } else {
      line.blanksBefore = blanks;
      blanks = 0;
      rowCount++;
    }
  }
  return rowCount;
}
