import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NO_LABEL, withCopies } from '../../src/core/examples.js';
import { fromDenseRows } from '../../src/core/sparse-matrix.js';
import { lineBoundLabels } from '../../src/features/line-bound-labels.js';
import { reflow } from '../../src/features/reflow.js';
import { fit } from '../../src/index.js';
import { TINY_RNN } from '../support/documents.js';

const lettersOf = (lines) => lines.join('').replace(/[\s-]/g, '');

test('a copy has all the words in order, and each line knows the rows that it came from', () => {
  const words = fc.array(fc.stringMatching(/^[a-z]{1,14}$/), { maxLength: 30, size: 'max' });
  const rows = fc.array(fc.tuple(words, fc.constantFrom('A', 'B', null)), { minLength: 1 });
  const property = fc.property(rows, fc.integer(), (given, seed) => {
    const lines = given.map(([each]) => each.join(' '));
    const { texts, firstSources, lastSources } = reflow([lines], [given.map(([, label]) => label)], seed);
    for (const copy of texts) expect(lettersOf(copy)).toBe(lettersOf(lines));
    const visible = given.filter(([each]) => each.length > 0);
    texts
      .flat()
      .filter(Boolean)
      .forEach((line, row) => {
        const sources = visible.slice(firstSources[row], lastSources[row] + 1);
        expect(new Set(sources.map(([, label]) => label)).size).toBe(1);
        expect(lettersOf(sources.flatMap(([each]) => each))).toContain(lettersOf([line]));
      });
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('a copy that has words of a held-out row is not learned from', () => {
  const features = fromDenseRows(Array(6).fill([1]));
  const examples = {
    features: fromDenseRows(Array(3).fill([1])),
    labels: Int32Array.of(1, 1, NO_LABEL),
    weights: Float64Array.of(2, 2, 0),
  };
  const [firstSources, lastSources] = [Int32Array.of(0, 1, 2), Int32Array.of(1, 2, 2)];
  const all = withCopies(examples, { features, documentEnds: Int32Array.of(6), firstSources, lastSources });
  expect([...all.labels.slice(3)]).toEqual([1, NO_LABEL, NO_LABEL]);
  expect([...all.weights.slice(3)]).toEqual([2, 0, 0]);
  expect([...all.documentStarts]).toEqual([0, 3, 6]);
});

describe('labels that depend on where lines break', () => {
  const full = (n) => `the cooper of cellar ${n} bent each stave over a fire and`;
  const documentOf = (rowsOf) => {
    const rows = Array.from({ length: 8 }, (_, n) => rowsOf(n)).flat();
    return { lines: rows.map(([line]) => line), labels: rows.map(([, label]) => label) };
  };
  const entries = documentOf((n) => [
    [`* Then ${full(n)}`, 'First'],
    ['  left it to cool', 'Rest'],
    [`* Hoop ${n} is of copper`, 'First'],
  ]);
  const sections = documentOf((n) => [
    [`Then ${full(n)}`, n % 2 ? 'Method' : 'Result'],
    ['left it to cool.', n % 2 ? 'Method' : 'Result'],
  ]);
  const pages = documentOf((n) => [
    [full(n), 'Body'],
    [`journal of casks and barrels, volume 12, page ${n} of 80`, 'Head'],
  ]);
  const boundIn = ({ lines, labels }) => lineBoundLabels([lines], [labels]);
  const weightsOf = async (document, options) =>
    (await fit(document, { ...TINY_RNN, epochs: 1, testSize: 0, ...options })).model.classifier.state.learned;

  test('are told from sections, and from running heads that interrupt a sentence', () => {
    expect([entries, sections, pages].map(boundIn)).toEqual([['First', 'Rest'], [], []]);
  });

  test('turn the copies off, unless those are asked for', async () => {
    const notes = [];
    const onProgress = ({ type, message }) => type === 'note' && notes.push(message);
    const byDefault = await weightsOf(entries, { onProgress });
    expect(notes).toContainEqual(expect.stringContaining('which lines are "First", "Rest"'));
    expect(byDefault).toEqual(await weightsOf(entries, { reflow: false }));
    expect(byDefault).not.toEqual(await weightsOf(entries, { reflow: true }));
    expect(await weightsOf(sections)).toEqual(await weightsOf(sections, { reflow: true }));
  });
});
