import type { Tensor1D, Tensor2D } from '@tensorflow/tfjs-core';
import type { Engine } from '../engine.js';
import { fusedKernel } from './fused-kernel.js';
import { entryRows, type SparseRows } from './sparse-rows.js';

/** For each entry, adds its value times row `from` of `dense` to row `to` of the result. */
export function scatterProduct(
  { tf }: Engine,
  to: Tensor1D,
  from: Tensor1D,
  values: Tensor1D,
  dense: Tensor2D,
  rowCount: number,
): Tensor2D {
  const shape: [number, number] = [rowCount, dense.shape[1]];
  if (values.size === 0) return tf.zeros(shape);
  return tf.scatterND(tf.expandDims(to, 1), tf.mul(tf.gather(dense, from), tf.expandDims(values, 1)), shape);
}

type Inputs = SparseRows & { dense: Tensor2D };

const fused = fusedKernel<Inputs, null, Tensor2D>({
  name: 'SparseProduct',
  compute(heap, { starts, ends, columns, values, dense }) {
    const shape = [starts.size, dense.shape[1]];
    const output = heap.allocate(...shape);
    heap.call('sparseProduct', [output, starts, ends, columns, values, dense, ...shape]);
    return output;
  },
});

/**
 * sparse [rows, features] · dense [features, width]. Only the plain form has a gradient: among the kernels,
 * `sparseAdagradStep` and `linearLoss` each work it out on their way.
 */
export function sparseProduct(engine: Engine, sparse: SparseRows, dense: Tensor2D): Tensor2D {
  if (engine.heap) return fused(engine, { ...sparse, dense }, null);
  const { columns, values, starts } = sparse;
  return engine.tf.customGrad(() => ({
    value: scatterProduct(engine, entryRows(engine, sparse), columns, values, dense, starts.size),
    gradFunc: (dOutput: Tensor2D) =>
      scatterProduct(engine, columns, entryRows(engine, sparse), values, dOutput, dense.shape[0]),
  }))(dense);
}
