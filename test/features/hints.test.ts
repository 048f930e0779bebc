import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createContext } from '../../src/core/context.js';
import { denseRow, fromDenseRows } from '../../src/core/sparse-matrix.js';
import { cellIndicators, encodingOf } from '../../src/features/cells.js';
import { ByScript, isLatin } from '../../src/features/hints/by-script.js';
import { checkHints, namedHints, withHints } from '../../src/features/hints/hint.js';
import { HintMatcher } from '../../src/features/hints/matcher.js';
import { besideIndicators, placeIndicators, withIndicators } from '../../src/features/indicators.js';

const rowsOf = (lines, firstRows = [0]) => ({
  lines,
  firstRows: new Set(firstRows),
  locate: (row) => ({ file: 'a.txt', line: row + 1 }),
});

async function found(hints, lines, firstRows) {
  const matcher = new HintMatcher(namedHints(hints));
  const { matches, reaches } = await matcher.indicatorsOf(rowsOf(lines, firstRows), createContext());
  return { matches: matches.map(({ rows }) => rows), reaches: reaches.map(({ rows }) => rows) };
}

const matching = async (hint, lines) => (await found([hint], lines)).matches[0].map((row) => lines[row]);

test('a pattern sees a line as it is, but for page breaks and loose accents', async () => {
  const lines = ['\fINT. CAFE\u0301', '  INT. CAFÉ', 'int. café', 'INT. CAFÉ '];
  expect(
    (await found([{ pattern: '^INT\\. CAFÉ$' }, { pattern: '^int', flags: 'i' }], lines)).matches,
  ).toEqual([[0], [0, 2, 3]]);
});

test('words match whole, in any case and script', async () => {
  const words = ['cat', 'best regards', 'C++', "l'été", '東京', 'first', 'мир'];
  const right = ['A CAT.', 'Best  Regards,', 'in c++', 'L’été', '私は東京に', 'ﬁrst', 'Мир!'];
  const wrong = ['concatenate', 'cats', 'cat5', 'best', 'best of regards', 'in c', '京都', 'мира', 'caté'];
  expect(await matching({ words }, [...wrong, ...right])).toEqual(right);
});

