import { afterEach, describe, expect, test, vi } from 'vitest';
import { Pool } from '../../../src/compute/threads/pool.js';
import { createContext } from '../../../src/core/context.js';
import { stratifiedFolds } from '../../../src/evaluation/splits.js';
import { fit, OptionError, tune } from '../../../src/index.js';
import { splitLabelled } from '../../../src/workflow/data/splitting.js';
import { packFrame, unpackFrame } from '../../../src/workflow/execution/packing.js';
import { openStudy } from '../../../src/workflow/search/study.js';
import { FEW_DOCUMENTS, noisyRows, untimed } from './data.js';

afterEach(() => vi.restoreAllMocks());

const rows = noisyRows(150);
const tree = { modelType: 'decision_tree', weightStrategy: 'none' };

test("a fold's score is that of fit on the other folds, and the best setting is refitted on all of them", async () => {
  const test = noisyRows(50, 2);
  const result = await tune(rows, {
    test,
    grid: { regParam: [10, 0.01], weight_strategy: ['none', 'balanced'] },
  });
  const folds = stratifiedFolds(
    Int32Array.from(rows, ({ label }) => Number(label === 'rare')),
    3,
    42,
  );
  const take = (indices) => Array.from(indices, (index) => rows[index]);
  expect(result.results).toHaveLength(4);
  for (const { options, scores, score } of result.results) {
    const expected = [];
    for (const { kept, heldOut } of folds)
      expected.push((await fit(take(kept), { ...options, test: take(heldOut) })).testStats.macroF1);
    expect(scores).toEqual(expected);
    expect(score).toBeCloseTo((expected[0] + expected[1] + expected[2]) / 3, 12);
    expect(score).toBeLessThanOrEqual(result.results[0].score);
  }
  expect(result.best).toEqual(result.results[0].options);
  expect(result.model.toSaved()).toEqual((await fit(rows, { ...result.best, test })).model.toSaved());
});

test('the test data has no say in the choice', async () => {
  const options = { ...tree, grid: { maxDepth: [1, 3, 9] } };
  const honest = await tune(rows, { ...options, test: rows });
  const flipped = rows.map((row) => ({ ...row, label: row.label === 'rare' ? 'usual' : 'rare' }));
  const misled = await tune(rows, { ...options, test: flipped });
  expect(untimed(misled.results)).toEqual(untimed(honest.results));
  expect(misled.testStats.accuracy).toBeCloseTo(1 - honest.testStats.accuracy, 12);
});

test('threads change nothing', async () => {
  const run = vi.spyOn(Pool.prototype, 'run');
  const options = { grid: { modelType: ['decision_tree', 'logistic'], weightStrategy: ['none', 'sqrt'] } };
  const alone = await tune(noisyRows(1100), { ...options, threads: 1 });
  expect(run).not.toHaveBeenCalled();
  const shared = await tune(noisyRows(1100), { ...options, threads: 3 });
  expect(run.mock.calls.filter(([task]) => task?.fold !== undefined)).toHaveLength(12);
  expect(untimed(shared.results)).toEqual(untimed(alone.results));
  expect(shared.model.toSaved()).toEqual(alone.model.toSaved());
});

test('an option goes only to the models that use it, and a single split gives one score', async () => {
  const grid = { modelType: ['decision_tree', 'logistic'], maxDepth: [2, null] };
  const { results, folds } = await tune(rows, { grid, regParam: 0.1, trainRatio: 0.6, metric: 'logLoss' });
  expect(results.map(({ options }) => JSON.stringify(options)).sort()).toEqual([
    '{"modelType":"decision_tree","maxDepth":2}',
    '{"modelType":"decision_tree"}',
    '{"modelType":"logistic"}',
  ]);
  expect([folds, results[0].scores.length]).toEqual([1, 1]);
  expect(results[0].score).toBeLessThan(results[2].score);
});

describe('folds of documents', () => {
  const filesOf = async (count) => {
    const study = await openStudy(FEW_DOCUMENTS, { testSize: 0 }, createContext());
    const { frame } = study.corpus.training;
    const folds = splitLabelled(
      study.corpus.training,
      { folds: count },
      study.settings.seed,
      createContext(),
    );
    expect(folds.flatMap(({ heldOut }) => [...heldOut]).sort((a, b) => a - b)).toEqual([
      ...Array(frame.rowCount).keys(),
    ]);
    return folds.map(({ heldOut }) => [...new Set(Array.from(heldOut, (row) => frame.locate(row).file))]);
  };

  test('hold whole documents', async () =>
    expect((await filesOf(3)).flat().sort()).toEqual(FEW_DOCUMENTS.toSorted()));
  test('hold passages where documents are too few', async () => expect(await filesOf(5)).toHaveLength(5));
});

test('packed data keeps its columns and the place of each row', async () => {
  for (const data of [FEW_DOCUMENTS, rows]) {
    const { training } = (await openStudy(data, {}, createContext())).corpus;
    const frame = unpackFrame(structuredClone(packFrame(training.frame)));
    const placesIn = ({ rowCount, locate }) => Array.from({ length: rowCount }, (_, row) => locate(row));
    expect(frame.columns).toEqual(training.frame.columns);
    expect(placesIn(frame)).toEqual(placesIn(training.frame));
  }
});

describe('refused before any training', () => {
  test.each([
    [{}, /there is no grid/],
    [{ grid: { regParam: [0.1, -1] } }, /regParam is -1/],
    [{ grid: { regParam: 0.1 } }, /list of values/],
    [{ grid: { regParm: [0.1] } }, /Did you mean "regParam"/],
    [{ grid: { maxDepth: [2] } }, /logistic does not use maxDepth/],
    [{ grid: { regParam: [0.1] }, regParam: 1 }, /both in the grid and outside/],
    [{ grid: { labels: [['rare']] } }, /cannot be compared/],
    [{ grid: { threads: [1, 2] } }, /does not shape the model/],
    [{ grid: { decision: ['tuned', { label: 'rear', minRecall: 0.9 }] } }, /Did you mean "rare"/],
    [{ grid: { weightStrategy: ['none'] }, classWeights: { rare: 2 } }, /would win over/],
    [{ grid: { seed: [1] }, folds: 3, trainRatio: 0.5 }, /single validation split/],
  ])('%j', async (options, message) => {
    const events = [];
    const failure = await tune(rows, { ...options, onProgress: ({ type }) => events.push(type) }).catch(
      (error) => error,
    );
    expect(failure).toBeInstanceOf(OptionError);
    expect(failure.message).toMatch(message);
    expect(events).not.toContain('step');
  });

  test('more folds than rows', () =>
    expect(tune(rows.slice(0, 8), { grid: { seed: [1] }, folds: 9 })).rejects.toThrow(
      /too small for 9 folds/,
    ));
});
