// What a record is called where people read it.
import { shortened } from '../../core/wording.js';
import type { ExtractedRecord } from './records.js';
import { PARAGRAPH_BREAK } from './unwrap.js';

const LONGEST_TITLE = 160;

/** The first paragraph of its start label, or else its document. */
export function titleOf({ document, fields }: ExtractedRecord, startLabel?: string): string {
  return startLabel === undefined || !Object.hasOwn(fields, startLabel)
    ? document
    : shortened(fields[startLabel].split(PARAGRAPH_BREAK, 1)[0], LONGEST_TITLE);
}

function span(noun: string, start: number, end?: number): string {
  return start === end ? `${noun} ${start}` : `${noun}s ${start}–${end}`;
}

export function placeOf({ document, startPage, endPage, startLine, endLine }: ExtractedRecord): string {
  const pages = startPage === undefined ? [] : [span('page', startPage, endPage)];
  return [document, ...pages, span('line', startLine, endLine)].join(', ');
}
