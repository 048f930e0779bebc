import type { Scalar, Tensor } from '@tensorflow/tfjs-core';
import type { Engine } from '../engine.js';
import { fusedKernel } from './fused-kernel.js';

const fused = fusedKernel<{ input: Tensor }, null, Scalar>({
  name: 'SumOfSquares',
  compute(heap, { input }) {
    const output = heap.allocate();
    heap.call('sumOfSquares', [output, input, input.size]);
    return output;
  },
});

export function sumOfSquares(engine: Engine, input: Tensor): number {
  const { tf, heap } = engine;
  return (heap ? fused(engine, { input }, null) : tf.sum(tf.square(input))).dataSync()[0];
}
