import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { tableFromArrays } from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import {
  ClassWeighter,
  CountVectorizer,
  DecisionTreeClassifier,
  evaluate,
  LogisticRegression,
  Pipeline,
  predict,
  randomSplit,
  readTable,
  registerStage,
  saveModel,
  StringIndexer,
  Tokenizer,
  VectorAssembler,
  writeTable,
} from '../../src/index.js';
import { column, reloaded, rowsWith, scratchFiles } from './support.js';

const file = scratchFiles();

describe('a hand-built pipeline', () => {
  const pipeline = new Pipeline({
    stages: [
      new StringIndexer({ inputCol: 'genus', outputCol: 'label' }),
      new ClassWeighter(),
      new VectorAssembler({ inputCols: ['cap', 'spore'], outputCol: 'features', handleInvalid: 'skip' }),
      new DecisionTreeClassifier({ weightCol: 'weight' }),
    ],
  });
  const fitted = async () => pipeline.fit(await readTable('data/tables/fungi.csv'));

  it('is scored by evaluate() under the names of its labels', async () => {
    const stats = await evaluate(await fitted(), 'data/tables/fungi.csv');
    expect(stats.labels.toSorted()).toEqual(['Bolete', 'Inkcap', 'Waxcap']);
    expect(stats.accuracy).toBeGreaterThan(0.9);
  });

  it('predicts from the command line, past an empty label column and a skipped row', async () => {
    await saveModel(await fitted(), file('fungi.linetag'));
    const input = file('new.csv', 'cap,spore,genus\n,9,\n12,13,\n');
    const printed = execFileSync(process.execPath, [
      'dist/cli.js',
      'predict',
      input,
      '--model',
      file('fungi.linetag'),
      '--output-format',
      'jsonl',
    ]);
    expect(JSON.parse(printed)).toEqual({
      cap: 12,
      spore: 13,
      genus: null,
      prediction: 'Bolete',
      probabilities: expect.any(Object),
    });
  });

  it('names the file that lacks a column', async () => {
    await expect(predict(await fitted(), file('lacking.csv', 'cap,habitat\n3,oak\n'))).rejects.toThrow(
      /lacking.csv: there is no column "spore"/,
    );
  });

  it('labels the lines of a document one by one if it tokenizes text', async () => {
    const stages = [
      new StringIndexer({ inputCol: 'label', outputCol: 'class' }),
      new Tokenizer({ inputCol: 'text', outputCol: 'words' }),
      new CountVectorizer({ inputCol: 'words', outputCol: 'features' }),
      new LogisticRegression({ labelCol: 'class' }),
    ];
    const model = await new Pipeline({ stages }).fit([
      { text: 'cap red', label: 'Description' },
      { text: 'see also', label: 'Misc' },
    ]);
    const lines = await predict(model, { text: 'see below\n\nred cap\n' });
    expect(lines.map(({ line, label }) => [line, label])).toEqual([
      [1, 'Misc'],
      [3, 'Description'],
    ]);
    expect(
      (await evaluate(model, { lines: ['red', '', 'see'], labels: ['Description', null, 'Misc'] })).accuracy,
    ).toBe(1);
  });
});

describe('a stage of your own', () => {
  class Shift {
    name = 'Shift';
    constructor(readonly state) {}
    transform(table) {
      return table.assign(
        tableFromArrays({
          shifted: table
            .getChild('x')
            .toArray()
            .map((x) => x - this.state.least),
        }),
      );
    }
  }
  const shifter = { fit: (table) => new Shift({ least: Math.min(...table.getChild('x')) }) };
  const fitted = (...stages) => new Pipeline({ stages }).fit(rowsWith('x', [5, 3]));

  it('is fitted, and saved and loaded only once it is registered', async () => {
    const model = await fitted(shifter);
    await expect(saveModel(model, file('own.linetag'))).rejects.toThrow(
      'the stage "Shift" is not registered',
    );
    expect(existsSync(file('own.linetag'))).toBe(false);
    registerStage('Shift', (state) => new Shift(state));
    expect(column(await (await reloaded(model)).transform([{ x: 10 }]), 'shifted')).toEqual([7]);

    await saveModel(model, file('model.linetag'));
    const { stderr } = spawnSync(process.execPath, ['dist/cli.js', 'inspect', file('model.linetag')]);
    expect(String(stderr)).toMatch(/model.linetag: .*"Shift", which is not registered/);
  });

  it('is refused if its state would not come back as it is, or if it returns no table', async () => {
    registerStage('Shift', (state) => new Shift(state));
    await expect(reloaded(await fitted(new Shift({ least: new Map() })))).rejects.toThrow('cannot be saved');
    await expect(fitted({ transform() {} }, shifter)).rejects.toThrow('gave undefined');
  });

  it('may reorder rows without parting them from their predictions', async () => {
    const reverse = {
      transform: (table) =>
        table
          .toArray()
          .map((row) => row.toJSON())
          .reverse(),
    };
    const stages = [
      reverse,
      new VectorAssembler({ inputCols: ['x'], outputCol: 'features' }),
      new DecisionTreeClassifier(),
    ];
    const model = await new Pipeline({ stages }).fit([
      { x: 1, label: 'low' },
      { x: 9, label: 'high' },
    ]);
    expect(await predict(model, rowsWith('x', [0, 10]))).toMatchObject([
      { x: 10, prediction: 'high' },
      { x: 0, prediction: 'low' },
    ]);
  });
});

describe('tables', () => {
  const rows = Array.from({ length: 100 }, (_, n) => ({
    n,
    isEven: n % 2 === 0,
    text: `row ${n}`,
    document: 'a',
  }));

  it('are split at random, the same way for the same seed', async () => {
    const [first, again, other] = await Promise.all([7, 7, 8].map((seed) => randomSplit(rows, [3, 1], seed)));
    expect(first.map(({ numRows }) => numRows)).toEqual([75, 25]);
    expect(
      first.flatMap((part) => part.toArray().map((row) => row.toJSON())).sort((a, b) => a.n - b.n),
    ).toEqual(rows);
    expect(column(again[1], 'n')).toEqual(column(first[1], 'n'));
    expect(column(other[1], 'n')).not.toEqual(column(first[1], 'n'));
  });

  it.each(['csv', 'jsonl', 'arrow'])('come back from a %s file with all their columns', async (format) => {
    await writeTable(rows, file(`rows.${format}`));
    const table = await readTable(file(`rows.${format}`));
    expect(table.schema.names).toEqual(['n', 'isEven', 'text', 'document']);
    expect(column(table, 'text')).toEqual(rows.map(({ text }) => text));
  });

  it('are not written in a format that the name does not say', async () => {
    await expect(writeTable(rows, file('rows.parquet'))).rejects.toThrow('.csv, .jsonl or .arrow');
  });
});
