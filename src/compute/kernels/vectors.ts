/** Adding 1.5·2²³ to a float rounds it to a whole number, which then stands in the low bits. */
export const ROUNDER: f32 = 12582912;

/** The address of the four-byte element `index`. */
export function at(base: usize, index: i32): usize {
  return base + ((<usize>index) << 2);
}

/** Where this part's share of `count` items starts. It ends where the next part's starts. */
export function shareStart(count: i32, part: i32, parts: i32): i32 {
  return <i32>((<i64>count * part) / parts);
}

function storeTail(to: usize, vector: v128, count: i32): void {
  if (count > 0) v128.store32_lane(to, vector, 0);
  if (count > 1) v128.store32_lane(to, vector, 1, 4);
  if (count > 2) v128.store32_lane(to, vector, 2, 8);
}

/** Stores at most `count` lanes. Loads need no such care: lanes read past a row's end are never stored. */
export function storeUpTo(to: usize, vector: v128, count: i32): void {
  if (count >= 4) v128.store(to, vector);
  else inline.always(storeTail(to, vector, count));
}

export function copy(to: usize, from: usize, count: i32): void {
  for (let i = 0; i < count; i += 4) inline.always(storeUpTo(at(to, i), v128.load(at(from, i)), count - i));
}

export function clear(to: usize, count: i32): void {
  for (let i = 0; i < count; i += 4) inline.always(storeUpTo(at(to, i), f32x4.splat(0), count - i));
}

export function addInto(to: usize, first: usize, second: usize, count: i32): void {
  for (let i = 0; i < count; i += 4) {
    const sum = f32x4.add(v128.load(at(first, i)), v128.load(at(second, i)));
    inline.always(storeUpTo(at(to, i), sum, count - i));
  }
}

export function multiplyAdd(a: v128, b: v128, sum: v128): v128 {
  return ASC_FEATURE_RELAXED_SIMD ? f32x4.relaxed_madd(a, b, sum) : f32x4.add(sum, f32x4.mul(a, b));
}

export function sumLanes(vector: v128): f32 {
  const low = f32x4.extract_lane(vector, 0) + f32x4.extract_lane(vector, 1);
  return low + f32x4.extract_lane(vector, 2) + f32x4.extract_lane(vector, 3);
}
