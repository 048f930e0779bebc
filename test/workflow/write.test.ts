import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  annotate,
  compare,
  evaluate,
  extract,
  fit,
  loadModel,
  predict,
  readDocuments,
  serializeModel,
  tune,
  writeDocuments,
  writeRecords,
} from '../../src/index.js';
import { PipelineModel } from '../../src/pipeline/pipeline.js';
import { fileWith, folderWith } from '../formats/helpers.js';
import { linetag, ON_ONE_CORE } from '../support/cli.js';
import { markedDocuments } from '../support/documents.js';

const INPUTS = ['data/article.pdf', 'data/article.txt'];
const contentsOf = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true })
      .filter((name) => name.includes('.'))
      .map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
  );

describe('a script writes what the command does', () => {
  async function expectSame(command, path, flags, write) {
    const [ofCommand, ofScript] = [folderWith({}), folderWith({})];
    const args = [command, ...INPUTS, '--model', 'species', '--output', join(ofCommand, path), ...flags];
    const [{ code }] = await Promise.all([linetag(args, { env: ON_ONE_CORE }), write(join(ofScript, path))]);
    expect([code, contentsOf(ofScript)]).toEqual([0, contentsOf(ofCommand)]);
  }

  test.each([['out/'], ['pairs/', 'brat'], ['a.csv'], ['a.html']])(
    'of documents, to %s',
    (path, format = undefined) =>
      expectSame('predict', path, format ? ['--output-format', format] : [], async (own) =>
        writeDocuments(await annotate('species', INPUTS), own, { format }),
      ),
  );

  test.each(['a.csv', 'a.md'])('of records, to %s', (path) =>
    expectSame('extract', path, [], async (own) =>
      writeRecords(await extract('species', INPUTS), own, { model: 'species' }),
    ),
  );
});

test('records without their model have a column for each field', async () => {
  const path = join(folderWith({}), 'a.csv');
  const place = { document: 'a', startLine: 1, endLine: 2, confidence: 1 };
  await writeRecords(
    [
      { ...place, fields: { B: 'x' } },
      { ...place, fields: { A: '=1' } },
    ],
    path,
  );
  expect(readFileSync(path, 'utf8')).toBe(
    "document,startPage,endPage,startLine,endLine,confidence,checked,id,B,A\na,,,1,2,1,,,x,\na,,,1,2,1,,,,'=1\n",
  );
});

test("writing documents replaces nobody's annotations unless told to", async () => {
  const [documents, path] = [await readDocuments({ text: '[@new#A*]\n' }), fileWith('a.ann', '[@old#A*]\n')];
  await expect(writeDocuments(documents, path)).rejects.toMatchObject({ code: 'WOULD_OVERWRITE' });
  await writeDocuments(documents, path, { overwrite: true });
  expect(readFileSync(path, 'utf8')).toBe('[@new#A*]\n');
});

test('fit, evaluate, compare and tune write their reports', async () => {
  const [folder, data, options] = [
    folderWith({}),
    markedDocuments(10, 1),
    { modelType: 'logistic', threads: 1 },
  ];
  const report = (name) => ({ report: join(folder, `${name}.html`) });
  const { model } = await fit(data, { ...options, ...report('Training') });
  await evaluate(model, data, report('Evaluation'));
  await compare(data, { ...options, ...report('Comparison') });
  await tune(data, { ...options, grid: { regParam: [0.1] }, folds: 1, ...report('Tuning') });
  const titles = Object.values(contentsOf(folder)).map((page) => /<title>(\w+) report/.exec(page)[1]);
  expect(titles).toEqual(['Comparison', 'Evaluation', 'Training', 'Tuning']);
});

test('a model goes to bytes and back, and does not depend on them afterwards', async () => {
  const [{ lines }, ...data] = markedDocuments(10, 1);
  const { model } = await fit(data, { modelType: 'logistic', threads: 1 });
  const [bytes, expected] = [serializeModel(model), await predict(model, { lines })];
  expect(await predict(fileWith('a.linetag', bytes), { lines })).toEqual(expected);
  expect(await predict(bytes.slice().buffer, { lines })).toEqual(expected);
  await expect(loadModel(bytes.subarray(0, 999))).rejects.toMatchObject({ code: 'INVALID_MODEL' });
  const loaded = await loadModel(bytes);
  bytes.fill(0);
  expect(await predict(loaded, { lines })).toEqual(expected);
});

test('what a model does is not taken from its card', async () => {
  const model = await loadModel('species');
  const blank = new PipelineModel(model.stages, { ...model.state, card: { ...model.card, options: {} } });
  expect(await extract(serializeModel(blank), INPUTS[1])).toEqual(await extract(model, INPUTS[1]));
});
