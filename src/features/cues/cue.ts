// A cue is the features of a line that say one thing to a person, such as a word with its beginning and its ending.
import type { Context } from '../../core/context.js';
import { Census, type Feature } from '../census.js';
import type { ExtractionSettings } from '../extractor.js';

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

/** A feature with its column, if the row has it. */
export type Sighting = Feature & { readonly column?: number };

/** A model holds only hashes, so what they stand for is found by reading the text again. */
export async function sightingsIn(
  lines: readonly string[],
  settings: ExtractionSettings,
  columnsByHash: ReadonlyMap<number, number>,
  context: Context,
): Promise<Sighting[]> {
  const census = new Census();
  await census.count([lines], settings, context);
  return census
    .commonest('rowCount', { most: Infinity })
    .map((feature) => ({ ...feature, column: columnsByHash.get(feature.hash) }));
}

export function columnsByHash(hashes: Int32Array, { columns }: RowInHand): Map<number, number> {
  return new Map(
    columns.filter((column) => column < hashes.length).map((column) => [hashes[column], column]),
  );
}

/**
 * A cue for each of the `words` of one line, with all the features that draw on it. A pair belongs to both its words.
 * A feature is sighted only where it first occurs, so one that lies among repeated words is a cue by itself.
 */
export function wordCues(
  words: readonly Sighting[],
  features: readonly Sighting[],
  nameOf: (feature: Sighting) => string,
): Cue[] {
  const known = features.filter(({ column }) => column !== undefined);
  const groups = words.map((word) => ({
    word,
    members: known.filter(({ start, end }) => start < word.end && word.start < end),
  }));
  const grouped = new Set(groups.flatMap(({ members }) => members));
  const others = known.filter((each) => !grouped.has(each)).map((word) => ({ word, members: [word] }));
  return [...groups, ...others]
    .filter(({ members }) => members.length > 0)
    .map(({ word, members }) => ({
      kind: 'text',
      name: nameOf(word),
      columns: members.map(({ column }) => column!),
    }));
}
