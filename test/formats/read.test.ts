import { tableFromArrays } from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createContext } from '../../src/core/context.js';
import { readJsonRows } from '../../src/formats/json/read-rows.js';
import { splitLines } from '../../src/formats/text/lines.js';
import { SECTION_LINES } from '../../src/formats/text/sections.js';
import { fileWith, folderWith, jsonLines, read, readOne, stream } from './helpers.js';

const source = { name: 'a', context: createContext() };

describe('plain text', () => {
  it('breaks at LF, CRLF and CR only', async () => {
    expect(await readOne({ text: 'a\r\nb\fc\u0085d\u2028e\rf\n\ng' })).toMatchObject({
      lines: ['a', 'b\fc\u0085d\u2028e', 'f', '', 'g'],
      endings: ['\r\n', '\r', '\n', '\n', ''],
    });
  });

  it('joins a CRLF that two chunks share', async () => {
    const endings = [];
    for await (const batch of splitLines(['a\r', '\nb\r', 'c\r'], source)) endings.push(...batch.endings);
    expect(endings).toEqual(['\r\n', '\r', '\r']);
  });

  it('is YEDDA only where labels are wanted or the extension says so', async () => {
    const text = '[@a#X*]';
    for (const data of [{ text }, fileWith('a.txt', text)]) {
      expect(await readOne(data)).toMatchObject({ lines: ['a'], labels: ['X'] });
      expect((await readOne(data, { purpose: 'labelling lines' })).lines).toEqual([text]);
    }
    expect((await readOne(fileWith('a.ANN', text), { purpose: 'labelling lines' })).lines).toEqual(['a']);
  });
});

describe('sections', () => {
  it('cuts a long document at a blank line near the limit, however it arrives', async () => {
    const lines = Array.from({ length: 2 * SECTION_LINES }, (_, i) =>
      i === 49_900 ? '' : `line ${i} of the text`,
    );
    const text = lines.join('\n');
    for (const data of [fileWith('a.txt', text), { text }, { lines }]) {
      const items = await stream(data);
      expect(items.map(({ document, continues }) => [document.firstLine, continues])).toEqual([
        [1, true],
        [49_902, true],
        [99_902, false],
      ]);
      expect(items.flatMap(({ document }) => document.lines).join('\n') === text).toBe(true);
      expect((await read(data)).documents.map(({ firstLine }) => firstLine)).toEqual([1, 49_902, 99_902]);
    }
  });

  it('cuts by size too, and not at exactly the limit', async () => {
    expect(await stream({ lines: Array(40).fill('a'.repeat(500_000)) })).toHaveLength(2);
    expect(await stream({ lines: Array(SECTION_LINES).fill('a') })).toMatchObject([{ continues: false }]);
  });
});

describe('ttx', () => {
  const ttx = 'title |  A | B\n      | C\nblank | \n      |\nref   | D\n';

  it.each(['a.ttx', 'a.txt'])('repeats labels and drops blank ones in %s', async (name) => {
    expect(await readOne(fileWith(name, ttx))).toMatchObject({
      lines: [' A | B', 'C', '', '', 'D'],
      labels: ['title', 'title', null, null, 'ref'],
    });
  });

  it('tells a stray CR in a row from rows that end in CR', async () => {
    expect(await readOne(fileWith('a.ttx', `${ttx}meta  | \r iv | v\n`))).toMatchObject({
      lines: [' A | B', 'C', '', '', 'D', '', ' iv | v'],
      labels: ['title', 'title', null, null, 'ref', null, 'meta'],
    });
    expect((await readOne(fileWith('a.ttx', 'a | A\rb | B\r'))).labels).toEqual(['a', 'b']);
  });

  it('refuses a row without a bar', async () => {
    await expect(read(fileWith('a.ttx', `${ttx}oops`))).rejects.toThrow('a.ttx:6: the row has no "|"');
  });
});

