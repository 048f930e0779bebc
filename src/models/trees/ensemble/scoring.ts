import { placesOf } from '../../../core/arrays.js';
import type { Context } from '../../../core/context.js';
import type { SparseMatrix } from '../../../core/sparse-matrix.js';
import type { Scorer, Scores } from '../../model-kind.js';
import { runAsync, type Pausable } from '../../../core/pausable.js';
import type { Ensemble } from './ensemble.js';
import { MISSING } from './tree.js';

/** Rows go down a tree in blocks of this many. A set of them is a mask, with a bit for each. */
const BLOCK = 32;

/** A block's values, feature by feature. One whose bit is not in the feature's mask in `stored` is 0. */
type Block = { readonly values: Float32Array; readonly stored: Int32Array };

function scatter(matrix: SparseMatrix, start: number, end: number, places: Int32Array, block: Block): void {
  const { rowStarts, columns, values } = matrix;
  block.stored.fill(0);
  for (let row = start; row < end; row++) {
    for (let entry = rowStarts[row], last = rowStarts[row + 1]; entry < last; entry++) {
      const feature = places[columns[entry]];
      if (feature < 0) continue;
      block.values[feature * BLOCK + row - start] = values[entry];
      block.stored[feature] |= 1 << (row - start);
    }
  }
}

/** Deep in a tree most rows travel alone, and then a mask only costs time. */
function leafOfRow(ensemble: Ensemble, { values, stored }: Block, start: number, row: number): number {
  const { features, thresholds, missing, children } = ensemble;
  let node = start;
  while (node >= 0) {
    const feature = features[node];
    const value = (stored[feature] >>> row) & 1 ? values[feature * BLOCK + row] : 0;
    const side = Number.isNaN(value) ? missing[node] & MISSING.RIGHT : Number(value > thresholds[node]);
    node = children[2 * node + side];
  }
  return node;
}

/** All the zeros at a split go the same way, so only stored values are compared. */
function addLeaves(ensemble: Ensemble, block: Block, sums: Float64Array, width: number): void {
  const { values, stored } = block;
  const { roots, features, thresholds, missing, children, leaves, leafWidth } = ensemble;
  const allRows = (-1 >>> (BLOCK - sums.length / width)) | 0;
  // Nodes and their masks. No row is in two of them.
  const stack = new Int32Array(2 * BLOCK);
  for (let tree = 0; tree < roots.length; tree++) {
    const output = (tree * leafWidth) % width;
    stack[0] = roots[tree];
    stack[1] = allRows;
    for (let size = 2; size > 0;) {
      let rows = stack[--size];
      let node = stack[--size];
      while (node >= 0 && (rows & (rows - 1)) !== 0) {
        const feature = features[node];
        const threshold = thresholds[node];
        let right = threshold < 0 ? rows & ~stored[feature] : 0;
        for (let rest = rows & stored[feature]; rest !== 0;) {
          const row = 31 - Math.clz32(rest);
          const value = values[feature * BLOCK + row];
          rest ^= 1 << row;
          right |= (Number.isNaN(value) ? missing[node] & MISSING.RIGHT : Number(value > threshold)) << row;
        }
        if (right !== 0 && right !== rows) {
          stack[size++] = children[2 * node + 1];
          stack[size++] = right;
          rows ^= right;
        }
        node = children[2 * node + Number(right === rows)];
      }
      if (node >= 0) node = leafOfRow(ensemble, block, node, 31 - Math.clz32(rows));
      while (rows !== 0) {
        const row = 31 - Math.clz32(rows);
        rows ^= 1 << row;
        for (let i = 0; i < leafWidth; i++) sums[row * width + output + i] += leaves[~node * leafWidth + i];
      }
    }
  }
}

/**
 * Scores rows by the `width` sums of the leaves they reach. Trees with narrower leaves than that take the sums
 * in turn.
 */
export function ensembleScorer(
  ensemble: Ensemble,
  width: number,
  context: Context,
  toScores: (sums: Float64Array) => Scores,
): Scorer {
  const places = placesOf(ensemble.columns, ensemble.columnCount);
  const featureCount = ensemble.columns.length;
  const block = { values: new Float32Array(BLOCK * featureCount), stored: new Int32Array(featureCount) };
  function* sumLeaves(matrix: SparseMatrix): Pausable<Float64Array> {
    const sums = new Float64Array(matrix.rowCount * width);
    for (let start = 0; start < matrix.rowCount; start += BLOCK) {
      const end = Math.min(matrix.rowCount, start + BLOCK);
      scatter(matrix, start, end, places, block);
      addLeaves(ensemble, block, sums.subarray(start * width, end * width), width);
      yield;
    }
    return sums;
  }
  return {
    score: async ({ features }) => toScores(await runAsync(sumLeaves(features), context)),
    close: () => {},
  };
}

/** Scores by the trees' votes: each gives the leaf that a row reaches. `unit` multiplies the raw scores. */
export function votingScorer(ensemble: Ensemble, context: Context, unit: number = 1): Scorer {
  const width = ensemble.leafWidth;
  return ensembleScorer(ensemble, width, context, (raw) => {
    const probabilities = new Float64Array(raw.length);
    for (let start = 0; start < raw.length; start += width) {
      let total = 0;
      for (let i = start; i < start + width; i++) total += raw[i];
      for (let i = start; i < start + width; i++) {
        probabilities[i] = raw[i] / total;
        raw[i] *= unit;
      }
    }
    return { raw: () => raw, probabilities };
  });
}
