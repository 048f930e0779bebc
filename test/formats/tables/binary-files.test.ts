import { tableFromArrays, tableFromIPC, tableToIPC } from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { toTable } from '../../../src/columns/arrow/tables.js';
import { rowsOf } from '../../../src/columns/rows.js';
import { LinetagError } from '../../../src/core/errors.js';
import { randomSplit } from '../../../src/pipeline/random-split.js';
import { formatOf } from '../helpers.js';
import { fixture, framesIn, read, readAwkward, write } from './helpers.js';

const readFixture = (name, options = {}) => read(fixture(name), options, name);
const TYPE_FILES = ['types.arrow', 'types.arrows', 'types.parquet'];

test.each([
  'pandas.csv',
  'pandas.feather',
  'pandas-zstd.feather',
  'pandas.parquet',
  'pandas-zstd.parquet',
  'pandas-gzip.parquet',
])('reads %s without its index', async (name) => {
  const { frame, values, messages } = await readFixture(name);
  expect(Object.fromEntries(frame.names.map((column) => [column, values(column)]))).toEqual({
    id: ['9007199254740993', '2', '3', '4'],
    count: [10, -20, 30, 40],
    size: [0.1, NaN, -2.5, 1e-7],
    city: ['Zürich', 'a name of more than twelve bytes', null, 'Oslo'],
    label: ['rare', 'common', 'common', null],
  });
  expect(messages).toEqual([expect.stringContaining('row numbers is left out')]);
  expect((await readFixture(name, { textColumns: ['count'] })).values('count')).toEqual([
    '10',
    '-20',
    '30',
    '40',
  ]);
});

test.each(TYPE_FILES)('reads every type in %s', async (name) => {
  const { frame, values, rows } = await readFixture(name);
  const words = ['a', null, 'a value of more than twelve bytes'];
  const names = frame.names.filter((column) => column !== 'vector');
  expect(Object.fromEntries(names.map((column) => [column, values(column)]))).toEqual({
    int64: ['4611686018427387905', null, '-1'],
    int8: [1, NaN, -3],
    float16: [0.5, 1, -2],
    float32: [Math.fround(0.1), 2, -3],
    decimal: [1.25, NaN, -0.05],
    flag: ['true', null, 'false'],
    day: ['2024-02-29', null, '1969-12-31'],
    moment: ['2024-02-29T12:30:00.000Z', null, '2001-01-01T00:00:01.000Z'],
    large: words,
    view: words,
    dictionary: words,
    tokens: [['a', 'b'], [], ['c']],
    struct: ['{"x":1,"y":"p"}', null, '{"x":3,"y":null}'],
    nothing: [NaN, NaN, NaN],
  });
  expect([frame.column('vector').matrix.columnCount, rows[2].vector]).toEqual([2, [0.25, -1]]);
  expect(frame.locate(2)).toEqual({ file: `${name}, row 3` });
});

test('reads linked LZ4 blocks', async () => {
  const cycle = (await readFixture('long.feather')).values('cycle');
  expect(cycle).toEqual(Array.from({ length: 30_000 }, (_, row) => row % 97));
});

test('knows a format by its first bytes, and then by its extension', () => {
  expect(TYPE_FILES.map((name) => formatOf('data.csv', fixture(name)))).toEqual([
    'arrow',
    'arrow',
    'parquet',
  ]);
  expect(['A.CSV', 'a.tsv', 'a.txt'].map((name) => formatOf(name, Buffer.from('a,b')))).toEqual([
    'csv',
    'tsv',
    'text',
  ]);
});

test.each([...TYPE_FILES, 'pandas.feather'])('refuses %s when it is cut off', async (name) => {
  const bytes = fixture(name);
  for (let length = 0; length < bytes.length - 8; length += 37) {
    await expect(read(bytes.subarray(0, length), {}, name)).rejects.toThrow(
      `${name}: the file cannot be read as`,
    );
  }
});

test.each(['text.arrow', 'text.parquet'])('refuses text named %s', async (name) => {
  await expect(read('a,b\n1,2\n', {}, name)).rejects.toThrow(`${name}: the file cannot be read as`);
});

const typesOf = (table) => table.schema.fields.map(({ name, type }) => `${name}: ${type}`);

test.each(['types.arrow', 'types.arrows', 'pandas.feather'])(
  'rows taken from %s keep their types and values',
  async (name) => {
    const { frame, rows } = await readFixture(name);
    const last = rows.length - 1;
    const taken = await toTable(frame.take([last, 0, 1, last]).take([0, 2, 3, 1]));
    expect(typesOf(taken)).toEqual(typesOf(await toTable(frame)));
    const again = await read(tableToIPC(taken), {}, 'taken.arrows');
    expect(again.rows).toEqual([rows[last], rows[1], rows[last], rows[0]]);
  },
);

