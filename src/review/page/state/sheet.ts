// A document as it is shown: its rows, their labels, and the spans that those make.
import {
  type Labellings,
  type JoinedSpan,
  joinedSpans,
  type Roles,
  rowsOf,
} from '../../../formats/drafts/spans.js';
import type { DocumentContent } from '../../protocol.js';
import type { Extent } from './selection.js';

/** A line that is not blank. */
export interface VisibleRow {
  /** Counts from 1, blank lines included. */
  readonly line: number;
  /** Counts from 1. */
  readonly page?: number;
  readonly startsParagraph: boolean;
}

export type ShownSpan = JoinedSpan & Extent;

export interface Sheet {
  /** Of each row. */
  readonly texts: readonly string[];
  readonly labellings: Labellings;
  readonly spans: readonly ShownSpan[];
  readonly roles: Roles;
}

export function visibleRowsOf({ lines, pages, paragraphStarts }: DocumentContent): VisibleRow[] {
  const starts = new Set(paragraphStarts);
  return rowsOf(lines).map((index, row) => ({
    line: index + 1,
    page: pages?.[index],
    startsParagraph: starts.has(row),
  }));
}

export function sheetOf(texts: readonly string[], labellings: Labellings, roles: Roles): Sheet {
  // Without the blank lines, a span's lines are its rows, counted from 1.
  const spans = joinedSpans(texts, labellings, roles).map((span) =>
    Object.assign(span, {
      start: { row: span.startLine - 1, column: span.startColumn },
      end: { row: span.endLine - 1, column: span.endColumn },
    }),
  );
  return { texts, labellings, spans, roles };
}
