import { afterEach, expect, test, vi } from 'vitest';
import { Pool } from '../../../src/compute/threads/pool.js';
import { createContext } from '../../../src/core/context.js';
import * as linetag from '../../../src/index.js';
import { Estimator, frameOf } from '../../../src/pipeline/stage.js';
import { decodeModelFile, encodeModelFile } from '../../../src/storage/model-file.js';
import { fromSpec, specOf } from '../../../src/workflow/search/stage-specs.js';
import { noisyRows } from './data.js';

const { CrossValidator, MulticlassClassificationEvaluator, ParamGridBuilder, Pipeline } = linetag;

afterEach(() => vi.restoreAllMocks());

const overTheWire = (value) => decodeModelFile(encodeModelFile(value), 'wire');
const evaluator = new MulticlassClassificationEvaluator({ metricName: 'logLoss' });
const indexer = new linetag.StringIndexer({ inputCol: 'kind', outputCol: 'code' });
const assembler = new linetag.VectorAssembler({ inputCols: ['x'], outputCol: 'features' });
// With its leaves joined, the deeper tree would score the same as the shallow one.
const tree = new linetag.DecisionTreeClassifier({ likeSpark: false });

function validator({ before = [], ...changes } = {}) {
  return new CrossValidator({
    estimator: new Pipeline({ stages: [...before, indexer, assembler, tree] }),
    estimatorParamMaps: new ParamGridBuilder()
      .addGrid(tree, 'maxDepth', [1, 3])
      .addGrid(assembler, 'inputCols', [['y'], ['x', 'code']])
      .build(),
    evaluator,
    ...changes,
  });
}

test('threads change nothing, and parallelism 1 uses none', async () => {
  const [run, rows] = [vi.spyOn(Pool.prototype, 'run'), noisyRows(900)];
  const alone = await validator({ parallelism: 1 }).fit(rows, { threads: 2 });
  expect(run).not.toHaveBeenCalled();
  const shared = await validator().fit(rows, { threads: 2 });
  expect(run).toHaveBeenCalledTimes(12);
  expect(new Set(shared.avgMetrics).size).toBe(4);
  expect(shared.toSaved()).toEqual(alone.toSaved());
});

test('a worker that serves two searches on the same data does not confuse their features', async () => {
  let pool;
  const openRemotePool = async (name, setup) => {
    if (name !== 'trials') return undefined;
    pool ??= new Pool(name, overTheWire(setup), 1);
    return { size: 1, run: (task) => pool.run(overTheWire(task)).then(overTheWire), close() {} };
  };
  const rows = noisyRows(100);
  for (const column of ['x', 'y']) {
    const estimator = new Pipeline({ stages: [assembler.copy({ inputCols: [column] }), tree] });
    const split = new linetag.TrainValidationSplit({ estimator, evaluator });
    const remote = await split.fitFrame(await frameOf(rows), { ...createContext(), openRemotePool });
    expect(remote.toSaved()).toEqual((await split.fit(rows)).toSaved());
  }
  pool.close();
});

test('features are fitted once for each fold and value, in whatever order the grid has them', async () => {
  const fits = [];
  const counter = (params) => ({
    params,
    copy: counter,
    fit: () => (fits.push(params.mark), { transform: (same) => same }),
  });
  const stage = counter({});
  const estimatorParamMaps = new ParamGridBuilder()
    .addGrid(tree, 'maxDepth', [1, 3])
    .addGrid(stage, 'mark', ['a', 'b'])
    .build();
  await validator({ before: [stage], estimatorParamMaps, numFolds: 2 }).fit(noisyRows(60));
  expect(fits.join('')).toBe('ababa');
});

class Reversed extends MulticlassClassificationEvaluator {
  evaluate(table) {
    return -super.evaluate(table);
  }
}

test.each([
  ['stage', { before: [{ transform: (same) => same }] }, 1],
  ['evaluator', { evaluator: { evaluate: (table) => evaluator.evaluate(table) } }, 1],
  ['subclass', { evaluator: new Reversed({ metricName: 'logLoss' }) }, -1],
])("the user's own %s runs here, with a warning that the queue is not used", async (_, changes, sign) => {
  const [rows, openRemotePool, warnings] = [noisyRows(60), vi.fn(), []];
  const report = ({ type, message }) => type === 'warning' && warnings.push(message);
  const context = { ...createContext({ report }), openRemotePool };
  const { avgMetrics } = await validator(changes).fitFrame(await frameOf(rows), context);
  expect(openRemotePool.mock.calls.map(([name]) => name)).not.toContain('trials');
  expect(warnings).toEqual([expect.stringContaining('the trials run in this process')]);
  expect(avgMetrics).toEqual((await validator().fit(rows)).avgMetrics.map((metric) => sign * metric));
});

test('every built-in estimator can be sent to a worker', () => {
  const composite = ['Pipeline', 'CrossValidator', 'TrainValidationSplit'];
  const needs = { MultilayerPerceptronClassifier: { layers: [2, 2] }, ClassWeighter: {} };
  const classes = Object.entries(linetag).filter(
    ([name, Class]) => Class.prototype instanceof Estimator && !composite.includes(name),
  );
  expect(classes.length).toBeGreaterThanOrEqual(15);
  for (const [name, Class] of classes) {
    const columns = /Classifier|Regression|SVC/.test(name) ? {} : { inputCol: 'a', outputCol: 'b' };
    const stage = new Class(needs[name] ?? columns);
    const copy = fromSpec(overTheWire(specOf(stage)));
    expect([copy.constructor, copy.params]).toEqual([Class, stage.params]);
  }
});

test('a setting without a score never wins, and an empty foldCol is none', async () => {
  const scores = [NaN, 1, 3, 2];
  let calls = 0;
  const estimatorParamMaps = new ParamGridBuilder().addGrid(tree, 'maxDepth', [1, 2, 3, 4]).build();
  const evaluator = { evaluate: () => scores[calls++ % 4] };
  const model = await validator({ estimatorParamMaps, evaluator, foldCol: '' }).fit(noisyRows(60));
  expect([model.bestIndex, model.avgMetrics]).toEqual([2, scores]);
  await expect(validator({ evaluator: { evaluate() {} } }).fit(noisyRows(60))).rejects.toThrow(
    'gave no number',
  );
});
