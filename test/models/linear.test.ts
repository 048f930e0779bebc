import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { sum } from '../../src/core/arrays.js';
import { fit } from '../../src/index.js';
import { logistic } from '../../src/models/linear/logistic.js';
import { svm } from '../../src/models/linear/svm.js';
import { greatestError } from '../support/engines.js';
import { accuracy, examples, expectClose, generate, predict, recorder, score, train } from './support.js';

const KINDS = { logistic, svm };
const fixture = JSON.parse(readFileSync('test/fixtures/linear.json', 'utf8'));
const fixtureRows = (classes) => examples(fixture.x, fixture.labels[classes], fixture.weights);
const sigmoid = (margin) => 1 / (1 + Math.exp(-margin));

/** The objective of Spark's LinearSVC on the fixture, with the hinge's true corner. */
function hingeObjective({ rows, intercepts }, { classes, settings: { regParam, standardization = true } }) {
  const { x, weights, deviations } = fixture;
  const objectives = rows.map((row, output) => {
    const losses = x.map((features, i) => {
      const sign = fixture.labels[classes][i] === (classes === 2 ? 1 : output) ? 1 : -1;
      const margin = intercepts[output] + sum(features.map((value, column) => value * row[column]));
      return weights[i] * Math.max(0, 1 - sign * margin);
    });
    const squares = row.map((value, column) => (value * (standardization ? deviations[column] : 1)) ** 2);
    return sum(losses) / sum(weights) + (regParam / 2) * sum(squares);
  });
  return sum(objectives);
}

/** Trains, and fails if the solver warns. */
async function converged(kind, training, options = {}, rest = {}) {
  const { report, ofType } = recorder();
  const model = await train(kind, training, options, { ...rest, context: { report } });
  expect(ofType('warning')).toEqual([]);
  return model;
}

test("fit gives Spark's documented result", async () => {
  const rows = [
    { label: 1, weight: 1, features: [0, 5] },
    { label: 0, weight: 2, features: [1, 2] },
    { label: 1, weight: 3, features: [2, 1] },
    { label: 0, weight: 4, features: [3, 3] },
  ];
  const { model } = await fit(rows, {
    modelType: 'logistic',
    regParam: 0.01,
    weightColumn: 'weight',
    weightStrategy: 'none',
  });
  expectClose(
    [...model.classifier.coefficients, model.classifier.intercept],
    [-1.0807, -0.6463, 3.1128],
    5e-5,
  );
});

const casesOf = (model) => fixture.cases.filter((each) => each.model === model);
const termsOf = ({ rows, intercepts }) => [...rows.flatMap((row) => [...row]), ...intercepts];

test.each(casesOf('logistic'))(
  'logistic for $classes classes with $settings agrees with scikit-learn',
  async (expected) => {
    const terms = termsOf(await converged(logistic, fixtureRows(expected.classes), expected.settings));
    expect(greatestError(terms, termsOf(expected))).toBeLessThan(1e-4);
    expect(terms.map((value) => value === 0)).toEqual(termsOf(expected).map((value) => value === 0));
  },
);

test.each(casesOf('svm'))(
  'svm for $classes classes with $settings agrees with scikit-learn',
  async (expected) => {
    const model = await converged(svm, fixtureRows(expected.classes), expected.settings);
    // Along a flat stretch of the hinge loss the coefficients are less well determined than the objective.
    expect(greatestError(termsOf(model), termsOf(expected))).toBeLessThan(0.02);
    expect(hingeObjective(model, expected) / hingeObjective(expected, expected)).toBeCloseTo(1, 4);
  },
);

describe('logistic', () => {
  test('two classes have the raw scores −m and m, and the multinomial family gives the same probabilities', async () => {
    const model = await converged(logistic, fixtureRows(2), { regParam: 0 });
    const margin = model.intercepts[0] + sum(fixture.x[0].map((value, i) => value * model.rows[0][i]));
    const { raw, probabilities } = await score(logistic, model, [fixture.x[0]]);
    expectClose(raw(), [-margin, margin], 1e-5);
    expectClose(probabilities, [sigmoid(-margin), sigmoid(margin)], 1e-5);

    const multinomial = await converged(logistic, fixtureRows(2), { regParam: 0, family: 'multinomial' });
    expect(multinomial.rows).toHaveLength(2);
    expectClose((await score(logistic, multinomial, [fixture.x[0]])).probabilities, probabilities, 1e-4);
  });

  test('the binomial family refuses three classes', async () => {
    await expect(train(logistic, fixtureRows(3), { family: 'binomial' })).rejects.toThrow(
      /two classes.*multinomial/,
    );
  });

  test('on many rows sorted by label, with a timestamp and an amount, the gradient in double precision vanishes', async () => {
    const data = generate(100_000, 1, (random, index) => {
      const row = [
        1.7e9 + 128 * index,
        Math.floor(Math.exp(3 + random.normal())),
        1e-6 * random.normal(),
      ].map(Math.fround);
      return { row, label: +(random.uniform() < sigmoid(index / 5e4 + row[1] / 200 + 1e6 * row[2] - 6)) };
    }).sort((a, b) => b.label - a.label);
    const rows = data.map(({ row }) => row);
    const model = await converged(
      logistic,
      examples(
        rows,
        data.map(({ label }) => label),
      ),
      { regParam: 0 },
    );
    const { probabilities } = await score(logistic, model, rows);
    for (const standardised of [
      () => 1,
      ([time]) => (time - 1.7064e9) / 3.7e6,
      (row) => row[1] / 40,
      (row) => row[2] * 1e6,
    ]) {
      const slope = sum(
        data.map(({ row, label }, i) => (probabilities[2 * i + 1] - label) * standardised(row)),
      );
      expect(Math.abs(slope / data.length)).toBeLessThan(1e-6);
    }
  });
});

