import { isBlank } from '../../../core/document.js';
import type { DocumentContent } from '../../protocol.js';

/** A line that is not blank. */
export interface VisibleRow {
  readonly text: string;
  /** Counts from 1, blank lines included. */
  readonly line: number;
  /** Counts from 1. */
  readonly page?: number;
  readonly startsParagraph: boolean;
}

export function visibleRowsOf({ lines, pages, paragraphStarts }: DocumentContent): VisibleRow[] {
  const starts = new Set(paragraphStarts);
  return [...lines.keys()]
    .filter((index) => !isBlank(lines[index]))
    .map((index, row) => ({
      text: lines[index].replaceAll('\f', ''),
      line: index + 1,
      page: pages?.[index],
      startsParagraph: starts.has(row),
    }));
}
