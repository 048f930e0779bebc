import { range } from '../../core/arrays.js';
import type { Network, Weights } from './network.js';

/** A table with one byte for each weight and a scale for each row: a quarter of the size, with the same scores. */
export type CompactTable = {
  readonly shape: readonly number[];
  readonly bytes: Int8Array;
  readonly scales: Float32Array;
};

export function compactTable({ shape, values }: Weights): CompactTable {
  const [rowCount, width] = shape;
  const [bytes, scales] = [new Int8Array(values.length), new Float32Array(rowCount)];
  for (let row = 0; row < rowCount; row++) {
    let greatest = 0;
    for (let i = row * width; i < (row + 1) * width; i++) greatest = Math.max(greatest, Math.abs(values[i]));
    scales[row] = greatest / 127;
    const factor = 127 / greatest;
    for (let i = row * width; i < (row + 1) * width; i++) bytes[i] = Math.floor(values[i] * factor + 0.5);
  }
  return { shape, bytes, scales };
}

/** The weights of these rows, in this order. */
export function expandTable(
  { shape, bytes, scales }: CompactTable,
  rows: Int32Array = range(0, shape[0]),
): Weights {
  const width = shape[1];
  const values = new Float32Array(rows.length * width);
  for (let place = 0; place < rows.length; place++) {
    const [from, to, scale] = [rows[place] * width, place * width, scales[rows[place]]];
    for (let i = 0; i < width; i++) values[to + i] = bytes[from + i] * scale;
  }
  return { shape: [rows.length, width], values };
}

/** A trained network as a model holds it. */
export type CompactNetwork = { readonly table: CompactTable; readonly layers: readonly Weights[] };

export function expandNetwork({ table, layers }: CompactNetwork, tableRows?: Int32Array): Network<Weights> {
  return { table: expandTable(table, tableRows), layers };
}
