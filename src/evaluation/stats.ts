import { sum } from '../core/arrays.js';
import { NO_LABEL } from '../core/examples.js';
import { areaUnderPR, areaUnderROC, averagePrecision } from './curves.js';
import { type LabelledLines, type PassageStats, passageStats, scoresOf } from './passages.js';

/** The scores of one label. One that would divide by zero is 0. */
export type ClassStats = {
  readonly precision: number;
  readonly recall: number;
  readonly f1: number;
  /** The number of rows that truly have the label, or their weight. */
  readonly support: number;
  /** scikit-learn's `average_precision_score` of this label against the rest. */
  readonly averagePrecision: number;
};

/** Scores as scikit-learn defines them, but for `areaUnderPR`. */
export type Stats = {
  readonly accuracy: number;
  /** The mean F1 of the labels that occur in the truth or in the predictions. */
  readonly macroF1: number;
  readonly weightedPrecision: number;
  readonly weightedRecall: number;
  readonly weightedF1: number;
  readonly logLoss: number;
  readonly labels: string[];
  /** True labels are rows and predicted labels columns, both in the order of `labels`. */
  readonly confusion: number[][];
  readonly perClass: Record<string, ClassStats>;
  /** For a model of two classes, when both occur. The rarer in training, `labels[1]`, is the positive one. */
  readonly areaUnderROC?: number;
  /**
   * Given along with `areaUnderROC`. This is Spark's definition, by trapezoids from (0, first precision);
   * scikit-learn's, by steps, is `averagePrecision`.
   */
  readonly areaUnderPR?: number;
  /** For documents: how many passages came out whole, with both ends right. */
  readonly passages?: PassageStats;
};

export interface Predictions extends Pick<LabelledLines, 'entries'> {
  readonly names: readonly string[];
  readonly truth: Int32Array;
  readonly predicted: Int32Array;
  /**
   * Rows × the model's classes, which may be fewer than `names`: the others have probability 0. When left out,
   * each prediction counts as certain.
   */
  readonly probabilities?: Float64Array;
  readonly weights?: Float64Array;
  /** For lines of documents, the first row of each and then the row count. */
  readonly documentStarts?: Int32Array;
}

function ratio(part: number, whole: number): number {
  return whole === 0 ? 0 : part / whole;
}

/** The mean F1 of the classes that occur in the truth or in the predictions of the labelled rows. */
export function macroF1(
  truth: Int32Array,
  predicted: Int32Array,
  classCount: number,
  weights?: Float64Array,
): number {
  const [hits, sizes] = [new Float64Array(classCount), new Float64Array(classCount)];
  const occurs = new Uint8Array(classCount);
  for (let row = 0; row < truth.length; row++) {
    if (truth[row] === NO_LABEL) continue;
    const weight = weights ? weights[row] : 1;
    occurs[truth[row]] = occurs[predicted[row]] = 1;
    sizes[truth[row]] += weight;
    sizes[predicted[row]] += weight;
    if (truth[row] === predicted[row]) hits[truth[row]] += weight;
  }
  return ratio(sum(hits.map((hit, label) => ratio(2 * hit, sizes[label]))), sum(occurs));
}

function modelClassCount({ names, truth, probabilities }: Predictions): number {
  return probabilities ? ratio(probabilities.length, truth.length) : names.length;
}

function probabilityReader(predictions: Predictions): (row: number, label: number) => number {
  const { predicted, probabilities } = predictions;
  if (!probabilities) return (row, label) => Number(predicted[row] === label);
  const width = modelClassCount(predictions);
  return (row, label) => (label < width ? probabilities[row * width + label] : 0);
}

