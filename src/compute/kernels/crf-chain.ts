// The memory of the CRF kernels; models/neural/crf/chain.ts gives the model. A row has a float for each label, and is
// padded to whole vectors. A state is a column and a layer: the column is the label of a passage, layer 0 stands for
// that passage's own lines, and each further layer for the lines of one label that interrupts it.
import { at } from './vectors';

// Globals belong to a thread's own instance of the kernels.
export let labelCount = 0;
export let layerCount = 0;
/** The floats in a row. */
export let width = 0;
let interrupting: usize = 0;

export function setShape(labels: i32, interruptingLabels: usize, interruptingCount: i32): void {
  labelCount = labels;
  layerCount = 1 + interruptingCount;
  width = (labels + 3) & ~3;
  interrupting = interruptingLabels;
}

export function rowOf(rows: usize, row: i32): usize {
  return at(rows, row * width);
}

/** The label of a line in this state. */
export function labelOf(layer: i32, column: i32): i32 {
  return layer == 0 ? column : load<i32>(at(interrupting, layer - 1));
}

// The rows of the table of weights, and of its gradient. `OUTER` is 1 for the labels that do not interrupt.
export const LOG_WEIGHTS = 0;
export const OUTER = 1;
export const BIAS = 2;
export const TRUST = 3;
export const START_WEIGHTS = 4;
export const END_WEIGHTS = 5;
export const CONFUSION = 6;

/** The factors of the steps from a state into the passage of each other label. */
export function switchesOf(table: usize, layer: i32, column: i32): usize {
  return rowOf(table, CONFUSION + (1 + layer) * labelCount + column);
}

/** The factors of the steps from one layer to another, or to the same, within each passage. */
export function staysOf(table: usize, from: i32, to: i32): usize {
  return rowOf(table, CONFUSION + (1 + layerCount) * labelCount + from * layerCount + to);
}

// The rows of a line: the network's log-odds, the factors made from them, and each layer's forward probabilities.
export const LABEL_ODDS = 0;
export const START_ODDS = 1;
export const END_ODDS = 2;
export const EMISSIONS = 3;
export const STARTS = 4;
export const ENDS = 5;
export const FORWARD = 6;

export function lineOf(lines: usize, line: i32): usize {
  return rowOf(lines, line * (FORWARD + layerCount));
}

export function cellOf(rows: usize, row: i32, column: i32): f32 {
  return load<f32>(at(rowOf(rows, row), column));
}

export function vectorOf(rows: usize, row: i32, column: i32): v128 {
  return v128.load(at(rowOf(rows, row), column));
}

export function setVector(rows: usize, row: i32, column: i32, vector: v128): void {
  v128.store(at(rowOf(rows, row), column), vector);
}

export function addVector(rows: usize, row: i32, column: i32, vector: v128): void {
  setVector(rows, row, column, f32x4.add(vectorOf(rows, row, column), vector));
}

export function addCell(rows: usize, row: i32, column: i32, value: f32): void {
  store<f32>(at(rowOf(rows, row), column), cellOf(rows, row, column) + value);
}
