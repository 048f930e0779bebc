import { pick, placesOf, range, sum } from '../../../core/arrays.js';
import { type Context, note } from '../../../core/context.js';
import type { Examples } from '../../../core/examples.js';
import { thousands } from '../../../core/wording.js';
import { classTotals } from '../../../labels/weights.js';
import { Entropy } from '../growing/criteria.js';
import { inChunks, type Pausable } from '../../../core/pausable.js';

/** A column present in this share of the weight is always kept: its values may tell what its presence does not. */
const COMMON_SHARE = 1 / 32;

/** Adds each row's weight to its class at every column in which it has an entry. */
function weighPresence(
  { features, labels, weights }: Examples,
  start: number,
  end: number,
  offsets: Int32Array,
  presence: Float64Array,
): void {
  const { rowStarts, columns } = features;
  for (let row = start; row < end; row++) {
    const label = labels[row];
    const weight = weights[row];
    for (let entry = rowStarts[row], last = rowStarts[row + 1]; entry < last; entry++) {
      presence[offsets[columns[entry]] + label] += weight;
    }
  }
}

/**
 * The columns worth splitting on, in rising order. Of more than `most`, the common ones stay, and then those whose
 * presence says most about the label.
 */
export function* selectColumns(
  training: Examples,
  classCount: number,
  entryCounts: Int32Array,
  most: number,
  context: Context,
): Pausable<Int32Array> {
  const used = range(0, entryCounts.length).filter((column) => entryCounts[column] > 0);
  if (used.length <= most) return used;

  const offsets = placesOf(used, entryCounts.length).map((place) => place * classCount);
  const presence = new Float64Array(used.length * classCount);
  yield* inChunks(training.labels.length, (start, end) =>
    weighPresence(training, start, end, offsets, presence),
  );
  const totals = classTotals(training, classCount);
  const criterion = new Entropy(classCount);
  const commonWeight = COMMON_SHARE * sum(totals);
  const infoGains = new Float32Array(used.length);
  yield* inChunks(used.length, (start, end) => {
    for (let i = start; i < end; i++) {
      const present = presence.subarray(i * classCount, (i + 1) * classCount);
      infoGains[i] = sum(present) >= commonWeight ? Infinity : criterion.gain(present, totals);
    }
  });
  const cutoff = infoGains.toSorted()[used.length - most];
  const places = range(0, used.length);
  let tiesLeft = most - infoGains.filter((gain) => gain > cutoff).length;
  const isKept = (i: number): boolean =>
    infoGains[i] > cutoff || infoGains[i] === Infinity || (infoGains[i] === cutoff && tiesLeft-- > 0);
  const kept = pick(used, places.filter(isKept));
  if (kept.length < used.length) {
    const counts = `${thousands(kept.length)} commonest and most telling of ${thousands(used.length)}`;
    note(context, `The trees choose from the ${counts} features; maxColumns sets how many.`);
  }
  return kept;
}
