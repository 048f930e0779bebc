// Sparse forward–backward (Pal, Sutton and McCallum, 2006): it passes over the states that are not in question, and
// most lines have few that are. These kernels are quick enough on one thread, so their sums have one order.
import {
  addCell,
  addVector,
  cellOf,
  EMISSIONS,
  END_ODDS,
  END_WEIGHTS,
  ENDS,
  FORWARD,
  labelCount,
  labelOf,
  layerCount,
  lineOf,
  OUTER,
  rowOf,
  setShape,
  setVector,
  START_ODDS,
  START_WEIGHTS,
  STARTS,
  staysOf,
  switchesOf,
  vectorOf,
  width,
} from './crf-chain';
import { addEmissionGradient, BEAM, estimates, writeFactors, writeOdds } from './crf-evidence';
import { at, clear, copy, storeUpTo, sumLanes } from './vectors';

/** Keeps the logarithm of a probability finite. */
const LEAST_MARGINAL: f32 = 1e-30;

function isInQuestion(line: usize, layer: i32): bool {
  return layer == 0 || cellOf(line, EMISSIONS, labelOf(layer, 0)) > 0;
}

function emissionsOf(line: usize, layer: i32, i: i32): v128 {
  return layer == 0 ? vectorOf(line, EMISSIONS, i) : f32x4.splat(cellOf(line, EMISSIONS, labelOf(layer, 0)));
}

/** Within a passage, only its interruptions start and end. */
function boundaryFactor(line: usize, from: i32, next: usize, to: i32): f32 {
  if (from == to) return 1;
  const end = from == 0 ? <f32>1 : cellOf(line, ENDS, labelOf(from, 0));
  return to == 0 ? end : end * cellOf(next, STARTS, labelOf(to, 0));
}

/** Sums the steps from `line` into each state of `next`. */
function stepForward(line: usize, next: usize, table: usize): void {
  clear(rowOf(next, FORWARD), layerCount * width);
  for (let from = 0; from < layerCount; from++) {
    if (!isInQuestion(line, from)) continue;
    for (let column = 0; column < labelCount; column++) {
      const forward = cellOf(line, FORWARD + from, column);
      if (forward == 0) continue;
      const ended = f32x4.splat(forward * cellOf(line, ENDS, labelOf(from, column)));
      const switches = switchesOf(table, from, column);
      for (let i = 0; i < width; i += 4)
        addVector(
          next,
          FORWARD,
          i,
          f32x4.mul(f32x4.mul(ended, vectorOf(switches, 0, i)), vectorOf(next, STARTS, i)),
        );
    }
    for (let to = 0; to < layerCount; to++) {
      if (!isInQuestion(next, to)) continue;
      const factor = f32x4.splat(boundaryFactor(line, from, next, to));
      const stays = staysOf(table, from, to);
      for (let i = 0; i < width; i += 4)
        addVector(
          next,
          FORWARD + to,
          i,
          f32x4.mul(f32x4.mul(factor, vectorOf(stays, 0, i)), vectorOf(line, FORWARD + from, i)),
        );
    }
  }
}

/** Multiplies in the emissions, and gives the total. Only a passage within the beam can be interrupted. */
function emit(line: usize, shares: usize, isFirst: bool): f32 {
  let total = f32x4.splat(0);
  for (let layer = 0; layer < layerCount; layer++) {
    for (let i = 0; i < width; i += 4) {
      let forward = f32x4.mul(vectorOf(line, FORWARD + layer, i), emissionsOf(line, layer, i));
      if (layer > 0 && !isFirst)
        forward = v128.and(forward, f32x4.gt(vectorOf(shares, 0, i), f32x4.splat(BEAM)));
      setVector(line, FORWARD + layer, i, forward);
      total = f32x4.add(total, forward);
    }
  }
  return sumLanes(total);
}

