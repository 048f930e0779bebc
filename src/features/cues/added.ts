import { groupBy } from '../../core/arrays.js';
import type { AddedFeature } from '../indicators.js';
import type { Cue } from './cue.js';

/** As `cells.ts` names features, for good. */
const OF_COLUMN = /^the column /;
const THRESHOLD = /(?<=^the column ".*") is over \S+/s;

/** A cue for each hint and further column. A number is over several thresholds, and is named by the highest. */
export function addedCues(features: readonly AddedFeature[]): Cue[] {
  return [...groupBy(features, ({ name }) => name.replace(THRESHOLD, '')).values()].map((group) => ({
    kind: OF_COLUMN.test(group[0].name) ? 'column' : 'hint',
    name: group.at(-1)!.name,
    columns: group.map(({ column }) => column),
  }));
}
