import { describe, expect, test } from 'vitest';
import { sum } from '../../../src/core/arrays.js';
import { decisionTree } from '../../../src/models/trees/decision-tree.js';
import { gradientBoosted } from '../../../src/models/trees/gradient-boosted.js';
import { randomForest } from '../../../src/models/trees/random-forest.js';
import { accuracy, examples, expectClose, predict, score, synthetic, train } from './support.js';

const { rows, labels } = synthetic(500);
const unseen = synthetic(500, { seed: 2 });

describe.each([
  ['a decision tree', decisionTree, {}, {}],
  ['a forest', randomForest, { nEstimators: 15 }, { bootstrap: false }],
  ['boosting', gradientBoosted, { maxIter: 25 }, {}],
])('%s', (_, kind, small, unsampled) => {
  const weighted = (byClass) =>
    examples(
      rows,
      labels,
      labels.map((label) => byClass[label]),
    );

  test('learns, and finds the columns that matter', async () => {
    const state = await train(kind, examples(rows, labels), small);
    expect(accuracy(await predict(kind, state, unseen.rows), unseen.labels)).toBeGreaterThan(0.65);
    const importances = kind.importances(state);
    expect(sum(importances)).toBeCloseTo(1, 9);
    expect(Math.min(...importances.subarray(0, 3))).toBeGreaterThan(Math.max(...importances.subarray(3)));
  });

  test('scaling all weights changes nothing', async () => {
    const states = [1, 1e-9, 7.3e11].map((scale) =>
      train(kind, weighted([0.1 * scale, 12 * scale, 100 * scale]), small),
    );
    // The unit of a single tree's class counts is the one thing that follows the weights.
    const [first, ...others] = (await Promise.all(states)).map((state) => ({ ...state, weightUnit: 1 }));
    expect(others).toEqual([first, first]);
  });

  test('weight 2 is a repeated row, in the bins too', async () => {
    const options = { ...small, ...unsampled, maxBins: 16 };
    const doubled = examples(
      rows,
      labels,
      rows.map(([first]) => (first > 0 ? 2 : 1)),
    );
    const isTwice = (_, row) => rows[row][0] > 0;
    const repeated = examples([...rows, ...rows.filter(isTwice)], [...labels, ...labels.filter(isTwice)]);
    const [a, b, plain] = await Promise.all(
      [doubled, repeated, examples(rows, labels)].map(async (training) => {
        return (await score(kind, await train(kind, training, options), unseen.rows)).probabilities;
      }),
    );
    expectClose(a, b);
    expect(a).not.toEqual(plain);
  });

  test('weights of 1000 and 0.01 give probabilities, and every class is still learned', async () => {
    const state = await train(kind, weighted([1000, 0.01, 0.01]), { ...small, maxDepth: 10 });
    const { probabilities } = await score(kind, state, rows);
    expectClose(
      rows.map((_, row) => sum(probabilities.subarray(3 * row, 3 * row + 3))),
      rows.map(() => 1),
      1e-12,
    );
    const apart = examples(
      [[0], [0], [1], [1], [2], [2]].flatMap((row) => [row, row, row]),
      [0, 1, 2].flatMap((label) => Array(6).fill(label)),
      [1000, 0.01, 0.01].flatMap((weight) => Array(6).fill(weight)),
    );
    expect(await predict(kind, await train(kind, apart), [[0], [1], [2]])).toEqual([0, 1, 2]);
  });

  test('four rows are enough, and a class may be absent', async () => {
    const four = [
      [-1, 5],
      [-2, 4],
      [1, 0],
      [2, 1],
    ];
    const state = await train(kind, examples(four, [0, 0, 2, 2]), {}, { classCount: 4 });
    expect(await predict(kind, state, four)).toEqual([0, 0, 2, 2]);
    expect((await score(kind, state, four)).probabilities[1]).toBeLessThan(1e-9);
  });

  test('with nothing to split on it gives the class shares', async () => {
    const state = await train(
      kind,
      examples(
        [
          [3, 0],
          [3, 0],
        ],
        [0, 1],
        [1, 3],
      ),
      { ...small, ...unsampled },
    );
    expectClose((await score(kind, state, [[9, NaN]])).probabilities, [0.25, 0.75]);
  });

  test('learns where missing values belong, and sends those it never saw the heavier way', async () => {
    const values = Array.from({ length: 60 }, (_, i) => [i % 3 ? i % 3 : NaN]);
    for (const likeMissing of [1, 2]) {
      const classes = values.map(([value]) => Number(value === 3 - likeMissing));
      const state = await train(kind, examples(values, classes), small);
      expect(await predict(kind, state, [[NaN], [likeMissing], [3 - likeMissing]])).toEqual([0, 0, 1]);
    }
    const whole = values.map(([value]) => [value || 1]);
    const classes = whole.map(([value]) => value - 1);
    for (const weight of [1, 10]) {
      const state = await train(
        kind,
        examples(
          whole,
          classes,
          classes.map((label) => weight ** label),
        ),
        small,
      );
      expect(await predict(kind, state, [[NaN]])).toEqual([Number(weight > 1)]);
    }
  });

  test('of too many columns it keeps the telling ones, and says so', async () => {
    const wide = Array.from({ length: 400 }, (_, row) => {
      const values = Array(300).fill(0);
      values[row % 250] = 1;
      if (row < 40) values[290 + (row % 4)] = 1;
      return values;
    });
    const classes = wide.map((_, row) => Number(row < 40));
    const events = [];
    const context = { report: (event) => events.push(event) };
    const state = await train(kind, examples(wide, classes), { ...small, maxColumns: 4 }, { context });
    expect([...state.columns]).toEqual([290, 291, 292, 293]);
    expect(await predict(kind, state, wide)).toEqual(classes);
    expect(events[0].message).toMatch(/the 4 commonest and most telling of 254 features/);
  });

  test('minInfoGain stops weak splits', async () => {
    const [all, strong] = await Promise.all(
      [0, 0.15].map((minInfoGain) => train(kind, examples(rows, labels), { ...small, minInfoGain })),
    );
    expect(strong.features.length).toBeGreaterThan(0);
    expect(strong.features.length).toBeLessThan(all.features.length);
  });

  test('an aborted signal stops it', async () => {
    const context = { signal: AbortSignal.abort(new Error('enough')) };
    await expect(train(kind, examples(rows, labels), small, { context })).rejects.toThrow('enough');
  });
});

