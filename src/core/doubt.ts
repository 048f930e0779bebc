// How sure a model is, and what is therefore worth a person's look. Probabilities are rows × labels.
import { argmax, mean, quantile, range } from './arrays.js';
import { NO_LABEL } from './examples.js';

/** Less confidence than this is doubt. A record has many ways to be wrong. */
export const SURE = { line: 0.7, record: 0.5 } as const;
/** A model of a few documents is far too sure of itself, so this share of its lines is doubted, unless all but certain. */
const UNCALIBRATED = { share: 0.05, certain: 0.99 };
const LEAST_PROBABILITY = 1e-12;

/** Whether something is more likely than not. NaN stands for what does not apply. */
export function isLikely(probability: number = NaN): boolean {
  return probability > 0.5;
}

/** `SURE.line` for a model whose probabilities only rank a document's lines. */
export function uncalibratedThreshold(confidences: readonly number[]): number {
  return Math.max(
    SURE.line,
    Math.min(UNCALIBRATED.certain, quantile(confidences, UNCALIBRATED.share, Number)),
  );
}

/** What tells whether a record is right. */
export interface RecordEvidence {
  /** The confidence of its first passage, without which there would be no record. */
  readonly start: number;
  /** The greatest probability of the start label further down, where another record may have been missed. */
  readonly missedStart: number;
  /** The sum of `shortfallOf` its lines, those that are left out as furniture included, and how many they are. */
  readonly shortfall: number;
  readonly lineCount: number;
  /** How often a label comes back after another. That is mostly a drift in mid-passage. */
  readonly returnCount: number;
  /** Whether it lacks what a pattern is expected to find. */
  readonly lacksCapture: boolean;
}

/** Chosen on the records of validation documents, to rank the wrong ones first. */
const RECORD = {
  sureLine: 0.9,
  ofStart: 0.8,
  ofMissedStart: 0.7,
  ofShortfall: 0.35,
  ofMeanShortfall: 1,
  ofReturn: 0.2,
  mostReturns: 3,
  ofLack: 1.5,
  scale: 0.5,
};

/** Even the lines that a model has right are seldom certain, so only what they lack of being sure counts. */
export function shortfallOf(probability: number): number {
  return Math.max(0, RECORD.sureLine - probability);
}

export function recordConfidence({
  start,
  missedStart,
  shortfall,
  lineCount,
  returnCount,
  lacksCapture,
}: RecordEvidence): number {
  const doubt =
    -RECORD.ofStart * Math.log(start) +
    RECORD.ofMissedStart * missedStart +
    RECORD.ofShortfall * Math.log1p(shortfall) +
    (RECORD.ofMeanShortfall * shortfall) / lineCount +
    RECORD.ofReturn * Math.min(returnCount, RECORD.mostReturns) +
    RECORD.ofLack * Number(lacksCapture);
  return Math.exp(-RECORD.scale * doubt);
}

/** The likeliest label of one row besides `label`. */
export function rivalOf(row: Float64Array, label: number): number {
  let rival = NO_LABEL;
  for (let other = 0; other < row.length; other++)
    if (other !== label && !(row[other] <= row[rival])) rival = other;
  return rival;
}

/** The two labels of a row that compete, and 1 less the margin between them. */
export function contestIn(row: Float64Array): { contenders: number[]; uncertainty: number } {
  const first = argmax(row);
  const second = rivalOf(row, first);
  return { contenders: [first, second], uncertainty: 1 - (row[first] - row[second]) };
}

/** Annotations beside a model's view of them. A true label past the model's own has no probability. */
export type Comparison = {
  readonly truth: Int32Array;
  readonly predicted: Int32Array;
  readonly probabilities: Float64Array;
};

/** Neighbouring rows with one annotation, all of which the model rejects: most likely one slip. */
export interface Dispute {
  readonly start: number;
  readonly end: number;
  /** The row where the model is surest of another label, and how sure. */
  readonly surest: number;
  readonly confidence: number;
  /** The mean log-odds against the annotation. */
  readonly odds: number;
}

export function disputesIn(
  { truth, predicted, probabilities }: Comparison,
  areNeighbours: (row: number, next: number) => boolean,
): Dispute[] {
  const width = probabilities.length / truth.length;
  const chanceOf = (row: number, label: number): number =>
    Math.max(label < width ? probabilities[row * width + label] : 0, LEAST_PROBABILITY);
  const isRejected = (row: number): boolean => truth[row] !== NO_LABEL && truth[row] !== predicted[row];
  const disputes: Dispute[] = [];
  for (let start = 0, end = 1; start < truth.length; start = end++) {
    if (!isRejected(start)) continue;
    while (truth[end] === truth[start] && isRejected(end) && areNeighbours(end - 1, end)) end++;
    const claims = Array.from(range(start, end), (row) => chanceOf(row, predicted[row]));
    const odds = mean(claims.map((claim, at) => Math.log(claim / chanceOf(start + at, truth[start]))));
    disputes.push({ start, end, surest: start + argmax(claims), confidence: claims[argmax(claims)], odds });
  }
  return disputes;
}
