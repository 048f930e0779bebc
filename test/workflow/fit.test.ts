import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Redis } from 'ioredis';
import { describe, expect, test } from 'vitest';
import {
  evaluate,
  fit,
  loadModel,
  OptionError,
  predict,
  predictStream,
  saveModel,
  UnsavedModelError,
} from '../../src/index.js';
import { scheduleFor } from '../../src/models/neural/rnn-defaults.js';
import { encodeModelFile } from '../../src/storage/model-file.js';
import { scratchProject } from '../support/cli.js';
import { markedDocuments, TINY_RNN } from '../support/documents.js';
import { hasRedis, startRedis } from '../support/redis.js';
import { noisyRows } from './search/data.js';

const folder = scratchProject();
const documents = markedDocuments(20, 1);
const bytesOf = (model) => Buffer.from(encodeModelFile(model.toSaved()));
const neverTrains = ({ type }) => expect(type).not.toBe('step');

describe('labels and weights', () => {
  test('counts are those of the training part, and weights follow from them', async () => {
    const test = markedDocuments(3, 2);
    const { labelFrequencies, classWeights, testStats } = await fit(documents, {
      ...TINY_RNN,
      test,
      weightStrategy: 'balanced',
    });
    for (const label of ['plain', 'marker', 'after']) {
      const countIn = (part) => part.flatMap(({ labels }) => labels).filter((each) => each === label).length;
      expect(labelFrequencies[label]).toBe(countIn(documents));
      expect(classWeights[label]).toBeCloseTo(800 / (3 * countIn(documents)), 10);
      expect(testStats.perClass[label].support).toBe(countIn(test));
    }
  });

  test('the test data has no effect on the model', async () => {
    const [one, other] = await Promise.all(
      [2, 3].map((seed) => fit(documents, { ...TINY_RNN, test: markedDocuments(seed, seed) })),
    );
    expect(one.model.stages.map(bytesOf)).toEqual(other.model.stages.map(bytesOf));
  });

  test('the model remembers how labels are folded', async () => {
    const { model } = await fit(documents, { ...TINY_RNN, labels: ['marker'], otherLabel: 'rest' });
    expect((await evaluate(model, documents)).labels).toEqual(['rest', 'marker']);
  });

  test('lines without a label are not scored, unless there is a background', async () => {
    const sparse = documents.map(({ lines, labels }) => ({
      lines: [...lines, ''],
      labels: [...labels.map((label) => (label === 'plain' ? null : label)), null],
    }));
    const warnings = [];
    const without = await fit(sparse, {
      ...TINY_RNN,
      test: sparse,
      onProgress: (event) => event.type === 'warning' && warnings.push(event.message),
    });
    expect(without.testStats.labels.toSorted()).toEqual(['after', 'marker']);
    expect(warnings.join()).toContain('--background');
    const { testStats } = await fit(sparse, { ...TINY_RNN, test: sparse, background: 'plain' });
    expect(testStats.confusion.flat().reduce((a, b) => a + b)).toBe(800);
  });

  test('labels named like the members of an object are ordinary', async () => {
    const names = { plain: 'constructor', marker: '__proto__', after: 'toString' };
    const odd = documents.map(({ lines, labels }) => ({
      lines,
      labels: labels.map((label) => names[label]),
    }));
    const { model } = await fit(odd, {
      ...TINY_RNN,
      classWeights: JSON.parse('{"__proto__": 3}'),
      save: join(folder, 'odd.linetag'),
    });
    expect(Object.entries(model.classifier.classWeights)).toContainEqual(['__proto__', 3]);
    const [line] = await predict(join(folder, 'odd.linetag'), odd[0]);
    expect(Object.keys(line.probabilities).sort()).toEqual(['__proto__', 'constructor', 'toString']);
  });

  test('a single document is tested on passages of it', async () => {
    const { testStats, labelFrequencies } = await fit(markedDocuments(1, 1, 2000), TINY_RNN);
    const tested = testStats.confusion.flat().reduce((a, b) => a + b);
    expect(tested + Object.values(labelFrequencies).reduce((a, b) => a + b)).toBe(2000);
    expect(Math.abs(tested - 400)).toBeLessThan(150);
  });
});

