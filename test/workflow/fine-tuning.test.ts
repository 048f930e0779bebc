import { expect, test } from 'vitest';
import { fit, loadModel } from '../../src/index.js';
import { folderWith, jsonLines } from '../formats/helpers.js';
import { markedDocuments, TINY_RNN } from '../support/documents.js';

const documents = markedDocuments(3, 1);
const BRIEF = { epochs: 1, testSize: 0, threads: 1 };
const COLUMNS = { textColumn: 'sentence', labelColumn: 'tag', documentColumn: 'paper' };

test("takes over the model's options and column names, unless they are given or do not fit", async () => {
  const rows = documents.flatMap(({ lines, labels }, paper) =>
    lines.map((sentence, i) => ({ paper, sentence, tag: labels[i] })),
  );
  const usual = rows.map(({ paper, sentence, tag }) => ({ document: paper, text: sentence, label: tag }));
  const folder = folderWith({ 'own.jsonl': jsonLines(rows), 'usual.jsonl': jsonLines(usual) });
  const [own, initFrom] = [`${folder}/own.jsonl`, `${folder}/base.linetag`];
  const shaping = { reflow: false, windowSize: 12, dropout: 0.1, weightStrategy: 'balanced', ...COLUMNS };
  await fit(own, { ...TINY_RNN, ...BRIEF, ...shaping, save: initFrom });
  const optionsOf = async (data, given = {}) =>
    (await fit(data, { ...BRIEF, initFrom, ...given })).model.card.options;

  expect(await optionsOf(own)).toMatchObject({ ...shaping, learningRate: 0.003 });
  expect(await optionsOf(own, { windowSize: 4, classWeights: { marker: 2 } })).toMatchObject({
    windowSize: 4,
    weightStrategy: 'sqrt',
  });
  expect(await optionsOf(`${folder}/usual.jsonl`)).not.toHaveProperty('textColumn');
});

test('keeps the window that training chose, and warns of labels that are folded away', async () => {
  const warnings = [];
  const onProgress = ({ type, message }) => type === 'warning' && warnings.push(message);
  const document = {
    lines: ['Amanita alba', 'Pileus white', 'Oslo, 1901'],
    labels: ['Nomenclature', 'Misc', 'Specimens'],
  };
  const { model } = await fit(document, { ...BRIEF, initFrom: 'taxonomy', onProgress });
  expect(model.card.options.windowSize).toBe(
    (await loadModel('taxonomy')).classifier.state.learned.windowSize,
  );
  expect(warnings).toEqual([
    expect.stringMatching(/does not know "Specimens".*--labels Nomenclature,Description,Specimens/),
  ]);
});

test('retention goes part of the way back to the starting model, which stays as it was', async () => {
  const { model: base } = await fit(documents, { ...TINY_RNN, ...BRIEF });
  const before = structuredClone(base.toSaved());
  const learned = async (retention) =>
    (await fit(markedDocuments(2, 2), { ...BRIEF, earlyStopping: false, initFrom: base, retention })).model
      .classifier.state.learned;
  const [start, tuned, between] = [base.classifier.state.learned, await learned(1e-9), await learned(0.25)];

  expect(base.toSaved()).toEqual(before);
  const parts = [
    ({ layers }) => layers[0].values,
    ({ layers }) => layers[1].values,
    ({ crf }) => crf.chain.transitions,
  ];
  for (const part of parts) {
    expect(part(tuned)).not.toEqual(part(start));
    const expected = Array.from(part(tuned), (value, at) =>
      expect.closeTo(0.75 * value + 0.25 * part(start)[at], 5),
    );
    expect([...part(between)]).toEqual(expected);
  }
  await expect(fit(documents, { retention: 0.5 })).rejects.toThrow(/does not use retention.*add initFrom/);
});
