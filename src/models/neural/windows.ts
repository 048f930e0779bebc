import { mean } from '../../core/arrays.js';
import { boundsOf, type Inputs } from '../../core/examples.js';
import type { Random } from '../../core/random.js';
import type { Batch } from './network.js';

/** Consecutive rows of one document. */
export interface Window {
  readonly start: number;
  readonly length: number;
}

/** Windows, longest first, with their rows in the packed order that `bilstm` reads. */
export interface PackedWindows extends Batch {
  readonly windows: readonly Window[];
  readonly stepStarts: Int32Array;
}

const COPY_SHARE = 0.4;
/** Short documents get more lines when they are wrapped. That may add this share to an epoch's rows. */
const MOST_GROWTH = 0.1;

function pack(unsorted: readonly Window[]): PackedWindows {
  const windows = unsorted.toSorted((a, b) => b.length - a.length);
  const rows = new Int32Array(windows.reduce((count, { length }) => count + length, 0));
  const stepStarts = new Int32Array(windows[0].length + 1);
  for (let step = 0, size = 0; step < windows[0].length; stepStarts[++step] = size) {
    for (let i = 0; i < windows.length && step < windows[i].length; i++)
      rows[size++] = windows[i].start + step;
  }
  return { rows, windows, stepStarts };
}

export function inBatches(windows: readonly Window[], batchSize: number): PackedWindows[] {
  const count = Math.ceil(windows.length / batchSize);
  return Array.from({ length: count }, (_, batch) =>
    pack(windows.slice(batch * batchSize, (batch + 1) * batchSize)),
  );
}

export function documentsOf(inputs: Inputs): Window[] {
  const starts = boundsOf(inputs);
  return Array.from(starts.subarray(1), (end, document) => ({
    start: starts[document],
    length: end - starts[document],
  }));
}

/** Covers each row once. Documents longer than a window are cut at a random place, which differs in each epoch. */
export function trainingWindows(documents: readonly Window[], size: number, random: Random): Window[] {
  const windows: Window[] = [];
  for (const document of documents) {
    const end = document.start + document.length;
    let length = document.length > size ? 1 + random.below(size) : document.length;
    for (let start = document.start; start < end; start += length, length = Math.min(size, end - start))
      windows.push({ start, length });
  }
  return random.shuffle(windows);
}

/** An epoch's windows. Some give way to windows of `copies`: `COPY_SHARE` of them, or of the copies if those are fewer. */
export function epochWindows(
  documents: readonly Window[],
  copies: readonly Window[],
  size: number,
  random: Random,
): Window[] {
  const own = trainingWindows(documents, size, random);
  const copied = trainingWindows(copies, size, random);
  const [ownLength, copiedLength] = [own, copied].map((windows) => mean(windows.map(({ length }) => length)));
  const growth = copiedLength > ownLength ? copiedLength / ownLength - 1 : 0;
  const count = Math.floor(
    Math.min(COPY_SHARE * Math.min(own.length, copied.length), (MOST_GROWTH * own.length) / growth),
  );
  return random.shuffle(own.slice(count).concat(copied.slice(0, count)));
}

/** A window every `stride` rows, the last one ending with its document. */
export function predictionWindows(documents: readonly Window[], size: number, stride: number): Window[] {
  const windows: Window[] = [];
  for (const document of documents) {
    const [end, length] = [document.start + document.length, Math.min(size, document.length)];
    for (let start = document.start; start + length < end; start += stride) windows.push({ start, length });
    if (length > 0) windows.push({ start: end - length, length });
  }
  return windows;
}

/** A batch's rows and logits, one window after another, and the bounds of the windows there. */
export function unpacked(
  { rows: packedRows, windows, stepStarts }: PackedWindows,
  packed: Float32Array,
): { rows: Int32Array; logits: Float32Array; bounds: Int32Array } {
  const width = packed.length / packedRows.length;
  const [rows, logits] = [new Int32Array(packedRows.length), new Float32Array(packed.length)];
  const bounds = new Int32Array(windows.length + 1);
  for (let sequence = 0, to = 0; sequence < windows.length; bounds[++sequence] = to) {
    for (let step = 0; step < windows[sequence].length; step++, to++) {
      const from = stepStarts[step] + sequence;
      rows[to] = packedRows[from];
      for (let i = 0; i < width; i++) logits[to * width + i] = packed[from * width + i];
    }
  }
  return { rows, logits, bounds };
}

/** Averages the logits of overlapping windows, trusting each most at its centre, where it has seen both sides. */
export class WindowAverage {
  /** Rows × outputs, over the windows so far. */
  readonly means: Float32Array;
  private readonly trusts: Int32Array;

  constructor(
    rowCount: number,
    private readonly width: number,
  ) {
    this.means = new Float32Array(rowCount * width);
    this.trusts = new Int32Array(rowCount);
  }

  add({ windows, stepStarts }: PackedWindows, logits: Float32Array): void {
    const { means, trusts, width } = this;
    for (let sequence = 0; sequence < windows.length; sequence++) {
      const { start, length } = windows[sequence];
      for (let step = 0; step < length; step++) {
        const trust = Math.min(step + 1, length - step);
        const share = trust / (trusts[start + step] += trust);
        const from = (stepStarts[step] + sequence) * width;
        const to = (start + step) * width;
        if (share === 1) for (let i = 0; i < width; i++) means[to + i] = logits[from + i];
        else for (let i = 0; i < width; i++) means[to + i] += share * (logits[from + i] - means[to + i]);
      }
    }
  }
}
