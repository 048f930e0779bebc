import { mkdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createContext } from '../../src/core/context.js';
import { Frame } from '../../src/core/frame.js';
import { splitWords } from '../../src/core/word-boundaries.js';
import { findInputs } from '../../src/formats/input/find-inputs.js';
import { writePredictions } from '../../src/formats/write.js';
import {
  DecisionTreeClassifier,
  evaluate,
  fit,
  loadModel,
  Pipeline,
  predict,
  readTable,
  StringIndexer,
  VectorAssembler,
} from '../../src/index.js';
import { labelInputs } from '../../src/workflow/prediction/label-inputs.js';
import { readingFor } from '../../src/workflow/prediction/model-input.js';
import { read } from '../formats/tables/helpers.js';
import { column, reloaded, scratchFiles } from '../pipeline/support.js';

const file = scratchFiles();

async function* labelData(model, data, reading, context) {
  yield* labelInputs(model, await findInputs(data, reading), reading, context);
}

const path = (name) => `test/fixtures/tables/cases/${name}`;
const TREE = { modelType: 'decision_tree', threads: 1 };
const labelsFor = async (model, data, options?) =>
  (await predict(model, data, options)).map((row) => row.prediction);
const linesOf = (count, line) => Array.from({ length: count }, (_, i) => `${line(i)}\n`).join('');

async function fitNoting(data, options = {}) {
  const messages = [];
  const result = await fit(data, {
    ...TREE,
    ...options,
    onProgress: ({ message }) => messages.push(message),
  });
  return { ...result, messages: messages.join('\n') };
}

/** What the command line writes. */
async function output(format, model, input) {
  async function* tables() {
    for await (const item of labelData(
      model,
      input,
      { ...readingFor(model, {}), known: { ...readingFor(model, {}).known, fixesColumns: format === 'csv' } },
      createContext(),
    )) {
      if ('failure' in item) throw item.failure;
      yield item;
    }
  }
  const chunks = [];
  for await (const chunk of writePredictions(tables(), model.labels, { format }))
    chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks);
}

