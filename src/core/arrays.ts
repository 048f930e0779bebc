import quickselect from 'quickselect';

export type NumberArray = Float64Array | Float32Array | Int32Array | Int8Array | Uint8Array | Uint16Array;

/** JSON with typed arrays in it: what a model file holds and what passes between threads. */
export type Plain =
  | null
  | undefined
  | boolean
  | number
  | string
  | NumberArray
  | readonly Plain[]
  | { readonly [key: string]: Plain };

function allocateLike<Values extends NumberArray>(values: Values, length: number): Values {
  return new (values.constructor as new (length: number) => Values)(length);
}

/** `start`, `start + 1`, … up to but without `end`. */
export function range(start: number, end: number): Int32Array {
  const indices = new Int32Array(end - start);
  for (let i = 0; i < indices.length; i++) indices[i] = start + i;
  return indices;
}

/** The values at `indices`, in that order. */
export function pick<Values extends NumberArray>(values: Values, indices: ArrayLike<number>): Values {
  const picked = allocateLike(values, indices.length);
  for (let i = 0; i < indices.length; i++) picked[i] = values[indices[i]];
  return picked;
}

/** `pick` for a plain array. `Array.from` would be too slow for a table's columns. */
export function pickItems<Item>(items: readonly Item[], indices: ArrayLike<number>): Item[] {
  const picked = new Array<Item>(indices.length);
  for (let i = 0; i < indices.length; i++) picked[i] = items[indices[i]];
  return picked;
}

/** Where each of several runs starts when they are laid end to end, and then their total length. */
export function startsOf(lengths: ArrayLike<number>): Int32Array {
  const starts = new Int32Array(lengths.length + 1);
  for (let i = 0; i < lengths.length; i++) starts[i + 1] = starts[i] + lengths[i];
  return starts;
}

/** For each of `count` items, its place in `chosen`, or −1. */
export function placesOf(chosen: Int32Array, count: number): Int32Array {
  const places = new Int32Array(count).fill(-1);
  for (let i = 0; i < chosen.length; i++) places[chosen[i]] = i;
  return places;
}

/** The first place in rising `values` that holds `value` or more. */
export function lowerBound(values: Float64Array | Int32Array, value: number): number {
  if (value <= values[0]) return 0;
  let low = 0;
  for (let high = values.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A longer copy, padded with zeros. */
export function grown<Values extends NumberArray>(values: Values, length: number): Values {
  const copy = allocateLike(values, length);
  copy.set(values);
  return copy;
}

/** A copy that other threads can read without copying it again. */
export function shared<Values extends NumberArray>(values: Values): Values {
  if (values.buffer instanceof SharedArrayBuffer) return values;
  const View = values.constructor as new (buffer: SharedArrayBuffer) => Values;
  const copy = new View(new SharedArrayBuffer(values.byteLength));
  copy.set(values);
  return copy;
}

/** How often each value occurs, in order of first appearance. */
export function frequencies<Value>(values: Iterable<Value>): Map<Value, number> {
  const counts = new Map<Value, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

/** How often a character occurs in a text, or a byte among bytes. */
export function occurrences<Part>(whole: { indexOf(part: Part, from: number): number }, part: Part): number {
  let count = 0;
  for (let at = whole.indexOf(part, 0); at >= 0; at = whole.indexOf(part, at + 1)) count++;
  return count;
}

/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

/** Of the values themselves, not of a population that they are a sample of. */
export function standardDeviation(values: readonly number[]): number {
  const middle = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - middle) ** 2)));
}

/** The place of the first greatest value among `values[start … start + length]`, counted from `start`. */
export function argmax(values: ArrayLike<number>, start: number = 0, length: number = values.length): number {
  let best = 0;
  for (let i = 1; i < length; i++) if (values[start + i] > values[start + best]) best = i;
  return best;
}

/** The softmax of each row of a row-major matrix. */
export function softmaxRows(logits: ArrayLike<number>, width: number): Float64Array {
  const probabilities = new Float64Array(logits.length);
  for (let start = 0; start < logits.length; start += width) {
    const greatest = logits[start + argmax(logits, start, width)];
    let total = 0;
    for (let i = start; i < start + width; i++) total += probabilities[i] = Math.exp(logits[i] - greatest);
    for (let i = start; i < start + width; i++) probabilities[i] /= total;
  }
  return probabilities;
}

/** The value that a share of the items stay below. There must be an item. */
export function quantile<Item>(items: readonly Item[], share: number, value: (item: Item) => number): number {
  const [values, rank] = [items.map(value), Math.floor(share * (items.length - 1))];
  quickselect(values, rank);
  return values[rank];
}

export function median<Item>(items: readonly Item[], value: (item: Item) => number): number {
  return quantile(items, 0.5, value);
}