describe.each([
  ['a forest', randomForest, { nEstimators: 8, maxDepth: 6, maxBins: 32 }],
  [
    'boosting',
    gradientBoosted,
    { maxIter: 8, maxDepth: 3, maxBins: 32, subsamplingRate: 0.7, minInstancesPerNode: 3 },
  ],
])('%s large enough for threads', (_, kind, options) => {
  const large = synthetic(16_000, { columnCount: 50, density: 0.8 });
  const training = examples(
    large.rows,
    large.labels,
    large.labels.map((label) => 0.1 + 7.7 * label),
  );

  test('is the same for any number of them, and reports each step', async () => {
    const steps = [];
    const threaded = await train(kind, training, options, {
      context: { threads: 3, report: (event) => steps.push(event) },
    });
    expect(threaded).toEqual(await train(kind, training, options));
    expect(steps.map(({ done, total }) => done / total)).toEqual(
      [1, 2, 3, 4, 5, 6, 7, 8].map((done) => done / 8),
    );
  });

  test('stops when aborted midway', async () => {
    const controller = new AbortController();
    const context = {
      threads: 2,
      signal: controller.signal,
      report: () => controller.abort(new Error('enough')),
    };
    await expect(train(kind, training, options, { context })).rejects.toThrow('enough');
  });
});

test("a shallow forest on sparse rows chooses among as many features as Spark's does", async () => {
  const sparse = synthetic(300, { columnCount: 400, density: 0.02 });
  const grown = (featureSubsetStrategy?) =>
    train(randomForest, examples(sparse.rows, sparse.labels), {
      nEstimators: 3,
      maxDepth: 3,
      featureSubsetStrategy,
    });
  expect(await grown()).toEqual(await grown('sqrt'));
});
