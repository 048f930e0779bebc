// Where one entry of a list ends and the next begins. A second model of the classifier's type learns that, from the
// lines of entries alone, so the labels are what they would be without it and other text costs it no time.
import { lowerBound, type Plain, range } from '../../core/arrays.js';
import {
  boundsOf,
  type Copies,
  type Examples,
  type Inputs,
  NO_LABEL,
  takeExamples,
  takeInputs,
  withCopies,
} from '../../core/examples.js';
import { firstColumns } from '../../core/sparse-matrix.js';
import type { Scorer } from '../../models/model-kind.js';

export type Entries = {
  /** The places of the labels that have entries. */
  readonly labels: readonly number[];
  /** Left out where the annotations gave nothing to learn. Each run of lines is then one entry. */
  readonly splitter?: { readonly featureCount: number; readonly learned: Plain };
};

const [GOES_ON, STARTS] = [0, 1];
export const ENTRY_CLASSES: readonly number[] = [GOES_ON, STARTS];
/** How many lines a sequential model reads on each side of a list. */
const MARGIN = 2;

function rowsAround(
  rowCount: number,
  isInEntry: (row: number) => boolean,
  isSequential?: boolean,
): Int32Array {
  const margin = isSequential ? MARGIN : 0;
  const isNear = new Uint8Array(rowCount);
  for (let row = 0; row < rowCount; row++)
    if (isInEntry(row)) isNear.fill(1, Math.max(0, row - margin), row + margin + 1);
  return range(0, rowCount).filter((row) => isNear[row]);
}

/** Whether any entry follows another at once. `starts` is NaN outside entries. */
export function hasNeighbouringEntries(examples: Examples, starts: Float64Array): boolean {
  const [{ labels }, firstRows] = [examples, new Set(boundsOf(examples))];
  return starts.some(
    (start, row) => start === STARTS && labels[row - 1] === labels[row] && !firstRows.has(row),
  );
}

/** The lines of entries, each labelled with whether it starts one. `copies` are laid out entry by entry. */
export function entryExamples(
  all: Examples,
  starts: Float64Array,
  copies: Copies | undefined,
  isSequential?: boolean,
): Examples {
  const examples = copies ? withCopies(all, copies) : all;
  const firstRows = new Set(boundsOf(examples));
  const labels = examples.labels.map((_, row) => {
    const copy = row - starts.length;
    const source = copy < 0 ? row : copies!.firstSources[copy];
    if (Number.isNaN(starts[source])) return NO_LABEL;
    const repeatsSource = copy > 0 && copies!.lastSources[copy - 1] === source && !firstRows.has(row);
    return repeatsSource ? GOES_ON : starts[source];
  });
  const weights = Float64Array.from(labels, (label) => Number(label !== NO_LABEL));
  const rows = rowsAround(labels.length, (row) => labels[row] !== NO_LABEL, isSequential);
  return {
    ...takeExamples({ ...examples, labels, weights }, rows),
    firstCopy: copies && lowerBound(rows, starts.length),
  };
}

/** The probability that each row starts an entry, or NaN where its label has none. */
export async function scoreEntries(
  { labels, splitter }: Entries,
  scorer: Scorer | undefined,
  inputs: Inputs,
  decisions: Int32Array,
  isSequential?: boolean,
): Promise<Float64Array> {
  const isInEntry = (row: number): boolean => labels.includes(decisions[row]);
  const starts = Float64Array.from(decisions, (_, row) => (isInEntry(row) ? GOES_ON : NaN));
  const rows = rowsAround(decisions.length, isInEntry, isSequential);
  if (!splitter || rows.length === 0) return starts;
  const { features, documentStarts } = takeInputs(inputs, rows);
  // Fine-tuning may have added features, and had no entries to learn from.
  const { probabilities } = await scorer!.score({
    features: firstColumns(features, splitter.featureCount),
    documentStarts,
  });
  rows.forEach((row, at) => (starts[row] += probabilities[ENTRY_CLASSES.length * at + STARTS]));
  return starts;
}
