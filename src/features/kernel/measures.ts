// How a line looks and where it stands. Each measure is put into a few bins, and each bin is a feature.
import { Kind } from '../codes';
import { Line, lineAt, rowCount } from './document';
import { addFeature } from './tally';

const NEAR_PAGE_BREAK = 3;

/** 0 to 3 as they are, then two bins for each doubling, up to `lastBin`. */
function logBin(count: i32, lastBin: i32): i32 {
  const held = min(count, 1 << 15);
  return min(count < 4 ? count : 31 - clz(held * held), lastBin);
}

/** Tens of characters up to 100. There `logBin` is at 13, so less 3 it goes on from 10. */
function lengthBin(line: Line): i32 {
  return line.length < 100 ? line.length / 10 : logBin(line.length, 18) - 3;
}

/** Ten bins for a share of the characters, finer near 0, and one for none. */
function shareBin(count: i32, line: Line): i32 {
  return <i32>ceil(10 * sqrt(<f64>count / line.length));
}

/** Tenths of a full line. */
function tenths(characters: i32, line: Line, lastBin: i32): i32 {
  return <i32>min<f64>(floor((10 * <f64>characters) / line.fullLength + 0.5), lastBin);
}

/** How far its middle lies from that of a full line, in twentieths of one. −1 for a line at the margin. */
function offCentre(line: Line): i32 {
  return line.indent < 4 ? -1 : tenths(abs(2 * line.indent + line.length - line.fullLength), line, 8);
}

function relativeIndent(line: Line): i32 {
  return line.indent < line.margin ? -1 : logBin(line.indent - line.margin, 10);
}

/** The ends of a document count as a blank line. */
function blanksBefore(row: i32): i32 {
  return row == 0 || row == rowCount ? 1 : logBin(lineAt(row).blanksBefore, 3);
}

/** Whether this row is indented more (1) or less (−1) than the one before. */
function indentStep(row: i32): i32 {
  return row == 0 || row == rowCount ? 0 : max(-1, min(1, lineAt(row).indent - lineAt(row - 1).indent));
}

/** How many steps from `row` it is to a row that starts a page, up to `NEAR_PAGE_BREAK`. */
function toPageStart(row: i32, step: i32): i32 {
  let distance = 0;
  for (; distance < NEAR_PAGE_BREAK; row += step, distance++)
    if (row >= 0 && row < rowCount && lineAt(row).startsPage) break;
  return distance;
}

function add(kind: Kind, bin: i32): void {
  inline.always(addFeature(kind, bin, bin, bin));
}

export function addMeasures(row: i32): void {
  const line = lineAt(row);
  add(Kind.length, lengthBin(line));
  add(Kind.indent, logBin(line.indent, 12));
  add(Kind.capitals, shareBin(line.capitals, line));
  add(Kind.digits, shareBin(line.digits, line));
  add(Kind.symbols, shareBin(line.symbols, line));
  add(Kind.gaps, logBin(line.gaps, 4));
  add(Kind.blankBefore, blanksBefore(row));
  add(Kind.blankAfter, blanksBefore(row + 1));
  add(Kind.fromPageTop, toPageStart(row, -1));
  add(Kind.toPageEnd, toPageStart(row + 1, 1));
  add(Kind.place, (10 * row) / rowCount);
  add(Kind.fromStart, logBin(row, 7));
  add(Kind.toEnd, logBin(rowCount - 1 - row, 7));
  add(Kind.relativeLength, tenths(line.length, line, 13));
  add(Kind.indentStep, indentStep(row));
  add(Kind.repeats, logBin(line.repeats, 6));
  add(Kind.fromParagraphStart, logBin(row - line.paragraphStart, 7));
  add(Kind.toParagraphEnd, logBin(line.paragraphEnd - row, 7));
  add(Kind.paragraphLength, logBin(line.paragraphEnd - line.paragraphStart + 1, 9));
  add(Kind.offCentre, offCentre(line));
  add(Kind.relativeIndent, relativeIndent(line));
  add(Kind.nextIndentStep, indentStep(row + 1));
  const pageLength = line.pageEnd - line.pageStart + 1;
  if (pageLength == rowCount) return;
  add(Kind.page, min(line.page, 1));
  add(Kind.placeOnPage, (10 * (row - line.pageStart)) / pageLength + (line.page == 0 ? 10 : 0));
}
