import fc from 'fast-check';
import { expect, test } from 'vitest';
import { startsOf } from '../../src/core/arrays.js';
import { NO_LABEL } from '../../src/core/examples.js';
import { passageStats } from '../../src/evaluation/passages.js';

const names = ['a', 'b', 'c'];

/** Each document is a list of [true label, predicted label]. */
const statsOf = (documents) =>
  passageStats({
    names,
    truth: Int32Array.from(documents.flat(), ([truth]) => truth),
    predicted: Int32Array.from(documents.flat(), ([, predicted]) => predicted),
    documentStarts: startsOf(documents.map(({ length }) => length)),
  });
const spelled = (truth, predicted) =>
  [...truth].map((name, i) => [name, predicted[i]].map((n) => names.indexOf(n)));

test('a passage counts only with both ends right, and runs on over unlabelled lines but not into the next document', () => {
  const { macroF1, perClass } = statsOf([spelled('aab-baa', 'aabcbac'), spelled('aabb', 'aabb')]);
  expect(perClass).toEqual({
    a: { precision: 2 / 3, recall: 2 / 3, f1: 2 / 3, support: 3 },
    b: { precision: 1, recall: 1, f1: 1, support: 2 },
    c: { precision: 0, recall: 0, f1: 0, support: 0 },
  });
  expect(macroF1).toBeCloseTo(5 / 6, 12);
});

test('the scores are those of comparing the two sets of runs', () => {
  const runsOf = (documents, side, label) =>
    documents.flatMap((document, number) => {
      const text = document.flatMap((pair) => (pair[0] === NO_LABEL ? [] : pair[side])).join('');
      return [...text.matchAll(new RegExp(`${label}+`, 'g'))].map(
        (run) => `${number} ${run.index} ${run[0]}`,
      );
    });
  const line = fc.tuple(fc.integer({ min: NO_LABEL, max: 1 }), fc.integer({ min: 0, max: 2 }));
  fc.assert(
    fc.property(fc.array(fc.array(line)), (documents) => {
      const { perClass } = statsOf(documents);
      names.forEach((name, label) => {
        const [truth, predicted] = [0, 1].map((side) => runsOf(documents, side, label));
        const hits = truth.filter((run) => predicted.includes(run)).length;
        expect(perClass[name]).toMatchObject({
          precision: hits / predicted.length || 0,
          recall: hits / truth.length || 0,
          support: truth.length,
        });
      });
    }),
    { seed: 1, numRuns: 300 },
  );
});
