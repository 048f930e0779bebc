import type { Tensor, Tensor1D } from '@tensorflow/tfjs-core';
import { scramble } from '../../core/random.js';
import { type SparseMatrix, SparseMatrixBuilder } from '../../core/sparse-matrix.js';
import type { Engine } from '../engine.js';
import { dropThreshold } from './dropout.js';
import { fusedKernel } from './fused-kernel.js';
import { sparseRowsOf, sparseRows, type SparseRows } from './sparse-rows.js';
import { sparseTensor } from './sparse-tensor.js';

export interface EntryDropout {
  /** The share of the entries to leave out. */
  readonly rate: number;
  /** The share of the rows that lose all their entries, and must be told from their neighbours alone. */
  readonly rowRate: number;
  readonly seed: number;
}

type Odds = { readonly threshold: number; readonly scale: number };

/** A block is 2⁶ rows. */
const BLOCK_BITS = 6;

/** For each row, the seed of its block and an odd factor of its own, or 0 if it is to lose everything. */
function drawsFor(rows: Int32Array, { rowRate, seed }: EntryDropout): Int32Array {
  const draws = new Int32Array(2 * rows.length);
  for (let i = 0; i < rows.length; i++) {
    const factor = scramble((seed + rows[i]) | 0) | 1;
    draws[2 * i] = scramble(seed ^ (rows[i] >> BLOCK_BITS));
    draws[2 * i + 1] = factor >>> 8 < rowRate * 2 ** 24 ? 0 : factor;
  }
  return draws;
}

const fused = fusedKernel<SparseRows & { draws: Tensor1D }, Odds, Tensor[]>({
  name: 'DropEntries',
  compute(heap, { starts, ends, columns, values, draws }, { threshold, scale }) {
    heap.call('dropEntries', [starts, ends, columns, values, draws, starts.size, threshold, scale]);
    return [];
  },
});

function plain(matrix: SparseMatrix, rows: Int32Array, draws: Int32Array, odds: Odds): SparseMatrix {
  const { rowStarts, columns, values } = matrix;
  const builder = new SparseMatrixBuilder();
  rows.forEach((row, i) => {
    const [blockSeed, rowFactor] = draws.subarray(2 * i);
    for (let entry = rowStarts[row]; rowFactor !== 0 && entry < rowStarts[row + 1]; entry++) {
      const draw = scramble((blockSeed + columns[entry]) | 0);
      if (Math.min(draw, Math.imul(draw, rowFactor)) >= odds.threshold)
        builder.add(columns[entry], values[entry] * odds.scale);
    }
    builder.endRow();
  });
  return builder.build(matrix.columnCount);
}

/**
 * The given rows, of which none may repeat, with a share of their entries left out and the rest scaled up.
 * Half the chance of being left out is drawn once for a whole block. Otherwise a recurrent network would just
 * read a feature such as the indent or the place in the document from the next line.
 */
export function dropEntries(
  engine: Engine,
  matrix: SparseMatrix,
  rows: Int32Array,
  dropout: EntryDropout,
): SparseRows {
  const draws = drawsFor(rows, dropout);
  const odds = { threshold: dropThreshold(1 - Math.sqrt(1 - dropout.rate)), scale: 1 / (1 - dropout.rate) };
  if (!engine.heap) return sparseRowsOf(engine, sparseTensor(engine, plain(matrix, rows, draws, odds)));
  const batch = sparseRows(engine, matrix, rows);
  fused(engine, { ...batch, draws: engine.tf.tensor1d(draws, 'int32') }, odds);
  return batch;
}
