import { readdirSync, readFileSync } from 'node:fs';
import { join, win32 } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { createContext } from '../../src/core/context.js';
import { outputsIn } from '../../src/formats/output-paths.js';
import { inputsToLabel } from '../../src/workflow/prediction/inputs-to-label.js';
import { folderWith, listFiles } from '../formats/helpers.js';
import { linetag, runModule, scratchProject } from '../support/cli.js';
import { makePdf, SCAN } from '../support/pdf.js';

const pageOf = (page) =>
  Array.from({ length: 30 }, (_, line) => `Cask ${page}x${line} holds ${page * line * 37} pints`);
const PAGES = [1, 2, 3, 4, 5, 6].map(pageOf);
const ARTICLE = makePdf(PAGES);

/** The names of the files that are to be labelled, and the notes. */
async function found(files, purpose = {}) {
  const [folder, notes] = [folderWith(files), []];
  const context = createContext({
    report: ({ message }) => notes.push(message.replaceAll(`${folder}/`, '')),
  });
  const inputs = await inputsToLabel(folder, { purpose: 'labelling lines', ...purpose }, context);
  return [inputs.map(({ name }) => name.slice(folder.length + 1)), notes];
}

describe("a folder's documents", () => {
  test('are all read, and one note names the rest', async () => {
    const names = ['CHANGELOG', 'README.md', 'b.md', 'notice/c.txt'];
    const others = ['.notes', 'b.md.bak', 'c.png', 'd.tif', '.DS_Store', '.git/HEAD'];
    expect(await found(Object.fromEntries([...names, ...others].map((name) => [name, 'x'])))).toEqual([
      names,
      ['Passing over hidden files (.notes), backups (b.md.bak) and images (c.png, d.tif).'],
    ]);
  });

  test.each([
    ['its text, wrapped anew', ARTICLE, PAGES.flat().join(' '), true],
    ['its short text', makePdf([['One line']]), 'One line\n\f', true],
    ['any text, if it is a scan without', makePdf([{ draw: SCAN }]), 'What OCR found', true],
    ['another text', ARTICLE, pageOf(9).join('\n'), false],
    ['another short text', makePdf([['One']]), 'Another line', false],
    ['the start of its text', ARTICLE, PAGES.slice(0, 5).flat().join('\n'), false],
    ['any text, if it is damaged', '%PDF-1.4', 'x', false],
  ])('a PDF beside %s', async (_, pdf, text, isCopy) => {
    expect(await found({ 'a.pdf': pdf, 'a.txt': text })).toEqual(
      isCopy ? [['a.txt'], ['Passing over copies of other files (a.pdf).']] : [['a.pdf', 'a.txt'], []],
    );
  });

  test('a packed or unannotated file is a copy only if it has the same text', async () => {
    const packed = {
      'a.txt': 'One',
      'a.txt.gz': gzipSync('One'),
      'b.txt': 'Two',
      'b.txt.gz': gzipSync('Too'),
    };
    expect((await found(packed))[0]).toEqual(['a.txt', 'b.txt', 'b.txt.gz']);
    const annotated = { 'a.txt': 'One', 'a.ann': '[@One#A*]', 'b.txt': 'Two', 'b.ann': '[@Too#A*]' };
    expect((await found(annotated, { purpose: 'completing' }))[0]).toEqual(['a.ann', 'b.ann', 'b.txt']);
  });

  test('training passes over notes on the data, but not data of the same name', async () => {
    const folder = folderWith({ 'README.txt': 'x', 'changelog.ann': 'x', 'license/a.ann': 'x' });
    expect(await listFiles(folder, { purpose: 'learning' })).toEqual([
      `${folder}/changelog.ann`,
      `${folder}/license/a.ann`,
    ]);
  });
});

describe('an output among the inputs', () => {
  const run = (cwd, command, ...flags) => linetag([command, 'in', '--model', 'paper', ...flags], { cwd });
  const contents = (cwd) =>
    readdirSync(join(cwd, 'in'), { recursive: true })
      .filter((name) => name.includes('.') && !name.endsWith('.bak'))
      .map((name) => [name, readFileSync(join(cwd, 'in', name), 'utf8')]);

  test.each([
    ['extract', '--output', 'in/r.html'],
    ['extract', '--output', 'in/r.txt', '--overwrite'],
    ['predict', '--output', 'in/all.ann'],
    ['predict', '--output', 'in/', '--output-format', 'jsonl'],
    ['predict', '--output', 'in/out/', '--output-format', 'brat'],
  ])('is not read when the command is run again: %s %s %s', async (...args) => {
    const cwd = folderWith({ 'in/a.txt': PAGES[0].join('\n') });
    await run(cwd, ...args);
    const first = contents(cwd);
    const again = await run(cwd, ...args);
    expect(again).toMatchObject({ code: 0, stderr: expect.stringContaining('outputs of linetag (in/') });
    expect(contents(cwd)).toEqual(first);
  });

  test("records are never documents, and a document that has the output's name is still one", async () => {
    const cwd = folderWith({ 'in/a.txt': 'One\n', 'in/b.md': 'Two\n' });
    await run(cwd, 'extract', '--output', 'in/r.md');
    const { stderr } = await run(cwd, 'extract', '--output', 'in/b.md');
    expect(stderr).toMatch(/outputs of linetag \(in\/r.md\)[^]*would overwrite an input/);
  });
});

test('inputs on two drives get names that Windows allows', () => {
  const names = (...inputs) => [...outputsIn('C:\\out', inputs, '.ann', win32).values()];
  expect(names('C:\\in\\a.txt', 'c:\\in\\x\\a.txt')).toEqual(['C:\\out\\a.txt.ann', 'C:\\out\\x\\a.txt.ann']);
  expect(names('C:\\in\\a.txt', 'D:\\in\\a.txt', '\\\\nas\\scans\\a.txt')).toEqual([
    'C:\\out\\C\\in\\a.txt.ann',
    'C:\\out\\D\\in\\a.txt.ann',
    'C:\\out\\nas\\scans\\a.txt.ann',
  ]);
});

describe('through the API', () => {
  const cwd = scratchProject();

  test('a loss is a process warning, unless somebody listens', async () => {
    const pdf = makePdf([PAGES[0], { draw: SCAN }]).toString('base64');
    const { stdout } = await runModule(
      `import { extract, fit, predict } from 'linetag';
      process.on('warning', ({ name, message }) => console.log(name, message));
      const pdf = { bytes: Buffer.from('${pdf}', 'base64'), name: 'a.pdf' };
      await predict('taxonomy', pdf, { onProgress() {} });
      await extract('species', { text: 'A warning that is no loss.' });
      await predict('taxonomy', pdf);
      const rows = ['A', 'B'].map((label, line) => ({ document: 'd', line, text: label, label, font: 'bold' }));
      await fit(rows, { modelType: 'logistic', testSize: 0 });`,
      { cwd },
    );
    expect(stdout.trim().split('\n')).toEqual([
      expect.stringMatching(/^LinetagWarning a.pdf: .* page 2\b/),
      expect.stringMatching(/^LinetagWarning rows: "font" is not used beside the text of the lines/),
    ]);
  });
});
