import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createContext } from '../../src/core/context.js';
import { isBlank } from '../../src/core/document.js';
import { NO_LABEL } from '../../src/core/examples.js';
import { markedText } from '../../src/formats/yedda/yedda.js';
import { Collection } from '../../src/review/documents/collection.js';
import { Conflict } from '../../src/review/documents/document.js';
import { Labels } from '../../src/review/documents/labels.js';
import { indexedText, paragraphStartsOf } from '../../src/review/documents/text.js';
import { WorkFiles } from '../../src/review/documents/work-files.js';
import { markOf, toRuns } from '../../src/formats/drafts/marks.js';
import { correctedFilesIn } from '../../src/workflow/extraction/corrected-files.js';
import { inputsToLabel } from '../../src/workflow/prediction/inputs-to-label.js';
import { folderWith, jsonLines, read } from '../formats/helpers.js';

const TEXT = 'Title\n\nFirst line\nSecond line\n';

/** Reviews `inputs` in a folder, into its `out`. */
async function review(folder, { inputs = ['in'], keep = ['A', 'B'], ...options } = {}) {
  const out = join(folder, 'out');
  const found = await inputsToLabel(
    inputs.map((input) => join(folder, input)),
    { purpose: 'completing' },
    createContext(),
  );
  const labels = await Labels.open(out, { keep: keep ?? undefined, otherLabel: 'Misc' });
  const collection = new Collection(out, found, labels, createContext());
  await collection.loadStored();
  await collection.readInputs({ ...options, purpose: 'completing' }, () => {});
  return collection;
}

/** Saves labels that are written as in `0-1`. */
function save(collection, document, written, isChecked = false, revision = document.revision) {
  const marks = [...written].map((label) =>
    label === '-' ? undefined : { label: Number(label), origin: 'person', before: NO_LABEL },
  );
  return collection.save(document, { revision, marks: toRuns(marks), isChecked });
}

const listed = ({ documents, labels }) =>
  documents.map(
    ({ fileName, state, work }) =>
      `${fileName} ${state} ${work.marks.map((mark) => labels.names[mark?.label] ?? '-')}`,
  );
const contentOf = (folder, file) => readFileSync(join(folder, file), 'utf8');
const asTrainReads = async (folder) => (await read(join(folder, 'out'))).documents;

