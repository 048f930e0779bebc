import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import {
  compare,
  evaluate,
  fit,
  LineFeaturizer,
  loadModel,
  LogisticRegression,
  Pipeline,
  predict,
  serializeModel,
} from '../../src/index.js';
import { MODEL_TYPES } from '../../src/models/registry.js';
import { linetag, scratchProject } from '../support/cli.js';
import { markedDocuments, TINY_RNN } from '../support/documents.js';

const DOCUMENTS = markedDocuments(8, 1);
const QUICK = { testSize: 0, threads: 1 };
const RNN = { ...QUICK, ...TINY_RNN, epochs: 8 };
const LOGISTIC = { ...QUICK, modelType: 'logistic' };
const SMALL = {
  rnn: RNN,
  mlp: { epochs: 5 },
  random_forest: { nEstimators: 5 },
  gradient_boosted: { maxIter: 10 },
};
const NEW_LINES = ['old wet leaves in moss', 'soil under the old bark', 'Yours faithfully'];
const FAREWELL = { name: 'farewell', words: ['yours faithfully'], label: 'closing' };

const labelsOf = async (model, lines) => (await predict(model, { lines })).map(({ label }) => label);
const countOf = (holds) =>
  DOCUMENTS.flatMap(({ lines, labels }) => lines.filter((line, at) => holds(line, labels[at]))).length;

test.each(MODEL_TYPES)(
  '%s trusts a hint for a label that has no examples, also once saved',
  async (modelType) => {
    const warnings = [];
    const onProgress = ({ code }) => code && warnings.push(code);
    const options = { ...QUICK, ...SMALL[modelType], modelType, hints: [FAREWELL], onProgress };
    const model = await loadModel(serializeModel((await fit(DOCUMENTS, options)).model));
    expect((await labelsOf(model, NEW_LINES)).map((label) => label === 'closing')).toEqual([
      false,
      false,
      true,
    ]);
    expect(warnings).toContain('UNKNOWN_LABEL');
  },
);

test('a wrong hint is outweighed, and training counts how often each was right', async () => {
  const hints = [{ words: ['moss'], label: 'marker' }, { pattern: '^NOTE' }];
  const { model, hintStats } = await fit(DOCUMENTS, { ...LOGISTIC, hints });
  const unseen = markedDocuments(4, 2);
  expect((await evaluate(model, unseen)).perClass.marker.f1).toBe(1);
  expect(hintStats).toMatchObject([
    {
      name: 'moss',
      matched: countOf((line) => line.includes('moss')),
      right: countOf((line, label) => line.includes('moss') && label === 'marker'),
    },
    { name: '^NOTE', matched: countOf((line) => line.startsWith('NOTE')), commonestLabel: 'marker' },
  ]);
  expect(hintStats[0].trust).toBeLessThan(3);
});

test('a trust that is fixed multiplies the odds by so much, whatever the data say', async () => {
  const oddsWith = async (trust) => {
    const hints = [{ words: ['moss'], label: 'after', trust }];
    const { model } = await fit(DOCUMENTS, { ...LOGISTIC, hints, decision: 'argmax' });
    const [{ probabilities }] = await predict(model, { lines: ['old wet leaves in moss'] });
    return probabilities.after / probabilities.plain;
  };
  expect((await oddsWith(10)) / (await oddsWith(8))).toBeCloseTo(Math.exp(2));
});

/** Each section is far longer than any model looks, and only its heading tells what it is. */
function sectioned(count, seed, headings = ['Added', 'Fixed']) {
  const random = new Random(seed);
  return markedDocuments(count, seed, 90).map(({ lines }) => {
    const kinds = [0, 1, 2].map(() => random.below(headings.length));
    return {
      lines: lines.map((line, at) => (at % 30 === 0 ? `## ${headings[kinds[at / 30]]}` : line)),
      labels: lines.map((_, at) => (at % 30 === 0 ? 'heading' : headings[kinds[Math.floor(at / 30)]])),
    };
  });
}

test('the label of a heading reaches to the next, even one that training never saw', async () => {
  const hints = ['Added', 'Fixed', 'Removed'].map((label) => ({ words: [label], label, heading: true }));
  const { model } = await fit(sectioned(6, 1), { ...LOGISTIC, hints });
  const { perClass } = await evaluate(model, sectioned(4, 2, ['Added', 'Fixed', 'Removed']));
  for (const label of ['Added', 'Fixed', 'Removed']) expect(perClass[label].recall).toBeGreaterThan(0.97);
});

test('a heading reaches across furniture', async () => {
  const paged = (documents) =>
    documents.map(({ lines, labels }) => ({
      lines: lines.map((line, at) => (at % 10 === 5 ? `PAGE ${at}` : line)),
      labels: labels.map((label, at) => (at % 10 === 5 ? 'page' : label)),
    }));
  const hints = ['Added', 'Fixed', 'Removed'].map((label) => ({ words: [label], label, heading: true }));
  const { model, hintStats } = await fit(paged(sectioned(6, 1)), {
    ...LOGISTIC,
    hints,
    furnitureLabels: ['page'],
  });
  const { perClass } = await evaluate(model, paged(sectioned(2, 2, ['Removed'])));
  expect([perClass.Removed.recall, perClass.page.recall]).toEqual([1, 1]);
  expect(hintStats[1]).toMatchObject({ isReach: true, right: hintStats[1].matched });
});

