import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { evaluate, fit, loadModel } from '../../src/index.js';
import { Chain, neutralChain, relabelled } from '../../src/models/neural/crf/chain.js';
import { decoderOf } from '../../src/models/neural/crf/crf.js';
import { interruptingLabels } from '../../src/models/neural/crf/interruptions.js';
import { boundaryTags } from '../../src/models/neural/crf/tags.js';
import { markedDocuments, TINY_RNN } from '../support/documents.js';
import { randomValues } from '../support/engines.js';
import { expectClose } from './support.js';

/** More than fit in one vector. */
const LABELS = 5;
const LOG_WEIGHTS = [0, -1, -2, 0, 1];

function randomWeights(seed, size = 1) {
  return Object.fromEntries(
    Object.entries(neutralChain(LABELS)).map(([name, { length }], at) => [
      name,
      Float64Array.from(randomValues(length, seed + at, size)),
    ]),
  );
}

const randomLines = (lines, seed, spread = 1) => ({
  logits: randomValues(lines * LABELS * 4, seed, spread),
  bounds: Int32Array.of(0, lines),
});

const logSum = (a, b) => Math.max(a, b) + Math.LN2 * Math.max(0, 1 - Math.abs(a - b) / 3.2) ** 2;
const boundary = (odds) => Math.max(-9, Math.min(9, Math.round(8 * odds) / 8)) / 4;

/** For each line and label, the scores of its emission, its start and its end. */
function scoresOf({ bias, trust, confusion, starts, ends }, logits) {
  return Array.from({ length: logits.length / LABELS / 4 }, (_, line) => {
    const tags = LOG_WEIGHTS.map((_, label) => logits.subarray(4 * (line * LABELS + label)));
    const own = tags.map(([i, b, e, s], label) => logSum(logSum(b, s), logSum(i, e)) - LOG_WEIGHTS[label]);
    const odds = own.map((logit) => Math.max(-60, logit - Math.max(...own)));
    const held = odds.map((each) => Math.max(each, -7));
    return tags.map(([i, b, e, s], label) => ({
      emission: held.reduce(
        (total, other, at) => total + (confusion[at * LABELS + label] * (other + 7)) / 4,
        bias[label] + (1 + trust[label]) * held[label] + (odds[label] - held[label]) / 4,
      ),
      start: starts[label] * boundary(logSum(b, s) - logSum(i, e)),
      end: ends[label] * boundary(logSum(e, s) - logSum(i, b)),
    }));
  });
}

/** Every sequence of labels, with the exponential of its score. */
function listedPaths(weights, interrupting, { logits }) {
  const scores = scoresOf(weights, logits);
  const outers = [...Array(LABELS).keys()].filter((label) => !interrupting.includes(label));
  return Array.from({ length: LABELS ** scores.length }).flatMap((_, code) => {
    const path = scores.map((_, line) => Math.floor(code / LABELS ** line) % LABELS);
    return (interrupting.includes(path[0]) ? outers : [path[0]]).map((outer) => {
      let score = scores[0][path[0]].emission;
      for (let line = 1; line < path.length; line++) {
        const [a, b] = [path[line - 1], path[line]];
        score += scores[line][b].emission + weights.transitions[a * LABELS + b];
        if (a !== b && (interrupting.includes(a) || outers.includes(b))) score += scores[line - 1][a].end;
        if (a !== b && b !== outer) score += scores[line][b].start;
        if (interrupting.includes(a) && outers.includes(b)) score += weights.resumptions[outer * LABELS + b];
        if (outers.includes(b)) outer = b;
      }
      return { path, factor: Math.exp(score) };
    });
  });
}

/** The probability of the paths that pass a test. */
function shareOf(paths, holds) {
  const total = (some) => some.reduce((sum, { factor }) => sum + factor, 0);
  return total(paths.filter(({ path }) => holds(path))) / total(paths);
}