describe('ordinary tables', () => {
  it.each([
    ['unnamed-columns.csv', { labelColumn: 'kind', textColumn: 'note' }, { praise: 30, fault: 10 }],
    ['lone-quotes.tsv', {}, { O: 20, SHIP: 8 }],
    ['spark-folder', {}, { cold: 20, warm: 20 }],
    [
      'section-labels.csv',
      {},
      { '1.1': expect.any(Number), '1.10': expect.any(Number), '1.2': expect.any(Number) },
    ],
    [
      'label-none.csv',
      {},
      Object.fromEntries(['None', '1', '2', '3'].map((name) => [name, expect.any(Number)])),
    ],
  ])('%s has all its rows and classes', async (name, options, counts) => {
    const { labelFrequencies, model } = await fit(path(name), { ...TREE, ...options, testSize: 0 });
    expect(labelFrequencies).toEqual(counts);
    expect((await evaluate(await reloaded(model), path(name))).accuracy).toBeGreaterThan(0.95);
  });

  it.each(['amounts-money.csv', 'amounts-usd.csv', 'amounts-kg.csv', 'days.csv', 'spark-folder', 'thai.csv'])(
    '%s can be learned',
    async (name) => {
      const { testStats } = await fit(path(name), name === 'thai.csv' ? {} : TREE);
      expect(testStats.macroF1).toBeGreaterThan(name.startsWith('amounts') ? 0.93 : 0.99);
    },
  );

  it("reads Spark's escapes and amounts for a hand-built pipeline", async () => {
    expect(column(await readTable(path('spark-quotes.csv')), 'text')[0]).toBe(
      'the rope said "hello", then sank',
    );
    expect(column(await readTable(path('amounts-money.csv')), 'amount')[0]).toBe(1279.29);
  });

  it('takes quoted labels as text', async () => {
    const table = file(
      'quoted.csv',
      `x,label\n${linesOf(12, (i) => `${i % 3},"${['1', '1.0', '2.0'][i % 3]}"`)}`,
    );
    const { model, labelFrequencies } = await fit(table, { ...TREE, testSize: 0 });
    expect(labelFrequencies).toEqual({ 1: 4, '1.0': 4, '2.0': 4 });
    expect((await evaluate(model, file('bare.csv', 'x,label\n0,1\n1,1.0\n2,2\n'))).accuracy).toBe(1);
    expect((await fit(table, { ...TREE, labels: ['1.0'] })).model.labels).toEqual(['Misc', '1.0']);
  });

  it('needs no unnamed column in new data', async () => {
    const { model } = await fit(path('unnamed-columns.csv'), { labelColumn: 'kind', testSize: 0 });
    expect(await labelsFor(model, [{ note: 'came back broken' }])).toEqual(['fault']);
  });

  it('takes columns from folders below the one that is named, and passes over empty parts', async () => {
    const parts = { 'a%2Fb': 'x\n1\n', __HIVE_DEFAULT_PARTITION__: 'x\n2\n', empty: '', header: 'x\n' };
    for (const [value, content] of Object.entries(parts)) {
      mkdirSync(file(`seed=1/year=2024/key=${value}`), { recursive: true });
      file(`seed=1/year=2024/key=${value}/part-00000.csv`, content);
    }
    for (const named of ['seed=1', 'seed=1/', 'seed=1/*/*/*.csv']) {
      expect((await readTable(file(named))).toArray().map((row) => row.toJSON())).toEqual([
        { x: 2, year: 2024, key: null },
        { x: 1, year: 2024, key: 'a/b' },
      ]);
    }
    const { model } = await fit(path('spark-folder'), TREE);
    expect(new Set(await labelsFor(model, path('spark-folder/region=south')))).toEqual(new Set(['warm']));
  });

  it.each([
    ['dates', (i) => new Date(Date.UTC(2023, 11, 1 + i)).toLocaleDateString('en-GB', { timeZone: 'UTC' })],
    ['timestamps', (i) => new Date(1_710_000_000_000 + 1000 * i).toISOString()],
    ['milliseconds', (i) => 1_710_000_000_000 + i],
  ])('orders %s', async (_, cell) => {
    const rows = linesOf(60, (i) => `${cell(i)},${i % 2},${i < 30 ? 'early' : 'late'}`);
    const { model } = await fit(file('times.csv', `at,x,label\n${rows}`), {
      ...TREE,
      testSize: 0,
      maxBins: 64,
    });
    const later = file('later.csv', `at,x\n${[-9, 29, 30, 99].map((i) => `${cell(i)},0\n`).join('')}`);
    expect(await labelsFor(await reloaded(model), later)).toEqual(['early', 'early', 'late', 'late']);
  });

  it('splits every script without spaces into letters and pairs', () => {
    expect(['ກິນ', 'ញ៉ាំបាយ', 'စား', '好吃abc 12'].map(splitWords)).toEqual([
      ['ກິ', 'ນ', 'ກິນ'],
      ['ញ៉ាំ', 'បា', 'ញ៉ាំបា', 'យ', 'បាយ'],
      ['စား'],
      ['好', '吃', '好吃', 'abc', '12'],
    ]);
  });

  it('leaves out a list of uneven length unless it is asked for', async () => {
    const uneven = 'test/fixtures/tables/awkward/checksums.parquet';
    const { model, messages } = await fitNoting(uneven, { testSize: 0 });
    expect(messages).toMatch(/row 5: the vector in column "tags" has 3 elements.*left out/);
    expect((await predict(model, uneven))[4].tags).toHaveLength(3);
    await expect(fit(uneven, { featureColumns: ['tags'] })).rejects.toThrow(
      'row 5: the vector in column "tags"',
    );
  });
});

