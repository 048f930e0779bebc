import { appendFileSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tableFromIPC } from 'apache-arrow';
import { beforeAll, describe, expect, it } from 'vitest';
import { predict as command } from '../../src/cli/commands/predict.js';
import { rowsOf } from '../../src/columns/rows.js';
import { createContext } from '../../src/core/context.js';
import { fit, predict, saveModel } from '../../src/index.js';
import { REVIEWS } from '../formats/annotations/samples.js';
import { folderWith, jsonLines, listFiles, read, readOne } from '../formats/helpers.js';
import { scratchProject } from '../support/cli.js';
import { markedDocuments } from '../support/documents.js';
import { makePdf, SCAN } from '../support/pdf.js';

const QUICK = { modelType: 'decision_tree', testSize: 0, threads: 1 } as const;
const TEXT =
  'NOTE 🍄 old wet moss\r\n\r\n  the 𠮷 bark \r\nnear\u2028the\fwood\r\nNOTE found in soil\r\nunder leaves';
const PAGES = [['NOTE old wet moss', 'the bark of a tree'], [], ['near the wood']];
const project = scratchProject();
const model = `${project}/lines.linetag`;

beforeAll(async () => {
  const { lines, labels } = markedDocuments(1, 1, 80)[0];
  const spaced = labels.map((label) => (label === 'marker' ? 'a note' : 'plain'));
  await saveModel((await fit({ lines, labels: spaced }, QUICK)).model, model);
});

async function run(inputs, options) {
  const result = { printed: '', errors: '' };
  await command.run({
    inputs: [inputs].flat(),
    options: { model, ...options },
    context: createContext({ threads: 1 }),
    narrator: { write: (text) => (result.errors += text) },
    print: async (text) => void (result.printed += text),
  });
  return result;
}

const parsed = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const visible = (labels) => labels.filter((label) => label !== null);

describe.each(['brat', 'doccano', 'label-studio'])('%s output', (outputFormat) => {
  it('reads back as the same text and labels', async () => {
    const folder = folderWith({ 'a.txt': TEXT });
    await run(`${folder}/a.txt`, { outputFormat, output: `${folder}/out/` });
    const { lines, labels, warnings } = await readOne(`${folder}/out`);
    expect(lines).toEqual(TEXT.split('\r\n'));
    expect(visible(labels)).toEqual((await predict(model, `${folder}/a.txt`)).map(({ label }) => label));
    expect(new Set(visible(labels))).toEqual(new Set(['a note', 'plain']));
    expect(warnings).toEqual([]);
  });

  it('holds the least certain passages of all the inputs', async () => {
    const [a, b] = markedDocuments(2, 2).map(({ lines }) => lines.join('\n'));
    const folder = folderWith({ 'in/a.txt': a, 'in/b.txt': b });
    const output = `${folder}/${outputFormat === 'brat' ? 'out' : 'out.json'}`;
    await run(`${folder}/in`, { outputFormat, output, leastCertain: 3 });
    const passages = parsed((await run(`${folder}/in`, { outputFormat: 'jsonl', leastCertain: 3 })).printed);
    const { documents } = await read(output);
    expect(documents.map(({ lines }) => lines.join('\n')).sort()).toEqual(
      passages.map(({ text }) => text).sort(),
    );
    expect(documents.flatMap(({ labels }) => visible(labels))).toHaveLength(15);
  });
});

describe('offsets', () => {
  const printed = async (outputFormat) =>
    (await run(folderWith({ 'a.txt': TEXT }), { outputFormat })).printed;
  const slice = (start, end) => [...TEXT].slice(start, end).join('');

  it('count code points for brat, whose fragments hold no line break', async () => {
    for (const row of (await printed('brat')).trimEnd().split('\n')) {
      const [, ranges, quoted] = /^T\d+\t\S+ ([\d ;]+)\t([^\r\f\u2028]+)$/.exec(row);
      expect(
        ranges
          .split(';')
          .map((range) => slice(...range.split(' ')))
          .join(' '),
      ).toBe(quoted);
    }
  });

  it('count a byte-order mark for brat, which the copy of the text keeps', async () => {
    const folder = folderWith({ 'a.txt': '\ufeffunder leaves\n' });
    const { printed } = await run(`${folder}/a.txt`, { outputFormat: 'brat' });
    expect(printed).toMatch(/^T1\t\S+ 1 13\tunder leaves\n$/);
    await run(`${folder}/a.txt`, { outputFormat: 'brat', output: `${folder}/out/` });
    expect(readFileSync(`${folder}/out/a.ann`, 'utf8')).toBe(printed);
    expect(readFileSync(`${folder}/out/a.txt`)).toEqual(readFileSync(`${folder}/a.txt`));
  });

  it('count code points for Label Studio', async () => {
    const [{ data, predictions }] = JSON.parse(await printed('label-studio'));
    expect(data.text).toBe(TEXT);
    expect(predictions[0].result[0]).toMatchObject({ from_name: 'label', to_name: 'text', type: 'labels' });
    for (const { value } of predictions[0].result) expect(slice(value.start, value.end)).toBe(value.text);
  });

  it('count UTF-16 units for doccano', async () => {
    expect(parsed(await printed('doccano'))[0].label.at(-1)[1]).toBe(TEXT.length);
  });
});

it.each(['doccano', 'label-studio'])("a table's classes read back from %s", async (outputFormat) => {
  const folder = folderWith({ 'new.jsonl': jsonLines(REVIEWS.map(({ text }) => ({ text }))) });
  const options = { model: `${folder}/m.linetag`, outputFormat, output: `${folder}/out.json` };
  await saveModel((await fit(REVIEWS, QUICK)).model, options.model);
  await run(`${folder}/new.jsonl`, options);
  expect([...rowsOf((await read(options.output)).frame)]).toEqual(REVIEWS);
});

