import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createContext } from '../../src/core/context.js';
import { NO_LABEL } from '../../src/core/examples.js';
import { usePdfPage } from '../../src/formats/pdf/read-pdf.js';
import { readData } from '../../src/formats/read.js';
import { loadModel } from '../../src/index.js';
import { restoreStage } from '../../src/pipeline/registry.js';
import { Labels } from '../../src/review/documents/labels.js';
import { givenModel } from '../../src/review/learning/given-model.js';
import { guessesFrom } from '../../src/review/learning/guesser.js';
import { slipsAmong, slipsOfFold } from '../../src/review/learning/slips.js';
import { trainOn } from '../../src/review/learning/train.js';
import { findRows } from '../../src/review/pictures/find-rows.js';
import { folderWith } from '../formats/helpers.js';
import { markedDocuments, TINY_RNN } from '../support/documents.js';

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
  const base = restoreStage(givenModel(await loadModel('species'), labels).base);
  const lesson = { lines: ['On oak', 'Pileus white'], labels: ['0', '1'] };
  const model = await trainOn([lesson], base, { epochs: 1, threads: 1 });
  const named = (own) => own.map((label) => labels.names[label]);
  expect(named(model.labels)).toEqual(['Misc', 'Description', 'Figure', 'Habitat']);
  expect(named(model.card.options.furnitureLabels)).toEqual(['Figure']);
  expect(model.card.options).not.toHaveProperty('startLabel');
});

describe('slips', () => {
  const verdict = (label, ofZero) => ({ label, probabilities: { 0: ofZero, 1: 1 - ofZero } });

  test('are runs that are firmly disputed, and count less where the same dispute recurs', () => {
    const verdicts = [
      ...[verdict('0', 0.01), verdict('0', 0.01), verdict('1', 0.99), verdict('1', 0.01)],
      ...[verdict('1', 0.6), verdict(null, 0.99), verdict('7', 0.99)],
    ];
    expect(slipsAmong(verdicts)).toEqual([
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
      { fold: 0, foldCount: 4 },
      { ...TINY_RNN, epochs: 20, threads: 1 },
    );
    const slip = expect.objectContaining({ start: row, end: row + 1, label: 0, suggestion: 1 });
    expect(slips).toEqual([[slip], [slip], [slip], [], [], []]);
  });
});

test("a PDF's rows are found in its picture", async () => {
  const [{ lines, pages }] = (await readData('data/article.pdf', { annotated: false }, createContext()))
    .documents;
  const rows = lines.flatMap((text, row) => (pages[row] === 1 && text.trim() ? [{ row, text }] : []));
  const places = await usePdfPage(readFileSync('data/article.pdf'), '', 0, (pdfium, page) =>
    findRows(pdfium, page, rows),
  );
  expect(places.map(({ row }) => row)).toEqual(rows.map(({ row }) => row));
  const boxOf = (text) => places.find(({ row }) => lines[row].trim() === text).box;
  // In points, by pdftotext -bbox.
  const near = (...points) => points.map((length) => expect.closeTo(length / 481.92, 2));
  expect(boxOf('Taxonomy')).toEqual(near(39.75, 381.08, 42.61, 11.07));
  expect(boxOf('1')).toEqual(near(438.5, 23.63, 4, 8.85));
});
