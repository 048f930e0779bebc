// Arrow for JavaScript can slice rows but not gather them. Its builders would round timestamps to milliseconds, so
// this copies the buffers, whose layouts are few.
import { BufferType, Data, DataType, Vector } from 'apache-arrow';
import { pick, range, startsOf } from '../../core/arrays.js';

type Chunk = Data<DataType>;
type Offsets = Int32Array | BigInt64Array;

function bitmapOf(rows: Int32Array, isSet: (row: number) => boolean): Uint8Array {
  const bitmap = new Uint8Array(Math.ceil(rows.length / 64) * 8);
  rows.forEach((row, at) => (bitmap[at >> 3] |= Number(isSet(row)) << (at & 7)));
  return bitmap;
}

/** The places of the elements of rows that have `width` each. */
function fixedPlaces(rows: Int32Array, width: number): Int32Array {
  return range(0, rows.length * width).map((at) => rows[Math.floor(at / width)] * width + (at % width));
}

/** The places of the elements of rows that lie between offsets, and the offsets once they are gathered. */
function variablePlaces(rows: Int32Array, from: Offsets): { places: Int32Array; offsets: Offsets } {
  const ends = startsOf(rows.map((row) => Number(from[row + 1]) - Number(from[row])));
  const places = new Int32Array(ends[rows.length]);
  rows.forEach((row, at) => {
    for (let to = ends[at], place = Number(from[row]); to < ends[at + 1]; to++) places[to] = place++;
  });
  return { places, offsets: from instanceof BigInt64Array ? BigInt64Array.from(ends, BigInt) : ends };
}

/** The offsets, values and children of some rows, as far as the chunk's type has them. */
function takeContent(
  chunk: Chunk,
  rows: Int32Array,
): { offsets?: unknown; values?: unknown; children: Chunk[] } {
  const { type, stride, offset } = chunk;
  const offsets = chunk.valueOffsets as Offsets | undefined;
  const values = chunk.values as Uint8Array | undefined;
  const children = chunk.children as Chunk[];
  if (DataType.isDenseUnion(type)) return { offsets: pick(offsets as Int32Array, rows), children };
  if (DataType.isBool(type)) {
    const isTrue = (row: number): boolean =>
      ((values![(offset + row) >> 3] >> ((offset + row) & 7)) & 1) === 1;
    return { values: bitmapOf(rows, isTrue), children };
  }
  const taken = offsets ? variablePlaces(rows, offsets) : { places: fixedPlaces(rows, stride), offsets };
  return {
    offsets: taken.offsets,
    values: values && pick(values, taken.places),
    children: children.map((child) => takeFromChunk(child, taken.places)),
  };
}

function takeFromChunk(chunk: Chunk, rows: Int32Array): Chunk {
  const { type, dictionary, variadicBuffers } = chunk;
  const { offsets, values, children } = takeContent(chunk, rows);
  const typeIds = chunk.typeIds as Int8Array | undefined;
  // A union keeps its nulls in its children.
  const nullCount = typeIds ? 0 : rows.filter((row) => !chunk.getValid(row)).length;
  const buffers = {
    [BufferType.OFFSET]: offsets,
    [BufferType.DATA]: values,
    [BufferType.VALIDITY]: bitmapOf(rows, (row) => chunk.getValid(row)),
    [BufferType.TYPE]: typeIds && pick(typeIds, rows),
  };
  return new Data(type, 0, rows.length, nullCount, buffers as never, children, dictionary, variadicBuffers);
}

/** The given rows, in that order, with exactly their type and values. */
export function takeFromVector(vector: Vector<DataType>, rows: ArrayLike<number>): Vector<DataType> {
  const chunks = vector.data;
  const all = Int32Array.from(rows);
  const taken: Chunk[] = [];
  // Each run of rows that lie in one chunk makes a new chunk.
  for (let first = 0, chunk = 0, start = 0; first < all.length;) {
    if (all[first] < start) [chunk, start] = [0, 0];
    while (all[first] >= start + chunks[chunk].length) start += chunks[chunk++].length;
    let end = first;
    while (end < all.length && all[end] >= start && all[end] < start + chunks[chunk].length) end++;
    const own = all.subarray(first, end).map((row) => row - start);
    taken.push(takeFromChunk(chunks[chunk], own));
    first = end;
  }
  return taken.length > 0 ? new Vector(taken) : vector.slice(0, 0);
}
