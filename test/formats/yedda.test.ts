import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { isBlank } from '../../src/core/document.js';
import { LIMITS } from '../../src/core/limits.js';
import { labelledDocument, read, readOne, written } from './helpers.js';

const yeddaText = (document, labelOf) => written('yedda', labelledDocument(document, labelOf));

const yedda = (text) => readOne({ text, name: 'a.ann' }, { format: 'yedda' });
const joined = ({ lines, endings }) => lines.map((line, i) => line + endings[i]).join('');

describe('reading YEDDA', () => {
  it.each([
    ['a span over lines', '[@a\n\nb#X*]\nc', ['X', null, 'X', null]],
    ['a suggested span', '[$a#X*]', ['X']],
    ['the innermost span', '[@a\n[@b#Y*]\nc#X*]', ['X', 'Y', 'X']],
    ['the label on most characters', '[@ab#X*] [@c     d#Y*] [@e#X*]', ['X']],
    ['the first of equals', '[@a#X*][@b#Y*]', ['X']],
    ['a span on part of a line', 'long bare text [@a#X*]', ['X']],
    ['any script', '[@a#学名*]\n[@b#Описание*]\n[@c#विवरण*]', ['学名', 'Описание', 'विवरण']],
    [
      'labels in one spelling',
      '[@a# Cle\u0301 *]\n[@b#Page header*]\n[@c#1.0*]',
      ['Clé', 'Page header', '1'],
    ],
    ['look-alikes as text', '[@no. #3, x@y.org [*a*] \\#X*]', ['X']],
  ])('takes %s', async (_, text, labels) => {
    expect(await yedda(text)).toMatchObject({ labels, warnings: [] });
  });

  it('reports each slip and keeps its neighbours', async () => {
    const { lines, labels, warnings } = await yedda('a#X*]\n[@b@Y*]\n[@c\n[@d#Z*]\ne');
    expect(lines).toEqual(['a', 'b', 'c', 'd', 'e']);
    expect(labels).toEqual([null, 'Y', null, 'Z', null]);
    expect(warnings.map(({ message }) => message)).toEqual([
      expect.stringMatching(/^a\.ann:1: .* closes no span/),
      expect.stringMatching(/^a\.ann:2: .* read as "#Y\*]"/),
      expect.stringMatching(/^a\.ann:3: .* never closed/),
    ]);
  });

  it('warns of labels that differ only in case', async () => {
    const { warnings } = await yedda('[@a#Key*]\n[@b#key*]\n[@c#key*]');
    expect(warnings).toMatchObject([{ line: 2, message: expect.stringContaining('letter case') }]);
  });

  it('reads past 100,000 unclosed spans', async () => {
    const { documents, warnings } = await read({ text: `${'[@a\n'.repeat(100_000)}[@b#X*]` });
    expect(documents.at(-1).labels.at(-1)).toBe('X');
    expect(warnings).toHaveLength(101);
    expect(warnings[100].message).toContain('99,900 more slips');
  });

  it('labels a span that crosses sections', async () => {
    const { documents } = await read({ text: `[@${'a\n'.repeat(60_000)}b#X*]` });
    expect(documents.map(({ labels }) => [...new Set(labels)])).toEqual([['X'], ['X']]);
  });

  it('stops at the limits', async () => {
    const nested = (depth) => `${'[@'.repeat(depth)}a${'#X*]'.repeat(depth)}`;
    expect((await yedda(nested(LIMITS.spanNesting))).labels).toEqual(['X']);
    await expect(yedda(nested(LIMITS.spanNesting + 1))).rejects.toThrow('a.ann:1: spans are nested');

    const labelled = (count) => Array.from({ length: count }, (_, i) => `[@a#L${i}*]`).join('\n');
    expect((await yedda(labelled(LIMITS.labels))).labels).toHaveLength(LIMITS.labels);
    await expect(yedda(labelled(LIMITS.labels + 1))).rejects.toThrow('a.ann:1001: "L1000" is one label more');

    const long = (length) => `\n[@${'a'.repeat(length)}#X*]`;
    expect((await yedda(long(LIMITS.lineLength))).labels).toEqual([null, 'X']);
    await expect(yedda(long(LIMITS.lineLength + 1))).rejects.toThrow('a.ann:2: the line is longer');
    await expect(yedda(long(5 * LIMITS.lineLength))).rejects.toThrow('a.ann:2: the line is longer');
  });
});

describe('YEDDA under fuzzing', () => {
  const parts = [
    ...'[]@$#*\\% aé\n\r\f',
    '[@',
    '[$',
    '*]',
    '#x*]',
    '@x*]',
    '*\\]',
    '[\\@',
    '\r\n',
    '%23',
    '%25',
  ];
  const soup = fc.string({ unit: fc.constantFrom(...parts), maxLength: 40, size: 'max' });
  const label = fc.string({ unit: fc.constantFrom(...parts), minLength: 1 }).filter((l) => l === l.trim());
  const settings = { seed: 1, numRuns: 1000 };

  it('keeps every line and labels no blank one', async () => {
    const property = fc.asyncProperty(soup, async (text) => {
      const { lines, endings = [], labels } = await yedda(text);
      expect(endings.filter(Boolean)).toEqual(text.match(/\r\n?|\n/g) ?? []);
      lines.forEach((line, i) => isBlank(line) && expect(labels[i]).toBeNull());
    });
    await fc.assert(property, settings);
  });

  it('reads back the text and the labels that were written', async () => {
    const property = fc.asyncProperty(soup, fc.array(label, { minLength: 1 }), async (text, names) => {
      const document = await readOne({ text }, { purpose: 'labelling lines' });
      const labels = document.lines.map((line, i) => (isBlank(line) ? null : names[(i >> 1) % names.length]));
      const back = await yedda(yeddaText(document, (i) => labels[i]));
      expect([joined(back), back.labels ?? [], back.warnings]).toEqual([text, labels, []]);
    });
    await fc.assert(property, settings);
  });
});
