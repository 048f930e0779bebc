import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { escapeType, unescapeType } from '../../../src/formats/annotations/brat/pair.js';
import { folderWith, listFiles, read, readOne } from '../helpers.js';
import { BRAT, LABELS, TEXT } from './support.js';

describe('brat', () => {
  const others =
    'R1\tFollows Arg1:T2 Arg2:T1\t\nE1\tBody:T2\nA1\tSure T1\n#1\tAnnotatorNotes T1\tok\n*\tEquiv T1 T2\n';

  it('reads a pair once, however it is named, and passes over all but spans', async () => {
    const folder = folderWith({ 'a.txt': TEXT, 'a.ann': others + BRAT, 'annotation.conf': '[entities]\n' });
    const [text, rows, settings] = ['a.txt', 'a.ann', 'annotation.conf'].map((name) => `${folder}/${name}`);
    for (const data of [folder, text, rows, `${folder}/*.ann`, [rows, text, settings]]) {
      expect(await readOne(data)).toMatchObject({ name: text, labels: LABELS, warnings: [] });
    }
    expect((await readOne(folder, { format: 'brat' })).labels).toEqual(LABELS);
    expect(await listFiles(folder)).toEqual([text]);
  });

  it('has a type of its own letters for any label', () => {
    const piece = fc.oneof(
      fc.string({ unit: 'binary', minLength: 1 }),
      fc.constantFrom('_x0020_', '_x0041', '%20', '_', ' '),
    );
    const readsBack = (pieces) => {
      const label = pieces.join('');
      expect(escapeType(label)).toMatch(/^\w[\w-]*$/);
      expect(unescapeType(escapeType(label))).toBe(label);
    };
    fc.assert(fc.property(fc.array(piece, { minLength: 1 }), readsBack), { seed: 1, numRuns: 500 });
    expect(['Gene_expression', 'Page-header'].map(escapeType)).toEqual(['Gene_expression', 'Page-header']);
    expect(unescapeType('Page%20header')).toBe('Page header');
  });

  it('leaves the gap in a discontinuous span unlabelled', async () => {
    const folder = folderWith({
      'a.txt': TEXT,
      'a.ann': 'T1\tX 0 13;40 58\tHarbour notes Two barges waited.\n',
    });
    expect((await readOne(folder)).labels).toEqual(['X', null, 'X']);
  });

  it('keeps the text of an empty file of annotations', async () => {
    expect((await readOne(folderWith({ 'a.txt': TEXT, 'a.ann': '' }))).labels).toEqual([null, null, null]);
  });

  it.each([
    [
      'a byte-order mark',
      `\ufeff${TEXT}`,
      'T1\tHeading 1 14\tHarbour notes\nT2\tBody 15 59\tThe tide was low at noon.\nTwo barges waited.',
    ],
    [
      'the CRLF that the text once had',
      TEXT,
      'T1\tHeading 0 13\tHarbour notes\nT2\tBody 15 40;42 60\tThe tide was low at noon. Two barges waited.',
    ],
  ])('finds spans that count %s', async (_, text, rows) => {
    expect((await readOne(folderWith({ 'a.txt': text, 'a.ann': rows }))).labels).toEqual(LABELS);
  });

  it.each([
    [{ 'a.ann': BRAT }, 'a.ann: the text of these brat annotations is missing'],
    [
      { 'a.txt': TEXT.replace('Harbour notes', 'New first line'), 'a.ann': BRAT },
      'a.ann:1: the span of "Harbour notes" points at "New first lin"',
    ],
    [{ 'a.txt': 'Harbour notes\n', 'a.ann': BRAT }, 'a.ann:2: a span ends at 39, past the end'],
    [{ 'a.txt': TEXT, 'a.ann': `${BRAT}T3 Body 0 5\n` }, 'a.ann:3: "T3 Body 0 5" is not a row'],
  ])('names what is wrong with %j', (files, message) =>
    expect(read(folderWith(files))).rejects.toThrow(message),
  );
});
