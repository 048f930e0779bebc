// A model learns what a hint is worth as it does for any feature, but that takes examples. Until it has them, a hint
// with a label is trusted: it multiplies the odds of that label by e^trust, where
//
//   trust = FULL_TRUST · (right + 1) / (matched + 1) − ln(wrong + 1),  and at least 0.
//
// The last term hands over to the model as it sees the hint's exceptions.
import { argmax, placesOf, sum } from '../../core/arrays.js';
import { type Examples, NO_LABEL } from '../../core/examples.js';
import type { HintedColumn } from '../../core/frame.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';

/** How a hint did on the labelled lines that the model has been trained on. */
export type HintStats = {
  readonly name: string;
  readonly label?: string;
  /** Whether this is about the lines under its headings, and not about the lines that it matches. */
  readonly isReach: boolean;
  readonly matched: number;
  /** How many of those have its label, if it has one. */
  readonly right?: number;
  /** The label that most of them have. */
  readonly commonestLabel?: string;
  /** What it adds to the log-odds of its label, over what the model makes of it as a feature. */
  readonly trust?: number;
};

/** A feature of a hint, as a model holds it. Labels are places among the model's. */
export type TrustedHint = Pick<HintedColumn, 'name' | 'isReach' | 'column'> & {
  readonly label?: number;
  /** How many lines of each label have it. */
  readonly counts: readonly number[];
  readonly trust: number;
  /** The labels of furniture, which a heading reaches across: it neither counts them nor takes from them. */
  readonly passedOver: readonly number[];
};

/** The hints of a model that training goes on from. */
export type EarlierHints = { readonly labels: readonly string[]; readonly hints?: readonly TrustedHint[] };

const FULL_TRUST = 7;
/** A hint's label is taken to be at least this likely, since one without examples has no probability to multiply. */
const LEAST_PROBABILITY = 0.005;

function trustFor(right: number, matched: number): number {
  return Math.max(0, (FULL_TRUST * (right + 1)) / (matched + 1) - Math.log(matched - right + 1));
}

/** Calls `visit` with each row that has a hint, and that hint's place. */
function forEachMatch(
  { rowCount, columnCount, rowStarts, columns }: SparseMatrix,
  hints: readonly { readonly column: number }[],
  visit: (row: number, hint: number) => void,
): void {
  const hintAt = placesOf(
    Int32Array.from(hints, ({ column }) => column),
    columnCount,
  );
  for (let row = 0; row < rowCount; row++)
    for (let entry = rowStarts[row], end = rowStarts[row + 1]; entry < end; entry++)
      if (hintAt[columns[entry]] >= 0) visit(row, hintAt[columns[entry]]);
}

/** The hints with their records on the examples, which go on from any earlier ones. */
export function fitTrust(
  hinted: readonly HintedColumn[],
  { features, labels }: Examples,
  names: readonly string[],
  furnitureLabels: readonly string[] = [],
  earlier?: EarlierHints,
): TrustedHint[] {
  const counts = hinted.map(({ column, isInherited }) => {
    const before = earlier?.hints?.find((hint) => isInherited && hint.column === column);
    return names.map((name) => before?.counts[earlier!.labels.indexOf(name)] ?? 0);
  });
  forEachMatch(features, hinted, (row, hint) => labels[row] !== NO_LABEL && counts[hint][labels[row]]++);
  return hinted.map(({ name, label: labelName, trust, isReach, column }, at) => {
    const furniture = isReach ? furnitureLabels.filter((each) => each !== labelName) : [];
    const passedOver = furniture.map((each) => names.indexOf(each));
    for (const label of passedOver) counts[at][label] = 0;
    const hint = { name, isReach, column, passedOver, counts: counts[at] };
    if (labelName === undefined) return { ...hint, trust: 0 };
    const label = names.indexOf(labelName);
    return { ...hint, label, trust: trust ?? trustFor(counts[at][label], sum(counts[at])) };
  });
}

/** Lets the hints have their say in rows × labels of probabilities. */
export function applyTrust(
  probabilities: Float64Array,
  features: SparseMatrix,
  all: readonly TrustedHint[] = [],
): void {
  const hints = all.filter(({ trust }) => trust > 0);
  if (hints.length === 0) return;
  const labelCount = hints[0].counts.length;
  const growths = hints.map(({ trust }) => Math.expm1(trust));
  const takesFrom = hints.map(({ counts, passedOver }) =>
    counts.map((_, label) => !passedOver.includes(label)),
  );
  forEachMatch(features, hints, (row, hint) => {
    const first = row * labelCount;
    const own = first + hints[hint].label!;
    let share = 1;
    for (const label of hints[hint].passedOver) share -= probabilities[first + label];
    if (share <= 0) return;
    const gain = Math.max(probabilities[own], LEAST_PROBABILITY * share) * growths[hint];
    probabilities[own] += gain;
    for (let label = 0, kept = share / (share + gain); label < labelCount; label++)
      if (takesFrom[hint][label]) probabilities[first + label] *= kept;
  });
}

export function statsOfHint(
  { name, label, isReach, counts, trust }: TrustedHint,
  labels: readonly string[],
): HintStats {
  const matched = sum(counts);
  return {
    name,
    isReach,
    matched,
    ...(matched > 0 && { commonestLabel: labels[argmax(counts)] }),
    ...(label !== undefined && { label: labels[label], right: counts[label], trust }),
  };
}
