import { describe, expect, it } from 'vitest';
import { range } from '../../src/core/arrays.js';
import { Random } from '../../src/core/random.js';
import { fromDenseRows } from '../../src/core/sparse-matrix.js';
import { splitsWithCopies } from '../../src/evaluation/splits.js';
import {
  CrossValidator,
  DecisionTreeClassifier,
  fit,
  MulticlassClassificationEvaluator,
  tune,
} from '../../src/index.js';
import { validationSplit } from '../../src/pipeline/classifier/training-parts.js';
import { indexLabels, readLabelled } from '../../src/workflow/data/corpus.js';
import { splitCorpus, splitLabelled } from '../../src/workflow/data/splitting.js';
import { listening } from '../formats/helpers.js';

const SETTINGS = { seed: 1, testSize: 0.2, otherLabel: 'Misc' };
const TREE = { modelType: 'decision_tree', maxDepth: 30, threads: 1 } as const;

/** `count` rows with random labels, each `times` over. `origin` is only for the tests. */
function copied(count, times, cellsOf) {
  const random = new Random(7);
  const rows = Array.from({ length: count }, (_, origin) => ({
    ...cellsOf(random),
    origin,
    label: random.below(2),
  }));
  return random.shuffle(Array.from({ length: times }, () => rows).flat());
}

const measured = (random) => ({ x: random.uniform(), y: random.uniform() });
const coded = (random) => ({ colour: 'rgb'[random.below(3)], size: random.below(4) });

/** The origins on the two sides of the test split and of each fold. */
async function sidesOf(rows) {
  const { context } = listening();
  const all = indexLabels(await readLabelled(rows, {}, context), SETTINGS, context);
  return [{ share: 0.2 }, { folds: 4 }]
    .flatMap((parts) => splitLabelled(all, parts, 1, context, { ignoreColumns: ['origin'] }))
    .map(({ kept, heldOut }) => [kept, heldOut].map((side) => Array.from(side, (row) => rows[row].origin)));
}

describe('copies of a row', () => {
  it.each([
    ['measurements', copied(100, 4, measured)],
    [
      'one measurement and a category',
      copied(100, 4, (random) => ({ ...coded(random), size: random.uniform() })),
    ],
    [
      'many categories',
      copied(100, 4, (random) =>
        Object.fromEntries([...'abcdefghij'].map((name) => [name, 'pqrst'[random.below(5)]])),
      ),
    ],
    ['sentences', copied(100, 4, (random) => ({ text: `the tide stood at ${random.bits()}` }))],
    ['vectors', copied(100, 4, (random) => ({ features: [random.uniform(), 1] }))],
    ['measurements with ids of their own', copied(100, 4, measured).map((row, id) => ({ id, ...row }))],
    [
      'measurements with other labels',
      copied(100, 4, measured).map((row, at) => ({ ...row, label: at % 2 })),
    ],
  ])('of %s stay on one side', async (_, rows) => {
    const splits = await sidesOf(rows);
    expect(splits.map(([, heldOut]) => heldOut.length)).toEqual([80, 100, 100, 100, 100]);
    for (const [kept, heldOut] of splits)
      expect(heldOut.filter((origin) => kept.includes(origin))).toEqual([]);
  });

  it('stay on one side of the validation split', () => {
    const rows = copied(100, 4, measured);
    const features = fromDenseRows(rows.map(({ x, y }) => [x, y]));
    const { heldOut } = validationSplit(
      { features, labels: Int32Array.from(rows, ({ label }) => label) },
      0.1,
      1,
    );
    expect([heldOut.length, new Set(Array.from(heldOut, (row) => rows[row].origin)).size]).toEqual([40, 10]);
  });

  it('give random labels no good score in fit, tune or a CrossValidator', async () => {
    const rows = copied(200, 4, measured).map(({ x, y, label }) => ({ x, y, label }));
    expect((await fit(rows, TREE)).testStats.accuracy).toBeLessThan(0.7);
    const { results } = await tune(rows, { ...TREE, grid: { maxDepth: [29, 30] }, maxDepth: undefined });
    expect(results[0].score).toBeLessThan(0.7);
    const validator = new CrossValidator({
      estimator: new DecisionTreeClassifier({ maxDepth: 30 }),
      evaluator: new MulticlassClassificationEvaluator(),
    });
    const { avgMetrics } = await validator.fit(rows.map(({ x, y, label }) => ({ features: [x, y], label })));
    expect(avgMetrics[0]).toBeLessThan(0.7);
  });

  it('leave training a class that only a copy has', () => {
    const [labels, originals] = [
      range(0, 24).map((row) => (row < 23 ? 0 : 1)),
      range(0, 24).map((row) => row % 12),
    ];
    for (const { kept } of splitsWithCopies(labels, originals, { folds: 3 }, 1))
      expect([...kept]).toEqual(expect.arrayContaining([11, 23]));
  });

  it('are warned of in test data, and where they are too few to keep together', async () => {
    const warningsOf = async (rows, test?) => {
      const { warnings, context } = listening();
      await splitCorpus(await readLabelled(rows, {}, context), { ...SETTINGS, test }, context);
      return warnings.map(({ message }) => message);
    };
    const rows = copied(100, 4, measured);
    expect(await warningsOf(rows.slice(50), rows.slice(0, 50))).toEqual([
      expect.stringContaining('most of the test rows are also in the training data'),
    ]);
    expect(await warningsOf(copied(6, 3, measured))).toEqual([expect.stringContaining('too few others')]);
  });
});

describe('rows that recur by nature', () => {
  it.each([
    ['a few categories', coded],
    [
      'towns and their regions',
      (random, town = random.below(40)) => ({
        town: `t${town}`,
        region: `r${town >> 2}`,
        land: `l${town >> 3}`,
      }),
    ],
    ['one column of many categories', (random) => ({ town: `t${random.below(40)}` })],
  ])('are all learned, in a table of %s', async (_, cellsOf) => {
    const random = new Random(7);
    const rows = Array.from({ length: 600 }, () => cellsOf(random)).map((cells) => ({
      ...cells,
      label: [...JSON.stringify(cells)].reduce((sum, letter) => sum + letter.charCodeAt(0), 0) % 2,
    }));
    expect((await fit(rows, TREE)).testStats.accuracy).toBe(1);
  });

  it('have their share of each side, where one of them is a third of the table', async () => {
    const blank = { x: 0, y: 0, z: 0, origin: -1, label: 0 };
    const others = copied(200, 2, (random) => ({ ...measured(random), z: random.uniform() }));
    for (const sides of await sidesOf([...others, ...new Array(200).fill(blank)]))
      for (const side of sides)
        expect(Math.abs(side.filter((origin) => origin < 0).length / side.length - 1 / 3)).toBeLessThan(0.1);
  });
});
