import type { Context } from '../../core/context.js';
import { Census, type Feature } from '../census.js';
import type { ExtractionSettings } from '../extractor.js';
import type { Cue, RowInHand } from './cue.js';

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
