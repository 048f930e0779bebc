// What every OCR format says of a page: blocks of lines of words, and where they are in the image.
import type { Face } from '../../core/document.js';

export interface Rectangle {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

export interface Word {
  text: string;
  box?: Rectangle;
  /** Set for a superscript or a subscript, as a `Piece` has it. */
  readonly level?: string;
  readonly face?: Face;
  /** Whether the file says that no space stands before it. */
  readonly isAttached?: boolean;
  /** Whether the file says that it is a drop capital. */
  isInitial?: boolean;
}

export interface Line {
  readonly words: Word[];
  box?: Rectangle;
}

export interface Cell {
  /** The cells of one table share this very object. */
  readonly table: object;
  readonly row?: number;
  readonly column?: number;
}

/** A paragraph, or where those are not marked, a region. */
export interface Block {
  readonly lines: readonly Line[];
  /** By which the file's reading order may name it, its own first. */
  readonly ids?: readonly (string | undefined)[];
  readonly cell?: Cell;
}

export interface ScannedPage {
  readonly blocks: readonly Block[];
  readonly order?: Ranks;
}

/** The place of each id in a reading order that the file states. One order may serve a whole book. */
export type Ranks = ReadonlyMap<string | undefined, number>;

export function ranksOf(ids: Iterable<string>): Ranks {
  return new Map([...new Set(ids)].map((id, rank) => [id, rank]));
}

/** The rectangle around some points, given as x, y, x, y… None if it has no area, or is not a number. */
export function rectangleAround(coordinates: readonly number[]): Rectangle | undefined {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (let at = 0; at + 1 < coordinates.length; at += 2) {
    [left, right] = [Math.min(left, coordinates[at]), Math.max(right, coordinates[at])];
    [top, bottom] = [Math.min(top, coordinates[at + 1]), Math.max(bottom, coordinates[at + 1])];
  }
  const area = (right - left) * (bottom - top);
  return area > 0 && area < Infinity ? { left, top, right, bottom } : undefined;
}

export function rectangleOfAll(boxes: readonly (Rectangle | undefined)[]): Rectangle | undefined {
  const corners: number[] = [];
  for (const box of boxes) if (box) corners.push(box.left, box.top, box.right, box.bottom);
  return rectangleAround(corners);
}

export function heightOf({ top, bottom }: Rectangle): number {
  return bottom - top;
}

export function boxOfLine({ box, words }: Line): Rectangle | undefined {
  return rectangleOfAll([box, ...words.map((word) => word.box)]);
}

export function boxOfBlock({ lines }: Block): Rectangle | undefined {
  return rectangleOfAll(lines.map(boxOfLine));
}

export function textOfLine({ words }: Line): string {
  return words.map(({ text }) => text).join(' ');
}

export function numbersIn(text: string = ''): number[] {
  return text.match(/-?\d+(?:\.\d+)?/g)?.map(Number) ?? [];
}
