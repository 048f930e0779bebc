import type { ReasonKind } from '../../features/cues/cue.js';

/** Something that counts for a line's label, or against it. */
export interface Reason {
  /** In words, such as `the word "spores"` or `a blank line before it`. */
  readonly feature: string;
  /** How far the label's log-odds fall without it: above 0 it counts for the label, and below 0 against. */
  readonly weight: number;
  readonly kind: ReasonKind;
  /** Where the reason is another line, its number. */
  readonly line?: number;
}

/** What `predict` says of a line, and why. */
export interface Explanation {
  readonly document: string;
  /** Only for a PDF or a scan. Counts from 1. */
  readonly page?: number;
  /** Counts from 1, blank lines included. */
  readonly line: number;
  readonly text: string;
  readonly label: string;
  /** The likeliest of the other labels. */
  readonly runnerUp: string;
  readonly probabilities: Readonly<Record<string, number>>;
  /** The weightiest first, whichever way they count. */
  readonly reasons: readonly Reason[];
}
