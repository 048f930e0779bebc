import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { pick, range } from '../../src/core/arrays.js';
import { NO_LABEL } from '../../src/core/examples.js';
import { Random } from '../../src/core/random.js';
import { groupedFolds, splitByBlocks, splitByDocument } from '../../src/evaluation/document-splits.js';
import { randomParts, splitStratified, stratifiedFolds } from '../../src/evaluation/splits.js';
import { countLabels } from '../../src/labels/label-index.js';

function corpus(documents: number[][]) {
  const starts = [0];
  for (const document of documents) starts.push(starts.at(-1)! + document.length);
  return { starts: Int32Array.from(starts), labels: Int32Array.from(documents.flat()) };
}

/** Documents whose rare labels come in runs, at a rate that differs from one to the next. */
function articles(lengths: number[]) {
  const random = new Random(3);
  return corpus(
    lengths.map((length) => {
      const rate = 0.06 * random.uniform();
      const lines: number[] = [];
      while (lines.length < length)
        lines.push(...(random.uniform() < rate ? [2, 2, 1, 1, 1, 1, 1, 1, 1] : [0]));
      return lines.slice(0, length);
    }),
  );
}

const uneven = articles([26_000, 9000, 7000, ...Array.from({ length: 60 }, (_, i) => 100 + 30 * i)]);
const documentsOf = (starts, rows) =>
  new Set(Array.from(rows, (row: number) => starts.findLastIndex((start) => start <= row)));
const repeated = (...counts) => Int32Array.from(counts.flatMap((count, label) => Array(count).fill(label)));

function expectShares(labels, rows, share, tolerance) {
  const totals = countLabels(labels, 3);
  countLabels(pick(labels, rows), 3).forEach((count, label) => {
    expect(Math.abs(count / totals[label] - share)).toBeLessThan(tolerance);
  });
}

function expectWholeDocuments(starts, { kept, heldOut }) {
  const held = documentsOf(starts, heldOut);
  expect([...documentsOf(starts, kept)].filter((document) => held.has(document))).toEqual([]);
}

describe('every split', () => {
  it('divides the rows in rising order, keeps every class and repeats with its seed', () => {
    const documents = fc.array(fc.array(fc.integer({ min: NO_LABEL, max: 4 }), { maxLength: 40 }), {
      maxLength: 8,
    });
    const property = fc.property(
      documents,
      fc.constantFrom(0.05, 0.2, 0.5, 0.95),
      fc.nat(),
      (lines, share, seed) => {
        const { starts, labels } = corpus(lines);
        const splitAll = () =>
          [
            splitByDocument(starts, labels, share, seed),
            splitByBlocks(starts, labels, share, seed),
            splitStratified(labels, share, seed),
            stratifiedFolds(labels, 3, seed),
            groupedFolds(starts, labels, 3, seed),
          ].flatMap((splits) => splits ?? []);
        expect(splitAll()).toEqual(splitAll());
        for (const { kept, heldOut } of splitAll()) {
          expect([kept, heldOut]).toEqual([kept.toSorted(), heldOut.toSorted()]);
          expect(Int32Array.from([...kept, ...heldOut]).sort()).toEqual(range(0, labels.length));
          expect(countLabels(pick(labels, kept), 5).map(Boolean)).toEqual(
            countLabels(labels, 5).map(Boolean),
          );
          expect(heldOut.some((row) => labels[row] !== NO_LABEL)).toBe(true);
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

describe('splitByDocument', () => {
  it('holds out whole documents with their share of each class, however uneven they are', () => {
    const splits = [1, 2, 3].map((seed) => splitByDocument(uneven.starts, uneven.labels, 0.2, seed)!);
    for (const { heldOut } of splits) expectShares(uneven.labels, heldOut, 0.2, 0.015);
    expectWholeDocuments(uneven.starts, splits[0]);
    expect(splits[0].heldOut).not.toEqual(splits[1].heldOut);
  });

  it('takes the smaller of two documents, and nothing from one', () => {
    const two = corpus([
      [0, 1, 0, 1, 0],
      [0, 1, 0, 1],
    ]);
    expect(splitByDocument(two.starts, two.labels, 0.1, 1)?.heldOut).toEqual(range(5, 9));
    expect(splitByDocument(Int32Array.of(0, 9), two.labels, 0.2, 1)).toBeUndefined();
  });
});

describe('splitByBlocks', () => {
  it('spreads long blocks over many documents', () => {
    const { heldOut } = splitByBlocks(uneven.starts, uneven.labels, 0.1, 1)!;
    expectShares(uneven.labels, heldOut, 0.1, 0.005);
    expect(documentsOf(uneven.starts, heldOut).size).toBeGreaterThan(15);
    const runs = heldOut.filter((row, i) => row !== heldOut[i - 1] + 1).length;
    expect(heldOut.length / runs).toBeGreaterThan(200);
  });

  it('leaves short documents whole', () => {
    const { starts, labels } = articles(Array(40).fill(120));
    expectWholeDocuments(starts, splitByBlocks(starts, labels, 0.15, 1)!);
  });

  it.each([300, 5000])('works for one document of %i lines', (length) => {
    const { starts, labels } = articles([length]);
    expectShares(labels, splitByBlocks(starts, labels, 0.2, 1)!.heldOut, 0.2, 0.11);
  });
});

describe('rows and folds', () => {
  it('holds out the share of each class, and nothing of four rows', () => {
    const labels = repeated(80, 15, 5, 1);
    expect(countLabels(pick(labels, splitStratified(labels, 0.2, 1)!.heldOut), 4)).toEqual([16, 3, 1, 0]);
    expect(splitStratified(repeated(2, 2), 0.25, 1)).toBeUndefined();
  });

  it('deals each class evenly over stratified folds', () => {
    const labels = repeated(30, 9, 3);
    const folds = stratifiedFolds(labels, 3, 1)!;
    for (const { heldOut } of folds) expect(countLabels(pick(labels, heldOut), 3)).toEqual([10, 3, 1]);
    expect(new Set(folds.flatMap(({ heldOut }) => [...heldOut])).size).toBe(42);
    expect(stratifiedFolds(repeated(2, 2), 5, 1)).toBeUndefined();
  });

  it('holds out each document once in grouped folds that are alike', () => {
    const folds = groupedFolds(uneven.starts, uneven.labels, 3, 1)!;
    for (const { heldOut } of folds) expectShares(uneven.labels, heldOut, 1 / 3, 0.05);
    expectWholeDocuments(uneven.starts, folds[0]);
    expect(folds.reduce((total, { heldOut }) => total + heldOut.length, 0)).toBe(uneven.labels.length);
    expect(groupedFolds(uneven.starts, uneven.labels, 64, 1)).toBeUndefined();
  });

  it('divides rows in proportion to any weights', () => {
    const parts = randomParts(100, [3, 0, 1], 1);
    expect(parts.map((part) => part.length)).toEqual([75, 0, 25]);
    expect(Int32Array.from([...parts[0], ...parts[2]]).sort()).toEqual(range(0, 100));
    expect(randomParts(100, [3, 0, 1], 2)).not.toEqual(parts);
    expect(() => randomParts(100, [2, -1], 1)).toThrow('not negative');
  });
});