test('randomSplit gives back the schema that it was given, even in an empty part', async () => {
  const table = tableFromIPC(fixture('types.arrow')).slice(1);
  const parts = await randomSplit(table, [1, 1, 0]);
  expect(parts.map(typesOf)).toEqual(parts.map(() => typesOf(table)));
  const rowsOf = (each) => Array.from(tableFromIPC(tableToIPC(each)), String);
  expect(parts.flatMap(rowsOf).sort()).toEqual(Array.from(table, String).sort());
});

test.each([
  ['file', 0x7f],
  ['file', 0x81],
  ['stream', 0x7f],
  ['stream', 0x81],
])(
  'an Arrow %s with %i in the top byte of a length is refused by name, and nothing hangs',
  async (form, top) => {
    const whole = tableToIPC(tableFromArrays({ n: Int32Array.of(1, 2), word: ['a', 'b'] }), form);
    let refusals = 0;
    // The top byte of every 32-bit number.
    for (let at = 3; at < whole.length; at += 4) {
      await read(whole.with(at, top), {}, 'damaged.arrow').catch((error) => {
        expect(error).toBeInstanceOf(LinetagError);
        expect(error.file).toContain('damaged.arrow');
        refusals += Number(error.message.includes('metadata is damaged'));
      });
    }
    expect(refusals).toBeGreaterThan(10);
  },
);

test('refuses an LZ4 block that is longer than its frame', async () => {
  const bytes = fixture('pandas.feather');
  bytes[bytes.indexOf('04224d18', 0, 'hex') + 10] = 0x7f;
  await expect(read(bytes, {}, 'damaged.feather')).rejects.toThrow(/damaged.feather: .* metadata is damaged/);
});

describe('Arrow and Parquet', () => {
  test.each(['decimals.arrows', 'decimals.parquet'])('%s has decimals of every width', async (name) => {
    const { frame, values, rows } = await readAwkward(name);
    for (const width of ['d32', 'd64', 'd128', 'd256']) expect(values(width)).toEqual([-12.34, NaN, 12.34]);
    expect(values('id')).toEqual(['-12345678901234567891', null, '7']);
    expect(rows[0].inList).toEqual([-12.34, -12.34]);
    const taken = await read(await write('arrow', frame.take([2, 0])), {}, 'taken.arrow');
    expect([taken.values('d64'), taken.values('d256')]).toEqual([
      [12.34, -12.34],
      [12.34, -12.34],
    ]);
    expect((await toTable(frame)).numRows).toBe(3);
  });

  test('a column of intervals is left out', async () => {
    const { rows, messages } = await readAwkward('interval.parquet');
    expect(rows).toEqual([{ label: 'a' }, { label: 'a' }]);
    expect(messages).toEqual([expect.stringContaining('column "iv" has the type INTERVAL')]);
  });

  test('a big-endian file is refused', async () => {
    await expect(readAwkward('big-endian.arrows')).rejects.toThrow(
      'big-endian.arrows: the file is big-endian',
    );
  });

  test('a changed value fails its checksum', async () => {
    const bytes = fixture('awkward/checksums.parquet');
    expect((await read(bytes, {}, 'a.parquet')).values('size').slice(0, 4)).toEqual([0, 1, 2, 3]);
    bytes[bytes.indexOf(Buffer.from(Float64Array.of(3).buffer)) + 6] ^= 1;
    await expect(read(bytes, {}, 'a.parquet')).rejects.toThrow('column "size" does not match its checksum');
  });

  test('batches may end within pages and row groups', async () => {
    const columns = { inBatches: true, usedColumns: [] };
    const frames = [];
    for await (const frame of framesIn(fixture('awkward/pages.parquet'), 'p', columns)) frames.push(frame);
    const expected = Array.from({ length: 9000 }, (_, i) => ({
      size: i % 50 === 7 ? null : i % 10,
      tags: i === 4 ? [1, 2, 3] : [i % 3, 1],
      place: { shelf: i % 4, words: new Array(i % 3).fill('a') },
      label: i % 10 > 4 ? 'big' : 'small',
    }));
    const asJson = (rows) =>
      JSON.stringify(rows, (_, value) => (typeof value === 'bigint' ? Number(value) : value));
    expect(asJson(frames.flatMap((frame) => [...rowsOf(frame)])) === asJson(expected)).toBe(true);
    expect(frames.map((frame) => frame.locate(0).file)).toEqual(['p, row 1', 'p, row 8193']);
  });

  test('lists may stand within lists', async () => {
    const values = (await readAwkward('nested.parquet')).values('nested');
    expect([values[36], values[39]]).toEqual([null, '[{"y":[]},{"y":[1]},{"y":[2,2]}]']);
  });

  test('a table too large to hold is refused from its metadata', async () => {
    await expect(readAwkward('too-long.parquet')).rejects.toThrow(
      /21,000,000 rows.* limit .* 20,000,000 rows/,
    );
  });
});
