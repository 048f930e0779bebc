import { deserialize, serialize } from 'node:v8';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { findCuts } from '../../../src/models/trees/binning/cuts.js';
import { decisionTree } from '../../../src/models/trees/decision-tree.js';
import { subsetSize } from '../../../src/models/trees/forest/feature-subset.js';
import { assembleForest, forestGrower, planForest } from '../../../src/models/trees/forest/forest-plan.js';
import { gradientBoosted } from '../../../src/models/trees/gradient-boosted.js';
import { gridStep, onGrid } from '../../../src/models/trees/growing/exact-sums.js';
import { randomForest } from '../../../src/models/trees/random-forest.js';
import { examples, expectClose, predict, score, synthetic, taskOf, train } from './support.js';

const { rows, labels } = synthetic(400);
const training = examples(rows, labels);

describe('bins', () => {
  const cutsOf = (values, weights, maxBins) =>
    findCuts({ values: Float32Array.from(values), weights: Float64Array.from(weights) }, maxBins);
  const eight = [1, 2, 3, 4, 5, 6, 7, 8];

  test('are cut at weighted quantiles', () => {
    expect(cutsOf(eight, [1, 1, 1, 1, 1, 1, 1, 1], 4)).toEqual([2.5, 4.5, 6.5]);
    expect(cutsOf(eight, [3, 3, 1, 1, 1, 1, 1, 1], 2)).toEqual([2.5]);
  });

  test('are not used up by one heavy value', () => {
    expect(cutsOf(eight, [1, 1, 1, 1, 1, 1, 1, 99], 8)).toHaveLength(7);
    expect(cutsOf([0, ...eight], [99, 1, 1, 1, 1, 1, 1, 1, 1], 3)).toEqual([0.5, 4.5]);
  });

  test('rise and are never too many', () => {
    const items = fc.array(fc.tuple(fc.float(), fc.integer({ min: 1, max: 50 })), { size: 'large' });
    const property = fc.property(items, fc.integer({ min: 2, max: 9 }), (pairs, maxBins) => {
      const cuts = cutsOf(
        pairs.map(([value]) => value),
        pairs.map(([, weight]) => weight),
        maxBins,
      );
      return cuts.length < maxBins && cuts.every((cut, i) => i === 0 || cut > cuts[i - 1]);
    });
    fc.assert(property, { seed: 1 });
  });

  test('may be more than a byte can number', async () => {
    const line = Array.from({ length: 600 }, (_, i) => [i]);
    const classes = line.map(([value]) => Number(value > 500));
    const state = await train(decisionTree, examples(line, classes), { maxBins: 1000 });
    expect([...state.thresholds]).toEqual([500.5]);
  });
});

test('amounts on the grid add up the same in any order', () => {
  const random = new Random(1);
  const amounts = Array.from({ length: 5000 }, () => onGrid(random.uniform() ** 9, gridStep(5000)));
  const total = () => amounts.reduce((a, b) => a + b);
  const forwards = total();
  random.shuffle(amounts);
  expect(amounts.reduce((rest, amount) => rest - amount, forwards)).toBe(0);
});

test('a tree prints its rules', async () => {
  const items = [
    [0.1, 1, 0],
    [0.1, 2, 0],
    [0.1, NaN, 1],
    [0.3, 1, 2],
    [0.3, 2, 2],
    [NaN, NaN, 2],
  ];
  const state = await train(
    decisionTree,
    examples(
      items.map((item) => item.slice(0, 2)),
      items.map((item) => item[2]),
    ),
  );
  const names = { feature: (index) => ['width', 'height'][index], labels: ['low', 'odd', 'wide'] };
  expect(decisionTree.describe(state, names).split('\n')).toEqual([
    'Decision tree of depth 2 with 5 nodes',
    '  If (width <= 0.2)',
    '   If (height is not missing)',
    '    Predict: low (1.00)',
    '   Else (height is missing)',
    '    Predict: odd (1.00)',
    '  Else (width > 0.2 or missing)',
    '   Predict: wide (1.00)',
  ]);
});