test('a list of words finds what a search of the text does', async () => {
  const phrase = (maxLength) =>
    fc.array(fc.constantFrom('a', 'b', 'ab', 'é'), { minLength: 1, maxLength }).map((all) => all.join(' '));
  const property = fc.asyncProperty(
    fc.array(phrase(3), { minLength: 1, maxLength: 4 }),
    fc.array(phrase(6), { minLength: 1 }),
    async (words, lines) => {
      const expected = lines.filter((line) => words.some((word) => ` ${line} `.includes(` ${word} `)));
      expect(await matching({ words }, lines)).toEqual(expected);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

describe('headings', () => {
  test('words make one on a line of their own, or before a mark', async () => {
    const right = [
      'Notes',
      '### Notes',
      '**NOTES:**',
      '## [Notes]',
      '  3.1. Notes',
      '(b) Notes',
      'Notes. It is rare.',
      'Notes.—It is rare.',
      'Notes (from Smith, 1900): rare',
      'Notes - rare',
      'on oak. Notes: it is rare.',
      'N o t e s . It is rare.',
      'notes:',
    ];
    const wrong = [
      'Notes were taken.',
      'notes. It is rare.',
      'See Notes.',
      'Notes, and more',
      'notes).',
      '(Notes) are few',
      'on oak. Notes. More.',
      '- Notes of the build',
    ];
    expect(await matching({ words: ['Notes:'], heading: true }, [...wrong, ...right])).toEqual(right);
  });

  test('a sentence that ends at the start of a line is none', async () => {
    expect(await matching({ words: ['Notes'], heading: true }, ['as is said in the', 'Notes. So'])).toEqual(
      [],
    );
  });

  test('a star stands for a few words, and the longest phrase wins', async () => {
    const hints = [
      { words: ['Material *', '* examined'], heading: true },
      { words: ['Material and methods'], heading: true },
    ];
    const lines = [
      'Material.',
      'Material from Peru:',
      'Other specimens examined.',
      'Material and methods',
      'Material of this kind is never found',
      'Old material.',
    ];
    expect((await found(hints, lines)).matches).toEqual([[0, 1, 2], [3]]);
  });

  test('of two in one place, the first that is listed counts', async () => {
    const hints = [
      { pattern: '^Notes: see', heading: true },
      { words: ['Notes'], heading: true },
    ];
    expect((await found(hints, ['Notes: see above', 'Notes: rare'])).matches).toEqual([[0], [1]]);
  });

  test('one reaches to the next heading or the end of its document', async () => {
    const hints = [
      { words: ['Added'], heading: true },
      { pattern: 'v\\d:', heading: true },
      { pattern: 'b' },
    ];
    const lines = ['a', 'Added', 'b', 'c', 'v2:', 'd', 'v3: Done. Added: e', 'f', 'g', 'Added', 'h'];
    expect(await found(hints, lines, [0, 8])).toEqual({
      matches: [[1, 6, 9], [4, 6], [2]],
      reaches: [[2, 3, 7, 10], [5]],
    });
  });
});

test.each([
  [{ name: 'scene', pattern: '(INT' }, 'hint 1, "scene", is no regular expression (Unterminated group)'],
  [{ pattern: 'a', flags: 'g' }, 'a flag other than'],
  [{ pattern: '\bINT' }, 'write \\b as \\\\b'],
  [{ pattern: '\\p{L}' }, 'needs the flag u'],
  [{ pattern: 'a', words: ['a'] }, 'either a pattern or words'],
  [{ label: 'A' }, 'either a pattern or words'],
  [{ words: ['a', ' '] }, 'needs a list of words'],
  [{ words: 'a' }, 'needs a list of words'],
  [{ pattern: 'a', lable: 'A' }, 'unknown key "lable"'],
  [{ pattern: 'a', heading: 'yes' }, 'true or false'],
  [{ pattern: 'a', label: 'A', trust: '3' }, 'a number from 0 to 20'],
  ['^a', 'is no object'],
  [null, 'is no object'],
])('the hint %j is refused', (hint, message) => {
  expect(() => checkHints([hint])).toThrow(message);
});

test('further hints replace those of the same name or content, and no others', () => {
  const long = 'x'.repeat(50);
  const own = namedHints([
    { name: 'a', pattern: '1' },
    { pattern: `${long}1` },
    { pattern: '3', label: 'A' },
  ]);
  const given = [{ name: 'a', pattern: '2' }, { pattern: `${long}2` }, { pattern: '3', label: 'B' }];
  const all = withHints(own, given);
  expect(all).toMatchObject([own[1], ...given]);
  expect(new Set(all.map(({ name }) => name)).size).toBe(4);
});

test('indicators keep their columns when the vocabulary grows', () => {
  const [a, b] = [
    { name: 'a', rows: [1] },
    { name: 'b', rows: [0, 1] },
  ];
  const added = placeIndicators([b, a], 3, placeIndicators([a], 2));
  const own = fromDenseRows([
    [5, 0, 7],
    [0, 6, 0],
  ]);
  const matrix = withIndicators(own, [b, a], added);
  expect([0, 1].map((row) => [...denseRow(matrix, row)])).toEqual([
    [5, 0, 0, 7, 1],
    [0, 6, 1, 0, 1],
  ]);
});

test('what a line tells its neighbours stays in its document', () => {
  const beside = besideIndicators({ name: 'a', rows: [0, 1, 2, 3] }, rowsOf([...'wxyz'], [0, 2]));
  expect(beside.map(({ rows }) => rows)).toEqual([
    [1, 3],
    [0, 2],
  ]);
});

describe('further columns', () => {
  const columnOf = (cells, firstRows) => ({ name: 'c', cells, ...rowsOf(cells, firstRows) });
  const featuresOf = (encoding, cells, firstRows) =>
    cellIndicators(encoding, columnOf(cells, firstRows))
      .filter(({ rows }) => rows.length > 0)
      .map(({ name, rows }) => [name.replace('the column "c" ', ''), ...rows]);

  test('numbers give thresholds, however they are spelled', () => {
    const encoding = encodingOf(columnOf(['10', '9', '12,0', 'NA', '10.0']), false);
    expect(featuresOf(encoding, ['8', '10,5', '14', ''])).toEqual([
      ['is empty', 3],
      ['is over 9.5', 1, 2],
      ['is over 11', 2],
    ]);
    expect(() => featuresOf(encoding, ['8', 'big'])).toThrow('a.txt:2: the column "c" has "big"');
  });

  test.each([
    [
      ['10,5', '10,125', '9'],
      [9.5625, 10.3125],
    ],
    [
      ['10.5', '10.125', '9'],
      [9.5625, 10.3125],
    ],
    [
      ['0.5', '1,200', '9'],
      [4.75, 604.5],
    ],
    [
      ['0,5', '1.200', '9'],
      [4.75, 604.5],
    ],
  ])('%j have one decimal mark', (cells, thresholds) => {
    expect(encodingOf(columnOf(cells), false).thresholds).toEqual(thresholds);
  });

  test.each([
    ['as in training', ['0,5', '99'], ['10,125'], false],
    ['as in training', ['0,5', '1.200'], ['10.125'], true],
    ['as in training', ['0.5', '1,200'], ['10,125'], true],
    ['as JSON writes it', ['0,5', '99'], ['10.125'], false],
    ['as its document shows', ['0.5', '1,200'], ['10,125', '0,5'], false],
  ])('a doubtful number is read %s, after %j', (_, training, cells, isLarge) => {
    const encoding = { ...encodingOf(columnOf(training), false), thresholds: [100] };
    expect(featuresOf(encoding, cells)).toEqual(isLarge ? [['is over 100', 0]] : []);
  });

  test('a number that nothing settles is refused', () => {
    const encoding = encodingOf(columnOf(['0.5', '99']), false);
    expect(() => featuresOf(encoding, ['0,5', '10,125'], [0, 1])).toThrow(
      'a.txt:2: the column "c" has "10,125", which may be 10125 or 10.125',
    );
  });

  test('the rare ends of many numbers are told from the rest', () => {
    const cells = Array.from({ length: 1000 }, (_, i) => String(i < 5 ? 100 + i : i / 100));
    const { thresholds } = encodingOf(columnOf(cells), false);
    expect(thresholds.length).toBeLessThan(16);
    expect(thresholds.at(-1)).toBeGreaterThan(10);
  });

  test('other values give categories, if they recur', () => {
    const encoding = encodingOf(columnOf(['TRUE', 'true', 'x', '1', '1', 'Mono', 'Mono']), false);
    expect(featuresOf(encoding, ['True', 'x', '1', 'new', 'MONO'])).toEqual([
      ['is "true"', 0],
      ['is "1"', 2],
      ['is "Mono"', 4],
    ]);
    expect(encodingOf(columnOf(['1', '1']), true)).toEqual({ name: 'c', categories: ['1'] });
  });
});

test('on Latin text, the quick form of an expression matches what the general one does', () => {
  const expression = new ByScript(String.raw`[\p{Lu}][\p{L}\p{M}]*|[\p{N}]+|[^\p{L}\p{N}\s]`, 'g');
  const latin = Array.from({ length: 0x2100 }, (_, code) => String.fromCharCode(code)).filter(isLatin);
  const property = fc.property(fc.string({ unit: fc.constantFrom(...latin), minLength: 10 }), (text) => {
    expect(text.match(expression.for(true))).toEqual(text.match(expression.for(false)));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
