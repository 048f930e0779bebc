// Matrix products. The right-hand matrix is first packed into panels of eight columns, so that the inner loop reads
// it in order and keeps a 4 × 8 block of sums in registers.
import { at, clear, multiplyAdd, storeUpTo } from './vectors';

/** Rows taken at a time where the sum runs over rows. Both packed blocks then stay in cache. */
const ROW_BLOCK = 128;

export function pack(packed: usize, matrix: usize, stride: i32, depth: i32, width: i32): void {
  for (let k = 0; k < depth; k++) {
    for (let column = 0; column < width; column += 8) {
      const from = at(matrix, k * stride + column);
      const to = at(packed, column * depth + 8 * k);
      if (column + 8 <= width) {
        v128.store(to, v128.load(from));
        v128.store(to, v128.load(from, 16), 16);
      } else {
        for (let i = 0; i < 8; i++) store<f32>(at(to, i), column + i < width ? load<f32>(at(from, i)) : 0);
      }
    }
  }
}

/** Packs the transpose of a `width` × `depth` matrix. */
export function packTransposed(packed: usize, matrix: usize, stride: i32, depth: i32, width: i32): void {
  for (let column = 0; column < ((width + 7) & ~7); column++) {
    const from = at(matrix, column * stride);
    const to = at(packed, (column & ~7) * depth + (column & 7));
    for (let k = 0; k < depth; k++) store<f32>(at(to, 8 * k), column < width ? load<f32>(at(from, k)) : 0);
  }
}

function storeRow(to: usize, left: v128, right: v128, count: i32, accumulate: bool): void {
  inline.always(storeUpTo(to, accumulate ? f32x4.add(left, v128.load(to)) : left, count));
  if (count > 4)
    inline.always(storeUpTo(to + 16, accumulate ? f32x4.add(right, v128.load(to, 16)) : right, count - 4));
}

/** Up to four rows of `a` times one panel. Missing rows repeat the last one and are not stored. */
function multiplyBlock(
  out: usize,
  outStride: i32,
  a: usize,
  aStride: i32,
  aStep: i32,
  panel: usize,
  rows: i32,
  depth: i32,
  count: i32,
  accumulate: bool,
): void {
  const row1 = at(0, min(1, rows - 1) * aStride);
  const row2 = at(0, min(2, rows - 1) * aStride);
  const row3 = at(0, min(3, rows - 1) * aStride);
  const zero = f32x4.splat(0);
  let left0 = zero,
    right0 = zero,
    left1 = zero,
    right1 = zero,
    left2 = zero,
    right2 = zero,
    left3 = zero,
    right3 = zero;
  const end = at(panel, 8 * depth);
  const step = at(0, aStep);
  do {
    const left = v128.load(panel);
    const right = v128.load(panel, 16);
    let factor = v128.load32_splat(a);
    left0 = multiplyAdd(factor, left, left0);
    right0 = multiplyAdd(factor, right, right0);
    factor = v128.load32_splat(a + row1);
    left1 = multiplyAdd(factor, left, left1);
    right1 = multiplyAdd(factor, right, right1);
    factor = v128.load32_splat(a + row2);
    left2 = multiplyAdd(factor, left, left2);
    right2 = multiplyAdd(factor, right, right2);
    factor = v128.load32_splat(a + row3);
    left3 = multiplyAdd(factor, left, left3);
    right3 = multiplyAdd(factor, right, right3);
    panel += 32;
    a += step;
  } while (panel != end);
  inline.always(storeRow(out, left0, right0, count, accumulate));
  if (rows > 1) inline.always(storeRow(at(out, outStride), left1, right1, count, accumulate));
  if (rows > 2) inline.always(storeRow(at(out, 2 * outStride), left2, right2, count, accumulate));
  if (rows > 3) inline.always(storeRow(at(out, 3 * outStride), left3, right3, count, accumulate));
}

/**
 * out [rows × width] = a [rows × depth] · packed, or += where `accumulate`. The rows of `a` lie `aStride` floats apart
 * and its columns `aStep`, so a transpose needs no copy.
 */
export function multiply(
  out: usize,
  outStride: i32,
  a: usize,
  aStride: i32,
  aStep: i32,
  packed: usize,
  rows: i32,
  depth: i32,
  width: i32,
  accumulate: bool,
): void {
  for (let first = 0; first < rows; first += 32) {
    const last = min(first + 32, rows);
    for (let column = 0; column < width; column += 8) {
      const panel = at(packed, column * depth);
      for (let row = first; row < last; row += 4) {
        const block = at(out, row * outStride + column);
        multiplyBlock(
          block,
          outStride,
          at(a, row * aStride),
          aStride,
          aStep,
          panel,
          last - row,
          depth,
          width - column,
          accumulate,
        );
      }
    }
  }
}

/** out [aWidth × bWidth] = aᵀ · b, a weight gradient. Needs 128 · (bWidth + 8) floats of scratch. */
export function multiplyTransposed(
  out: usize,
  a: usize,
  aStride: i32,
  aWidth: i32,
  b: usize,
  bWidth: i32,
  rows: i32,
  scratch: usize,
): void {
  clear(out, aWidth * bWidth);
  for (let first = 0; first < rows; first += ROW_BLOCK) {
    const depth = min(ROW_BLOCK, rows - first);
    pack(scratch, at(b, first * bWidth), bWidth, depth, bWidth);
    multiply(out, bWidth, at(a, first * aStride), 1, aStride, scratch, aWidth, depth, bWidth, true);
  }
}
