import { describe, expect, it } from 'vitest';
import {
  BiLSTMClassifier,
  BinaryClassificationEvaluator,
  DecisionTreeClassifier,
  evaluate,
  GBTClassifier,
  LinearSVC,
  LineFeaturizer,
  LogisticRegression,
  MulticlassClassificationEvaluator,
  MultilayerPerceptronClassifier,
  Pipeline,
  predict,
  RandomForestClassifier,
  randomSplit,
  readTable,
} from '../../src/index.js';
import { column, reloaded, sklearn } from './support.js';

const accuracy = new MulticlassClassificationEvaluator({ metricName: 'accuracy' });
const rows = sklearn.rows.map(({ features, label, weight }) => ({ features, label, weight }));

describe('thresholds', () => {
  const weighted = [
    { label: 1, weight: 1, features: [0, 5] },
    { label: 0, weight: 2, features: [1, 2] },
    { label: 1, weight: 3, features: [2, 1] },
    { label: 0, weight: 4, features: [3, 3] },
  ];
  const lr = new LogisticRegression({ weightCol: 'weight', regParam: 0.01 });

  it.each([{ threshold: 0.3 }, { thresholds: [0.7, 0.3] }, { threshold: 0 }, { threshold: 1 }])(
    'decide by %j',
    async (options) => {
      const table = await (await reloaded(await lr.copy(options).fit(weighted))).transform(weighted);
      const above = column(table, 'probability').map(([, p]) => Number(p > (options.threshold ?? 0.3)));
      expect(column(table, 'prediction')).toEqual(above);
    },
  );
});

describe.each(
  [
    new LogisticRegression(),
    new LinearSVC(),
    new MultilayerPerceptronClassifier({ layers: [3, 6, 3] }),
    new DecisionTreeClassifier(),
    new RandomForestClassifier(),
    new GBTClassifier(),
  ].map((stage) => [stage.constructor.name, stage]),
)('%s', (_, stage) => {
  it('learns from every row, unweighted, and predicts the same when loaded', async () => {
    const model = await stage.fit(rows);
    expect(Object.values(model.classWeights)).toEqual([1, 1, 1]);
    expect(Object.values(model.offsets)).toEqual([0, 0, 0]);
    const table = await model.transform(rows);
    expect(accuracy.evaluate(table)).toBeGreaterThan(0.65);
    expect(column(await (await reloaded(model)).transform(rows), 'probability')).toEqual(
      column(table, 'probability'),
    );
  });

  it('takes no notice of rows whose weight is 0', async () => {
    const misleading = rows.map((row) => ({ ...row, label: (row.label + 1) % 3, weight: 0 }));
    const probabilities = async (data) =>
      column(await (await stage.copy({ weightCol: 'weight' }).fit(data)).transform(rows), 'probability');
    expect(await probabilities([...rows, ...misleading])).toEqual(await probabilities(rows));
  });
});

it("takes SKOL's spellings of options", () => {
  expect(new RandomForestClassifier({ n_estimators: 7 }).copy({ max_depth: 2 }).params).toMatchObject({
    numTrees: 7,
    maxDepth: 2,
  });
});

it('takes class weights, and names for labels', async () => {
  const named = [...'aaab'].map((label, i) => ({ label, features: [i] }));
  const model = await new LogisticRegression({ weightStrategy: 'balanced' }).fit(named);
  expect(model.classWeights).toEqual({ a: 4 / 6, b: 2 });
  expect(column(await model.transform(named), 'prediction')).toEqual([...'aaab']);
});

it('refuses options that contradict each other or the data', async () => {
  expect(() => new LogisticRegression({ threshold: 0.2, decision: 'tuned' })).toThrow(
    'both threshold and decision',
  );
  await expect(new LogisticRegression({ threshold: 0.2 }).fit(rows)).rejects.toThrow('for two classes');
  await expect(new GBTClassifier({ thresholds: [1, 2] }).fit(rows)).rejects.toThrow('there are 3 classes');
  await expect(new MultilayerPerceptronClassifier({ layers: [4, 5, 2] }).fit(rows)).rejects.toThrow(
    'Make it [3, 5, 3]',
  );
});

it('trains a BiLSTM on the lines of whole documents', async () => {
  const lines = await readTable('data/annotated');
  expect(lines.schema.names).toEqual(['document', 'text', 'label']);
  const [training, test] = await randomSplit(lines, [0.7, 0.3], 1, { documentCol: 'document' });
  const names = [...new Set(column(test, 'document'))];
  expect(column(training, 'document').filter((name) => names.includes(name))).toEqual([]);
  const stages = [
    new LineFeaturizer(),
    new BiLSTMClassifier({ epochs: 8, hiddenSize: 16, embeddingSize: 16, windowSize: 16 }),
  ];
  const model = await reloaded(await new Pipeline({ stages }).fit(training));
  const table = await model.transform(test);
  expect(accuracy.evaluate(table)).toBeGreaterThan(0.75);
  expect((await evaluate(model, names)).accuracy).toBeCloseTo(accuracy.evaluate(table));
  expect((await predict(model, names)).map(({ label }) => label)).toEqual(column(table, 'prediction'));
});

describe('evaluators', () => {
  it.each(Object.entries(sklearn.weightedMetrics))("give scikit-learn's %s", (metricName, expected) => {
    const evaluator = new MulticlassClassificationEvaluator({
      metricName,
      weightCol: 'weight',
      metricLabel: 2,
      beta: 2,
    });
    expect(evaluator.evaluate(sklearn.rows)).toBeCloseTo(expected, 6);
    expect(evaluator.isLargerBetter()).toBe(!/Loss|alsePositive/.test(metricName));
  });

  it("give Spark's documented areas, also for a table that Arrow made", async () => {
    const { tableFromArrays } = await import('apache-arrow');
    const scores = [0.1, 0.1, 0.4, 0.6, 0.6, 0.6, 0.8];
    const table = tableFromArrays({
      raw: scores.map((p) => [1 - p, p]),
      label: [0, 1, 0, 0, 1, 1, 1],
      weight: [1, 0.9, 0.7, 0.9, 1, 0.3, 1],
    });
    const evaluator = new BinaryClassificationEvaluator({ rawPredictionCol: 'raw' });
    const areas = [{}, { metricName: 'areaUnderPR' }, { metricName: 'areaUnderPR', weightCol: 'weight' }];
    expect(areas.map((changes) => Math.floor(100 * evaluator.evaluate(table, changes)))).toEqual([
      70, 83, 82,
    ]);
  });

  it('refuse what they cannot score', () => {
    const binary = new BinaryClassificationEvaluator({ rawPredictionCol: 'probability' });
    expect(() => binary.evaluate(sklearn.rows)).toThrow('has 3 scores in each row');
    expect(() => binary.evaluate([{ label: 2, probability: 0.5 }])).toThrow(
      'the label "2" is neither "0" nor "1"',
    );
    expect(() => accuracy.evaluate([{ label: null, prediction: 1 }])).toThrow('no row has a label');
    expect(() => accuracy.evaluate(sklearn.rows, { metricName: 'recallByLabel', metricLabel: 9 })).toThrow(
      'metricLabel is 9',
    );
  });
});
