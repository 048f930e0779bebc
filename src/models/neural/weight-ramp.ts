import { sum } from '../../core/arrays.js';
import type { Examples } from '../../core/examples.js';
import { countLabels } from '../../labels/label-index.js';
import { classTotals } from '../../labels/weights.js';

/** Class weights within this ratio of each other apply in full from the start. */
const MILD_RATIO = 10;
/** The share of the epochs after which heavier ones do. */
const RAMP_SHARE = 2 / 3;

/** The logarithm of each class's mean weight over the heaviest's. It is 0 for one that is not learned. */
export function logClassWeights(examples: Examples, classCount: number): number[] {
  const [totals, counts] = [classTotals(examples, classCount), countLabels(examples.labels, classCount)];
  const logWeights = Array.from(totals, (total, label) => Math.log(total / counts[label]));
  const greatest = Math.max(...logWeights.filter(Number.isFinite));
  return logWeights.map((each) => (Number.isFinite(each) ? each - greatest : 0));
}

/**
 * Brings heavy class weights in by degrees. Under a ratio of 1000 from the first step, a network hardly learns what
 * the common class looks like, and no decision can make up for that afterwards.
 */
export class WeightRamp {
  private readonly logWeights: readonly number[];
  private readonly firstPower: number;
  /** The first epoch, counting from 0, that has the weights in full. */
  readonly end: number;

  constructor(
    private readonly examples: Examples,
    classCount: number,
    epochs: number,
  ) {
    this.logWeights = logClassWeights(examples, classCount);
    this.firstPower = Math.log(MILD_RATIO) / Math.abs(Math.min(...this.logWeights));
    this.end = this.firstPower >= 1 ? 0 : Math.floor(RAMP_SHARE * epochs);
  }

  /** The examples with this epoch's weights, which sum to `total`. */
  examplesAt(epoch: number, total: number): Examples {
    const { labels, weights } = this.examples;
    const factors = this.logWeights.map((logWeight) => Math.exp((this.powerAt(epoch) - 1) * logWeight));
    const eased = weights.map((weight, row) => (labels[row] < 0 ? 0 : weight * factors[labels[row]]));
    const scale = total / sum(eased);
    return { ...this.examples, weights: eased.map((weight) => weight * scale) };
  }

  /** Offsets that divide this epoch's weights back out, so that they do not decide which epoch looks best. */
  offsetsAt(epoch: number): number[] {
    return this.logWeights.map((logWeight) => -this.powerAt(epoch) * logWeight);
  }

  private powerAt(epoch: number): number {
    return epoch >= this.end ? 1 : this.firstPower + ((1 - this.firstPower) * epoch) / this.end;
  }
}
