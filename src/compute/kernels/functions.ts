import { multiplyAdd, ROUNDER } from './vectors';

const LOG2_E: f32 = 1.44269504;

/** eˣ as 2ⁿ·eʳ with |r| ≤ ln 2 / 2, to about 3e-7 of its value. The range is held to ±40, clear of denormals. */
export function exp(x: v128): v128 {
  const held = f32x4.pmax(f32x4.pmin(x, f32x4.splat(40)), f32x4.splat(-40));
  const rounder = f32x4.splat(ROUNDER);
  const rounded = multiplyAdd(held, f32x4.splat(LOG2_E), rounder);
  const r = multiplyAdd(f32x4.sub(rounded, rounder), f32x4.splat(-0.69314718), held);
  let series = multiplyAdd(r, f32x4.splat(0.008369148), f32x4.splat(0.041917508));
  series = multiplyAdd(r, series, f32x4.splat(0.16666505));
  series = multiplyAdd(r, series, f32x4.splat(0.49998869));
  series = multiplyAdd(r, series, f32x4.splat(1));
  series = multiplyAdd(r, series, f32x4.splat(1));
  return i32x4.add(series, i32x4.shl(rounded, 23));
}

/**
 * The sigmoid of t·ln 2, or with `isTanh` the tanh of half that. Both are ratios in 2ᵗ = 2ⁿ·2ᶠ with |f| ≤ ½, and
 * 2ᶠ is (even + odd) / (even − odd) to 5e-7 of its value, so one division serves for both ratios.
 */
function squash(t: v128, isTanh: bool): v128 {
  const held = f32x4.pmax(f32x4.pmin(t, f32x4.splat(56)), f32x4.splat(-56));
  const rounded = f32x4.add(held, f32x4.splat(ROUNDER));
  const f = f32x4.sub(held, f32x4.sub(rounded, f32x4.splat(ROUNDER)));
  const even = multiplyAdd(f, f, f32x4.splat(25.039));
  const odd = f32x4.mul(f, f32x4.splat(8.677804));
  const over = i32x4.add(f32x4.add(even, odd), i32x4.shl(rounded, 23));
  const under = f32x4.sub(even, odd);
  return f32x4.div(isTanh ? f32x4.sub(over, under) : over, f32x4.add(over, under));
}

export function sigmoid(x: v128): v128 {
  return inline.always(squash(f32x4.mul(x, f32x4.splat(LOG2_E)), false));
}

export function tanh(x: v128): v128 {
  return inline.always(squash(f32x4.mul(x, f32x4.splat(2 * LOG2_E)), true));
}

/** ln x for x ≥ 1: with x = 2ⁿ·m, it is n·ln 2 + 2·atanh((m − 1) / (m + 1)). */
export function log(x: f64): f64 {
  const power = (reinterpret<i64>(x * 1.4142135623730951) >> 52) - 1023;
  const mantissa = reinterpret<f64>(reinterpret<i64>(x) - (power << 52));
  const s = (mantissa - 1) / (mantissa + 1);
  const s2 = s * s;
  return (
    <f64>power * 0.6931471805599453 + 2 * s * (1 + s2 * (1.0 / 3 + s2 * (1.0 / 5 + s2 * (1.0 / 7 + s2 / 9))))
  );
}
