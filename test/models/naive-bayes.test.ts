import { expect, test } from 'vitest';
import { fromDenseRows } from '../../src/core/sparse-matrix.js';
import {
  addLogRatios,
  fitNaiveBayes,
  logRatiosOf,
  resizedCounts,
} from '../../src/models/neural/naive-bayes.js';
import { examples, expectClose } from './support.js';

// Rows of length 2, as those of `layout` features are.
const [A, B] = [
  [2, 0],
  [0, 2],
];

test("each of a class's outputs gains its smoothed log-likelihood ratio, and a class without lines nothing", () => {
  const model = fitNaiveBayes(examples([A, A, A, B], [0, 0, 0, 1]), 3);
  const logits = new Float64Array(6).fill(1);
  addLogRatios(logits, logRatiosOf(model), fromDenseRows([B]));
  // P(B) = 1.5 / 4, P(B | 0) = 0.75 / 5 and P(B | 1) = 1.75 / 3. The feature's value is 2, and the weight 0.8.
  const [first, second] = [1 + 1.6 * Math.log(0.4), 1 + 1.6 * Math.log(14 / 9)];
  expectClose(logits, [first, first, second, second, 1, 1]);
});

test("a line's own weight counts, and class weights, unlabelled lines and copies do not", () => {
  const lines = examples([A, B, B, A, A], [0, 0, 1, -1, 1], [3, 1, 50, 0, 50]);
  expect(fitNaiveBayes({ ...lines, firstCopy: 4 }, 2)).toMatchObject({
    lineCounts: [2, 1],
    featureCounts: Float32Array.of(1.5, 0, 0.5, 1),
  });
});

test('counts go on from earlier ones, under new features and in a new order of classes', () => {
  const start = resizedCounts(fitNaiveBayes(examples([A, A, B], [0, 0, 1]), 2), 3, [1, -1, 0]);
  expect(fitNaiveBayes(examples([[2, 0, 2]], [1]), 3, start)).toMatchObject({
    lineCounts: [1, 1, 2],
    featureCounts: Float32Array.of(0, 1, 2, 1, 0, 0, 0, 1, 0),
  });
});

test('it gives way to the network as the lines grow', () => {
  const weightAt = (count) => fitNaiveBayes(examples(Array(count).fill(A), Array(count).fill(0)), 2)?.weight;
  expect([100, 500, 2000, 6000].map(weightAt)).toEqual([0.8, 0.8, 0.2, undefined]);
});