/** Scales the emissions along with the forward probabilities, so that the backward ones need no scaling of their own. */
function rescale(line: usize, shares: usize, factor: f32): void {
  for (let i = 0; i < width; i += 4) {
    let share = f32x4.splat(0);
    for (let layer = 0; layer < layerCount; layer++) {
      const forward = f32x4.mul(vectorOf(line, FORWARD + layer, i), f32x4.splat(factor));
      setVector(line, FORWARD + layer, i, forward);
      share = f32x4.add(share, forward);
    }
    setVector(shares, 0, i, share);
    setVector(line, EMISSIONS, i, f32x4.mul(vectorOf(line, EMISSIONS, i), f32x4.splat(factor)));
  }
}

/** @param truth If given, only the paths that agree with it count. */
function runForward(lines: usize, count: i32, logits: usize, table: usize, truth: usize): void {
  const shares = lineOf(lines, count);
  clear(shares, width);
  for (let index = 0; index < count; index++) {
    const line = lineOf(lines, index);
    const greatestLogit = writeOdds(line, at(logits, 4 * index * labelCount), table);
    writeFactors(line, table, shares, truth ? load<i32>(at(truth, index)) : -1);
    if (index > 0) stepForward(lineOf(lines, index - 1), line, table);
    else
      for (let layer = 0; layer < layerCount; layer++)
        copy(rowOf(line, FORWARD + layer), rowOf(table, OUTER), width);
    // A logit that is not finite has to show in the result.
    rescale(line, shares, 1 / emit(line, shares, index == 0) + 0 * greatestLogit);
  }
}

/** Adds to `backward` the steps from a layer into other passages, and to any `gradient` their expected counts. */
function addSwitches(
  backward: usize,
  onward: usize,
  line: usize,
  from: i32,
  table: usize,
  gradient: usize,
): void {
  const next = lineOf(line, 1);
  for (let column = 0; column < labelCount; column++) {
    const forward = cellOf(line, FORWARD + from, column);
    if (forward == 0) continue;
    const label = labelOf(from, column);
    const end = cellOf(line, ENDS, label);
    const switches = switchesOf(table, from, column);
    let sum = f32x4.splat(0);
    for (let i = 0; i < width; i += 4) {
      const steps = f32x4.mul(
        f32x4.mul(vectorOf(switches, 0, i), vectorOf(next, STARTS, i)),
        vectorOf(onward, 0, i),
      );
      sum = f32x4.add(sum, steps);
      if (!gradient) continue;
      const counts = f32x4.mul(steps, f32x4.splat(forward * end));
      addVector(switchesOf(gradient, from, column), 0, i, counts);
      addVector(gradient, START_WEIGHTS, i, f32x4.mul(counts, vectorOf(next, START_ODDS, i)));
    }
    const total = end * sumLanes(sum);
    addCell(backward, from, column, total);
    if (gradient) addCell(gradient, END_WEIGHTS, label, forward * total * cellOf(line, END_ODDS, label));
  }
}

/** The same for the steps within a passage. */
function addStays(
  backward: usize,
  onward: usize,
  line: usize,
  from: i32,
  table: usize,
  gradient: usize,
): void {
  const next = lineOf(line, 1);
  for (let to = 0; to < layerCount; to++) {
    if (!isInQuestion(next, to)) continue;
    const factor = f32x4.splat(boundaryFactor(line, from, next, to));
    const stays = staysOf(table, from, to);
    let sum = f32x4.splat(0);
    for (let i = 0; i < width; i += 4) {
      const steps = f32x4.mul(f32x4.mul(factor, vectorOf(stays, 0, i)), vectorOf(onward, to, i));
      addVector(backward, from, i, steps);
      if (!gradient) continue;
      const counts = f32x4.mul(steps, vectorOf(line, FORWARD + from, i));
      addVector(staysOf(gradient, from, to), 0, i, counts);
      sum = f32x4.add(sum, counts);
    }
    if (!gradient || from == to) continue;
    const ended = labelOf(from, 0);
    const started = labelOf(to, 0);
    if (from > 0) addCell(gradient, END_WEIGHTS, ended, sumLanes(sum) * cellOf(line, END_ODDS, ended));
    if (to > 0) addCell(gradient, START_WEIGHTS, started, sumLanes(sum) * cellOf(next, START_ODDS, started));
  }
}

