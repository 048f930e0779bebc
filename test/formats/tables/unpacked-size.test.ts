import { readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { LIMITS } from '../../../src/core/limits.js';
import { contentOf } from '../../../src/formats/input/content.js';
import { CHUNK_BYTES } from '../../../src/formats/input/read-bytes.js';
import { readRows } from '../annotations/support.js';
import { fileWith, folderWith, read } from '../helpers.js';
import { fixture, framesIn } from './helpers.js';

const heap = vi.hoisted(() => ({ heap_size_limit: 4e9 }));
vi.mock('node:v8', async (original) => ({ ...(await original()), getHeapStatistics: () => heap }));

const usual = { ...LIMITS };
afterEach(() => {
  Object.assign(LIMITS, usual);
  heap.heap_size_limit = 4e9;
  vi.unstubAllEnvs();
});

const saved = (name) => fileWith(name, fixture(name));

describe('a gzipped file that is needed whole', () => {
  /** Parquet finds its parts by their places, so it may have padding before its footer. */
  function padded() {
    const bytes = fixture('pandas.parquet');
    const footer = bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8);
    return gzipSync(
      Buffer.concat([bytes.subarray(0, footer), Buffer.alloc(4 * CHUNK_BYTES), bytes.subarray(footer)]),
    );
  }

  it('waits on disk, and leaves nothing there', async () => {
    const long = `x,label\n${`${'1'.padEnd(999)},a\n`.repeat(3000)}`;
    const paths = [
      saved('pandas.parquet'),
      fileWith('a.parquet.gz', padded()),
      fileWith('a.csv.gz', gzipSync(long)),
    ];
    const folder = folderWith({});
    Object.assign(LIMITS, { unspooledBytes: CHUNK_BYTES });
    vi.stubEnv('TMPDIR', folder);
    expect(await readRows(paths[1])).toEqual(await readRows(paths[0]));
    expect(await readRows(paths[2])).toEqual(new Array(3000).fill({ x: 1, label: 'a' }));
    expect(readdirSync(folder)).toEqual([]);
    vi.stubEnv('TMPDIR', `${folder}/missing`);
    await expect(read(paths[1])).rejects.toThrow(/a\.parquet\.gz: it cannot be kept in .*Set TMPDIR/);
  });

  it.each(['a.parquet.gz', 'a.arrow.gz'])('is refused by the size that %s states, unread', async (name) => {
    const start = name.includes('arrow') ? 'ARROW1\0\0' : 'PAR1\x15';
    const bytes = gzipSync(start.padEnd(16 * CHUNK_BYTES, '\0'));
    bytes.writeUInt32LE(2.7e9, bytes.length - 4);
    await expect(read(fileWith(name, bytes))).rejects.toThrow('the gzipped file is damaged');
    Object.assign(LIMITS, { unspooledBytes: CHUNK_BYTES });
    for (const data of [fileWith(name, bytes), { name, bytes }])
      await expect(read(data)).rejects.toThrow(`${name}: the data is over 2 GB`);
  });
});

describe('compressed columns', () => {
  const firstBatch = async (name, options) =>
    (await framesIn(fixture(name), name, options, undefined, contentOf(fixture(name))).next()).value;

  it.each(['pandas-gzip.parquet', 'pandas-zstd.feather', 'pandas.feather'])(
    'are refused by what %s unpacks to',
    async (name) => {
      Object.assign(LIMITS, { tableBytes: 100 });
      await expect(firstBatch(name, {})).rejects.toThrow(`${name}: the table unpacks to`);
    },
  );

  it.each(['pandas-gzip.parquet', 'pandas.feather'])('of text in %s must fit the heap', async (name) => {
    heap.heap_size_limit = 50;
    await expect(read(saved(name))).rejects.toThrow(/the table's text unpacks to.*max-old-space-size/);
  });

  it('are limited only by their pages when Parquet is read in batches', async () => {
    const batches = () => firstBatch('pandas-gzip.parquet', { inBatches: true });
    Object.assign(LIMITS, { tableBytes: 100 });
    expect(await batches()).toMatchObject({ rowCount: 4 });
    heap.heap_size_limit = 50;
    await expect(batches()).rejects.toThrow('a page of column "id" unpacks to');
  });
});
