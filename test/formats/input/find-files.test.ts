import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { relative } from 'node:path';
import { Readable } from 'node:stream';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { predict } from '../../../src/index.js';
import { LABELS, TEXT, YEDDA } from '../annotations/support.js';
import { folderWith, listFiles, partsOf, read, readOne } from '../helpers.js';

const withNames = (...names) => folderWith(Object.fromEntries(names.map((name) => [name, '[@a#X*]'])));
const hasUnixFiles = process.platform !== 'win32';

describe('finding files', () => {
  it('reads a folder in order, without what is no data', async () => {
    const junk = ['.hidden', '.git/x.txt', 'README', 'LICENSE.txt', 'n.md', 'm.linetag', 'i.png'];
    const folder = withNames('b.ann', 'a/z.txt', 'B2.ann', ...junk);
    const expected = ['B2.ann', 'a/z.txt', 'b.ann'].map((name) => `${folder}/${name}`);
    expect(await listFiles(folder, { purpose: 'learning' })).toEqual(expected);
    expect(await listFiles(`${folder}/*`, { purpose: 'learning' })).toEqual(expected);
    expect(await listFiles(`${folder}/*.md`)).toEqual([`${folder}/n.md`]);
  });

  it('keeps a prefix as typed and takes each file once', async () => {
    const typed = `./${relative('.', withNames('a.ann', 'x/b.ann'))}`;
    const expected = [`${typed}/a.ann`, `${typed}/x/b.ann`];
    expect(await listFiles(`${typed}/`)).toEqual(expected);
    expect(await listFiles([`${typed}/**/*.ann`, `${typed}/x/../a.ann`])).toEqual(expected);
  });

  it('prefers an existing path to a glob', async () => {
    const folder = withNames('a[1].txt', 'a1.txt');
    expect(await listFiles(`${folder}/a[1].txt`)).toEqual([`${folder}/a[1].txt`]);
  });

  it('does not train on a text and on its annotated copy', async () => {
    const folder = withNames('x.txt', 'x.txt.ann');
    expect((await readOne(folder)).name).toBe(`${folder}/x.txt.ann`);
  });

  it('refuses a path that leads nowhere before it yields', async () => {
    const folder = withNames('article.txt', 'empty/README');
    const first = (path) => partsOf([folder, path], { purpose: 'learning' }).next();
    await expect(first(`${folder}/*.ann`)).rejects.toThrow('no file matches');
    await expect(first(`${folder}/artcle.txt`)).rejects.toThrow('Did you mean "article.txt"?');
    await expect(first(`${folder}/empty`)).rejects.toThrow('holds no documents');
    await expect(first('Is the cap brown or red?')).rejects.toThrow('{ text }');
    await expect(first('Cap brown.\n'.repeat(1000))).rejects.toThrow('{ text }');
  });

  it('goes on after a file that cannot be read', async () => {
    const folder = folderWith({ 'a.txt': 'a', 'b.txt': '%PDF-1.4', 'c.txt': 'c' });
    const failures = [];
    const lines = await predict('taxonomy', folder, { onFailure: ({ file }) => failures.push(file) });
    expect([lines.map(({ text }) => text), failures]).toEqual([['a', 'c'], [`${folder}/b.txt`]]);
    await expect(read(folder)).rejects.toThrow('b.txt: this is a PDF');
  });

  it.runIf(hasUnixFiles)('follows links, but not in circles', async () => {
    const folder = withNames('a.txt');
    symlinkSync(folder, `${folder}/loop`);
    symlinkSync(`${folder}/gone`, `${folder}/b.txt`);
    expect(await listFiles(folder)).toEqual([`${folder}/a.txt`, `${folder}/b.txt`]);
    await expect(read(folder)).rejects.toMatchObject({ file: `${folder}/b.txt` });
  });

  it.runIf(hasUnixFiles)('reads a named pipe', async () => {
    const pipe = `${folderWith({})}/pipe`;
    execFileSync('mkfifo', [pipe]);
    const [{ labels }] = await Promise.all([readOne(pipe), writeFile(pipe, '[@a#X*]')]);
    expect(labels).toEqual(['X']);
  });

  it.each(['text', 'yedda'])('yields %s from standard input that never ends', async (format) => {
    function* endless() {
      yield Buffer.from('[@never closed\n');
      for (;;) yield Buffer.from('one line of many\n'.repeat(5000));
    }
    const stdin = Readable.from(endless());
    const spy = vi.spyOn(process, 'stdin', 'get').mockReturnValue(stdin);
    onTestFinished(() => spy.mockRestore());
    const items = partsOf('-', { format });
    expect((await items.next()).value).toMatchObject({ document: { name: '-' }, continues: true });
    await items.return(undefined);
    expect(stdin.destroyed).toBe(true);
  });
});

describe("YEDDA's folder", () => {
  const files = {
    'a.txt': TEXT,
    'a.txt.ann': YEDDA,
    'a.txt.anns': 'Harbour B-Heading\n\n[@The O\nwaited.#Body*] O\n',
  };

  it('is one document, also where a shell names the export', async () => {
    const folder = folderWith({ ...files, 'a.txt.bio': 'Harbour B-Heading\n' });
    expect((await readOne(folder)).labels).toEqual(LABELS);
    expect((await readOne([`${folder}/a.txt.ann`, `${folder}/a.txt.anns`])).labels).toEqual(LABELS);
    await expect(read(`${folder}/a.txt.anns`)).rejects.toThrow('export of tokens');
  });
});