/** Leaves in `onward` what each state is worth to a step that leads to it. */
function writeMarginals(marginals: usize, onward: usize, backward: usize, line: usize): void {
  for (let layer = 0; layer < layerCount; layer++) {
    if (!isInQuestion(line, layer)) continue;
    let sum = f32x4.splat(0);
    for (let i = 0; i < width; i += 4) {
      const forward = vectorOf(line, FORWARD + layer, i);
      const own = v128.and(vectorOf(backward, layer, i), f32x4.ne(forward, f32x4.splat(0)));
      setVector(onward, layer, i, f32x4.mul(own, emissionsOf(line, layer, i)));
      if (layer == 0) setVector(marginals, 0, i, f32x4.mul(forward, own));
      else sum = f32x4.add(sum, f32x4.mul(forward, own));
    }
    if (layer > 0) addCell(marginals, 0, labelOf(layer, 0), sumLanes(sum));
  }
}

/** Writes the marginals to `output`, or adds `sign` times the expected counts to `gradient`. */
function runBackward(
  lines: usize,
  count: i32,
  table: usize,
  output: usize,
  gradient: usize,
  sign: f32,
): void {
  const backward = lineOf(lines, count);
  const onward = lineOf(lines, count + 1);
  const marginals = rowOf(onward, layerCount);
  for (let index = count - 1; index >= 0; index--) {
    const line = lineOf(lines, index);
    const isLast = index == count - 1;
    for (let layer = 0; layer < layerCount; layer++) {
      if (!isInQuestion(line, layer)) continue;
      for (let i = 0; i < width; i += 4) setVector(backward, layer, i, f32x4.splat(isLast ? sign : 0));
      if (isLast) continue;
      addStays(backward, onward, line, layer, table, gradient);
      addSwitches(backward, onward, line, layer, table, gradient);
    }
    writeMarginals(marginals, onward, backward, line);
    if (gradient) {
      addEmissionGradient(gradient, line, marginals);
      continue;
    }
    for (let i = 0; i < width; i += 4) {
      const marginal = f32x4.pmax(
        f32x4.add(vectorOf(marginals, 0, i), estimates(line, i)),
        f32x4.splat(LEAST_MARGINAL),
      );
      inline.always(storeUpTo(at(output, index * labelCount + i), marginal, labelCount - i));
    }
  }
}

/**
 * Without `truth`, `output` gets lines × labels of marginals. With it, `output` has the shape of `table`, and gets the
 * gradient of the negative log-likelihood added. Needs scratch for two more lines than the longest sequence has.
 */
export function crf(
  _part: i32,
  _parts: i32,
  scratch: usize,
  output: usize,
  logits: usize,
  truth: usize,
  bounds: usize,
  sequences: i32,
  table: usize,
  labels: i32,
  interrupting: usize,
  interruptingCount: i32,
): void {
  setShape(labels, interrupting, interruptingCount);
  for (let sequence = 0; sequence < sequences; sequence++) {
    const first = load<i32>(at(bounds, sequence));
    const count = load<i32>(at(bounds, sequence + 1)) - first;
    const own = at(logits, 4 * first * labels);
    runForward(scratch, count, own, table, 0);
    if (!truth) {
      runBackward(scratch, count, table, at(output, first * labels), 0, 1);
      continue;
    }
    runBackward(scratch, count, table, 0, output, 1);
    runForward(scratch, count, own, table, at(truth, first));
    runBackward(scratch, count, table, 0, output, -1);
  }
}