/** One label against the rest, as the functions for curves take it. */
export function oneAgainstRest(predictions: Predictions, label: number): [Float64Array, Uint8Array] {
  const { truth } = predictions;
  const probabilityOf = probabilityReader(predictions);
  const [scores, isPositive] = [new Float64Array(truth.length), new Uint8Array(truth.length)];
  for (let row = 0; row < truth.length; row++) {
    scores[row] = probabilityOf(row, label);
    isPositive[row] = Number(truth[row] === label);
  }
  return [scores, isPositive];
}

function confusionMatrix({ names, truth, predicted }: Predictions, weights: Float64Array): number[][] {
  const confusion = names.map(() => names.map(() => 0));
  truth.forEach((label, row) => {
    if (label !== NO_LABEL) confusion[label][predicted[row]] += weights[row];
  });
  return confusion;
}

function logLoss(predictions: Predictions, weights: Float64Array, eps: number): number {
  const probabilityOf = probabilityReader(predictions);
  const total = predictions.truth.reduce((loss, label, row) => {
    if (label === NO_LABEL) return loss;
    const clipped = Math.min(Math.max(probabilityOf(row, label), eps), 1 - eps);
    return loss - weights[row] * Math.log(clipped);
  }, 0);
  return ratio(total, sum(weights));
}

/** Scores predictions against the truth. Rows without a label count for nothing. `eps` clips the log loss. */
export function computeStats(predictions: Predictions, eps: number = Number.EPSILON): Stats {
  const { names, truth, predicted, documentStarts } = predictions;
  const weights = new Float64Array(truth).map((label, row) =>
    label === NO_LABEL ? 0 : (predictions.weights?.[row] ?? 1),
  );
  const confusion = confusionMatrix(predictions, weights);
  const classes = confusion.map((row, label): ClassStats => {
    const [hits, support, claimed] = [row[label], sum(row), sum(confusion.map((other) => other[label]))];
    return {
      ...scoresOf(hits, support, claimed),
      averagePrecision: support && averagePrecision(...oneAgainstRest(predictions, label), weights),
    };
  });
  const total = sum(classes.map(({ support }) => support));
  const weighted = (score: keyof ClassStats): number =>
    ratio(sum(classes.map((stats) => stats[score] * stats.support)), total);
  const hasAreas = modelClassCount(predictions) === 2 && classes[1].support > 0 && classes[1].support < total;
  const ranked = hasAreas && ([...oneAgainstRest(predictions, 1), weights] as const);
  return {
    accuracy: ratio(sum(confusion.map((row, label) => row[label])), total),
    macroF1: macroF1(truth, predicted, names.length, weights),
    weightedPrecision: weighted('precision'),
    weightedRecall: weighted('recall'),
    weightedF1: weighted('f1'),
    logLoss: logLoss(predictions, weights, eps),
    labels: [...names],
    confusion,
    perClass: Object.fromEntries(names.map((name, label) => [name, classes[label]])),
    ...(ranked && { areaUnderROC: areaUnderROC(...ranked), areaUnderPR: areaUnderPR(...ranked) }),
    ...(documentStarts && { passages: passageStats({ ...predictions, documentStarts }) }),
  };
}

/**
 * The stats under SKOL's flat keys. As there, `precision`, `recall` and `f1_score` are weighted by support.
 * @example const { Nomenclature_f1, f1_score } = flatStats(testStats);
 */
export function flatStats(stats: Stats): Record<string, number> {
  const perClass = stats.labels.flatMap((label) => {
    const { precision, recall, f1, support } = stats.perClass[label];
    // SKOL's accuracy of a class is the share of its rows that are right, which is its recall.
    const scores = { accuracy: recall, precision, recall, f1, support };
    return Object.entries(scores).map(([name, score]) => [`${label}_${name}`, score] as const);
  });
  return {
    accuracy: stats.accuracy,
    precision: stats.weightedPrecision,
    recall: stats.weightedRecall,
    f1_score: stats.weightedF1,
    loss: stats.logLoss,
    total_predictions: sum(stats.confusion.map(sum)),
    ...Object.fromEntries(perClass),
  };
}