test('any text and labels come back from a draft, and from a checked file as train reads it', async () => {
  const piece = fc.constantFrom('word', ' ', '[@', '[$', '#', 'A*]', '*]', '\\', '\f', '\t', 'é', '𝒳', '[');
  const line = fc.array(piece, { maxLength: 5 }).map((pieces) => pieces.join(''));
  const names = ['A', 'two words', '#1*]', '__proto__', 'Ключ'];
  const rows = fc.array(fc.tuple(line, fc.option(fc.nat(names.length - 1))), { maxLength: 8 });
  const folder = folderWith({});
  const labels = await Labels.open(join(folder, 'out'), { keep: names, otherLabel: 'Misc' });
  const filesOf = () => new WorkFiles(join(folder, 'out'), 'a.ann', labels, createContext());
  const files = filesOf();
  const property = fc.asyncProperty(
    rows,
    fc.constantFrom('\n', '\r\n'),
    fc.boolean(),
    async (given, ending, isChecked) => {
      const all = [['first', 0], ...given];
      const text = indexedText({ lines: all.map(([each]) => each), endings: all.map(() => ending) });
      const marks = text.rows.map((index) =>
        all[index][1] === null ? undefined : markOf({ label: all[index][1] }, 'person'),
      );
      await files.save({ text, sourceDigest: text.digest, spans: [], marks, isChecked });
      expect(await filesOf().load()).toMatchObject({ text, marks, isChecked });
      if (!isChecked) return void expect(readdirSync(join(folder, 'out'))).toEqual(['.review']);
      const expected = all.map(([each, label]) => (isBlank(each) ? null : (names[label] ?? null)));
      expect(await asTrainReads(folder)).toMatchObject([{ lines: text.lines, labels: expected }]);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('inputs of any kind become documents, with their labels if they have any', async () => {
  const folder = folderWith({
    'in/a.txt': 'One\nTwo\n',
    'in/a.txt.ann': '[@One#B*]\n[@Two#Other*]\n',
    'in/brat.txt': 'One\nTwo\n',
    'in/brat.ann': 'T1\tA 0 3\tOne\n',
    'in/cited.txt': 'As [@smith] says, a[i*] holds\n',
    'in/empty.txt': '\n',
    'in/many.jsonl': jsonLines([
      { name: '../up', lines: ['One\nTwo'], labels: ['A'] },
      { name: '/up', lines: ['Three'] },
    ]),
    'in/paper.pdf': readFileSync('data/article.pdf'),
    'in/table.csv': 'size,label\n1,A\n',
    'in/windows.txt': Buffer.from('\ufeffÉté\r\n', 'utf16le'),
    'README.txt': 'Named\n',
  });
  const collection = await review(folder, { inputs: ['in', 'README.txt'], background: 'B' });

  expect(listed(collection)).toEqual([
    'in/a.txt.ann annotated B,Misc',
    'in/brat.txt.ann annotated A,B',
    'in/cited.txt.ann new -',
    'in/many.jsonl.up.ann annotated A,A',
    'in/many.jsonl.up.2.ann new -',
    expect.stringMatching(/^in\/paper.pdf.ann new [-,]+$/),
    'in/windows.txt.ann new -',
    'README.txt.ann new -',
  ]);
  const [, , cited, , , pdf, windows] = collection.documents.map(({ content }) => content);
  expect([cited.lines[0], pdf.pages.at(-1), windows.lines[0]]).toEqual([
    'As [@smith] says, a[i*] holds',
    2,
    'Été',
  ]);
  expect(collection.problems).toEqual([
    expect.stringMatching(/empty.txt: there is no text/),
    expect.stringMatching(/table.csv: this is a table.*--document-column/),
  ]);

  await collection.checkAnnotated();
  expect((await asTrainReads(folder)).map(({ labels }) => labels)).toEqual([
    ['B', 'Misc'],
    ['A', 'B'],
    ['A', 'A'],
  ]);
});

test('a paragraph starts after a gap, at an indent, and after a line that ends early', () => {
  const full = 'a line that runs all the way across the page and';
  const lines = [
    'Heading',
    '',
    full,
    full,
    'ends here.',
    `Then ${full}`,
    `${full} stops.`,
    `   Indented ${full}`,
    full,
  ];
  expect(paragraphStartsOf(indexedText({ lines }))).toEqual([0, 1, 4, 6]);
});

test('work is found again by its text, and never put on another text', async () => {
  const folder = folderWith({ 'in/a.txt': TEXT, 'in/b.txt': `${TEXT}More\n`, 'in/c.txt': 'Gone\n' });
  const first = await review(folder);
  await save(first, first.documents[0], '0-1');
  await save(first, first.documents[1], '0111', true);
  await save(first, first.documents[2], '1');
  renameSync(join(folder, 'in/a.txt'), join(folder, 'in/moved.txt'));
  writeFileSync(join(folder, 'in/b.txt'), `New\n${TEXT}`);
  rmSync(join(folder, 'in/c.txt'));

  const second = await review(folder);
  expect(listed(second)).toEqual([
    'a.txt.ann draft A,-,B',
    'b.txt.ann checked A,B,B,B',
    'c.txt.ann draft B',
    'b.txt.2.ann new -,-,-,-',
  ]);
  expect(second.documents[3].notices).toEqual([expect.stringMatching(/b.txt.ann holds another text/)]);
});

describe('nothing is overwritten unseen', () => {
  test('by a save that is behind another, or behind a change to the file', async () => {
    const folder = folderWith({ 'in/a.txt': TEXT });
    const collection = await review(folder);
    const [document] = collection.documents;
    const revision = await save(collection, document, '011', true);
    expect(await save(collection, document, '011', true, 0)).toBe(revision);
    await expect(save(collection, document, '000', true, 0)).rejects.toThrow(Conflict);

    const edited = '[@Title#A*]\n\n[@First line#C*]\n[@Second line#B*]\n';
    writeFileSync(join(folder, 'out/a.txt.ann'), edited);
    await expect(save(collection, document, '000', true)).rejects.toThrow(Conflict);
    expect(contentOf(folder, 'out/a.txt.ann')).toBe(edited);
    expect(listed(collection)).toEqual(['a.txt.ann checked A,C,B']);
    expect(document.work.marks.map(({ origin }) => origin)).toEqual(['person', 'file', 'person']);

    rmSync(join(folder, 'out/a.txt.ann'));
    await expect(save(collection, document, '000', true)).rejects.toThrow(Conflict);
    expect(listed(collection)).toEqual(['a.txt.ann draft A,B,B']);
  });

  test('and a file that holds more than would be written again, or a damaged draft, is kept', async () => {
    const [suggested, damaged] = ['[@Title#A*]\n\n[$First line\nSecond line#B*]\n', '{"version":1,"lin'];
    const folder = folderWith({
      'in/a.txt': TEXT,
      'out/a.txt.ann': suggested,
      'out/.review/a.txt.ann.json': damaged,
    });
    const collection = await review(folder);
    expect(listed(collection)).toEqual(['a.txt.ann checked A,B,B']);
    await save(collection, collection.documents[0], '001', true);
    await save(collection, collection.documents[0], '000', true);
    expect(readdirSync(join(folder, 'out'))).toEqual(['.review', 'a.txt.ann', 'a.txt.ann.bak']);
    expect(
      ['a.txt.ann.bak', '.review/a.txt.ann.json.bak'].map((file) => contentOf(folder, `out/${file}`)),
    ).toEqual([suggested, damaged]);
  });

  test('nor does a save count that failed, or that does not fit', async () => {
    const folder = folderWith({ 'in/a.txt': TEXT });
    const collection = await review(folder);
    const [document] = collection.documents;
    for (const marks of ['01', '017'])
      await expect(save(collection, document, marks)).rejects.toThrow(/do not fit/);
    mkdirSync(join(folder, 'out/a.txt.ann'));
    await expect(save(collection, document, '011', true)).rejects.toThrow(/a.txt.ann: .*it is a folder/);
    expect(listed(collection)).toEqual(['a.txt.ann new -,-,-']);
  });
});

describe('a renamed label', () => {
  const FILES = { 'in/a.txt': TEXT, 'in/b.ann': '[@One#A*]\n' };

  test('changes in the files, and keeps its place though inputs and flags use the old name', async () => {
    const folder = folderWith(FILES);
    const first = await review(folder);
    await save(first, first.documents[0], '011', true);
    await first.renameLabel(0, ' Head ');
    await expect(first.renameLabel(1, 'head')).rejects.toThrow(/there is a label "Head" already/);
    await expect(first.addLabel('two\nlines')).rejects.toThrow(/must be one line/);
    await first.addLabel('A');
    await save(first, first.documents[0], '012', true);
    expect(contentOf(folder, 'out/a.txt.ann')).toBe(
      '[@Title#Head*]\n\n[@First line#B*]\n[@Second line#A*]\n',
    );

    const second = await review(folder);
    expect(second.labels.names).toEqual(['Head', 'B', 'A']);
    expect(listed(second)).toEqual(['a.txt.ann checked Head,B,A', 'b.ann annotated Head']);
    expect(contentOf(folder, 'in/b.ann')).toBe(FILES['in/b.ann']);
  });

  test('is finished by the next run, if one was killed before all files had it', async () => {
    const folder = folderWith(FILES);
    const first = await review(folder);
    await save(first, first.documents[0], '011', true);
    await first.labels.startRenaming(0, 'Head');

    expect((await review(folder)).labels.names).toEqual(['Head', 'B']);
    expect(await asTrainReads(folder)).toMatchObject([{ labels: ['Head', null, 'B', 'B'] }]);
  });
});

test("a tool's tasks that nobody has finished are documents too, without labels", async () => {
  const result = [{ from_name: 'label', value: { start: 0, end: 3, labels: ['A'] } }];
  const spans = [{ start: 0, end: 3, label: 'A' }];
  const folder = folderWith({
    'in/a.jsonl': jsonLines([
      { data: { text: 'One' }, annotations: [{ result }] },
      { data: { text: 'Two' }, annotations: [] },
    ]),
    'in/b.jsonl': jsonLines([
      { text: 'Six', spans, answer: 'reject' },
      { text: 'Ten', spans, answer: 'accept' },
    ]),
  });
  expect(listed(await review(folder))).toEqual([
    'a.jsonl.1.ann annotated A',
    'a.jsonl.2.ann new -',
    'b.jsonl.1.ann new -',
    'b.jsonl.2.ann annotated A',
  ]);
});

test('drafts of version 1 open whole, in review and for extract', async () => {
  const names = ['plain.txt.ann', 'spans.ann'];
  const folder = folderWith({
    'in/other.txt': TEXT,
    ...Object.fromEntries(
      names.map((name) => [`out/.review/${name}.json`, readFileSync(`test/fixtures/review/${name}.json`)]),
    ),
  });
  const expected = [
    '[@First#Name*]\n\n[@Its text#Text*]\ngoes on.\n',
    '[@One#Name*] [@has a\n[@12#Page*]\nlong text.#Text*]\n[@Two#Name*]\n',
  ];
  const corrected = () => correctedFilesIn(join(folder, 'out'), createContext());
  const drafts = await corrected();
  expect(drafts).toMatchObject(names.map((title) => ({ title, isDraft: true })));
  const documents = (await Promise.all(drafts.map((each) => each.read(createContext())))).flat();
  expect(documents.map((each) => [...markedText(each)].join(''))).toEqual(expected);

  const collection = await review(folder);
  for (const document of collection.documents.slice(0, 2))
    await collection.save(document, { ...document.content, isChecked: true });
  expect(names.map((name) => contentOf(folder, `out/${name}`))).toEqual(expected);
  expect((await corrected()).map(({ title, isDraft }) => [title, isDraft])).toEqual(
    names.map((name) => [name, undefined]),
  );
});

describe("an annotated file's passages", () => {
  const MARKED = '[@One, which#A*]\n[@Two goes on\n[@12#B*]\nand ends.#A*] [@Three#B*]\n[@Four#B*]\n';
  const checkedWith = async (...edits) => {
    const folder = folderWith({ 'in/a.ann': MARKED });
    for (const written of edits) {
      const collection = await review(folder);
      const [document] = collection.documents;
      // A dot stands for what the input gives its row.
      const marks = [...written].map((label, row) =>
        markOf(label === '.' ? document.input.marks[row] : { label: Number(label) }, 'person'),
      );
      await collection.save(document, { revision: document.revision, marks: toRuns(marks), isChecked: true });
    }
    return contentOf(folder, 'out/a.ann');
  };

  test('stay as they were: neighbouring, nested and within a line', async () => {
    expect(await checkedWith('.....')).toBe(MARKED);
  });

  test('stay wherever no line was corrected', async () => {
    expect(await checkedWith('....0')).toBe(MARKED.replace('[@Four#B*]', '[@Four#A*]'));
    expect(await checkedWith('..0..')).toBe(
      '[@One, which#A*]\n[@Two goes on\n12\nand ends.#A*] [@Three#B*]\n[@Four#B*]\n',
    );
  });

  test('come back when a correction is taken back, even in a later run', async () => {
    expect(await checkedWith('11111', '.....')).toBe(MARKED);
  });
});
