// Temperature scaling, fitted so that mean confidence matches accuracy. It changes how sure a model is, and never the order of its labels.
import { NO_LABEL } from '../core/examples.js';
import { decide } from './decision.js';
import type { Validation } from './ranking.js';

/**
 * Validation blocks come from the training documents, and other documents are harder. So a model is to expect this
 * share more errors than it made on them, up to `MOST_EXTRA_ERRORS` of the lines. Both were chosen on held-out documents.
 */
const EXTRA_ERRORS = 0.5;
const MOST_EXTRA_ERRORS = 0.02;
const COLDEST = 0.5;
const HOTTEST = 8;
const BISECTION_STEPS = 12;

/** Raises each row of probabilities to the power 1 / `temperature` and scales it to sum to 1 again. */
export function atTemperature(
  probabilities: Float64Array,
  classCount: number,
  temperature: number,
): Float64Array {
  if (temperature === 1) return probabilities;
  const scaled = new Float64Array(probabilities.length);
  for (let start = 0; start < scaled.length; start += classCount) {
    let total = 0;
    for (let i = start; i < start + classCount; i++)
      total += scaled[i] = Math.exp(Math.log(probabilities[i]) / temperature);
    for (let i = start; i < start + classCount; i++) scaled[i] /= total;
  }
  return scaled;
}

/** The temperature at which the mean probability of the likeliest labels matches how often they are right. */
export function fitTemperature({ probabilities, labels }: Validation): number {
  const classCount = probabilities.length / labels.length;
  const rows = [...labels.keys()].filter((row) => labels[row] !== NO_LABEL);
  if (rows.length === 0) return 1;
  const likeliest = decide(probabilities, new Array<number>(classCount).fill(0));
  const meanOf = (value: (row: number) => number): number =>
    rows.reduce((total, row) => total + value(row), 0) / rows.length;
  // No error in n lines does not show a rate of 0.
  const errors = Math.max(
    meanOf((row) => Number(likeliest[row] !== labels[row])),
    0.5 / rows.length,
  );
  const target = 1 - errors - Math.min(EXTRA_ERRORS * errors, MOST_EXTRA_ERRORS);
  let [low, high] = [COLDEST, HOTTEST];
  for (let step = 0; step < BISECTION_STEPS; step++) {
    const middle = Math.sqrt(low * high);
    const scaled = atTemperature(probabilities, classCount, middle);
    if (meanOf((row) => scaled[row * classCount + likeliest[row]]) > target) low = middle;
    else high = middle;
  }
  return Math.sqrt(low * high);
}