test.each([
  ['exactly, where the network rules nothing out', 1, 0.5, 1e-5],
  ['nearly, where it rules much out', 40, 0.1, 0.005],
])('the marginals are those of all the paths: %s', async (_, spread, weightSize, tolerance) => {
  const cases = fc.tuple(fc.nat(1e6), fc.subarray([1, 4]), fc.integer({ min: 1, max: 4 }));
  const property = fc.asyncProperty(cases, async ([seed, interrupting, lines]) => {
    const [weights, input] = [randomWeights(seed, weightSize), randomLines(lines, seed, spread)];
    const paths = listedPaths(weights, interrupting, input);
    const listed = Array.from({ length: lines * LABELS }, (_, at) =>
      shareOf(paths, (path) => path[Math.floor(at / LABELS)] === at % LABELS),
    );
    expectClose(await new Chain(LOG_WEIGHTS, interrupting).decoder(weights)(input), listed, tolerance);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('a passage goes on through a line on which the network rules its label out', async () => {
  const lineFor = (sure) => [0, 1].flatMap((label) => Array(4).fill(label === sure ? 8 : 0));
  const decode = new Chain([0, 0], []).decoder({
    ...neutralChain(2),
    transitions: Float64Array.of(0, -6, -6, 0),
  });
  const logits = Float32Array.from([0, 0, 1, 0, 0].flatMap(lineFor));
  expect((await decode({ logits, bounds: Int32Array.of(0, 5) }))[4]).toBeGreaterThan(0.9);
});

test.each([[[]], [[1, 4]]])(
  'the gradient agrees with finite differences, with %j interrupting',
  async (interrupting) => {
    const [weights, input, truth] = [randomWeights(7, 0.3), randomLines(4, 5), Int32Array.of(4, 1, -1, 2)];
    const gradient = await new Chain(LOG_WEIGHTS, interrupting).gradient(weights, input, truth);
    const isTrue = (path) => truth.every((label, line) => label < 0 || label === path[line]);
    for (const [name, values] of Object.entries(weights)) {
      const lossWith = (at, change) =>
        -Math.log(
          shareOf(
            listedPaths({ ...weights, [name]: values.with(at, values[at] + change) }, interrupting, input),
            isTrue,
          ),
        );
      expectClose(
        gradient[name],
        values.map((_, at) => (lossWith(at, 1e-5) - lossWith(at, -1e-5)) / 2e-5),
        1e-4,
      );
    }
  },
);

describe('decoding', () => {
  const decode = decoderOf({ logWeights: LOG_WEIGHTS, lean: 1, chain: randomWeights(2), interrupting: [3] });

  test('a long document, of which the network is sure, has finite scores', async () => {
    const { raw, probabilities } = await decode({
      ...randomLines(20_000, 3, 200),
      bounds: Int32Array.of(0, 0, 20_000),
    });
    expect(raw().every(Number.isFinite)).toBe(true);
    expect(probabilities.reduce((a, b) => a + b)).toBeCloseTo(20_000);
  });

  test('a document has the same scores after another as alone', async () => {
    const { logits } = randomLines(30, 4, 5);
    const both = await decode({ logits, bounds: Int32Array.of(0, 19, 30) });
    const alone = await decode({ logits: logits.subarray(19 * LABELS * 4), bounds: Int32Array.of(0, 11) });
    expect(both.probabilities.subarray(19 * LABELS)).toEqual(alone.probabilities);
  });

  test.each([NaN, Infinity])('a logit of %s does not pass for a probability', async (logit) => {
    const input = randomLines(6, 4);
    input.logits.fill(logit, 48, 52);
    expect((await decode(input)).probabilities[2 * LABELS]).toBeNaN();
  });
});

/** `a`, `b` and so on are labels, `.` is a line without one, and a space parts documents. */
function examplesOf(text) {
  const documents = text.split(' ');
  let end = 0;
  return {
    labels: Int32Array.from(documents.join(''), (letter) => 'abcd'.indexOf(letter)),
    documentStarts: Int32Array.from([0, ...documents.map(({ length }) => (end += length))]),
  };
}

test('a passage starts and ends only beside another label, and not at an interruption', () => {
  const tags = boundaryTags(examplesOf('aaccaabcb.a bab'), [2]);
  expect(Array.from(tags, (tag) => (tag < 0 ? '.' : '-[]o'[tag % 4])).join('')).toBe('--[]-][o-.-]o[');
});

test('a label interrupts if the passage before it resumes, whichever that is', () => {
  const found = (document) => interruptingLabels(examplesOf(Array(12).fill(document).join(' ')), 4);
  expect(found('aaacaaadbbcbbdaaa')).toEqual([2]);
  expect(found('aaacaaacaabbbbb')).toEqual([]);
});

test('weights follow their labels into a new order, and a new label starts neutral', () => {
  const before = {
    ...neutralChain(2),
    bias: Float64Array.of(1, 2),
    transitions: Float64Array.of(1, 2, 3, 4),
  };
  const { bias, transitions } = relabelled(before, [1, -1, 0]);
  expect([[...bias], [...transitions]]).toEqual([
    [2, 0, 1],
    [4, 0, 3, 0, 0, 0, 2, 0, 1],
  ]);
});

describe('an rnn', () => {
  /** Only one line in twelve tells the two kinds of section apart, and they are several windows and pages long. */
  function sectionedDocuments(count, seed) {
    const random = new Random(seed);
    return Array.from({ length: count }, () => {
      const sections = Array.from({ length: 4 }, () => (random.uniform() < 0.5 ? 'north' : 'south'));
      const labels = Array.from({ length: 240 }, (_, at) =>
        at % 20 === 10 ? 'head' : sections[Math.floor(at / 60)],
      );
      const lineAt = (label, at) =>
        label === 'head' || at % 12 === 0 ? `${label} `.repeat(4) : `and so on ${1e5 + random.below(9e5)}`;
      return { lines: labels.map(lineAt), labels };
    });
  }
  const crfOf = (model) => model.classifier.state.learned.crf;

  test('carries a label beyond its window and across running heads, which it cannot without the CRF', async () => {
    const options = {
      ...TINY_RNN,
      test: sectionedDocuments(6, 2),
      epochs: 4,
      windowSize: 4,
      batchSize: 16,
      learningRate: 0.01,
      reflow: false,
      featureDropout: 0.1,
    };
    const [whole, windowed] = await Promise.all(
      [{}, { crf: false }].map((more) => fit(sectionedDocuments(30, 1), { ...options, ...more })),
    );
    expect(crfOf(whole.model).interrupting).toEqual([whole.model.labels.indexOf('head')]);
    expect(whole.testStats.accuracy).toBeGreaterThan(0.9);
    expect(windowed.testStats.accuracy).toBeLessThan(0.8);
  });

  test('has none for documents that fit in a window', async () => {
    expect(
      crfOf((await fit(markedDocuments(30, 1, 10), { ...TINY_RNN, testSize: 0 })).model),
    ).toBeUndefined();
  });

  test('that was saved without one gains it in fine-tuning, and keeps what it knew', async () => {
    const initFrom = 'test/fixtures/models/format-2/rnn.linetag';
    const accuracyOf = async (model) => (await evaluate(model, 'data/annotated')).accuracy;
    let after = 0;
    for (const seed of [1, 2, 3]) {
      const { model } = await fit('data/annotated', {
        initFrom,
        seed,
        testSize: 0,
        epochs: 1,
        learningRate: 1e-9,
      });
      expect(crfOf(model)).toBeDefined();
      after += (await accuracyOf(model)) / 3;
    }
    expect(after).toBeGreaterThanOrEqual(await accuracyOf(await loadModel(initFrom)));
  });
});

test('a CRF over more labels than it can take is refused', async () => {
  const labels = Array.from({ length: 505 }, (_, line) => `L${line % 101}`);
  await expect(fit({ lines: labels, labels }, { crf: true, testSize: 0 })).rejects.toThrow(
    'the data has 101 labels, and a CRF takes at most 100. Give --no-crf',
  );
});
