// A cue is the features of a line that say one thing to a person, such as a word with its beginning and its ending.

/** What a reason is about: the line's words, how it sits on the page, a hint, a further column, or a line around it. */
export type ReasonKind = 'text' | 'layout' | 'hint' | 'column' | 'line';

export interface Cue {
  readonly kind: ReasonKind;
  readonly name: string;
  readonly columns: readonly number[];
}

/** What the line `offset` rows away adds to columns of this one's row. Infinity is all that is there. */
export interface Loan {
  readonly offset: number;
  readonly amounts: ReadonlyMap<number, number>;
}

export type RowCues = { readonly cues: readonly Cue[]; readonly loans: readonly Loan[] };

/** One row of a document's features. */
export interface RowInHand {
  readonly lines: readonly string[];
  /** The place among `lines` of each that is not blank. */
  readonly rows: ArrayLike<number>;
  readonly row: number;
  /** The columns in which it has an entry. */
  readonly columns: readonly number[];
  /** What to call `lines`. */
  readonly whole: 'document' | 'section';
}
