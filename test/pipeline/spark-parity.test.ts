// Corners of Spark's behaviour that spark-recording.test.ts does not reach. They follow from Spark's source.
import { describe, expect, it } from 'vitest';
import {
  DecisionTreeClassifier,
  GBTClassifier,
  LinearSVC,
  LogisticRegression,
  Pipeline,
  StringIndexer,
  VectorAssembler,
} from '../../src/index.js';
import { column, rowsWith } from './support.js';

const transformed = async (stage, rows) => (await stage.fit(rows)).transform(rows);
const labelled = (labels, features = (label) => [label]) =>
  labels.map((label, i) => ({ label, features: features(label, i) }));

describe('GBTClassifier', () => {
  it.each([
    [5, [...Array(90).fill(0), ...Array(10).fill(1)]],
    [10, [...Array(99).fill(0), 1]],
    [1, [...Array(98).fill(0), 1, 2]],
  ])('finds rare, separable classes at maxIter %i', async (maxIter, labels) => {
    expect(column(await transformed(new GBTClassifier({ maxIter }), labelled(labels)), 'prediction')).toEqual(
      labels,
    );
  });
});

it.each(['error', 'keep'])(
  'the classes are those of the StringIndexer, with handleInvalid %s',
  async (handleInvalid) => {
    const rows = ['a', 'a', 'a', 'b', 'b', 'c'].map((kind, i) => ({ kind, features: [i] }));
    const indexer = await new StringIndexer({ inputCol: 'kind', outputCol: 'label', handleInvalid }).fit(
      rows,
    );
    for (const stage of [
      new LogisticRegression(),
      new DecisionTreeClassifier(),
      new GBTClassifier(),
      new LinearSVC(),
    ]) {
      const model = await new Pipeline({ stages: [indexer, stage] }).fit(rows.slice(0, 5));
      expect(model.classifier.labels).toEqual(['a', 'b', 'c']);
      expect(column(await model.transform(rows), 'prediction')).toEqual([0, 0, 0, 1, 1, 1]);
    }
  },
);

it("takes Spark's defaults when they are spelled out, and leaves out a column named ''", async () => {
  const stage = new LogisticRegression({
    threshold: 0.5,
    weightCol: '',
    probabilityCol: '',
    rawPredictionCol: '',
  });
  const table = await transformed(stage, labelled([0, 1, 2]));
  expect(table.schema.names).toEqual(['label', 'features', 'prediction']);
  expect(column(table, 'prediction')).toEqual([0, 1, 2]);
});

it.each([
  [{}, [1, 1, 1, 0], 1],
  [{}, [0, 0, 0, 1], 0],
  [{ threshold: 1.5 }, [1, 1, 1, 0], 0],
  [{ maxIter: 0 }, [1, 1, 1, 0], 0],
])('LinearSVC with %j decides a constant margin by its threshold', async (options, labels, expected) => {
  const table = await transformed(
    new LinearSVC(options),
    labelled(labels, () => [1]),
  );
  expect(column(table, 'prediction')).toEqual(labels.map(() => expected));
});

describe('VectorAssembler', () => {
  const assemble = async (rows, handleInvalid?) =>
    column(
      await new VectorAssembler({ inputCols: ['a'], outputCol: 'out', handleInvalid }).transform(
        rowsWith('a', rows),
      ),
      'out',
    );

  it('takes booleans as 1 and 0, and no other text', async () => {
    expect(await assemble([true, null, false], 'skip')).toEqual([[1], [0]]);
    await expect(assemble(['true', 'maybe'])).rejects.toThrow('holds text');
  });

  it.each([[[0, 2]], [{ size: 2, indices: [1], values: [2] }]])(
    'applies handleInvalid to a null among %j',
    async (vector) => {
      await expect(assemble([vector, null])).rejects.toThrow('row 2: the value in column "a" is missing');
      expect(await assemble([vector, null], 'skip')).toEqual([[0, 2]]);
      expect(await assemble([vector, null], 'keep')).toHaveLength(2);
      expect(await assemble([vector, [NaN, 3]])).toHaveLength(2);
    },
  );
});
