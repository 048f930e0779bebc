import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { labelledSection } from '../../src/formats/predictions.js';
import { RecordCutter } from '../../src/formats/records/record-cutter.js';
import { Random } from '../../src/core/random.js';
import { annotate, evaluate, extract, fit, readDocuments, writeDocuments } from '../../src/index.js';
import { scratchProject } from '../support/cli.js';
import { TINY_RNN } from '../support/documents.js';
import { guessed, passagesIn } from '../support/records.js';

const WORDS = 'barrels staves hoops tally cellar copper chalk bung rain page total marks'.split(' ');

/** Changelogs with a passage for each heading and each bullet. */
function changelogs(count, seed) {
  const random = new Random(seed);
  const words = (length) => Array.from({ length }, () => WORDS[random.below(WORDS.length)]).join(' ');
  return Array.from({ length: count }, (_, at) => {
    const [lines, passages] = [[], []];
    const add = (label, ...own) =>
      passages.push({ label, startLine: lines.length + 1, endLine: lines.push(...own) });
    for (let version = 3; version > 0; version--) {
      add('Version', `${version}.${at}.0 (2031-05-02)`);
      for (let bullet = 2 + random.below(3); bullet > 0; bullet--)
        add('Change', `  * ${words(5)}`, ...Array.from({ length: random.below(3) }, () => `    ${words(4)}`));
    }
    return { name: `log${at}`, lines, passages };
  });
}

const cwd = scratchProject();
const [training, [unseen]] = [changelogs(12, 1), changelogs(1, 2)];
const RULE = { startLabel: 'Version', entryLabels: ['Change'], testSize: 0 };
const extentsOf = (passages) =>
  passages.map(({ label, startLine, endLine }) => ({ label, startLine, endLine }));
let model;
beforeAll(async () => void ({ model } = await fit(training, { ...TINY_RNN, epochs: 8, ...RULE })));

test('each entry is a passage, in order, and starts a record if its label does', async () => {
  const records = await extract(model, { lines: unseen.lines });
  expect(records).toHaveLength(3);
  expect(extentsOf(records.flatMap(({ passages }) => passages))).toEqual(unseen.passages);
  expect(records[0].fields.Change.split('\n\n')).toEqual(
    records[0].passages.slice(1).map(({ text }) => text),
  );
  expect(await extract(model, { lines: unseen.lines }, { startLabel: 'Change' })).toHaveLength(
    unseen.passages.length - 3,
  );
});

test('a model without recurrence learns them too, and evaluate scores them', async () => {
  const { model: linear } = await fit(training, { modelType: 'logistic', ...RULE });
  const support = unseen.passages.length - 3;
  expect((await evaluate(linear, unseen)).passages.perClass.Change).toEqual({
    precision: 1,
    recall: 1,
    f1: 1,
    support,
  });
  const [version, first, second, ...rest] = unseen.passages;
  const joined = { ...unseen, passages: [version, { ...first, endLine: second.endLine }, ...rest] };
  expect((await evaluate(linear, joined)).passages.perClass.Change).toMatchObject({
    precision: (support - 2) / support,
    recall: (support - 2) / (support - 1),
  });
});

test('fine-tuning keeps them, even on documents that have none', async () => {
  const lone = {
    lines: ['9.0.0 (2031-05-02)', '  * wholly fresh words', '8.0.0 (2031-05-02)'],
    labels: ['Version', 'Change', 'Version'],
  };
  const { model: tuned } = await fit([lone, lone], { initFrom: model, epochs: 1, testSize: 0 });
  expect(extentsOf((await annotate(tuned, { lines: unseen.lines }))[0].passages)).toEqual(unseen.passages);
});

test('annotations that never show two side by side are warned of, and a model that has not learned them is refused', async () => {
  const events = [];
  const { model: other } = await fit(training, {
    modelType: 'logistic',
    entryLabels: ['Version'],
    testSize: 0,
    onProgress: (event) => events.push(event),
  });
  expect(events).toContainEqual(
    expect.objectContaining({ code: 'FAULTY_ANNOTATION', message: expect.stringContaining('side by side') }),
  );
  await expect(extract(other, { lines: unseen.lines }, { entryLabels: ['Change'] })).rejects.toMatchObject({
    code: 'UNSUITABLE_MODEL',
  });
});

describe('they are written and read back by', () => {
  test.each([
    ['yedda', 'a.ann'],
    ['brat', 'brat/a.ann'],
    ['doccano', 'doccano.jsonl'],
    ['label-studio', 'tasks.json'],
    ['jsonl', 'lines.jsonl'],
    ['csv', 'lines.csv'],
    ['arrow', 'lines.arrow'],
  ])('%s', async (format, name) => {
    const headings = {
      name: 'headings',
      lines: ['1.0.0 (2031-05-02)'],
      passages: [{ label: 'Version', startLine: 1, endLine: 1 }],
    };
    const isShared = ['jsonl', 'csv', 'arrow'].includes(format);
    await writeDocuments(isShared ? [headings, unseen] : [unseen], join(cwd, name), { format });
    expect(extentsOf((await readDocuments(join(cwd, name))).at(-1).passages)).toEqual(unseen.passages);
  });
});

test('a spreadsheet may spell their column otherwise', async () => {
  const bytes = Buffer.from('Document,Text,Label,Starts Entry\na,Orr,R,TRUE\na,1901,R,FALSE\na,Lee,R,TRUE\n');
  const [{ passages }] = await readDocuments({ bytes, name: 'a.csv' });
  expect(passages.map(({ endLine }) => endLine)).toEqual([2, 3]);
});

test('in ttx, a label that is written again starts an entry', async () => {
  const [{ passages }] = await readDocuments({
    bytes: Buffer.from('ref | Orr 1901.\n    |   Barrels.\nref | Lee 1902.\n'),
    name: 'a.ttx',
  });
  expect(passages.map(({ endLine }) => endLine)).toEqual([2, 3]);
});

test('an entry goes on across furniture, in records and in what is written', async () => {
  const [section, guesses] = guessed(['D|Orr 1901. On', 'x|12', 'D|barrels.', 'x|13', 'D|Lee 1902.']);
  const labelled = { ...guesses, input: 'a.txt', entryStarts: Float64Array.of(1, NaN, 0, NaN, 1) };
  const rule = { furnitureLabels: ['x'], entryLabels: ['D'] };
  const expected = ['D|Orr 1901. On barrels.', 'D|Lee 1902.'];
  expect(passagesIn(new RecordCutter(rule).recordsOf(section, labelled))).toEqual(expected);
  const { document } = labelledSection(section, labelled, ['x']);
  const predictions = [{ line: 1, label: 'D', startsEntry: true, probabilities: { D: 1 } }];
  for (const name of ['across.ann', 'across.csv']) {
    await writeDocuments([{ ...document, predictions }], join(cwd, name));
    expect(passagesIn(await extract(null, join(cwd, name), rule))).toEqual(expected);
  }
});
