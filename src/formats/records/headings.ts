// How a record is shown where people read it.
import { groupBy } from '../../core/arrays.js';
import { shortened } from '../../core/wording.js';
import { percent } from '../../html/parts.js';
import type { ExtractedRecord, RecordPassage, RecordPlace } from './record.js';
import { singleSpaced } from './set-lines.js';
import { PARAGRAPH_BREAK } from './unwrap.js';

const LONGEST_TITLE = 160;

/** The first paragraph of its start label, or else its document. */
export function titleOf({ document, fields }: ExtractedRecord, startLabel?: string): string {
  return startLabel === undefined || !Object.hasOwn(fields, startLabel)
    ? document
    : shortened(singleSpaced(fields[startLabel].split(PARAGRAPH_BREAK, 1)[0]), LONGEST_TITLE);
}

function span(noun: string, start: number, end?: number): string {
  return start === end ? `${noun} ${start}` : `${noun}s ${start}–${end}`;
}

export function pagesAndLines({ startPage, endPage, startLine, endLine }: RecordPlace): string {
  const pages = startPage === undefined ? [] : [span('page', startPage, endPage)];
  return [...pages, span('line', startLine, endLine)].join(', ');
}

export function placeOf(record: ExtractedRecord): string {
  return `${record.document}, ${pagesAndLines(record)}`;
}

export function statusOf({ checked, confidence }: ExtractedRecord): string {
  return checked ? 'checked' : `${percent(confidence)} sure`;
}

/** A record's passages, unless a program has changed its fields and left the passages as they were. */
export function passagesOf(record: ExtractedRecord): readonly RecordPassage[] {
  const { fields, passages = [] } = record;
  const byLabel = groupBy(passages, ({ label }) => label);
  const bare = (text: string): string => text.replace(/[\s\u2010-]/g, '');
  const agrees = ([label, text]: [string, string]): boolean => {
    const own = byLabel
      .get(label)
      ?.map((passage) => passage.text)
      .join('');
    return own === text || (own !== undefined && bare(own) === bare(text));
  };
  const named = Object.entries(fields);
  if (named.length === byLabel.size && named.every(agrees)) return passages;
  return named.map(([label, text]) => ({ ...record, label, text }));
}
