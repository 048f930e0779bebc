// What is known of a page before the other pages of its document are.
import type { Passage, Print } from '../../core/document.js';

export interface PrintedLine {
  /** An empty one stands for a gap between paragraphs, and leading spaces for an indent. */
  readonly text: string;
  readonly print?: Print;
  /** Where the line has wide gaps, the stretches between them, in the direction of reading. */
  readonly cells?: readonly LineCell[];
}

export type LineCell = { readonly text: string; readonly left: number; readonly right: number };

export const BLANK_LINE: PrintedLine = { text: '' };

export interface Page {
  /** In reading order. */
  readonly lines: readonly PrintedLine[];
  /** For a page of annotated text. Their lines count from its first. */
  readonly passages?: readonly Passage[];
  readonly numbering?: Numbering;
  readonly stamps?: readonly Stamp[];
}

/** A line that may be a stamp or a watermark. If that is sure, it has been left out. */
export interface Stamp {
  readonly text: string;
  /** In whole points. */
  readonly size: number;
  readonly isSure: boolean;
}

/** Numbers down a page that may be those of its lines. If that is sure, they have been left out. */
export interface Numbering {
  readonly first: number;
  /** The one that would follow the last. */
  readonly next: number;
  /** Where they stand. */
  readonly right: number;
  readonly isSure: boolean;
  readonly linesWithout?: readonly PrintedLine[];
}
