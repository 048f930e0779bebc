// What lies beyond the window. A document's outline is how much of each label comes before and after each stretch of
// it, and a logistic regression on that shifts the stretch's log-odds: text after the references is no longer body.
import { argmax } from '../../../core/arrays.js';
import type { Evidence } from './evidence.js';

const VIEWS = ['anywhereBefore', 'shortlyBefore', 'anywhereAfter', 'shortlyAfter'] as const;
export const STRETCH = 16;
/** "Shortly" forgets this share with each line. */
const FORGETTING = 0.02;
/** This many lines of a label count for half of what any number can. */
const HALF_SATURATION = 30;

/** For each view, labels × labels: what lines of the first say of the second. */
export function neutralOutline(labelCount: number): Float64Array {
  return new Float64Array(VIEWS.length * labelCount * labelCount);
}

/** For each stretch, views × labels of figures from 0 to 1. */
export function outlineOf({ labelCount, labels }: Evidence): Float64Array[] {
  const lineCount = labels.length / labelCount;
  const counts = Array.from({ length: Math.ceil(lineCount / STRETCH) }, () => new Float64Array(labelCount));
  for (let line = 0; line < lineCount; line++)
    counts[Math.floor(line / STRETCH)][argmax(labels, line * labelCount, labelCount)]++;
  const outline = counts.map(() => new Float64Array(VIEWS.length * labelCount));
  VIEWS.forEach((name, view) => {
    const kept = name.startsWith('shortly') ? (1 - FORGETTING) ** STRETCH : 1;
    const seen = new Float64Array(labelCount);
    for (let step = 0; step < counts.length; step++) {
      const stretch = name.endsWith('Before') ? step : counts.length - 1 - step;
      for (let label = 0; label < labelCount; label++) {
        outline[stretch][view * labelCount + label] = seen[label] / (seen[label] + HALF_SATURATION);
        seen[label] = kept * seen[label] + counts[stretch][label];
      }
    }
  });
  return outline;
}

/** Writes what a stretch's outline adds to the log-odds of each label. */
export function writeShifts(shifts: Float64Array, figures: Float64Array, weights: Float64Array): void {
  shifts.fill(0);
  for (let figure = 0, at = 0; figure < figures.length; figure++)
    for (let label = 0; label < shifts.length; label++) shifts[label] += figures[figure] * weights[at++];
}

/** Shifts the log-odds of one whole document, in place. */
export function applyOutline(weights: Float64Array, document: Evidence): void {
  const { labelCount, labels } = document;
  const shifts = new Float64Array(labelCount);
  outlineOf(document).forEach((figures, stretch) => {
    writeShifts(shifts, figures, weights);
    const end = Math.min(labels.length, (stretch + 1) * STRETCH * labelCount);
    for (let here = stretch * STRETCH * labelCount; here < end; here += labelCount) {
      let greatest = -Infinity;
      for (let label = 0; label < labelCount; label++)
        greatest = Math.max(greatest, (labels[here + label] += shifts[label]));
      for (let label = 0; label < labelCount; label++) labels[here + label] -= greatest;
    }
  });
}
