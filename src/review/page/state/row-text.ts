// A row is not shown character for character, so a column in it is not an offset in what is shown.
import { printable } from '../../../core/wording.js';

export function shownText(text: string): string {
  return printable(text.replaceAll('\f', ''), '\t');
}

export function offsetOf(text: string, column: number): number {
  return shownText(text.slice(0, column)).length;
}

export function columnAt(text: string, offset: number): number {
  let [low, high] = [0, text.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (offsetOf(text, middle) < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}
