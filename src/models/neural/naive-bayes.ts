// From a few lines a network learns just enough features to tell them apart, and misses a rare label that looks a little
// different. Naive Bayes counts every feature, so it learns sooner, though less well in the end (Ng and Jordan, 2001).
import { sum } from '../../core/arrays.js';
import { type Examples, NO_LABEL } from '../../core/examples.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { countLabels } from '../../labels/label-index.js';
import { classTotals } from '../../labels/weights.js';
import { relativeLength } from './rnn-defaults.js';

export type NaiveBayes = {
  /** How many lines each class has. */
  readonly lineCounts: readonly number[];
  /** Features × classes: how many of those have the feature. */
  readonly featureCounts: Float32Array;
  /** What its log-likelihood ratios are multiplied by. */
  readonly weight: number;
};

/** More helps rare labels, but costs where labels follow from the lines around. */
const FULL_WEIGHT = 0.8;
/** Past this many lines the weight falls in proportion. */
const FEW_LINES = 500;
/** Past this many it would count for too little to be worth its time. */
const MOST_LINES = 5000;
/** Each class is given this many more lines, which are like those of all classes. Saved models depend on it. */
const SMOOTHING = 2;

/** The counts for more features and other classes. `classes` gives the old index of each, or −1. */
export function resizedCounts(
  model: NaiveBayes,
  featureCount: number,
  classes: readonly number[],
): NaiveBayes {
  const featureCounts = Float32Array.from({ length: featureCount * classes.length }, (_, at) => {
    const [feature, old] = [Math.floor(at / classes.length), classes[at % classes.length]];
    return old < 0 ? 0 : (model.featureCounts[feature * model.lineCounts.length + old] ?? 0);
  });
  return { ...model, featureCounts, lineCounts: classes.map((old) => model.lineCounts[old] ?? 0) };
}

/** Counts the lines, on top of any in `start`. Undefined where they are enough for the network alone. */
export function fitNaiveBayes(
  examples: Examples,
  classCount: number,
  start?: NaiveBayes,
): NaiveBayes | undefined {
  const { features, weights, firstCopy } = examples;
  // A feature is no commoner for having been copied.
  const labels = examples.labels
    .subarray(0, firstCopy)
    .map((label, row) => (weights[row] > 0 ? label : NO_LABEL));
  const counts = countLabels(labels, classCount);
  const lineCounts = counts.map((count, label) => count + (start?.lineCounts[label] ?? 0));
  if (sum(lineCounts) > MOST_LINES) return undefined;

  const featureCounts = start?.featureCounts.slice() ?? new Float32Array(features.columnCount * classCount);
  const totals = classTotals({ labels, weights }, classCount);
  labels.forEach((label, row) => {
    if (label === NO_LABEL) return;
    // The class's weight cancels out, and the line's own remains.
    const count = (weights[row] * counts[label]) / totals[label];
    for (let entry = features.rowStarts[row]; entry < features.rowStarts[row + 1]; entry++)
      if (features.values[entry] > 0) featureCounts[features.columns[entry] * classCount + label] += count;
  });
  const weight = (FULL_WEIGHT * Math.min(1, FEW_LINES / sum(lineCounts))) / relativeLength(features);
  return { lineCounts, featureCounts, weight };
}

/** Features × classes: `weight` · ln (P(feature | class) / P(feature)), which is 0 for a class without lines. */
export function logRatiosOf({ lineCounts, featureCounts, weight }: NaiveBayes): Float32Array {
  const [classCount, total] = [lineCounts.length, sum(lineCounts)];
  const ratios = new Float32Array(featureCounts.length);
  for (let first = 0; first < ratios.length; first += classCount) {
    const overall = (sum(featureCounts.subarray(first, first + classCount)) + 0.5) / total;
    for (let label = 0; label < classCount; label++) {
      const within = (featureCounts[first + label] + SMOOTHING * overall) / (lineCounts[label] + SMOOTHING);
      ratios[first + label] = weight * Math.log(within / overall);
    }
  }
  return ratios;
}

/** Adds the ratios of each row's features to its logits, of which a class may have several side by side. */
export function addLogRatios(logits: Float32Array, ratios: Float32Array, features: SparseMatrix): void {
  const { rowCount, columnCount, rowStarts, columns, values } = features;
  const classCount = ratios.length / columnCount;
  const outputsPerClass = logits.length / rowCount / classCount;
  for (let row = 0, output = 0; row < rowCount; row++) {
    for (let label = 0; label < classCount; label++) {
      let total = 0;
      for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++)
        total += values[entry] * ratios[columns[entry] * classCount + label];
      for (let tag = 0; tag < outputsPerClass; tag++) logits[output++] += total;
    }
  }
}