describe('new data', async () => {
  const european = await reloaded((await fit(path('european.tsv'), TREE)).model);
  const seeds = (await fit('data/tables/seeds.csv', { ...TREE, labelColumn: 'sprouted' })).model;

  it('keeps NA where it was a code', async () => {
    const { model } = await fit(path('regions.csv'), TREE);
    expect(await predict(model, path('regions-new.csv'))).toMatchObject([
      { region: 'NA', prediction: 'yes' },
    ]);
    expect(column(await model.transform(await readTable(path('regions-new.csv'))), 'prediction')).toEqual([
      'yes',
    ]);
  });

  it('spells numbers as training did', async () => {
    const fresh = path('european-new.tsv');
    for (const data of [
      fresh,
      await readTable(fresh),
      [
        { amount: '5.200', x: 1 },
        { amount: 5.2, x: 0 },
      ],
    ])
      expect(await labelsFor(european, data)).toEqual(['big', 'small']);
    expect((await evaluate(european, file('test.tsv', 'amount\tx\tlabel\n5.200\t1\tbig\n'))).accuracy).toBe(
      1,
    );
    expect(await labelsFor(european, 'test/fixtures/tables/awkward/orders.xlsx', { sheet: 2 })).toEqual([
      'small',
    ]);
  });

  it('is read by the schema of a hand-built pipeline too', async () => {
    const stages = [
      new StringIndexer({ inputCol: 'label', outputCol: 'class' }),
      new VectorAssembler({ inputCols: ['amount'], outputCol: 'features' }),
      new DecisionTreeClassifier({ labelCol: 'class' }),
    ];
    const model = await reloaded(await new Pipeline({ stages }).fit(await readTable(path('european.tsv'))));
    expect(await labelsFor(model, file('one.tsv', 'amount\tx\n5.200\tunread\n'))).toEqual(['big']);
    await expect(predict(model, file('word.tsv', 'amount\nmany\n'))).rejects.toThrow(
      'word.tsv:2: column "amount"',
    );
  });

  it('may spell true and false in any letter case, also for a hand-built pipeline', async () => {
    const rows = [true, false].map((paid, label) => ({ paid, label }));
    const stages = [
      new StringIndexer({ inputCol: 'paid', outputCol: 'index' }),
      new VectorAssembler({ inputCols: ['index'], outputCol: 'features' }),
      new DecisionTreeClassifier({}),
    ];
    for (const table of [rows, await readTable(file('paid.csv', 'paid,label\nTrue,0\nFalse,1\n'))])
      expect(
        await labelsFor(await new Pipeline({ stages }).fit(table), file('new.csv', 'paid\nFALSE\nTRUE\n')),
      ).toEqual(['1', '0']);
  });

  it('may be parts without a header, one of whose columns is a folder', async () => {
    mkdirSync(file('bare/side=left'), { recursive: true });
    file(
      'bare/side=left/part-00000.csv',
      linesOf(8, (i) => `${i < 4 ? 'low' : 'high'},${i}`),
    );
    const { model } = await fit(file('bare'), { ...TREE, header: false, labelColumn: 'c1', testSize: 0 });
    expect((await predict(model, file('bare')))[7]).toMatchObject({
      c1: 'high',
      c2: 7,
      side: 'left',
      prediction: 'high',
    });
  });

  it('may be saved with other separators', async () => {
    const plain = file('plain.csv', 'length,width,mass\n6.125,2.400,35.300\n');
    const continental = file('continental.csv', 'length;width;mass\n6,125;2,400;35,300\n');
    expect(await predict(seeds, continental)).toEqual(await predict(seeds, plain));
  });

  it('comes out as it was typed', async () => {
    const typed = readFileSync(path('passed-through.csv'), 'utf8').trim().split('\n');
    const written = String(await output('csv', seeds, path('passed-through.csv'))).split('\n');
    expect(typed.map((line, i) => written[i].slice(0, line.length + 1))).toEqual(
      typed.map((line) => `${line},`),
    );
    const first = { sku: '12E3', version: '1.10', zip: '02134', big: '1.000', length: 6.3 };
    expect((await predict(seeds, path('passed-through.csv')))[0]).toMatchObject(first);
    const arrow = await read(await output('arrow', seeds, path('passed-through.csv')), {}, 'out.arrow');
    expect(arrow.rows[0]).toMatchObject(first);
  });

  it.each(['csv', 'jsonl'])('is labelled in batches from %s, under one header', async (format) => {
    const line = (i) =>
      format === 'csv'
        ? `${i},6,2,35`
        : JSON.stringify({
            n: i,
            length: 6,
            width: 2,
            mass: 35,
            pad: 'x'.repeat(60),
            late: i === 11_999 ? 1 : undefined,
          });
    const input = file(
      `long.${format}`,
      (format === 'csv' ? 'n,length,width,mass\n' : '') + linesOf(12_000, line),
    );
    const sizes = [];
    for await (const { frame } of labelData(seeds, input, readingFor(seeds, {}), createContext()))
      sizes.push(frame.rowCount);
    expect(sizes).toHaveLength(2);
    const lines = String(await output('csv', seeds, input))
      .trim()
      .split('\n');
    expect(lines.slice(1).every((each, i) => each.startsWith(`${i},6,2,35,`)) && lines.length).toBe(12_001);
  });

  it('gives a row the same prediction beside any others', async () => {
    const cells = {
      amount: ['5.200', '300', '0,5', '1.5', '', 'NA', '-'],
      region: ['NA', 'EU', 'AS', '', '?', '1.10', 'a new place, far away'],
      price: ['1.250 €', '3,5 €', '7', ''],
      day: ['01/02/2024', '13/02/2024', '2024-02-20', 'unknown'],
      text: ['NA', 'good, very good', '12', '', 'a;b|c'],
    };
    const training = { ...cells, amount: ['5.200', '300', '0,5'], region: ['NA', 'EU', 'AS'] };
    const header = `${Object.keys(cells).join('\t')}`;
    const pick = (i) =>
      Object.values(training).map((values, k) => values[Math.floor(i / (k + 1)) % values.length]);
    const table = `${header}\tlabel\n${linesOf(60, (i) => `${pick(i).join('\t')}\t${(i * i) % 7 < 2}`)}`;
    const { model } = await fit(file('mixed.tsv', table), { testSize: 0, threads: 1 });
    expect(model.schema.columns.map(({ kind }) => kind).slice(0, 4)).toEqual([
      'numeric',
      'categorical',
      'numeric',
      'numeric',
    ]);
    const row = fc
      .tuple(...Object.values(cells).map((values) => fc.constantFrom(...values)))
      .map((each) => `${each.join('\t')}\n`);
    const first = async (rows) =>
      (await predict(model, file('new.tsv', `${header}\n${rows.join('')}`), { threads: 1 }))[0].probabilities;
    const property = fc.asyncProperty(row, fc.array(row, { minLength: 1 }), async (own, others) => {
      expect(await first([own, ...others])).toEqual(await first([own]));
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });
});

it('gives a released model its schema', async () => {
  const folder = 'test/fixtures/models/format-1';
  expect((await loadModel(`${folder}/rnn.linetag`)).schema.data).toBe('documents');
  const { schema, card } = await loadModel(`${folder}/table-logistic.linetag`);
  expect([schema.data, schema.columns.map(({ name }) => name)]).toEqual(['rows', card.columns]);
});

it('adds columns to a wide frame as to a map, and leaves earlier frames as they were', () => {
  const columnOf = (value) => ({ type: 'number', values: Float64Array.of(value) });
  const expected = new Map(Array.from({ length: 100 }, (_, i) => [`c${i}`, columnOf(i)]));
  const start = new Frame(1, new Map(expected));
  let frame = start;
  for (let step = 0; step < 50; step++) {
    const name = `c${(step * 37) % 130}`;
    frame = frame.with(name, expected.set(name, columnOf(-step)).get(name));
    expect(frame.column(name)).toBe(expected.get(name));
    expect(frame.names).toEqual([...expected.keys()]);
  }
  expect([[...frame.columns], start.columns.size, start.column('c37').values[0]]).toEqual([
    [...expected],
    100,
    37,
  ]);
});
