import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { wasmEngine } from '../../src/compute/wasm/wasm-engine.js';
import { sum } from '../../src/core/arrays.js';
import { labelledOnlyAt } from '../../src/core/examples.js';
import { afterEpoch, evidenceIn } from '../../src/models/neural/best-epoch.js';
import { favouringShortRuns } from '../../src/models/neural/short-runs.js';
import { WeightRamp } from '../../src/models/neural/weight-ramp.js';
import { Random } from '../../src/core/random.js';
import { evaluate, fit, predict } from '../../src/index.js';
import { dequantize, quantize } from '../../src/compute/ops/quantized-product.js';
import { documentsOf, predictionWindows, trainingWindows } from '../../src/models/neural/windows.js';
import { markedDocuments, TINY_RNN } from '../support/documents.js';
import { greatestError, randomValues } from '../support/engines.js';

const documents = markedDocuments(30, 1);
const probabilitiesOf = (lines) => lines.map(({ probabilities }) => probabilities);

describe('windows', () => {
  const layouts = fc.tuple(
    fc.array(fc.nat(40), { minLength: 1, maxLength: 6 }),
    fc.integer({ min: 1, max: 12 }),
    fc.nat(),
  );

  function timesCovered(lengths, size, makeWindows) {
    const starts = Int32Array.from([0, ...lengths]);
    for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
    const counts = Array(starts.at(-1)).fill(0);
    for (const { start, length } of makeWindows(documentsOf({ documentStarts: starts }))) {
      expect(length > 0 && length <= size).toBe(true);
      expect(starts.some((bound) => bound > start && bound < start + length)).toBe(false);
      for (let row = start; row < start + length; row++) counts[row]++;
    }
    return counts;
  }

  test('never cross documents; training sees each line once and prediction at least once', () => {
    const property = fc.property(layouts, ([lengths, size, seed]) => {
      expect(
        timesCovered(lengths, size, (whole) => trainingWindows(whole, size, new Random(seed))).every(
          (count) => count === 1,
        ),
      ).toBe(true);
      expect(
        timesCovered(lengths, size, (whole) => predictionWindows(whole, size, 1 + (seed % size))),
      ).not.toContain(0);
    });
    fc.assert(property, { seed: 1 });
  });
});

test('a quantized matrix is within half a step of the weights, also for a row of zeros', () => {
  const values = randomValues(30, 1, 0.2).fill(0, 10, 20);
  expect(greatestError(dequantize(quantize([3, 10], values)), values)).toBeLessThan(0.6 / 254);
});

describe('a trained rnn', () => {
  let model;
  beforeAll(async () => ({ model } = await fit(documents, { ...TINY_RNN, epochs: 8, testSize: 0 })));

  test('learns what only the line before can tell', async () => {
    expect((await evaluate(model, markedDocuments(10, 2))).perClass.after.f1).toBeGreaterThan(0.95);
  });

  test('labels documents of any length, the same alone as among others', async () => {
    const others = [1, 2, 11, 12, 13, 100].map((length) => markedDocuments(1, length, length)[0]);
    const alone = await Promise.all(others.map((document) => predict(model, document)));
    expect(alone.map((lines) => lines.length)).toEqual([1, 2, 11, 12, 13, 100]);
    expect(probabilitiesOf(await predict(model, others))).toEqual(probabilitiesOf(alone.flat()));
    expect(await predict(model, { text: '\n \n' })).toEqual([]);
  });

  test('leaves no tensors behind, even when stopped', async () => {
    const { tf } = await wasmEngine(1);
    const count = () => [tf.memory().numTensors, tf.backend().numDataIds()];
    const before = count();
    await predict(model, documents);
    await fit(documents, { ...TINY_RNN, numLayers: 2 });
    const controller = new AbortController();
    const onProgress = ({ type }) => type === 'step' && controller.abort();
    await expect(fit(documents, { ...TINY_RNN, signal: controller.signal, onProgress })).rejects.toThrow(
      /abort/,
    );
    expect(count()).toEqual(before);
  });
});

describe('on little data', () => {
  const options = { ...TINY_RNN, epochs: undefined, crf: false, testSize: 0 };
  const few = documents.slice(0, 4);
  const lineCount = few.flatMap(({ labels }) => labels.filter(Boolean)).length;
  const linesLearned = ({ classifier }) => sum(classifier.state.learned.naiveBayes.lineCounts);

  test('the validation lines are learned too, and a finished checkpoint gives the same model', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'linetag-test-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const checkpoint = join(folder, 'few.checkpoint');
    const { model } = await fit(few, { ...options, checkpoint });
    expect(linesLearned(model)).toBe(lineCount);
    expect(model.classifier.state.temperature).toBeDefined();
    expect((await fit(few, { ...options, checkpoint })).model.classifier.state).toEqual(
      model.classifier.state,
    );
  });

  test('a floor keeps the model that it was measured with', async () => {
    const decision = { label: 'plain', minRecall: 0.5 };
    expect(linesLearned((await fit(few, { ...options, decision })).model)).toBeLessThan(lineCount);
  });
});

