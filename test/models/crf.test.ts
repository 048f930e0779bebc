import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createContext } from '../../src/core/context.js';
import { Random } from '../../src/core/random.js';
import { evaluate, fit, loadModel } from '../../src/index.js';
import { Chain, neutralChain, relabelled } from '../../src/models/neural/crf/chain.js';
import { decode } from '../../src/models/neural/crf/crf.js';
import { boundaryTags, evidenceOf } from '../../src/models/neural/crf/evidence.js';
import { lossOf } from '../../src/models/neural/crf/fit-crf.js';
import { interruptingLabels } from '../../src/models/neural/crf/interruptions.js';
import { Lattice } from '../../src/models/neural/crf/lattice.js';
import { markedDocuments, TINY_RNN } from '../support/documents.js';
import { randomValues } from '../support/engines.js';
import { expectClose } from './support.js';

const LABELS = 4;

function randomWeights(seed, size = 1) {
  return Object.fromEntries(
    Object.entries(neutralChain(LABELS)).map(([name, { length }], at) => [
      name,
      Float64Array.from(randomValues(length, seed + at, size)),
    ]),
  );
}

const randomEvidence = (lines, seed, spread = 1.5) =>
  evidenceOf(randomValues(lines * LABELS * 4, seed, spread), [0, -1, -2, 0]);

function marginalsOf(chain, evidence) {
  const logarithms = new Float64Array(evidence.labels.length);
  new Lattice(chain, evidence).writeLogMarginals(logarithms);
  return logarithms.map(Math.exp);
}

/** The marginals by listing every sequence of labels, and scoring it as the weights' comments say. */
function marginalsByListing(weights, interrupting, evidence) {
  const chain = new Chain(weights, interrupting);
  const [staying, starting, ending] = ['emissionFactor', 'startFactor', 'endFactor'].map((factor) =>
    evidence.labels.map((_, at) => chain[factor](evidence, Math.floor(at / LABELS), at % LABELS)),
  );
  const lines = staying.length / LABELS;
  const sums = new Float64Array(staying.length);
  const hosts = [...Array(LABELS).keys()].filter((label) => !interrupting.includes(label));
  for (let code = 0; code < LABELS ** lines; code++) {
    const path = Array.from({ length: lines }, (_, line) => Math.floor(code / LABELS ** line) % LABELS);
    for (let outer of interrupting.includes(path[0]) ? hosts : [path[0]]) {
      let product = staying[path[0]];
      for (let line = 1; line < lines; line++) {
        const [a, b] = [path[line - 1], path[line]];
        product *= staying[line * LABELS + b] * Math.exp(weights.transitions[a * LABELS + b]);
        if (a !== b && (interrupting.includes(a) || hosts.includes(b)))
          product *= ending[(line - 1) * LABELS + a];
        if (a !== b && b !== outer) product *= starting[line * LABELS + b];
        if (interrupting.includes(a) && hosts.includes(b))
          product *= Math.exp(weights.resumptions[outer * LABELS + b]);
        if (hosts.includes(b)) outer = b;
      }
      path.forEach((label, line) => (sums[line * LABELS + label] += product));
    }
  }
  const total = sums.subarray(0, LABELS).reduce((a, b) => a + b);
  return sums.map((each) => each / total);
}

test.each([
  ['exactly, where the network rules nothing out', 1.5, 0.5, 1e-9],
  ['nearly, where it rules much out', 40, 0.1, 0.005],
])('the marginals are those of all the paths: %s', (_, spread, weightSize, tolerance) => {
  const cases = fc.tuple(fc.nat(1e6), fc.subarray([1, 3]), fc.integer({ min: 1, max: 5 }));
  const property = fc.property(cases, ([seed, interrupting, lines]) => {
    const weights = randomWeights(seed, weightSize);
    const evidence = randomEvidence(lines, seed, spread);
    const marginals = marginalsOf(new Chain(weights, interrupting), evidence);
    expectClose(marginals, marginalsByListing(weights, interrupting, evidence), tolerance);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('a passage goes on through a line on which the network rules its label out', () => {
  const lineFor = (sure) => [0, 1].flatMap((label) => Array(4).fill(label === sure ? 8 : 0));
  const chain = new Chain({ ...neutralChain(2), transitions: Float64Array.of(0, -6, -6, 0) }, []);
  const evidence = evidenceOf([0, 0, 1, 0, 0].flatMap(lineFor), [0, 0]);
  expect(marginalsOf(chain, evidence)[4]).toBeGreaterThan(0.9);
});

test.each([[[]], [[1, 3]]])(
  'the gradient agrees with finite differences, with %j interrupting',
  (interrupting) => {
    const samples = [
      { evidence: randomEvidence(11, 5), truth: Int32Array.of(3, 0, 0, 1, 3, 0, 2, -1, -1, 1, 0) },
    ];
    const weights = randomWeights(7);
    const gradient = neutralChain(LABELS);
    lossOf(new Chain(weights, interrupting), samples, gradient);
    for (const [name, values] of Object.entries(weights)) {
      const lossWith = (at, change) =>
        lossOf(
          new Chain({ ...weights, [name]: values.with(at, values[at] + change) }, interrupting),
          samples,
          neutralChain(LABELS),
        );
      expectClose(
        gradient[name],
        values.map((_, at) => (lossWith(at, 1e-5) - lossWith(at, -1e-5)) / 2e-5),
        1e-6,
      );
    }
  },
);

test('a long document, of which the network is sure, has finite scores', async () => {
  const logits = Float64Array.from(randomValues(20_000 * LABELS * 4, 3, 200));
  const crf = { logWeights: [0, -1, -2, 0], lean: 1, chain: randomWeights(2), interrupting: [3] };
  const { raw, probabilities } = await decode(crf, logits, Int32Array.of(0, 0, 20_000), createContext());
  expect(raw.every(Number.isFinite)).toBe(true);
  expect(probabilities.reduce((a, b) => a + b)).toBeCloseTo(20_000);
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
    const { model } = await fit('data/annotated', { initFrom, testSize: 0, epochs: 1, learningRate: 1e-9 });
    const [before, after] = await Promise.all(
      [await loadModel(initFrom), model].map((each) => evaluate(each, 'data/annotated')),
    );
    expect(crfOf(model)).toBeDefined();
    expect(after.accuracy).toBeGreaterThanOrEqual(before.accuracy);
  });
});

test('a CRF over more labels than it can take is refused', async () => {
  const labels = Array.from({ length: 505 }, (_, line) => `L${line % 101}`);
  await expect(fit({ lines: labels, labels }, { crf: true, testSize: 0 })).rejects.toThrow(
    'the data has 101 labels, and a CRF takes at most 100. Give --no-crf',
  );
});
