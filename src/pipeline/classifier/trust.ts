// How far a hint with a label is believed. Each adds a vector to the log-probabilities of the lines that it matches.
// The vector starts as a bonus for the hint's label, and the training lines move it from there: it is the maximum a
// posteriori estimate of a multinomial logistic regression, with the model's own log-probabilities as offsets.
import { placesOf } from '../../core/arrays.js';
import type { Context } from '../../core/context.js';
import { type Examples, NO_LABEL } from '../../core/examples.js';
import type { HintedColumn } from '../../core/frame.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { minimise } from '../../models/linear/minimise.js';

/** A feature of a hint, with its record on the labelled training lines. Labels are places among the model's. */
export type TrustedHint = Omit<HintedColumn, 'label'> & {
  readonly label?: number;
  /** How many lines of each label have it. */
  readonly counts: readonly number[];
  /** What it adds to the log-probability of each label, if it has a label itself. */
  readonly weights?: readonly number[];
};

const E = (name: string, value: number): number => Number(process.env[name] ?? value);
const PRIOR = { bonus: E('BONUS', 6), deviation: E('DEV', 2) };
/** Below this a model's probability says nothing, and a label without examples has none at all. */
const LEAST_PROBABILITY = E('FLOOR', 0.01);
const SOLVER = { maxIter: 50, tol: 1e-4, historySize: 10 };

/** The rows that have any of some hints, and for each the places of those that it has. */
type Matches = { readonly rows: number[]; readonly starts: number[]; readonly hints: number[] };

function matchesIn(features: SparseMatrix, hints: readonly { readonly column: number }[]): Matches {
  const { rowCount, columnCount, rowStarts, columns } = features;
  const hintAt = placesOf(
    Int32Array.from(hints, ({ column }) => column),
    columnCount,
  );
  const matches: Matches = { rows: [], starts: [0], hints: [] };
  for (let row = 0; row < rowCount; row++) {
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++)
      if (hintAt[columns[entry]] >= 0) matches.hints.push(hintAt[columns[entry]]);
    if (matches.hints.length === matches.starts[matches.rows.length]) continue;
    matches.rows.push(row);
    matches.starts.push(matches.hints.length);
  }
  return matches;
}

/** Writes the probabilities of a matched row to `into`. `factors` is hints × labels. */
function weigh(
  probabilities: Float64Array,
  { rows, starts, hints }: Matches,
  at: number,
  factors: Float64Array,
  into: Float64Array,
): void {
  const labelCount = into.length;
  for (let label = 0; label < labelCount; label++)
    into[label] = probabilities[rows[at] * labelCount + label] + LEAST_PROBABILITY / labelCount;
  for (let match = starts[at]; match < starts[at + 1]; match++) {
    let total = 0;
    for (let label = 0; label < labelCount; label++)
      total += into[label] *= factors[hints[match] * labelCount + label];
    for (let label = 0; label < labelCount; label++) into[label] /= total;
  }
}

/** Rows × labels of probabilities, after the hints have had their say. */
export function withTrust(
  probabilities: Float64Array,
  features: SparseMatrix,
  all: readonly TrustedHint[] = [],
): Float64Array {
  const hints = all.filter(({ weights }) => weights);
  if (hints.length === 0) return probabilities;
  const factors = Float64Array.from(
    hints.flatMap(({ weights }) => weights!),
    Math.exp,
  );
  const [matches, own] = [matchesIn(features, hints), new Float64Array(hints[0].counts.length)];
  const trusted = probabilities.slice();
  matches.rows.forEach((row, at) => {
    weigh(probabilities, matches, at, factors, own);
    trusted.set(own, row * own.length);
  });
  return trusted;
}

/** Counts the labels of the lines that each hint matches. */
export function countedHints(
  hinted: readonly HintedColumn[],
  { features, labels }: Examples,
  names: readonly string[],
): TrustedHint[] {
  const { rows, starts, hints } = matchesIn(features, hinted);
  const counts = hinted.map(() => names.map(() => 0));
  rows.forEach((row, at) => {
    if (labels[row] === NO_LABEL) return;
    for (let match = starts[at]; match < starts[at + 1]; match++) counts[hints[match]][labels[row]]++;
  });
  return hinted.map(({ label, ...hint }, at) => ({
    ...hint,
    ...(label !== undefined && { label: names.indexOf(label) }),
    counts: counts[at],
  }));
}

/** The hints with their weights. `probabilities` are what the model alone says of the examples. */
export async function fitTrust(
  all: readonly TrustedHint[],
  { features, labels }: Examples,
  probabilities: Float64Array,
  context: Context,
): Promise<TrustedHint[]> {
  const trusted = all.filter(({ label }) => label !== undefined);
  const matches = matchesIn(features, trusted);
  const { rows, starts, hints } = matches;
  const own = new Float64Array(all[0].counts.length);
  const prior = Float64Array.from(
    trusted.flatMap(({ label }) => Array.from(own, (_, each) => (each === label ? PRIOR.bonus : 0))),
  );
  const evaluate = (weights: Float64Array, gradient: Float64Array): number => {
    let loss = 0;
    weights.forEach((weight, at) => {
      gradient[at] = (weight - prior[at]) / PRIOR.deviation ** 2;
      loss += (gradient[at] * (weight - prior[at])) / 2;
    });
    const factors = weights.map(Math.exp);
    rows.forEach((row, at) => {
      if (labels[row] === NO_LABEL) return;
      weigh(probabilities, matches, at, factors, own);
      loss -= Math.log(own[labels[row]]);
      own[labels[row]]--;
      for (let match = starts[at]; match < starts[at + 1]; match++)
        for (let label = 0; label < own.length; label++)
          gradient[hints[match] * own.length + label] += own[label];
    });
    return loss;
  };
  const { position } = await minimise({ evaluate }, prior, SOLVER, context, () => {});
  return all.map((hint) => {
    const first = trusted.indexOf(hint) * own.length;
    return first < 0 ? hint : { ...hint, weights: [...position.subarray(first, first + own.length)] };
  });
}
