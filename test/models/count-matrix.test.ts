import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createContext } from '../../src/core/context.js';
import { denseRow, fromDenseRows, isCountMatrix, takeRows } from '../../src/core/sparse-matrix.js';
import { withNeighbours } from '../../src/features/layout/neighbours.js';
import { logistic } from '../../src/models/linear/logistic.js';
import { svm } from '../../src/models/linear/svm.js';
import { mlp } from '../../src/models/neural/mlp.js';
import { accuracy, examples, expectClose, generate, predict, recorder, score, train } from './support.js';

const asCounts = (wide) => ({
  ...wide,
  features: {
    ...wide.features,
    columns: new Uint16Array(wide.features.columns),
    values: new Uint8Array(wide.features.values),
  },
});

describe('a model trained on counts', () => {
  // An empty column, a constant one, a nearly full one, one with counts past 127, and some sparse ones.
  const rows = generate(300, 1, (random) => {
    const count = (share, most) => (random.uniform() < share ? Math.ceil(most * random.uniform()) : 0);
    return [0, 3, count(0.95, 2), count(0.5, 255), ...Array.from({ length: 7 }, () => count(0.3, 4))];
  });
  const labels = generate(300, 2, (random, row) =>
    random.uniform() < 0.2 ? row % 3 : Number(rows[row][3] > 100) + Number(rows[row][4] > 0),
  );
  const wide = examples(rows, labels);

  test.each([
    ['logistic', logistic, {}],
    ['logistic without an intercept', logistic, { fitIntercept: false }],
    ['logistic with an L1 part', logistic, { regParam: 0.02, elasticNetParam: 0.5 }],
    ['svm', svm, { regParam: 0.1, maxIter: 1000 }],
  ])('has the margins of one trained on floats: %s', async (_, kind, options) => {
    const margins = async (training) => (await score(kind, await train(kind, training, options), rows)).raw();
    expectClose(await margins(asCounts(wide)), await margins(wide), 0.02);
  });

  test('as an mlp, learns an interaction and scores floats too', async () => {
    const pairs = generate(200, 1, (_, row) => [row & 1, ~row & 1, row & 2, ~row & 2]);
    const differ = pairs.map(([first, , second]) => Number(first !== second / 2));
    const model = await train(mlp, asCounts(examples(pairs, differ)), { epochs: 15, hiddenLayers: [16] });
    expect(accuracy(await predict(mlp, model, pairs), differ)).toBe(1);
  });
});

test('a wide fit stops early only if neither a penalty nor a tolerance is given', async () => {
  const features = {
    rowCount: 600,
    columnCount: 10_000,
    rowStarts: Int32Array.from({ length: 601 }, (_, row) => 200 * row),
    // Each entry of a row is one of 50 columns of its own.
    columns: Uint16Array.from(
      generate(120_000, 1, (random, entry) => 50 * (entry % 200) + 50 * random.uniform() ** 3),
    ),
    values: new Uint8Array(120_000).fill(1),
  };
  const labels = Int32Array.from({ length: 600 }, (_, row) => Number(features.columns[200 * row] < 5));
  const training = { features, labels, weights: new Float64Array(600).fill(1) };
  const lossesWith = async (options) => {
    const { report, ofType } = recorder();
    await train(logistic, training, options, { context: { report } });
    return ofType('step').map(({ loss }) => loss);
  };
  const [rough, exact] = [await lossesWith({}), await lossesWith({ tol: 1e-7 })];
  expect(rough.length).toBeLessThan(exact.length);
  expect(rough.at(-1)).toBeLessThan(1.05 * exact.at(-1));
  expect(await lossesWith({ regParam: 0.1 })).toEqual(await lossesWith({ regParam: 0.1, tol: 1e-6 }));
});

describe('withNeighbours', () => {
  // Each digit of a line is one of its own columns: 0 to 2 are layout, 3 to 6 topical.
  const ones = (line = '') => Array.from({ length: 10 }, (_, digit) => Number(line.includes(`${digit}`)));
  const own = async ([lines]) => fromDenseRows(lines.map(ones), 10);
  const groups = { layoutEnd: 3, topicalEnd: 7 };
  const expected = (lines, row, nearbyValue) => {
    const nearby = [-2, -1, 1, 2].map((step) => ones(lines[row + step]));
    return [
      ...ones(lines[row]),
      ...nearby[1].slice(0, 3),
      ...nearby[2].slice(0, 3),
      ...[3, 4, 5, 6].map((digit) => nearbyValue * nearby.filter((other) => other[digit]).length),
    ];
  };

  test('gives each line its neighbours within its document, and older models their halves', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.array(fc.stringMatching(/^\d{1,5}$/))),
        fc.boolean(),
        async (texts, countsNearby) => {
          const matrix = await withNeighbours(
            own,
            10,
            groups,
            countsNearby ? 1 : 0.5,
          )(texts, createContext());
          expect(isCountMatrix(takeRows(matrix, []))).toBe(countsNearby);
          expect(Array.from({ length: matrix.rowCount }, (_, row) => [...denseRow(matrix, row)])).toEqual(
            texts.flatMap((lines) => lines.map((_, row) => expected(lines, row, countsNearby ? 1 : 0.5))),
          );
        },
      ),
      { seed: 1, numRuns: 50 },
    ));

  test('numbers columns past 65,535', async () => {
    const many = async (texts) => ({ ...(await own(texts)), columnCount: 65_535 });
    const featurize = withNeighbours(many, 65_535, groups, 1);
    const { columns } = await featurize([['2', '8']], createContext());
    expect([...columns]).toEqual([2, 65_537, 8]);
  });
});
