import type { NumberArray } from '../../../core/arrays.js';

export type Indices = Uint8Array | Uint16Array | Int32Array;

interface ArrayType<Values> {
  new (buffer: SharedArrayBuffer): Values;
  readonly BYTES_PER_ELEMENT: number;
}

/** Zeros that other threads can read and write. */
export function sharedZeros<Values extends NumberArray>(Type: ArrayType<Values>, length: number): Values {
  return new Type(new SharedArrayBuffer(length * Type.BYTES_PER_ELEMENT));
}

/** The narrowest array type that holds every index below `bound`. */
export function indexType(bound: number): ArrayType<Indices> & (new (length: number) => Indices) {
  return bound <= 2 ** 8 ? Uint8Array : bound <= 2 ** 16 ? Uint16Array : Int32Array;
}
