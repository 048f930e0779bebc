// From the network's four logits for each label of a line to that line's factors.
import {
  addVector,
  BIAS,
  cellOf,
  CONFUSION,
  EMISSIONS,
  END_ODDS,
  END_WEIGHTS,
  ENDS,
  LABEL_ODDS,
  labelCount,
  LOG_WEIGHTS,
  setVector,
  START_ODDS,
  START_WEIGHTS,
  STARTS,
  TRUST,
  vectorOf,
  width,
} from './crf-chain';
import { exp } from './functions';
import { at, multiplyAdd } from './vectors';

/** Below these log-odds a label is as good as ruled out, and how far below says little. */
const RULED_OUT: f32 = -7;
/** What log-odds count for below `RULED_OUT`. */
const TAIL_SLOPE: f32 = 0.25;
const LEAST_LIKELY: f32 = -60;
/** The log-odds of a start or an end are held within this, since a network that is surer still is not right more often. */
const SUREST_BOUNDARY: f32 = 9;
/** Brings log-odds to about the size of the other inputs, so that one learning rate suits all weights. */
const SCALE: f32 = 0.25;
/** A passage that is at least this likely so far may go on, even through a line on which its label is ruled out. */
export const BEAM: f32 = 1e-5;

/** ln(eᵃ + eᵇ) to within 0.06, by a parabola. */
function logSum(a: v128, b: v128): v128 {
  const distance = f32x4.mul(f32x4.abs(f32x4.sub(a, b)), f32x4.splat(1 / 3.2));
  const nearness = f32x4.pmax(f32x4.sub(f32x4.splat(1), distance), f32x4.splat(0));
  return f32x4.add(f32x4.pmax(a, b), f32x4.mul(f32x4.mul(nearness, nearness), f32x4.splat(0.69314718)));
}

/** Scaled, after rounding to eighths, which saved models depend on. */
function boundaryOdds(withBoundary: v128, without: v128): v128 {
  const odds = f32x4.sub(withBoundary, without);
  const held = f32x4.pmax(f32x4.pmin(odds, f32x4.splat(SUREST_BOUNDARY)), f32x4.splat(-SUREST_BOUNDARY));
  return f32x4.mul(f32x4.floor(multiplyAdd(held, f32x4.splat(8), f32x4.splat(0.5))), f32x4.splat(SCALE / 8));
}

/** The padding repeats the last label, and its weight rules it out. */
function tagsOf(logits: usize, label: i32): v128 {
  return v128.load(at(logits, 4 * min(label, labelCount - 1)));
}

/** A label's odds are against the line's likeliest, with its class weight divided out. Gives that one's logit. */
export function writeOdds(line: usize, logits: usize, table: usize): f32 {
  let greatest = f32x4.splat(-Infinity);
  for (let i = 0; i < width; i += 4) {
    const a = tagsOf(logits, i),
      b = tagsOf(logits, i + 1),
      c = tagsOf(logits, i + 2),
      d = tagsOf(logits, i + 3);
    const earlyAB = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
    const earlyCD = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
    const lateAB = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
    const lateCD = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
    const inside = v128.shuffle<f64>(earlyAB, earlyCD, 0, 2);
    const first = v128.shuffle<f64>(earlyAB, earlyCD, 1, 3);
    const last = v128.shuffle<f64>(lateAB, lateCD, 0, 2);
    const only = v128.shuffle<f64>(lateAB, lateCD, 1, 3);
    const starting = inline.always(logSum(first, only));
    const continuing = inline.always(logSum(inside, last));
    const ending = inline.always(logSum(last, only));
    const goingOn = inline.always(logSum(inside, first));
    const logit = f32x4.sub(inline.always(logSum(starting, continuing)), vectorOf(table, LOG_WEIGHTS, i));
    setVector(line, LABEL_ODDS, i, logit);
    setVector(line, START_ODDS, i, inline.always(boundaryOdds(starting, continuing)));
    setVector(line, END_ODDS, i, inline.always(boundaryOdds(ending, goingOn)));
    greatest = f32x4.max(greatest, logit);
  }
  greatest = f32x4.max(greatest, v128.shuffle<f32>(greatest, greatest, 2, 3, 0, 1));
  greatest = f32x4.max(greatest, v128.shuffle<f32>(greatest, greatest, 1, 0, 3, 2));
  for (let i = 0; i < width; i += 4) {
    const odds = f32x4.sub(vectorOf(line, LABEL_ODDS, i), greatest);
    setVector(line, LABEL_ODDS, i, f32x4.pmax(odds, f32x4.splat(LEAST_LIKELY)));
  }
  return f32x4.extract_lane(greatest, 0);
}

