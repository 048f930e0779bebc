import { range, startsOf, sum } from '../../../core/arrays.js';
import type { WeightedValues } from './column-stats.js';

/** A single-precision number from `lower` up to but without `upper`, halfway if there is room. */
function between(lower: number, upper: number): number {
  const middle = Math.fround((lower + upper) / 2);
  return middle < upper ? middle : lower;
}

/** The places of the values in rising order, with NaN at the ends. A radix sort, for speed. */
function argsort(values: Float32Array): Int32Array {
  // With these bits flipped, floats are ordered as unsigned integers are.
  const keys = new Int32Array(values.slice().buffer);
  for (let i = 0; i < keys.length; i++) keys[i] ^= (keys[i] >> 31) | (1 << 31);
  let order = range(0, keys.length);
  let spare: Int32Array = new Int32Array(keys.length);
  const counts = new Int32Array(256);
  for (let shift = 0; shift < 32; shift += 8) {
    counts.fill(0);
    for (let i = 0; i < keys.length; i++) counts[(keys[i] >>> shift) & 255]++;
    const next = startsOf(counts);
    for (let i = 0; i < keys.length; i++) spare[next[(keys[order[i]] >>> shift) & 255]++] = order[i];
    [order, spare] = [spare, order];
  }
  return order;
}

/** Each different value once, in rising order and without NaN. */
function distinctValues({ values, weights }: WeightedValues): WeightedValues {
  const order = argsort(values);
  const distinct = new Float32Array(order.length);
  const masses = new Float64Array(order.length);
  let count = 0;
  for (let i = 0; i < order.length; i++) {
    const value = values[order[i]];
    if (Number.isNaN(value)) continue;
    if (count === 0 || value !== distinct[count - 1]) distinct[count++] = value;
    masses[count - 1] += weights[order[i]];
  }
  return { values: distinct.subarray(0, count), weights: masses.subarray(0, count) };
}

/** The places after which to cut so that the bins weigh about the same. A heavy value gets a bin to itself. */
function quantilePlaces(masses: Float64Array, maxBins: number): number[] {
  const heavy = sum(masses) / maxBins;
  const heavyMasses = masses.filter((mass) => mass >= heavy);
  let lightLeft = sum(masses) - sum(heavyMasses);
  let lightBinsLeft = maxBins - heavyMasses.length;
  const places: number[] = [];
  for (let i = 0, filled = 0; i + 1 < masses.length && places.length + 1 < maxBins; i++) {
    if (masses[i] < heavy) {
      filled += masses[i];
      const share = lightLeft / Math.max(1, lightBinsLeft);
      const isFull = masses[i + 1] >= heavy ? 2 * filled >= share : filled + masses[i + 1] / 2 > share;
      if (!isFull) continue;
      lightLeft -= filled;
      lightBinsLeft--;
    }
    places.push(i);
    filled = 0;
  }
  return places;
}

/** Spark's places: each is the nearest to the next multiple of an even share, so a heavy value crowds the cuts after it. */
function stridePlaces(masses: Float64Array, maxBins: number): number[] {
  const stride = sum(masses) / maxBins;
  const places: number[] = [];
  for (let i = 0, below = 0, target = stride; i + 1 < masses.length && places.length + 1 < maxBins; i++) {
    below += masses[i];
    if (Math.abs(below - target) >= Math.abs(below + masses[i + 1] - target)) continue;
    places.push(i);
    target += stride;
  }
  return places;
}

/** The rising thresholds that part a column into at most `maxBins` bins, at its weighted quantiles. */
export function findCuts(column: WeightedValues, maxBins: number, likeSpark: boolean = false): number[] {
  const { values, weights } = distinctValues(column);
  const choose = likeSpark ? stridePlaces : quantilePlaces;
  const places = values.length > maxBins ? choose(weights, maxBins) : values.subarray(1).keys();
  return Array.from(places, (place) => between(values[place], values[place + 1]));
}
