import { readFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';
import { evaluate, extract, fit, loadModel, predict } from '../src/index.js';
import { makePdf, SCAN } from './support/pdf.js';

const scan = { bytes: makePdf([{ draw: SCAN }]), name: 'scan.pdf' };
const rows = Array.from({ length: 20 }, (_, size) => ({ size: size % 7, label: size % 2 }));

test.each([
  ['INVALID_OPTION', () => fit('data/annotated', { epochs: 0 })],
  ['INVALID_INPUT', () => fit({ lines: ['a'], labels: [] })],
  ['NOT_FOUND', () => predict('taxonomy', 'data/absent.txt')],
  ['NOT_FOUND', () => loadModel('absent.linetag')],
  ['NO_TEXT', () => predict('taxonomy', scan)],
  ['DAMAGED_FILE', () => predict('taxonomy', scan.bytes.subarray(0, 50))],
  ['UNSUPPORTED_FORMAT', () => predict('taxonomy', Buffer.from('GIF89a'))],
  ['LIMIT_EXCEEDED', () => predict('taxonomy', { text: 'a'.repeat(1_000_001) })],
  ['MISSING_COLUMN', () => fit(rows, { labelColumn: 'kind' })],
  ['NOT_ENOUGH_LABELS', () => evaluate('taxonomy', 'data/article.txt')],
  ['INVALID_MODEL', () => loadModel('data/article.txt')],
  ['UNSUITABLE_MODEL', async () => extract((await fit(rows)).model, 'data/article.txt')],
])('an error has the code %s', (code, run) => expect(run()).rejects.toMatchObject({ code }));

test('a warning has a code, and says whether something is lost', async () => {
  const events = [];
  const bytes = makePdf([['One'], { draw: SCAN }]);
  await predict('taxonomy', [bytes, Buffer.from('caf\xe9 noir', 'latin1')], {
    onProgress: (event) => events.push(event),
  });
  expect(events).toMatchObject([
    { code: 'TEXT_LOST', isLoss: true },
    { code: 'GUESSED_ENCODING', isLoss: false },
  ]);
});

test('the manual explains every code that is in use', () => {
  const sources = globSync('src/**/*.ts')
    .map((path) => readFileSync(path, 'utf8'))
    .join('');
  const used = Array.from(
    sources.matchAll(/(?:code: |context,\s+)'(?!EISDIR)([A-Z_]{4,})'/g),
    ([, code]) => code,
  );
  const manual = readFileSync('docs/api.md', 'utf8');
  expect(used.length).toBeGreaterThan(100);
  expect([...new Set(used)].filter((code) => !manual.includes(`\`${code}\``))).toEqual([]);
});