function heldOdds(line: usize, i: i32): v128 {
  return f32x4.pmax(vectorOf(line, LABEL_ODDS, i), f32x4.splat(RULED_OUT));
}

/** What a label's odds say of the other labels, if it is above 0. */
function rivalry(line: usize, label: i32): f32 {
  return SCALE * (cellOf(line, LABEL_ODDS, label) - RULED_OUT);
}

/**
 * A label that is not in question gets an emission of 0. If the line's label is `known`, no other is in question.
 * @param shares How likely each label's passage is to be going on at the line before.
 */
export function writeFactors(line: usize, table: usize, shares: usize, known: i32): void {
  for (let i = 0; i < width; i += 4) {
    const held = heldOdds(line, i);
    const tail = f32x4.sub(vectorOf(line, LABEL_ODDS, i), held);
    const score = multiplyAdd(vectorOf(table, TRUST, i), held, f32x4.add(vectorOf(table, BIAS, i), held));
    setVector(line, EMISSIONS, i, multiplyAdd(tail, f32x4.splat(TAIL_SLOPE), score));
  }
  for (let other = 0; other < labelCount; other++) {
    const size = rivalry(line, other);
    if (size <= 0) continue;
    for (let i = 0; i < width; i += 4)
      addVector(line, EMISSIONS, i, f32x4.mul(vectorOf(table, CONFUSION + other, i), f32x4.splat(size)));
  }
  for (let i = 0; i < width; i += 4) {
    const isPossible = f32x4.gt(vectorOf(line, LABEL_ODDS, i), f32x4.splat(RULED_OUT));
    const isInQuestion =
      known < 0
        ? v128.or(isPossible, f32x4.gt(vectorOf(shares, 0, i), f32x4.splat(BEAM)))
        : i32x4.eq(i32x4(0, 1, 2, 3), i32x4.splat(known - i));
    setVector(line, EMISSIONS, i, v128.and(inline.always(exp(vectorOf(line, EMISSIONS, i))), isInQuestion));
    const start = f32x4.mul(vectorOf(table, START_WEIGHTS, i), vectorOf(line, START_ODDS, i));
    const end = f32x4.mul(vectorOf(table, END_WEIGHTS, i), vectorOf(line, END_ODDS, i));
    setVector(line, STARTS, i, inline.always(exp(start)));
    setVector(line, ENDS, i, inline.always(exp(end)));
  }
}

/** Probabilities below the beam and in the network's order, for the labels that are not in question. Others get 0. */
export function estimates(line: usize, i: i32): v128 {
  const tail = f32x4.mul(
    f32x4.sub(vectorOf(line, LABEL_ODDS, i), f32x4.splat(RULED_OUT)),
    f32x4.splat(TAIL_SLOPE),
  );
  const isLeftOut = f32x4.eq(vectorOf(line, EMISSIONS, i), f32x4.splat(0));
  return v128.and(f32x4.mul(inline.always(exp(tail)), f32x4.splat(BEAM)), isLeftOut);
}

/** Adds the gradient of the emissions' logarithms, each `marginals` times. */
export function addEmissionGradient(gradient: usize, line: usize, marginals: usize): void {
  for (let i = 0; i < width; i += 4) {
    addVector(gradient, BIAS, i, vectorOf(marginals, 0, i));
    addVector(gradient, TRUST, i, f32x4.mul(vectorOf(marginals, 0, i), heldOdds(line, i)));
  }
  for (let other = 0; other < labelCount; other++) {
    const size = rivalry(line, other);
    if (size <= 0) continue;
    for (let i = 0; i < width; i += 4)
      addVector(gradient, CONFUSION + other, i, f32x4.mul(vectorOf(marginals, 0, i), f32x4.splat(size)));
  }
}
