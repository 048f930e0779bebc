import { at, multiplyAdd, sumLanes } from './vectors';

/** Too little work to share, so the first part does it all. */
export function sumOfSquares(
  part: i32,
  _parts: i32,
  _scratch: usize,
  output: usize,
  input: usize,
  count: i32,
): void {
  if (part > 0) return;
  let lanes = f32x4.splat(0);
  let i = 0;
  for (; i + 4 <= count; i += 4) lanes = multiplyAdd(v128.load(at(input, i)), v128.load(at(input, i)), lanes);
  let total = sumLanes(lanes);
  for (; i < count; i++) total += load<f32>(at(input, i)) * load<f32>(at(input, i));
  store<f32>(output, total);
}
