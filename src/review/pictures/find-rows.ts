// Finds a page's rows in its picture by their letters, since a document keeps no coordinates. A row that cannot be
// found is left out, which costs only its highlight.
import { range } from '../../core/arrays.js';
import { quantile } from '../../formats/layout/geometry.js';
import type { Pdfium } from '../../formats/pdf/pdfium.js';
import type { Box, Place } from '../protocol.js';

/** A page's letters and digits in the order of drawing, and for each the place of its character on the text page. */
interface Letters {
  readonly text: string;
  readonly characters: readonly number[];
}

/** PDFium maps a point to whole pixels, so it is asked for a picture of this many. */
const GRID = 10_000;
/** A row that was not drawn in one go is looked for in pieces of this many letters. */
const PIECE = 12;
/** Stands in for letters that a row has taken. */
const TAKEN = ' ';

function lettersIn(text: string): string {
  return text.normalize('NFKD').replace(/[^\p{L}\p{N}]/gu, '');
}

function lettersOf({ calls }: Pdfium, textPage: number): Letters {
  let text = '';
  const characters: number[] = [];
  for (let index = 0, count = calls.FPDFText_CountChars(textPage); index < count; index++) {
    text += lettersIn(String.fromCharCode(calls.FPDFText_GetUnicode(textPage, index)));
    while (characters.length < text.length) characters.push(index);
  }
  return { text, characters };
}

function boxOf(pdfium: Pdfium, page: number, textPage: number, character: number): Box {
  const { calls, scratch } = pdfium;
  calls.FPDFText_GetLooseCharBox(textPage, character, scratch);
  const [left, top, right, bottom] = [0, 1, 2, 3].map((side) => pdfium.float(side));
  const shown = (x: number, y: number): number[] => {
    calls.FPDF_PageToDevice(page, 0, 0, GRID, GRID, 0, x, y, scratch, scratch + 4);
    return [0, 4].map((offset) => pdfium.bytesAt(scratch, 8).readInt32LE(offset) / GRID);
  };
  const [[x0, y0], [x1, y1]] = [shown(left, top), shown(right, bottom)];
  return [Math.min(x0, x1), Math.min(y0, y1), Math.abs(x1 - x0), Math.abs(y1 - y0)];
}

function around(boxes: readonly Box[]): Box {
  const [left, top] = [0, 1].map((axis) => quantile(boxes, 0, (box) => box[axis]));
  const [right, bottom] = [0, 1].map((axis) => quantile(boxes, 1, (box) => box[axis] + box[axis + 2]));
  return [left, top, right - left, bottom - top];
}

/** The box of the letters in line with the middle one, across or down. A mended word ends on the next line. */
function lineAmong(boxes: readonly Box[]): Box {
  const middle = boxes[boxes.length >> 1];
  const [down, across] = [0, 1].map((axis) => {
    const centre = middle[axis] + middle[axis + 2] / 2;
    return boxes.filter((box) => Math.abs(box[axis] + box[axis + 2] / 2 - centre) <= middle[axis + 2] / 2);
  });
  return around(down.length > across.length ? down : across);
}

/** For each row, the places of its letters among the page's. Text may recur, so a row is sought after the one above. */
function matchRows(page: string, rows: readonly string[]): number[][] {
  const matches: number[][] = rows.map(() => []);
  let free = page;
  const take = (letters: string, from: number): number[] => {
    const start = free.includes(letters, from) ? free.indexOf(letters, from) : free.indexOf(letters);
    if (start < 0) return [];
    free = free.slice(0, start) + TAKEN.repeat(letters.length) + free.slice(start + letters.length);
    return [...range(start, start + letters.length)];
  };
  // Short rows come last, so that a page number is not found within a sentence.
  const passes = [
    (row: string) => (row.length >= PIECE ? [row] : []),
    (row: string) => row.match(new RegExp(`.{${PIECE}}`, 'g')) ?? [],
    (row: string) => [row],
  ];
  for (const piecesOf of passes) {
    let from = 0;
    rows.forEach((row, at) => {
      if (matches[at].length === 0) matches[at] = piecesOf(row).flatMap((piece) => take(piece, from));
      from = matches[at].at(-1) ?? from;
    });
  }
  return matches;
}

export function findRows(
  pdfium: Pdfium,
  page: number,
  rows: readonly { readonly row: number; readonly text: string }[],
): Place[] {
  const textPage = pdfium.calls.FPDFText_LoadPage(page);
  const { text, characters } = lettersOf(pdfium, textPage);
  const places = matchRows(
    text,
    rows.map(({ text }) => lettersIn(text)),
  ).flatMap((letters, at) => {
    const boxes = letters.map((letter) => boxOf(pdfium, page, textPage, characters[letter]));
    return boxes.length > 0 ? [{ row: rows[at].row, box: lineAmong(boxes) }] : [];
  });
  pdfium.calls.FPDFText_ClosePage(textPage);
  return places;
}
