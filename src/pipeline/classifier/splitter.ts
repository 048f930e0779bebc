// Whether a line of an entry is its first, by a second model of the classifier's type. It reads only the lists, so it
// sees each many more times, and it tells neighbouring entries apart better than the classifier's own first lines do.
import { lowerBound, type Plain, range } from '../../core/arrays.js';
import { type Examples, type Inputs, NO_LABEL, takeExamples, takeInputs } from '../../core/examples.js';
import { firstColumns } from '../../core/sparse-matrix.js';
import type { Scorer } from '../../models/model-kind.js';
import type { EntryLabels } from './entries.js';

export type Splitter = { readonly featureCount: number; readonly learned: Plain };

/** A line goes on with an entry, or starts one. */
export const SPLITTER_CLASSES: readonly number[] = [0, 1];
/** How many lines a sequential model reads on each side of a list. */
const MARGIN = 2;

function rowsAround(labels: Int32Array, entryLabels: EntryLabels, isSequential?: boolean): Int32Array {
  const [margin, isNear] = [isSequential ? MARGIN : 0, new Uint8Array(labels.length)];
  labels.forEach(
    (label, row) =>
      entryLabels.includes(label) && isNear.fill(1, Math.max(0, row - margin), row + margin + 1),
  );
  return range(0, labels.length).filter((row) => isNear[row]);
}

export function splitterExamples(all: Examples, entryLabels: EntryLabels, isSequential?: boolean): Examples {
  const labels = all.labels.map((label, row) =>
    entryLabels.includes(label) ? all.startsEntry![row] : NO_LABEL,
  );
  const weights = Float64Array.from(labels, (label) => Number(label !== NO_LABEL));
  const rows = rowsAround(all.labels, entryLabels, isSequential);
  return {
    ...takeExamples({ ...all, labels, weights }, rows),
    firstCopy: all.firstCopy && lowerBound(rows, all.firstCopy),
  };
}

/** The probability that each row starts an entry: 0 without a splitter, and NaN where its label has no entries. */
export async function entryStartsOf(
  decisions: Int32Array,
  entryLabels: EntryLabels,
  inputs: Inputs,
  splitter?: Pick<Splitter, 'featureCount'> & { readonly scorer: Scorer; readonly isSequential?: boolean },
): Promise<Float64Array> {
  const starts = Float64Array.from(decisions, (label) => (entryLabels.includes(label) ? 0 : NaN));
  const rows = rowsAround(decisions, entryLabels, splitter?.isSequential);
  if (!splitter || rows.length === 0) return starts;
  const { features, documentStarts } = takeInputs(inputs, rows);
  // Fine-tuning may have added features, and had no entries to learn from.
  const { probabilities } = await splitter.scorer.score({
    features: firstColumns(features, splitter.featureCount),
    documentStarts,
  });
  rows.forEach((row, at) => (starts[row] += probabilities[2 * at + 1]));
  return starts;
}