describe.each(Object.entries(KINDS))('%s', (_, kind) => {
  test.each([{}, { regParam: 0 }, { regParam: 0, standardization: false, fitIntercept: false }])(
    'separable rows with a constant column, an empty one and an absent class are learned with %o',
    async (options) => {
      const rows = [-3, -2, -1, 1, 2, 3].map((value) => [value, 0.1, 0]);
      const labels = [0, 0, 0, 2, 2, 2];
      const model = await converged(
        kind,
        examples(rows, labels, [1000, 0.01, 1000, 900, 0.01, 700]),
        options,
      );
      expect(model.rows.map((row) => [row[1], row[2]])).toEqual(Array(3).fill([0, 0]));
      expect(await predict(kind, model, rows)).toEqual(labels);
    },
  );

  test('with no column that varies it gives the class shares', async () => {
    const model = await converged(kind, examples([[7], [7], [7], [7]], [0, 0, 0, 1]));
    expectClose((await score(kind, model, [[7]])).probabilities, [0.75, 0.25], 1e-5);
  });

  test('reports each iteration, and warns when maxIter is too few', async () => {
    const { report, ofType } = recorder();
    await train(kind, fixtureRows(3), { maxIter: 4 }, { context: { report } });
    expect(ofType('step').map(({ done, total }) => [done, total])).toEqual(
      [1, 2, 3, 4].map((done) => [done, 4]),
    );
    expect(ofType('warning').map(({ message }) => message)).toEqual([
      expect.stringMatching(/after 4 iterations\. Raise maxIter/),
    ]);
  });

  test("importances and the description go by a coefficient's size in standard deviations", async () => {
    const rows = generate(400, 2, (random) => [0.001 * random.normal(), 1000 * random.normal(), 5]);
    const model = await converged(
      kind,
      examples(
        rows,
        rows.map(([small, large]) => +(1000 * small - large / 250 > 0)),
      ),
    );
    expectClose(kind.importances(model), [0.2, 0.8, 0], 0.03);
    const names = { feature: (index) => ['small', 'large', 'fixed'][index], labels: ['no', 'yes'] };
    expect(kind.describe(model, names)).toMatch(
      /^yes against no\n.*\(intercept\)\n +-0\.0\d+ +large\n +[\d.]+ +small$/,
    );
  });
});

describe("the svm's probabilities", () => {
  const noisy = (seed) => {
    const data = generate(4000, seed, (random) => [random.normal(), random.uniform()]);
    return examples(
      data.map(([x]) => [x]),
      data.map(([x, draw]) => +(draw < sigmoid(2 * x - 1))),
    );
  };
  const probe = [[-1], [0], [0.5], [2]];
  const positives = async (model) =>
    (await score(svm, model, probe)).probabilities.filter((_, i) => i % 2 === 1);

  test('are the true ones', async () => {
    expectClose(
      await positives(await converged(svm, noisy(1))),
      probe.map(([x]) => sigmoid(2 * x - 1)),
      0.03,
    );
  });

  test('come from the validation rows, unless those are too few', async () => {
    const guesses = { ...noisy(2), labels: noisy(3).labels };
    const share = sum(guesses.labels) / guesses.labels.length;
    expectClose(
      await positives(await converged(svm, noisy(1), {}, { validation: guesses })),
      probe.map(() => share),
      0.04,
    );
    const few = examples([[-1], [1]], [1, 0]);
    expect(await converged(svm, noisy(1), {}, { validation: few })).toEqual(await converged(svm, noisy(1)));
  });

  test('choose about as well as logistic regression among five classes', async () => {
    const [own, rival] = await Promise.all(
      [svm, logistic].map(async (kind) =>
        accuracy(await predict(kind, await converged(kind, fixtureRows(5)), fixture.x), fixture.labels[5]),
      ),
    );
    expect(own).toBeGreaterThan(rival - 0.05);
  });
});
