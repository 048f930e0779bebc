import { range } from '../../../core/arrays.js';
import { Random } from '../../../core/random.js';
import { codeOfBin } from '../binning/binned-matrix.js';
import { MISSING } from '../ensemble/tree.js';
import { type Criterion, criterionOf } from './criteria.js';
import { SPLIT, type Workspace } from './workspace.js';

/** A gain below this share of the node's mass is rounding. */
const LEAST_GAIN = 1e-14;

/** Has each node look at only `size` features, drawn anew. */
export interface FeatureSampling {
  readonly size: number;
  readonly seed: number;
}

/** Finds a node's best split in its histogram. Of equal splits the first wins. */
export class SplitSearch {
  /** Set anew for each tree of a forest. It needs a single shard. */
  sampling?: FeatureSampling;
  private readonly criterion: Criterion;
  private readonly order: Int32Array;
  private readonly zeroSums: Float64Array;
  private readonly left: Float64Array;
  private readonly leftWithMissing: Float64Array;
  private readonly merged: Float64Array;
  private best: Float64Array;
  private nodeMass: number = NaN;

  constructor(private readonly space: Workspace) {
    const { rules, matrix, width, shards } = space;
    this.criterion = criterionOf(rules.criterion);
    this.order = range(0, matrix.columns.length);
    this.zeroSums = new Float64Array(width);
    this.left = new Float64Array(width);
    this.leftWithMissing = new Float64Array(width);
    this.merged = new Float64Array(shards.length > 1 ? shards[0].histograms[0].length : 0);
    this.best = shards[0].split;
  }

  /** Writes to shard number `part` the best split among its share of the features. Feature −1 means none. */
  search(slot: number, path: number, part: number): void {
    const { shards, nodeSums } = this.space;
    this.nodeMass = this.criterion.mass(nodeSums);
    this.best = shards[part].split;
    this.best[SPLIT.gain] = LEAST_GAIN * this.nodeMass;
    this.best[SPLIT.feature] = -1;
    const first = Math.floor((this.order.length * part) / shards.length);
    const end = Math.floor((this.order.length * (part + 1)) / shards.length);
    const histogram = shards.length > 1 ? this.merge(slot, first, end) : shards[0].histograms[slot];
    if (this.sampling) this.scanSample(histogram, this.sampling.size, new Random(this.sampling.seed, path));
    else for (let feature = first; feature < end; feature++) this.scan(feature, histogram);
  }

  /** In sparse data a whole sample may be constant in the node. Then the drawing goes on. */
  private scanSample(histogram: Float64Array, size: number, random: Random): void {
    const { order, best } = this;
    const moved: number[] = [];
    for (let i = 0; i < order.length && (i < size || best[SPLIT.feature] < 0); i++) {
      const drawn = i + random.below(order.length - i);
      this.scan(order[drawn], histogram);
      order[drawn] = order[i];
      moved.push(drawn);
    }
    for (const place of moved) order[place] = place;
  }

  private merge(slot: number, firstFeature: number, endFeature: number): Float64Array {
    const { matrix, width, shards } = this.space;
    const { merged } = this;
    const start = matrix.cellStarts[firstFeature] * width;
    const end = matrix.cellStarts[endFeature] * width;
    merged.set(shards[0].histograms[slot].subarray(start, end), start);
    for (const { histograms } of shards.slice(1)) {
      const histogram = histograms[slot];
      for (let i = start; i < end; i++) merged[i] += histogram[i];
    }
    return merged;
  }

  private scan(feature: number, histogram: Float64Array): void {
    const { matrix, width, nodeSums, rules } = this.space;
    const { left, zeroSums } = this;
    const start = matrix.cellStarts[feature] * width;
    const end = matrix.cellStarts[feature + 1] * width;
    if (isEmpty(histogram, start, end)) return;
    const bound = this.criterion.gainBound?.(histogram, start, end, nodeSums) ?? Infinity;
    if (Math.fround(bound) <= this.best[SPLIT.gain]) return;
    for (let i = 0; i < width; i++) {
      let rest = nodeSums[i];
      for (let at = start + i; at < end; at += width) rest -= histogram[at];
      zeroSums[i] = rest;
      left[i] = 0;
    }
    const lastBin = matrix.cutStarts[feature + 1] - matrix.cutStarts[feature];
    const zeroBin = matrix.zeroBins[feature];
    const missingAt = start + lastBin * width;
    const hasMissing = !isEmpty(histogram, missingAt, end);
    let previous = -1;
    for (let bin = 0; bin <= lastBin; bin++) {
      const sums = bin === zeroBin ? zeroSums : histogram;
      const at = bin === zeroBin ? 0 : start + (codeOfBin(bin, zeroBin) - 1) * width;
      if (isEmpty(sums, at, at + width)) continue;
      if (previous >= 0) {
        // Where empty bins lie between the two sides, the cut in the middle leaves both the most room. Spark takes the lowest.
        const cut = rules.likeSpark ? previous : (previous + bin - 1) >> 1;
        this.consider(left, feature, cut, hasMissing ? MISSING.SEEN | MISSING.RIGHT : 0);
        if (hasMissing) this.consider(this.addMissing(histogram, missingAt), feature, cut, MISSING.SEEN);
      }
      for (let i = 0; i < width; i++) left[i] += sums[at + i];
      previous = bin;
    }
    if (hasMissing && previous >= 0) this.consider(left, feature, lastBin, MISSING.SEEN | MISSING.RIGHT);
  }

  private addMissing(histogram: Float64Array, missingAt: number): Float64Array {
    const { left, leftWithMissing } = this;
    for (let i = 0; i < left.length; i++) leftWithMissing[i] = left[i] + histogram[missingAt + i];
    return leftWithMissing;
  }

  private consider(left: Float64Array, feature: number, bin: number, missing: number): void {
    const { nodeSums, width, countsRows, rules } = this.space;
    const { best, criterion } = this;
    // In single precision, splits that are equally good come out equal.
    const gain = Math.fround(criterion.gain(left, nodeSums));
    if (gain <= best[SPLIT.gain]) return;
    const fewerRows = Math.min(left[width - 1], nodeSums[width - 1] - left[width - 1]);
    if (countsRows && fewerRows < rules.minInstancesPerNode) return;
    best[SPLIT.gain] = gain;
    best[SPLIT.feature] = feature;
    best[SPLIT.bin] = bin;
    best[SPLIT.missing] = missing || (2 * criterion.mass(left) < this.nodeMass ? MISSING.RIGHT : 0);
    for (let i = 0; i < width; i++) best[SPLIT.leftSums + i] = left[i];
  }
}

function isEmpty(sums: Float64Array, start: number, end: number): boolean {
  for (let i = start; i < end; i++) if (sums[i] !== 0) return false;
  return true;
}