test.each([
  [{ epoch: 3 }, /no option "epoch"\. Did you mean "epochs"\?/],
  [{ epochs: 0.5 }, /epochs is 0\.5\. It must be a whole number/],
  [{ maxDepth: 3 }, /rnn does not use maxDepth/],
  [{ modelType: 'random_forest', hidden_size: 3 }, /random_forest does not use hiddenSize/],
  [{ minDocFreq: 3 }, /layout feature set does not use minDocFreq/],
  [{ modelType: 'svm', preset: 'fast' }, /svm does not use preset/],
  [{ preset: 'quick' }, /preset is "quick"/],
  [{ resample: 'smote' }, /rnn does not use resample/],
  [{ classWeights: { marker: -1 } }, /"marker" the weight -1/],
  [{ classWeights: { markr: 2 } }, /Did you mean "marker"\?/],
  [{ hiddenSize: 3, hidden_size: 4 }, /given twice/],
  [{ test: 'a', testSize: 0.1 }, /does not use testSize/],
  [{ model_storage: 'redis' }, /redisClient and redisKey/],
])('%j is refused before training', async (options, message) => {
  const error = await fit(documents, { ...options, onProgress: neverTrains }).catch((caught) => caught);
  expect(error).toBeInstanceOf(OptionError);
  expect(error.message).toMatch(message);
});

test.each([
  ['a modest amount of data', 21_000, 300, true],
  ['much data with a scarce class', 101_000, 30, true],
  ['much data of every class', 101_000, 300, false],
])(
  'with %s, the rows that tuned the decision are learned from too, or not',
  async (_, count, odd, isRefitted) => {
    const rows = noisyRows(count).map((row, at) => (at < odd ? { ...row, y: row.y + 3, label: 'odd' } : row));
    const probabilitiesWith = async (decision) => {
      const { model } = await fit(rows, { modelType: 'logistic', testSize: 0, decision });
      return (await predict(model, rows.slice(0, 5))).map(({ probabilities }) => probabilities);
    };
    // The argmax needs no validation, so its model learns from every row.
    const [tuned, ofAllRows] = [await probabilitiesWith('tuned'), await probabilitiesWith('argmax')];
    expect(isDeepStrictEqual(tuned, ofAllRows)).toBe(isRefitted);
  },
);

describe('saving', () => {
  test('a loaded model predicts exactly the same and saves the same bytes', async () => {
    const { model } = await fit(documents, TINY_RNN);
    await saveModel(model, join(folder, 'same.linetag'));
    const loaded = await loadModel(join(folder, 'same.linetag'));
    expect(await predict(loaded, documents)).toEqual(await predict(model, documents));
    expect(bytesOf(loaded).equals(readFileSync(join(folder, 'same.linetag')))).toBe(true);
  });

  test('an rnn holds no text of its corpus', async () => {
    expect(bytesOf((await fit(documents, TINY_RNN)).model).toString('latin1')).not.toMatch(/leaves|among/);
  });

  test.skipIf(!hasRedis)("SKOL's options save to Redis, and load from it the next time", async () => {
    const server = await startRedis();
    const client = new Redis(server.url);
    try {
      const options = {
        ...TINY_RNN,
        file_paths: ['data/annotated'],
        model_type: 'rnn',
        model_storage: 'redis',
        redis_client: client,
        redis_key: 'skol',
        redis_expire: 60,
      };
      const trained = await fit(options);
      expect(await client.ttl('skol')).toBeGreaterThan(0);
      const loaded = await fit({ ...options, auto_load_model: true, onProgress: neverTrains });
      expect(loaded.testStats).toEqual(trained.testStats);
      expect(await predict(loaded.model, 'data/article.txt')).toEqual(
        await predict(trained.model, 'data/article.txt'),
      );
    } finally {
      client.disconnect();
      await server.stop();
    }
  });

  test('a save that fails after training still hands over the model', async () => {
    const save = join(folder, 'blocked.linetag');
    const error = await fit(documents, {
      ...TINY_RNN,
      save,
      onProgress: ({ type }) => type === 'step' && mkdirSync(save, { recursive: true }),
    }).catch((caught) => caught);
    expect(error).toBeInstanceOf(UnsavedModelError);
    expect(await predict(error.result.model, documents[0])).toHaveLength(40);
  });
});