test('early stopping ends after `patience` epochs without a better one', async () => {
  const { model } = await fit(documents, {
    ...TINY_RNN,
    epochs: 30,
    patience: 2,
    learningRate: 0.5,
    testSize: 0,
  });
  const scores = model.card.history.map(({ validationF1 }) => validationF1);
  expect(scores.length).toBeLessThan(30);
  expect(scores.length - 1 - scores.indexOf(Math.max(...scores))).toBe(2);
});

test('without `patience`, epochs that are no worse than the best do not end training', async () => {
  const { model } = await fit(documents, { ...TINY_RNN, epochs: 50, testSize: 0 });
  const scores = model.card.history.map(({ validationF1 }) => validationF1);
  expect(scores.indexOf(Math.max(...scores))).toBeLessThan(19);
  expect(scores).toHaveLength(50);
});

test('an epoch is kept unless it is clearly worse than the best', () => {
  const keptAfter = (scores) =>
    scores.reduce(
      (best, f1, epoch) => afterEpoch(best, { epoch, f1, network: () => epoch }, [1000, 1000]),
      undefined,
    );
  expect(keptAfter([0.5, 0.9, 0.8, 0.85])).toEqual({ f1: 0.9, since: 1, kept: 1, network: 1 });
  expect(keptAfter([0.5, 0.9, 0.895, 0.89, 0.88])).toEqual({ f1: 0.9, since: 1, kept: 3, network: 3 });
});

test('a run of lines is one piece of evidence, and a run of rows many', () => {
  const labels = Int32Array.of(0, 0, 0, 2, 2, -1, 0, 2);
  expect(evidenceIn({ labels, documentStarts: Int32Array.of(0, 8) }, 3)).toEqual([2, 2]);
  expect(evidenceIn({ labels }, 3)).toEqual([4, 3]);
});

test('a line on its own outweighs one in a long run, and each class weighs what it did', () => {
  const labels = Int32Array.from([...Array(40).fill(0), 1, -1, 0, 1, 1]);
  const given = Float64Array.from(labels, (label) => [1, 5][label] ?? 0);
  const { weights } = favouringShortRuns({ labels, weights: given }, 3);
  expect(weights[42] / weights[0]).toBeCloseTo(16 ** 0.6);
  expect(weights[40] / weights[44]).toBeCloseTo(2 ** 0.6);
  expect(weights[41]).toBe(0);
  expect(40 * weights[0] + weights[42]).toBeCloseTo(41);
  expect(weights[40] + 2 * weights[44]).toBeCloseTo(15);
});

test('heavy class weights come in by degrees, and mild ones at once', () => {
  const ratios = (weight) => {
    const ramp = new WeightRamp(
      { labels: Int32Array.of(0, 1, -1), weights: Float64Array.of(1, weight, 0) },
      2,
      6,
    );
    return [0, 2, 4, 5]
      .map((epoch) => ramp.examplesAt(epoch, 1).weights)
      .map(([light, heavy]) => Math.round(heavy / light));
  };
  expect(ratios(1000)).toEqual([10, 100, 1000, 1000]);
  expect(ratios(5)).toEqual([5, 5, 5, 5]);
});

test("SKOL's shape trains", async () => {
  const options = {
    features: 'skol',
    window_size: 15,
    hidden_size: 128,
    num_layers: 2,
    batch_size: 4,
    epochs: 4,
  };
  const { testStats } = await fit(documents, options);
  expect(testStats.perClass.marker.f1).toBeGreaterThan(0.9);
});

test('a stride that would skip lines is refused', async () => {
  await expect(fit(documents, { windowSize: 8, predictionStride: 9 })).rejects.toThrow(
    /predictionStride 9 would skip lines/,
  );
});

test('rows that are held out keep their features, lose their labels and share no document with the others', () => {
  const examples = {
    features: { rowCount: 8 },
    labels: Int32Array.of(0, 1, 0, 1, 0, 1, 0, 1),
    documentStarts: Int32Array.of(0, 5, 8),
  };
  const { features, labels, documentStarts } = labelledOnlyAt(examples, Int32Array.of(1, 2, 4, 5, 6));
  expect(features).toBe(examples.features);
  expect([...labels]).toEqual([-1, 1, 0, -1, 0, 1, 0, -1]);
  expect([...documentStarts]).toEqual([0, 1, 3, 4, 5, 7, 8]);
});
