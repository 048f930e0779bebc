import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { predict } from '../../../src/index.js';
import { linetag } from '../../support/cli.js';
import { makePdf } from '../../support/pdf.js';
import { makeScan } from '../../support/scans.js';
import { folderWith, read, readOne, readPages } from '../helpers.js';

const scan = (format, ...lines) => makeScan(format, [[{ lines }]]);
const joining = { joinPages: true };

test.each([
  ['xml', (line) => scan('alto', line)],
  ['hocr', (line) => scan('hocr', line)],
  ['pdf', (line) => makePdf([[line]])],
  ['txt', (line) => `${line}\n\f`],
])('the %s pages of a folder are one document, in natural order', async (extension, write) => {
  const names = ['p1', 'p1a', 'p2', 'p10'];
  const folder = folderWith(
    Object.fromEntries(names.map((name) => [`${name}.${extension}`, write(`On ${name}`)])),
  );
  expect((await readPages(folder, joining)).pages).toEqual(names.map((name) => [`On ${name}`]));
});

test('joined pages are read as the same book in one file is', async () => {
  const pages = [[{ lines: ['Spores thin-', 'walled.'] }], [], [{ lines: ['Hyphae thick-walled.'] }]];
  const folder = folderWith(
    Object.fromEntries(pages.map((page, at) => [`${at}.xml`, makeScan('alto', [page])])),
  );
  const joined = await readPages(folder, joining);
  expect(joined).toEqual({ pages: [['Spores thin-walled.'], [], ['Hyphae thick-walled.']], warnings: [] });
  expect(joined).toEqual(await readPages({ bytes: Buffer.from(makeScan('alto', pages)) }));
});

test('each folder is a document of its own, and without the option each file is', async () => {
  const folder = folderWith({ 'a/1.txt': 'one', 'a/2.txt': '', 'a/3.txt': 'two', 'b/1.txt': 'three' });
  const places = async (options) =>
    (await predict('taxonomy', folder, options)).map(({ document, page }) => [
      document.slice(folder.length),
      page,
    ]);
  expect(await places(joining)).toEqual([
    ['/a', 1],
    ['/a', 3],
    ['/b', 1],
  ]);
  expect((await places({})).map(([name]) => name)).toEqual(['/a/1.txt', '/a/3.txt', '/b/1.txt']);
});

test('annotated pages keep their labels', async () => {
  const folder = folderWith({
    '1.ann': '[@Mycena#Name*]\n',
    '2.txt': 'plain\n',
    '3.ann': '[@Cap grey#Description*]\n',
  });
  expect(await readOne(folder, joining)).toMatchObject({
    lines: ['Mycena', '', '\fplain', '', '\fCap grey'],
    labels: ['Name', null, null, null, 'Description'],
  });
});

test('the list that comes with the pages is left out, with a warning', async () => {
  const folder = folderWith({
    '1.xml': scan('alto', 'One'),
    'mets.xml': '<mets:mets xmlns:mets="urn:mets"></mets:mets>',
  });
  expect(await readPages(folder, joining)).toEqual({
    pages: [['One']],
    warnings: [expect.stringMatching(/mets\.xml: this is no page, but METS/)],
  });
});

test.each([
  [
    'two formats',
    { '1.hocr': scan('hocr', 'One'), '1.xml': scan('alto', 'One') },
    /1\.xml: this is ALTO, but .*1\.hocr is hOCR.*glob/,
  ],
  [
    'a broken page',
    { '1.xml': scan('alto', 'One'), '2.xml': scan('alto', 'Two').slice(0, -20) },
    /2\.xml:\d+: the file is cut short/,
  ],
  ['an empty page of XML', { '1.xml': scan('alto', 'One'), '2.xml': '' }, /2\.xml: the file is empty/],
  ['a table', { '1.csv': 'a,b\n1,2\n' }, /1\.csv: this is a table/],
  ['no page', { 'mets.xml': '<mets></mets>' }, /none of the files is a page/],
])('a folder with %s is refused', async (_, files, message) => {
  await expect(read(folderWith(files), { ...joining, purpose: 'labelling lines' })).rejects.toThrow(message);
});

test('predict writes a file for each book, and will not write over a page', async () => {
  const cwd = folderWith({
    'books/a/1.xml': scan('alto', 'One'),
    'books/a/2.xml': scan('alto', 'Two'),
    'books/b/1.hocr': scan('hocr', 'Three'),
  });
  const run = (...args) => linetag(['predict', 'books', '--model', 'taxonomy', ...args], { cwd });
  expect((await run('--join-pages', '--output', 'out/')).code).toBe(0);
  expect(readdirSync(`${cwd}/out`).sort()).toEqual(['a.ann', 'b.ann']);
  expect(readFileSync(`${cwd}/out/a.ann`, 'utf8')).toMatch(/One.*\n\n.*\fTwo/);
  expect((await run('--join-pages', '--output', 'books/a/2.xml', '--output-format', 'jsonl')).code).not.toBe(
    0,
  );
  expect(readFileSync(`${cwd}/books/a/2.xml`, 'utf8')).toBe(scan('alto', 'Two'));
});

test('one table of text and scans has a column for pages', async () => {
  const cwd = folderWith({ 'a.txt': 'One\n', 'b.xml': scan('alto', 'Two') });
  const { stdout } = await linetag(['predict', '.', '--model', 'taxonomy', '--output-format', 'csv'], {
    cwd,
  });
  expect(stdout.split(/\r?\n/, 3).map((row) => row.split(',').slice(1, 4))).toEqual([
    ['page', 'line', 'text'],
    ['', '1', 'One'],
    ['1', '1', 'Two'],
  ]);
});