test('fine-tuning keeps the hints, takes more, and lets go of a label that is dropped', async () => {
  const note = { name: 'note', pattern: '^NOTE', label: 'marker' };
  const { model: base } = await fit(DOCUMENTS, { ...RNN, hints: [FAREWELL, note] });
  const more = markedDocuments(3, 5).map(({ lines, labels }) => ({
    lines: lines.map((line) => `${line} anew`),
    labels,
  }));
  const tuning = { ...QUICK, initFrom: base, epochs: 1 };

  const greeting = { name: 'greeting', pattern: '^Dear ', label: 'opening' };
  const { model } = await fit(more, { ...tuning, hints: [greeting] });
  expect(await labelsOf(model, ['Dear all', ...NEW_LINES])).toEqual(['opening', 'plain', 'plain', 'closing']);

  // New words move no column that the network has learned.
  const still = await fit(more, { ...tuning, learningRate: 1e-9, crf: false, decision: 'argmax' });
  const { lines } = markedDocuments(1, 6)[0];
  const markers = async (each) => (await labelsOf(each, lines)).map((label) => label === 'marker');
  expect(await markers(still.model)).toEqual(await markers(base));

  const { hintStats } = await fit(more, { ...tuning, labels: ['marker'] });
  expect(hintStats.map(({ name, label }) => [name, label])).toEqual([
    ['farewell', undefined],
    ['note', 'marker'],
  ]);
});

test('compare and a hand-built pipeline take hints', async () => {
  const hints = [FAREWELL];
  const { model } = await compare(DOCUMENTS, { models: ['logistic'], hints, threads: 1 });
  expect((await labelsOf(model, NEW_LINES))[2]).toBe('closing');
  const rows = DOCUMENTS.flatMap(({ lines, labels }, document) =>
    lines.map((text, at) => ({ document, text, label: labels[at] })),
  );
  const stages = [new LineFeaturizer({ neighbours: true, hints }), new LogisticRegression()];
  expect((await labelsOf(await new Pipeline({ stages }).fit(rows), NEW_LINES))[2]).toBe('closing');
});

test.each([
  [{ hints: [{ ...FAREWELL, label: 'Marker' }] }, 'differ only in letter case'],
  [{ hints: [FAREWELL], labels: ['marker'] }, 'a hint speaks for "closing", which labels leaves out'],
  [{ hints: [FAREWELL, FAREWELL] }, 'has the name of an earlier one'],
  [{ featureColumns: ['Label'] }, 'cannot be one of featureColumns'],
])('%j is refused', async (options, message) => {
  await expect(
    fit(
      DOCUMENTS.map((each) => ({ ...each, cells: each.lines.map(() => ({})) })),
      options,
    ),
  ).rejects.toThrow(message);
});

describe('further columns', () => {
  /** Only the size and the font tell the labels apart. */
  const rowsOf = (seed) => {
    const random = new Random(seed);
    return markedDocuments(6, seed).flatMap(({ lines }, document) =>
      lines.map((text) => {
        const [size, font] = [8 + random.below(8), ['Roman', 'Roman', 'Mono'][random.below(3)]];
        return { document, text, size, font, label: size > 13 ? 'title' : font === 'Mono' ? 'code' : 'body' };
      }),
    );
  };
  const featureColumns = ['size', 'Font'];

  test.each([LOGISTIC, { ...RNN, epochs: 20 }])('are learned from, and then needed', async (options) => {
    const { model } = await fit(rowsOf(1), { ...options, featureColumns });
    const rows = rowsOf(2);
    const predictions = await predict(
      model,
      rows.map((row) => ({ ...row, label: undefined })),
    );
    expect(
      predictions.filter(({ label }, at) => label === rows[at].label).length / rows.length,
    ).toBeGreaterThan(0.85);
    await expect(predict(model, { text: 'a line' })).rejects.toThrow('needs "size", "Font" for each line');
    await expect(predict(model, [{ document: 'a', text: 'b', size: 9 }])).rejects.toThrow('no column "Font"');
  });
});

describe('the command', () => {
  const cwd = scratchProject();
  const train = (hints, data, ...flags) => {
    writeFileSync(join(cwd, `${data}.hints.json`), JSON.stringify(hints));
    const args = ['train', `${data}.jsonl`, '--model-type', 'logistic', '--hints', `${data}.hints.json`];
    return linetag([...args, ...flags], { cwd });
  };
  const write = (name, documents) =>
    writeFileSync(join(cwd, `${name}.jsonl`), documents.map((each) => JSON.stringify(each)).join('\n'));

  test.concurrent('prints how the hints did, and stops a pattern that runs away', async () => {
    write('good', DOCUMENTS);
    write('slow', [{ name: 'slow.txt', lines: ['b', `${'a'.repeat(60)}!`], labels: ['x', 'y'] }]);
    const [good, slow] = await Promise.all([
      train([{ name: 'note', pattern: '^NOTE', label: 'marker' }], 'good', '--test-size', '0'),
      train([{ pattern: 'b' }, { name: 'greedy', pattern: '^(a+)+$' }], 'slow', '--test-size', '0'),
    ]);
    const count = countOf((line) => line.startsWith('NOTE'));
    expect(good.stdout).toMatch(new RegExp(`note +marker +marker +${count} +${count} `));
    expect(slow.code).toBe(2);
    expect(slow.stderr).toContain('slow.txt:2: the hint "greedy" takes too long');
  });
});
