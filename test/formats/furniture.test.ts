import { expect, test } from 'vitest';
import { passagesIn, recordsOf } from '../support/records.js';

const FULL = 'words that fill the line from margin to margin';

/** Each row is a label and a line as `guessed` takes them, its type size, and how far it is below the one before. */
function passagesOf(rows) {
  let baseline = 0;
  const prints = rows.map(([row, size = 10, step = 1.2 * size]) => {
    const extent = row.endsWith(FULL) || row.endsWith(`${FULL}.`) ? 300 : 80;
    const box = { left: 0, right: extent, baseline: (baseline += step), size, angle: 0, indent: 0, extent };
    return { box };
  });
  const lines = rows.map(([row]) => row);
  return passagesIn(recordsOf(lines, { prints }));
}

const NAME = ['N|Aus bus', 12];
const BODY = [[`D|${FULL}`], [`D|${FULL}`], ['D|and end.']];
const TEXT = `${FULL} ${FULL} and end.`;

test('the first line of a paragraph is kept, though it was taken for a running head', () => {
  expect(passagesOf([NAME, [`xD|First ${FULL}`, 10, 30], ...BODY])).toEqual([
    'N|Aus bus',
    `D|First ${FULL} ${TEXT}`,
  ]);
});

test.each([
  ['in other type', [`x|Head ${FULL}`, 8], BODY[0]],
  ['further off', [`x|Head ${FULL}`], [`D|${FULL}`, 10, 25]],
  ['that is short', ['x|Page 3'], [`D|${FULL}`]],
])('a running head %s stays out', (_, head, first) => {
  const capital = [first[0].replace('words', 'Here words'), ...first.slice(1)];
  expect(passagesOf([NAME, head, capital, ...BODY.slice(1)])).toEqual(['N|Aus bus', `D|Here ${TEXT}`]);
});

test('a caption in smaller type is left out whole', () => {
  const caption = [[`x|Fig. 1. ${FULL}`, 8, 40], [`x|${FULL}`, 8], ...[1, 2, 3].map(() => [`R|${FULL}`, 8])];
  expect(passagesOf([NAME, ...BODY, ...BODY, ...caption])).toEqual(['N|Aus bus', `D|${TEXT}\n\n${TEXT}`]);
});
