import { at, shareStart } from './vectors';

/** As in core/random.ts. */
function scramble(value: i32): i32 {
  let bits = (value ^ (value >>> 16)) * 0x85ebca6b;
  bits = (bits ^ (bits >>> 13)) * 0xc2b2ae35;
  return bits ^ (bits >>> 16);
}

/**
 * Moves the entries that stay to the start of their row, and lowers `ends`. `draws` is i32 [rows × 2]: the seed of
 * the row's block, and its own factor, which is 0 to drop it whole. ops/drop-entries.ts has the plain form.
 */
export function dropEntries(
  part: i32,
  parts: i32,
  _scratch: usize,
  starts: usize,
  ends: usize,
  columns: usize,
  values: usize,
  draws: usize,
  rows: i32,
  threshold: i32,
  scale: f32,
): void {
  for (let row = shareStart(rows, part, parts), last = shareStart(rows, part + 1, parts); row < last; row++) {
    const blockSeed = load<i32>(at(draws, 2 * row));
    const rowFactor = load<i32>(at(draws, 2 * row + 1));
    let kept = load<i32>(at(starts, row));
    for (let entry = kept, end = rowFactor ? load<i32>(at(ends, row)) : 0; entry < end; entry++) {
      const column = load<i32>(at(columns, entry));
      const draw = inline.always(scramble(blockSeed + column));
      store<i32>(at(columns, kept), column);
      store<f32>(at(values, kept), load<f32>(at(values, entry)) * scale);
      // No branch, since none could be predicted.
      kept += (<i32>(draw >= threshold)) & (<i32>(draw * rowFactor >= threshold));
    }
    store<i32>(at(ends, row), kept);
  }
}