test('splits on rare columns part the rows rightly, in large nodes and in small', async () => {
  const random = new Random(4);
  const sparse = Array.from({ length: 12_000 }, () =>
    Array.from({ length: 40 }, () => (random.uniform() < 0.028 ? random.below(2) * 2 - 1 : 0)),
  );
  const classes = sparse.map((row) =>
    Number(Math.sin(row.reduce((total, value, i) => total + value * Math.sqrt(i + 2), 0) * 99) > 0),
  );
  const state = await train(decisionTree, examples(sparse, classes), { maxDepth: 200 });
  // A leaf's shares are those of the rows that scoring brings to it only if training brought the same rows there.
  const { probabilities } = await score(decisionTree, state, sparse);
  expect(classes.filter((label, row) => probabilities[2 * row + label] < 0.5)).toHaveLength(0);
});

describe('a forest', () => {
  test('grown elsewhere, tree by tree in any order, is the same', async () => {
    const task = taskOf(randomForest, training, { nEstimators: 5, subsamplingRate: 0.8 });
    const plan = await planForest(task);
    const machines = [0, 1].map(() => forestGrower(deserialize(serialize(plan))));
    const trees = [];
    for (const number of [3, 0, 4, 2, 1]) trees[number] = machines[number % 2](number);
    expect(await assembleForest(plan, trees, task.context)).toEqual(await randomForest.train(task));
    expect(trees[0]).not.toEqual(trees[1]);
  });

  test('draws as many rows as subsamplingRate says', async () => {
    const own = examples(
      Array(20).fill([1]),
      Array.from({ length: 20 }, (_, row) => row),
    );
    const options = { nEstimators: 1, subsamplingRate: 0.25, bootstrap: false };
    const { raw } = await score(randomForest, await train(randomForest, own, options), [[1]]);
    expectClose(raw().filter(Boolean), [0.2, 0.2, 0.2, 0.2, 0.2]);
  });

  test("sizes feature subsets by Spark's rules", () => {
    const strategies = ['auto', 'all', 'sqrt', 'log2', 'onethird', '1', '1.0', 0.25, 7, '500'];
    expect(strategies.map((strategy) => subsetSize(strategy, 50, 20))).toEqual([
      8, 50, 8, 6, 17, 1, 50, 13, 7, 50,
    ]);
    expect(subsetSize('auto', 50, 1)).toBe(50);
    for (const bad of ['half', '0', 1.5, -1, '', true]) {
      expect(() => taskOf(randomForest, training, { featureSubsetStrategy: bad })).toThrow(
        /must be one of auto/,
      );
    }
  });
});

describe('boosting', () => {
  const held = synthetic(300, { seed: 5 });
  for (const row of held.rows.slice(0, 50)) row[0] = NaN;
  const validation = examples(held.rows, held.labels);
  const options = { maxIter: 60, stepSize: 0.8, patience: 4 };

  async function run(more, given = validation) {
    const losses = [];
    const context = { report: (event) => event.type === 'step' && losses.push(event.validationLoss) };
    return {
      losses,
      state: await train(gradientBoosted, training, { ...options, ...more }, { validation: given, context }),
    };
  }

  test('stops early and keeps the round whose validation loss was least', async () => {
    const { losses, state } = await run({});
    const best = losses.indexOf(Math.min(...losses)) + 1;
    expect(losses).toHaveLength(best + 4);
    const { probabilities } = await score(gradientBoosted, state, held.rows);
    const shorter = await train(gradientBoosted, training, { ...options, maxIter: best });
    expect(probabilities).toEqual((await score(gradientBoosted, shorter, held.rows)).probabilities);
    const loss = held.labels.reduce(
      (total, label, row) => total - Math.log(probabilities[3 * row + label]),
      0,
    );
    expect(losses[best - 1]).toBeCloseTo(loss / held.labels.length, 9);
  });

  test('does not stop when told not to, nor on a few rows unless told to', async () => {
    const few = examples(held.rows.slice(0, 60), held.labels.slice(0, 60));
    expect((await run({ earlyStopping: false })).losses).toHaveLength(60);
    expect((await run({}, few)).losses).toHaveLength(60);
    expect((await run({ earlyStopping: true }, few)).losses.length).toBeLessThan(60);
  });

  test('learns a rare kind of row among many that are alike', async () => {
    const kinds = Array.from({ length: 4000 }, (_, row) => [row < 10 ? 2 : row % 2]);
    const state = await train(
      gradientBoosted,
      examples(
        kinds,
        kinds.map(([kind]) => kind % 2),
      ),
    );
    expect(await predict(gradientBoosted, state, [[0], [1], [2]])).toEqual([0, 1, 0]);
  });
});
