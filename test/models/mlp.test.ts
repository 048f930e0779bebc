import { expect, test } from 'vitest';
import { mlp } from '../../src/models/neural/mlp.js';
import { accuracy, examples, expectClose, generate, predict, score, train } from './support.js';

/** No line parts these two classes. */
function quadrants(seed) {
  const rows = generate(400, seed, (random) => [random.normal(), random.normal()]);
  return { rows, labels: rows.map(([a, b]) => +(a * b > 0)) };
}

async function heldOutAccuracy(options, inUnits = (row) => row) {
  const [known, unseen] = [quadrants(1), quadrants(2)];
  const model = await train(mlp, examples(known.rows.map(inUnits), known.labels), { epochs: 30, ...options });
  return accuracy(await predict(mlp, model, unseen.rows.map(inUnits)), unseen.labels);
}

test.each(['relu', 'sigmoid', 'tanh'])('with %s it learns what no line can', async (activation) => {
  expect(
    await heldOutAccuracy({ activation, hiddenLayers: [16], learningRate: 0.03, dropout: 0 }),
  ).toBeGreaterThan(0.9);
});

test('columns in any units do as well', async () => {
  expect(await heldOutAccuracy({}, ([a, b]) => [1.7e9 + 1e5 * a, 1e-8 * b, 3])).toBeGreaterThan(0.9);
});

test('without hidden layers it is a linear model with a bias', async () => {
  expect(await heldOutAccuracy({ hiddenLayers: [] })).toBeLessThan(0.7);
  const { rows } = quadrants(1);
  const labels = rows.map(([a]) => +(a > 1));
  const model = await train(mlp, examples(rows, labels), {
    hiddenLayers: [],
    epochs: 30,
    learningRate: 0.03,
  });
  expect(accuracy(await predict(mlp, model, rows), labels)).toBeGreaterThan(0.97);
});

test('four rows are enough', async () => {
  const rows = [
    [0, 0],
    [0, 1],
    [1, 0],
    [1, 1],
  ];
  expect(await predict(mlp, await train(mlp, examples(rows, [0, 1, 1, 0])), rows)).toEqual([0, 1, 1, 0]);
});

test('a zero in a column that had none is read as the number it is', async () => {
  const { rows, labels } = quadrants(1);
  const model = await train(
    mlp,
    examples(
      rows.map(([a, b]) => [a + 1, b]),
      labels,
    ),
    { epochs: 5 },
  );
  const [atZero, beside] = await Promise.all([0, 1e-9].map((a) => score(mlp, model, [[a, 1]])));
  expectClose(atZero.raw(), beside.raw(), 1e-5);
});