describe('going on', () => {
  const options = { ...TINY_RNN, epochs: 4, checkpoint: join(folder, 'run.checkpoint') };

  test('a resumed run gives the very file of an unbroken one, without redoing its epochs', async () => {
    const controller = new AbortController();
    const stopInThirdEpoch = ({ done }) => done > 2 && controller.abort();
    await expect(
      fit(documents, { ...options, signal: controller.signal, onProgress: stopInThirdEpoch }),
    ).rejects.toThrow(/abort/);
    expect(existsSync(options.checkpoint)).toBe(true);
    await expect(fit(documents, { ...options, seed: 7 })).rejects.toThrow(/other data or options/);
    await expect(loadModel(options.checkpoint)).rejects.toThrow(/checkpoint/);

    const trainedSteps = [];
    const resumed = await fit(documents, {
      ...options,
      onProgress: ({ done }) => done % 1 && trainedSteps.push(done),
    });
    expect(Math.min(...trainedSteps)).toBeGreaterThan(2);
    rmSync(options.checkpoint);
    const unbroken = await fit(documents, { ...options, checkpoint: undefined });
    expect(bytesOf(resumed.model).equals(bytesOf(unbroken.model))).toBe(true);
  });

  test('initFrom keeps what the model knew, and refuses what it cannot change', async () => {
    const initFrom = join(folder, 'base.linetag');
    await fit(documents, { ...TINY_RNN, epochs: 8, save: initFrom });
    const few = markedDocuments(2, 5, 12);
    const brief = { epochs: 1, test: markedDocuments(10, 6), decision: 'argmax' };
    expect((await fit(few, { ...brief, initFrom })).testStats.macroF1).toBeGreaterThan(0.9);
    expect((await fit(few, { ...TINY_RNN, ...brief })).testStats.macroF1).toBeLessThan(0.75);
    await expect(fit(few, { initFrom, hiddenSize: 5 })).rejects.toThrow(/hiddenSize is 5/);

    // These two labels differ only by words that the first model never saw.
    const newWords = (count, seed) =>
      markedDocuments(count, seed).map(({ lines, labels }) => {
        const novel = labels.map((label, i) =>
          label === 'plain' && i % 4 === 0 ? ['x', 'y'][lines[i].length % 2] : label,
        );
        const endings = { x: ' zebra', y: ' quail' };
        return { lines: lines.map((line, i) => line + (endings[novel[i]] ?? '')), labels: novel };
      });
    const grown = await fit(newWords(6, 7), {
      initFrom,
      learningRate: 0.01,
      test: newWords(6, 8),
    });
    expect(grown.model.labels.toSorted()).toEqual(['after', 'marker', 'plain', 'x', 'y']);
    expect(grown.testStats.macroF1).toBeGreaterThan(0.9);

    const fewer = await fit(few, { ...brief, initFrom, labels: ['marker'] });
    expect(fewer.model.labels).toEqual(['marker', 'Misc']);
    await expect(
      fit({ lines: ['a', 'b'], labels: ['plain', 'Marker'] }, { initFrom, testSize: 0 }),
    ).rejects.toThrow(/differ only in letter case/);
  });
});

test('a long stream comes in order, and the same on threads as without', async () => {
  const { model } = await fit(documents, TINY_RNN);
  const many = markedDocuments(12, 3, 4000);
  const streamed = [];
  for await (const line of predictStream(model, many, { threads: 2 })) streamed.push(line);
  expect(streamed.map(({ text }) => text).join()).toBe(many.flatMap(({ lines }) => lines).join());
  expect(JSON.stringify(streamed) === JSON.stringify(await predict(model, many, { threads: 1 }))).toBe(true);
});

describe('the preset fast', () => {
  const shapeOf = ({ classifier }) => classifier.state.learned.layers[0].shape;

  test('makes the network smaller, and options that are given win over it', async () => {
    const { model } = await fit(documents, { preset: 'fast', embeddingSize: 8, epochs: 1, testSize: 0 });
    expect(shapeOf(model)).toEqual([2, 8 + 16 + 1, 4 * 16]);
    expect(model.card.history).toHaveLength(1);
    expect(model.card.options).toMatchObject({ preset: 'fast', maxFeatures: 10_000, reflow: false });
  });

  test('leaves the size of a model that training goes on from, and goes with any features', async () => {
    const quick = { epochs: 1, testSize: 0 };
    const { model: initFrom } = await fit(documents, { ...TINY_RNN, ...quick, features: 'skol' });
    const { model } = await fit(documents, { ...quick, initFrom, preset: 'fast' });
    expect(shapeOf(model)).toEqual(shapeOf(initFrom));
    expect(model.card.options.hiddenSize).toBe(TINY_RNN.hiddenSize);
  });

  test.each([
    [1_000_000, {}, 8],
    [1_000_000, { minEpochs: 2 }, 2],
    [64 * 16 * 100, { minEpochs: 2 }, 8],
    [64 * 16 * 100, { minEpochs: 2, minSteps: 400 }, 4],
    [1_000_000, { minEpochs: 2, epochs: 1 }, 1],
  ])('on %i lines, %j gives %i epochs', (length, options, epochs) => {
    expect(scheduleFor([{ start: 0, length }], options).epochs).toBe(epochs);
  });
});