describe('rows', () => {
  const rows = [
    { Document: 'p', TEXT: ' a', Label: 1 },
    { Document: 'q', TEXT: 'NA', Label: '__proto__' },
    { Document: 'p', TEXT: '07', Label: '1.0' },
    { Document: 'p', TEXT: '', Label: 'X' },
  ];
  const documents = [
    { name: 'p', lines: [' a', '07', ''], labels: ['1', '1', null] },
    { name: 'q', lines: ['NA'], labels: ['__proto__'] },
  ];
  const column = (name) => rows.map((row) => String(row[name]));

  it.each([
    ['objects', () => rows],
    ['JSON Lines', () => fileWith('a.ndjson', jsonLines(rows))],
    ['JSON Lines without an extension', () => fileWith('a', jsonLines(rows).replaceAll('\n', '\r\r'))],
    ['an indented array', () => fileWith('a.json', JSON.stringify(rows, null, 2))],
    [
      'Arrow',
      () => tableFromArrays({ document: column('Document'), text: column('TEXT'), label: column('Label') }),
    ],
  ])('gathers lines into documents from %s', async (_, make) => {
    expect((await read(make())).documents).toEqual(documents);
  });

  it('gathers lines into documents from CSV', async () => {
    const path = fileWith('a.csv', 'Document;TEXT;Label\n01;07;1\n01;;X\n01;1.50;1.0\n');
    expect(await readOne(path)).toMatchObject({
      name: '01',
      lines: ['07', '', '1.50'],
      labels: ['1', null, '1'],
    });
  });

  it('takes other column names, and refuses wrong ones', async () => {
    const data = [{ File: 7, Line: 'a', Class: 'X' }];
    const options = { documentColumn: 'file', textColumn: 'line', labelColumn: 'class' };
    expect(await readOne(data, options)).toMatchObject({ name: '7', lines: ['a'], labels: ['X'] });
    await expect(read(data, { ...options, labelColumn: 'clas' })).rejects.toThrow('Did you mean "Class"?');
    await expect(read(data, { documentColumn: 'file' })).rejects.toThrow('no column "text"');
  });

  it('reads a document from each row of sentences', async () => {
    const path = fileWith(
      'a.jsonl',
      jsonLines([{ sentences: ['a', 'b'], labels: ['X', null] }, { lines: ['c'] }]),
    );
    expect((await read(path)).documents).toEqual([
      { name: `${path}#1`, lines: ['a', 'b'], labels: ['X', null] },
      { name: `${path}#2`, lines: ['c'], labels: [null] },
    ]);
  });

  it('tells documents from the rows of a table', async () => {
    const { documents } = await read([{ text: 'a' }, [{ lines: ['b'] }, { text: 'c', name: 'n' }]]);
    expect(documents.map(({ name }) => name)).toEqual(['text', 'text 2', 'n']);
    expect((await read([{ text: 'a' }, { text: 'b', label: 'X' }])).frame.rowCount).toBe(2);
  });

  it('reads other JSON Lines as a table that knows its lines', async () => {
    const path = fileWith('a.jsonl', '{"x":1,"y":"NaN"}\n\n{"x":NaN,"y":"b"}\n');
    const { frame } = await read(path);
    expect([...frame.column('x').values]).toEqual([1, NaN]);
    expect(frame.locate(1)).toEqual({ file: path, line: 3 });
  });

  it('knows a table in a text file by its content', async () => {
    expect((await read(fileWith('a.txt', '+1 1:0.5 3:2\n-1 2:1\n'))).frame.rowCount).toBe(2);
    expect((await read(fileWith('a.txt', 'x\tClass\n1\ta\n'), { labelColumn: 'class' })).frame.rowCount).toBe(
      1,
    );
  });

  it('joins tables, but not with documents', async () => {
    const folder = folderWith({ 'a.csv': 'x,y\n1,2\n', 'b.jsonl': '{"x":3,"y":4}' });
    expect([...(await read(folder)).frame.column('x').values]).toEqual([1, 3]);
    await expect(read([{ text: 'a' }, folder])).rejects.toThrow('a.csv: this holds a table');
  });

  it.each([
    ['{"lines":["a"]}\n{"lines":["a"],}', ':2: the row is not valid JSON'],
    ['{"lines":["a"]}\n{"lines":["a\n{"lines":[]}', ':2: a JSON string is still open'],
    ['{"lines":["a"]\n{"lines":["b"]}', ':1: the JSON object that starts here is never closed'],
    ['[{"lines":["a"]},', ':1: the file ends before'],
    ['{"lines":["a"]}\n12', ':2: "12" is not a JSON object'],
    ['{"lines":["a","b"],"labels":["X"]}', ':1: the document has 2 lines but 1 label'],
    ['{"document":"p"}\n{"document":"p","text":"a"}', ':1: row 1 lacks "text"'],
    ['{"document":"p","text":"a","label":{"X":1}}', ':1: the label is {"X":1}'],
    ['{"document":"p","text":"a"}\n{"document":null,"text":"b"}', ':2: the row names no document'],
  ])('names the line and the cause for %j', async (content, message) => {
    await expect(read(fileWith('a.jsonl', content))).rejects.toThrow(`a.jsonl${message}`);
  });

  it('takes values up to a limit of nesting', async () => {
    const row = (depth) => `{"m":${'['.repeat(depth - 1)}${']'.repeat(depth - 1)}}\n`;
    expect((await read(fileWith('a.jsonl', row(1000).repeat(2)))).frame.rowCount).toBe(2);
    await expect(read(fileWith('a.jsonl', row(2) + row(1001)))).rejects.toThrow(
      "a.jsonl:2: the row's lists and objects are nested more than 1,000 deep",
    );
    await expect(read([JSON.parse(row(50_000))])).rejects.toThrow('row 1: the value in column "m"');
  });

  it.each([[42], [null], [{ text: 'a', label: 'X' }], [Float64Array.of(1)]])(
    'refuses %j as data',
    async (data) => {
      await expect(read(data)).rejects.toThrow('cannot be read as data');
    },
  );

  it('finds the rows that JSON.parse finds, wherever a chunk ends', async () => {
    const objects = fc.array(fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 })));
    const property = fc.asyncProperty(objects, fc.nat(2), fc.nat(), async (values, indent, at) => {
      const json = JSON.stringify(values, null, indent);
      const chunks = [json.slice(0, at % json.length), json.slice(at % json.length)];
      const found = [];
      for await (const batch of readJsonRows(chunks, source))
        found.push(...batch.map(({ fields }) => fields));
      expect(JSON.stringify(found, null, indent)).toBe(json);
    });
    await fc.assert(property, { seed: 1, numRuns: 200 });
  });
});
