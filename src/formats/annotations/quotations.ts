// Finds the text that a span quotes, where its offsets point elsewhere.
import { lowerBound } from '../../core/arrays.js';

/** Tools trim, join and escape the white space of what they quote, so only the rest is compared. */
const NOT_COMPARED = /\\[nr]|[\s\0-\x1f\x85]/g; // eslint-disable-line no-control-regex
/** A quotation with fewer characters may occur anywhere by chance, so it is sought only `NEARBY`. */
const TELLING_LENGTH = 20;
const NEARBY = 512;

export function comparedPart(text: string): string {
  return text.replace(NOT_COMPARED, '');
}

/** Where each character of `comparedPart(text)` stands in the text. */
function comparedIndices(text: string): Int32Array {
  const isSkipped = new Uint8Array(text.length);
  for (const { 0: found, index } of text.matchAll(NOT_COMPARED))
    isSkipped.fill(1, index, index + found.length);
  return Int32Array.from(isSkipped.keys()).filter((index) => !isSkipped[index]);
}

function nearestOccurrence(whole: string, part: string, place: number, reach: number): number | undefined {
  const from = Math.max(0, place - reach);
  const around = whole.slice(from, place + reach + part.length);
  return [around.lastIndexOf(part, place - from), around.indexOf(part, place - from)]
    .flatMap((at) => (at < 0 ? [] : from + at))
    .sort((a, b) => Math.abs(a - place) - Math.abs(b - place))[0];
}

/** Gives the start and the end of the occurrence of a quotation that is nearest to an index of the text. */
export type QuotationFinder = (quoted: string, near: number) => [start: number, end: number] | undefined;

export function quotationFinder(text: string): QuotationFinder {
  const [whole, indices] = [comparedPart(text), comparedIndices(text)];
  return (quoted, near) => {
    const [part, place] = [comparedPart(quoted), lowerBound(indices, near)];
    if (part === '') return undefined;
    const at =
      nearestOccurrence(whole, part, place, NEARBY) ??
      (part.length < TELLING_LENGTH ? undefined : nearestOccurrence(whole, part, place, whole.length));
    return at === undefined ? undefined : [indices[at], indices[at + part.length - 1] + 1];
  };
}
