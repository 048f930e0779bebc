// The loss of a linear model and its gradient in one pass, so that each row is read from memory once. The table's
// rows are `width` wide, a multiple of four, of which `outputs` are used; its last row is the bias.
import { exponentiate, greatestOf } from './cross-entropy';
import { exp, log } from './functions';
import { sumNarrow } from './sparse-product';
import { at, clear, multiplyAdd, shareStart } from './vectors';

// Each loss returns its value and writes its slopes times the row's weight.

function logistic(slopes: usize, margins: usize, label: i32, weight: f64): f64 {
  const sign: f32 = label == 1 ? 1 : -1;
  const margin = sign * load<f32>(margins);
  const odds = <f64>f32x4.extract_lane(inline.always(exp(f32x4.splat(-abs(margin)))), 0);
  const error = (margin > 0 ? odds : 1) / (1 + odds);
  v128.store(slopes, f32x4.replace_lane(f32x4.splat(0), 0, <f32>(-sign * weight * error)));
  return inline.always(log(1 + odds)) - (margin > 0 ? 0 : margin);
}

function softmax(slopes: usize, margins: usize, outputs: i32, label: i32, weight: f64): f64 {
  const greatest = greatestOf(margins, outputs);
  const total = exponentiate(slopes, margins, greatest, outputs);
  const share = weight / total;
  for (let i = 0; i < outputs; i++)
    store<f32>(at(slopes, i), <f32>(share * load<f32>(at(slopes, i)) - (i == label ? weight : 0)));
  return log(total) + greatest - load<f32>(at(margins, label));
}

function hinge(slopes: usize, margins: usize, outputs: i32, label: i32, weight: f64, rounding: f64): f64 {
  let loss: f64 = 0;
  for (let i = 0; i < outputs; i++) {
    const sign: f64 = label == (outputs == 1 ? 1 : i) ? 1 : -1;
    const shortfall = 1 - sign * load<f32>(at(margins, i));
    const slope = min(max(0.5 + shortfall / rounding, 0), 1);
    loss += slope * (shortfall + 0.5 * rounding * (1 - slope));
    store<f32>(at(slopes, i), <f32>(-sign * weight * slope));
  }
  return loss;
}

function spreadEntry(table: usize, column: usize, value: usize, slopes: v128, width: i32): void {
  const to = at(table, load<i32>(column) * width);
  v128.store(to, multiplyAdd(v128.load32_splat(value), slopes, v128.load(to)));
}

/** Adds `slopes`, times each entry's value, to four columns of the table row that the entry names. */
function spread(table: usize, columns: usize, values: usize, count: i32, slopes: v128, width: i32): void {
  const end = at(columns, count);
  for (; columns + 16 <= end; columns += 16, values += 16) {
    inline.always(spreadEntry(table, columns, values, slopes, width));
    inline.always(spreadEntry(table, columns + 4, values + 4, slopes, width));
    inline.always(spreadEntry(table, columns + 8, values + 8, slopes, width));
    inline.always(spreadEntry(table, columns + 12, values + 12, slopes, width));
  }
  for (; columns < end; columns += 4, values += 4)
    inline.always(spreadEntry(table, columns, values, slopes, width));
}

/** The first row of a part, chosen so that each part gets as many entries. */
function firstRowOf(rowStarts: usize, rows: i32, part: i32, parts: i32): i32 {
  if (part == parts) return rows;
  const entry = shareStart(load<i32>(at(rowStarts, rows)), part, parts);
  let low = 0;
  for (let high = rows; low < high;) {
    const middle = (low + high) >>> 1;
    if (load<i32>(at(rowStarts, middle)) < entry) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Each slice of the rows sums into a gradient of its own. `kind` is a place in `LOSSES` of ops/linear-loss.ts. */
export function linearLoss(
  part: i32,
  parts: i32,
  scratch: usize,
  losses: usize,
  gradients: usize,
  rowStarts: usize,
  columns: usize,
  values: usize,
  labels: usize,
  weights: usize,
  table: usize,
  rows: i32,
  features: i32,
  width: i32,
  slices: i32,
  outputs: i32,
  kind: i32,
  rounding: f64,
): void {
  const margins = scratch;
  const slopes = at(scratch, width);
  clear(slopes, width);
  for (let slice = part; slice < slices; slice += parts) {
    const gradient = at(gradients, slice * (features + 1) * width);
    const dBias = at(gradient, features * width);
    clear(gradient, (features + 1) * width);
    const last = firstRowOf(rowStarts, rows, slice + 1, slices);
    for (let row = firstRowOf(rowStarts, rows, slice, slices); row < last; row++) {
      const start = load<i32>(at(rowStarts, row));
      const count = load<i32>(at(rowStarts, row + 1)) - start;
      const label = load<i32>(at(labels, row));
      const weight = <f64>load<f32>(at(weights, row));
      for (let i = 0; i < width; i += 4) {
        const sum = sumNarrow(at(columns, start), at(values, start), count, at(table, i), width);
        v128.store(at(margins, i), f32x4.add(sum, v128.load(at(table, features * width + i))));
      }

      let loss: f64;
      if (kind == 0) loss = logistic(slopes, margins, label, weight);
      else if (kind == 1) loss = softmax(slopes, margins, outputs, label, weight);
      else loss = hinge(slopes, margins, outputs, label, weight, rounding);
      store<f32>(at(losses, row), <f32>(weight * loss));

      for (let i = 0; i < width; i += 4) {
        const four = v128.load(at(slopes, i));
        v128.store(at(dBias, i), f32x4.add(v128.load(at(dBias, i)), four));
        // Past the hinge a row adds nothing, and most rows are.
        if (v128.any_true(f32x4.ne(four, f32x4.splat(0))))
          spread(at(gradient, i), at(columns, start), at(values, start), count, four, width);
      }
    }
  }
}

/** Adds up `slices` runs of `size` floats in double precision. `size` is a multiple of four. */
export function sumSlices(
  part: i32,
  parts: i32,
  _scratch: usize,
  total: usize,
  from: usize,
  size: i32,
  slices: i32,
): void {
  const last = 2 * shareStart(size / 2, part + 1, parts);
  for (let i = 2 * shareStart(size / 2, part, parts); i < last; i += 2) {
    let sum = f64x2.splat(0);
    for (let slice = 0; slice < slices; slice++)
      sum = f64x2.add(sum, f64x2.promote_low_f32x4(v128.load64_zero(at(from, slice * size + i))));
    v128.store64_lane(at(total, i), f32x4.demote_f64x2_zero(sum), 0);
  }
}
