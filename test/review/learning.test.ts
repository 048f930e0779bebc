import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { mean } from '../../src/core/arrays.js';
import { NO_LABEL } from '../../src/core/examples.js';
import { usePdfPage } from '../../src/formats/pdf/read-pdf.js';
import { SECTION_LINES } from '../../src/formats/text/sections.js';
import { loadModel } from '../../src/index.js';
import { Labels } from '../../src/review/documents/labels.js';
import { baseOf, givenModel } from '../../src/review/learning/given-model.js';
import { Guesser, guessesFrom } from '../../src/review/learning/guesser.js';
import { slipsAmong, slipsOfFold } from '../../src/review/learning/slips.js';
import { trainOn } from '../../src/review/learning/train.js';
import { boxInPicture } from '../../src/review/pictures/draw-page.js';
import { readDocuments } from '../../src/workflow/documents.js';
import { fit } from '../../src/workflow/fit.js';
import { folderWith } from '../formats/helpers.js';
import { predict } from '../../src/workflow/predict.js';
import { markedDocuments, TINY_RNN } from '../support/documents.js';
import { makePdf, show } from '../support/pdf.js';

test('labels that are folded together add up, and the least sure rows get a rival', () => {
  const rows = [
    [0.9, 0.06, 0.04],
    [0.2, 0.45, 0.35],
    [0.6, 0.2, 0.2],
  ];
  const scores = { probabilities: Float64Array.from(rows.flat()), decisions: Int32Array.of(0, 1, 0) };
  const { labels, rivals, doubt } = guessesFrom(scores, [3, 1, 1]);
  expect([[...labels], [...rivals]]).toEqual([
    [3, 1, 3],
    [NO_LABEL, NO_LABEL, 1],
  ]);
  expect(doubt).toBeCloseTo((0.1 + 0.2 + 0.4) / 3);
});

test('training goes on from a model whose labels are folded, with one that it lacks', async () => {
  const labels = await Labels.open(folderWith({}), {
    keep: ['Habitat', 'Description', 'Figure'],
    otherLabel: 'Misc',
  });
  const base = baseOf(givenModel(await loadModel('species'), labels), labels);
  const lesson = { lines: ['On oak', 'Pileus white'], labels: ['Habitat', 'Description'] };
  const model = await trainOn([lesson], base, { epochs: 1, threads: 1 });
  expect(model.labels).toEqual(['Misc', 'Description', 'Figure', 'Habitat']);
  expect(model.state.records).toEqual({ furnitureLabels: ['Figure'] });
  expect(model.card.options).not.toHaveProperty('startLabel');
});

test('the guesses at a document of several sections are those of predict', async () => {
  const { model } = await fit(markedDocuments(10, 1), { ...TINY_RNN, windowSize: 64, threads: 1 });
  const [{ lines }] = markedDocuments(1, 2, SECTION_LINES + 500);
  const guesser = new Guesser(model, [0, 1, 2], undefined);
  const [guesses, predictions] = await Promise.all([guesser.guess({ lines }), predict(model, { lines })]);
  guesser.close();
  expect(Array.from(guesses.labels, (label) => model.labels[label]).join()).toBe(
    predictions.map(({ label }) => label).join(),
  );
  expect(guesses.doubt).toBeCloseTo(
    1 - mean(predictions.map(({ label, probabilities }) => probabilities[label])),
    9,
  );
});

describe('slips', () => {
  test('are runs that are firmly disputed, and count less where the same dispute recurs', () => {
    const ofZero = [0.01, 0.01, 0.99, 0.01, 0.6, 0.99];
    const comparison = {
      truth: Int32Array.of(0, 0, 1, 1, 1, NO_LABEL),
      predicted: Int32Array.from(ofZero, (chance) => Number(chance < 0.5)),
      probabilities: Float64Array.from(ofZero.flatMap((chance) => [chance, 1 - chance])),
    };
    expect(slipsAmong(comparison, [0, 1])).toEqual([
      { start: 0, end: 2, label: 0, suggestion: 1, score: expect.closeTo(Math.log(99)) },
      { start: 2, end: 3, label: 1, suggestion: 0, score: expect.closeTo(Math.log(99) / Math.SQRT2) },
    ]);
  });

  test('are judged by a model that has seen neither their document nor its copies', async () => {
    const [wrong, ...right] = markedDocuments(4, 1).map(({ lines, labels }) => ({
      lines,
      labels: labels.map((label) => (label === 'marker' ? '1' : '0')),
    }));
    const row = wrong.labels.indexOf('1');
    wrong.labels[row] = '0';
    const lessons = [wrong, wrong, wrong, ...right];
    const slips = await slipsOfFold(
      lessons,
      { fold: 0, foldCount: 4, names: ['0', '1'] },
      { ...TINY_RNN, epochs: 20, threads: 1 },
    );
    const slip = expect.objectContaining({ start: row, end: row + 1, label: 0, suggestion: 1 });
    expect(slips).toEqual([[slip], [slip], [slip], [], [], []]);
  });
});

test("a PDF's rows are found in its picture", async () => {
  const [{ lines, pages, prints }] = await readDocuments('data/article.pdf');
  const rows = lines.flatMap((text, row) => (pages[row] === 1 && text.trim() ? [{ row }] : []));
  const places = await usePdfPage(readFileSync('data/article.pdf'), '', 0, (pdfium, page) =>
    rows.map(({ row }) => ({ row, box: boxInPicture(pdfium, page, prints[row].box) })),
  );
  const boxOf = (text) => places.find(({ row }) => lines[row].trim() === text).box;
  // In points, by pdftotext -bbox.
  const near = (...points) => points.map((length) => expect.closeTo(length / 481.92, 2));
  expect(boxOf('Taxonomy')).toEqual(near(39.75, 381.08, 42.61, 11.07));
  expect(boxOf('1')).toEqual(near(438.5, 23.63, 4, 8.85));
});

test('a sideways line on a rotated page is found upright in its picture', async () => {
  const bytes = makePdf([{ draw: show('Ten glyphs', 100, 500, { degrees: 90 }), entries: '/Rotate 90' }]);
  const [{ prints }] = await readDocuments({ bytes, name: 'a.pdf' });
  const box = await usePdfPage(bytes, '', 0, (pdfium, page) => boxInPicture(pdfium, page, prints[0].box));
  expect(box).toEqual([342 / 842, 91 / 595, 60 / 842, 11 / 595].map((share) => expect.closeTo(share, 3)));
});