it.each(['doccano', 'label-studio'])('a row for %s always has a text', async (outputFormat) => {
  const textsFor = async (rows, options = {}) => {
    const folder = folderWith({ 'new.jsonl': jsonLines(rows) });
    await fit(rows, { ...QUICK, ...options, save: `${folder}/m.linetag` });
    const { printed } = await run(`${folder}/new.jsonl`, { model: `${folder}/m.linetag`, outputFormat });
    return (outputFormat === 'doccano' ? parsed(printed) : JSON.parse(printed).map(({ data }) => data)).map(
      ({ text }) => text,
    );
  };
  const messages = REVIEWS.map(({ text, label }) => ({ message: text, label }));
  expect(await textsFor(messages, { textColumn: 'message' })).toEqual(REVIEWS.map(({ text }) => text));
  expect(
    await textsFor([
      { cap: 1.5, label: 'a' },
      { cap: 2, label: 'b' },
    ]),
  ).toEqual(['cap: 1.5', 'cap: 2']);
});

describe('folder output', () => {
  it('gives an .ann file no second .ann', async () => {
    const folder = folderWith({ 'in/x.txt': 'a', 'in/x.txt.ann': '[@a#X*]', 'in/y.txt.ann': '[@b#X*]' });
    await run(`${folder}/in`, { output: `${folder}/out/` });
    expect(readdirSync(`${folder}/out`)).toEqual(['x.txt.ann', 'y.txt.ann']);
  });

  it("puts brat's files beside their texts, but over nobody's annotations", async () => {
    const folder = folderWith({ 'a.txt': TEXT, 'a.ann': '' });
    const options = { outputFormat: 'brat', output: folder };
    await run(folder, options);
    expect(readdirSync(folder)).toEqual(['a.ann', 'a.txt', 'annotation.conf', 'visual.conf']);
    expect(readFileSync(`${folder}/visual.conf`, 'utf8')).toContain('\na_x0020_note | a note\n');
    appendFileSync(`${folder}/a.ann`, '#1\tAnnotatorNotes T1\tchecked\n');
    await expect(run(folder, options)).rejects.toThrow('a.ann: the output exists and may hold annotations');
  });

  it('finishes a brat run that was stopped', async () => {
    const folder = folderWith({ 'in/a.txt': TEXT, 'in/b.txt': TEXT, 'in/c.txt': TEXT });
    const options = { outputFormat: 'brat', output: `${folder}/out/` };
    await run(`${folder}/in`, options);
    const whole = readdirSync(`${folder}/out`);
    for (const name of ['b.ann', 'c.ann', 'c.txt']) rmSync(`${folder}/out/${name}`);
    await run(`${folder}/in`, options);
    expect(readdirSync(`${folder}/out`)).toEqual(whole);
  });
});

describe('a PDF', () => {
  const bytes = makePdf(PAGES);

  it('is an input as bytes, with a form feed where a page starts', async () => {
    expect(await predict(model, { bytes, name: 'a' })).toMatchObject([
      { document: 'a', page: 1, line: 1 },
      { page: 1, line: 2 },
      { page: 3, line: 5, text: '\fnear the wood' },
    ]);
  });

  it('has its pages in each output, also after a text', async () => {
    const folder = folderWith({ 'a.txt': 'moss', 'b.pdf': bytes });
    const printed = async (outputFormat) => (await run(folder, { outputFormat })).printed;
    expect(parsed(await printed('jsonl')).map(({ page }) => page)).toEqual([undefined, 1, 1, 3]);
    expect(parsed(await printed('segments')).at(-1)).toMatchObject({ page: 1, endPage: 3 });
    expect(
      (await printed('csv'))
        .trim()
        .split('\n')
        .map((row) => row.split(',')[1]),
    ).toEqual(['page', '', '1', '1', '3']);
    expect((await printed('html')).match(/>Page \d</g)).toEqual(['>Page 1<', '>Page 3<']);
    await run(folder, { output: `${folder}/out.arrow` });
    expect([...tableFromIPC(readFileSync(`${folder}/out.arrow`)).getChild('page')]).toEqual([null, 1, 1, 3]);
  });

  it('can be trained on by way of its output, while a bad one is named and passed by', async () => {
    const folder = folderWith({ 'a.pdf': makePdf([{ draw: SCAN }]), 'b.pdf': bytes });
    await expect(run(folder, { output: folder })).rejects.toThrow('1 input could not be labelled');
    expect(await readOne(folder)).toMatchObject({
      name: `${folder}/b.pdf.ann`,
      labels: ['a note', 'plain', null, null, 'plain'],
    });
    await expect(read(`${folder}/b.pdf`)).rejects.toThrow('this is a PDF, which holds no labels');
  });

  it('is passed over in a folder that is read for labels or for a table', async () => {
    const names = ['a.pdf', 'a.txt', 'b.PDF', 'b.txt.ann', 'c.pdf', 'c.pdf.ann', 'd.pdf'];
    const folder = folderWith(Object.fromEntries(names.map((name) => [name, 'x'])));
    const found = async (path, purpose?) =>
      (await listFiles(path, purpose)).map((file) => file.slice(folder.length + 1));
    expect(await found(folder, { purpose: 'learning' })).toEqual(['a.txt', 'b.txt.ann', 'c.pdf.ann']);
    expect(await found(`${folder}/*.pdf`)).toEqual(['a.pdf', 'c.pdf', 'd.pdf']);
    expect(await found(folder, { purpose: 'labelling rows' })).not.toContain('d.pdf');
  });
});
