import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readRows } from '../annotations/support.js';
import { folderWith, partsOf, read, stream } from '../helpers.js';

const PART = 'part-00000-c000';

describe("Spark's folders", () => {
  it('have partitions whose values look like the names of files that are skipped', async () => {
    const sources = ['a.bak', 'b.md', 'c.png', 'd~'];
    const folder = folderWith(
      Object.fromEntries(sources.map((source) => [`source=${source}/${PART}.csv`, 'x\n1\n'])),
    );
    for (const path of [folder, join(folder, '*')])
      expect(await readRows(path)).toEqual(sources.map((source) => ({ x: 1, source })));
  });

  it('have partitions of floats, and of codes', async () => {
    const folder = folderWith({
      [`dose=1.0/lot=07/${PART}.csv`]: 'x\n1\n',
      [`dose=2.5E-4/lot=12/${PART}.csv`]: 'x\n2\n',
    });
    expect(await readRows(folder)).toEqual([
      { x: 1, dose: 1, lot: '07' },
      { x: 2, dose: 0.00025, lot: '12' },
    ]);
  });

  it('have JSON parts without the keys of missing values', async () => {
    const folder = folderWith({
      'part-00000.json': '{"cap":1}\n',
      'part-00001.json': '{"cap":2,"ring":"yes"}\n',
      'part-00002.json': '',
    });
    expect(await readRows(folder)).toEqual([
      { cap: 1, ring: null },
      { cap: 2, ring: 'yes' },
    ]);
    const parts = await stream(folder, {
      purpose: 'labelling rows',
      known: { trained: [{ name: 'ring' }], inBatches: true },
    });
    expect(parts.map(({ frame }) => frame.names)).toEqual([
      ['cap', 'ring'],
      ['cap', 'ring'],
    ]);
  });

  it('give the rows of a sound part beside a damaged one', async () => {
    const parts = partsOf(folderWith({ 'part-0.json': '{"cap":1}\n', 'part-1.json': '{"cap":\n' }));
    expect((await parts.next()).value.frame.rowCount).toBe(1);
    await expect(parts.next()).rejects.toThrow(
      'part-1.json:1: the JSON object that starts here is never closed',
    );
  });

  it("may hold a tool's export in CSV", async () => {
    const part = 'id,text,label,Comments\n1,one,a,\n';
    const rows = await readRows(folderWith({ 'part-0.csv': part, 'part-1.csv': part }));
    expect(rows).toEqual([
      { text: 'one', label: 'a' },
      { text: 'one', label: 'a' },
    ]);
  });

  it.each([
    ['_delta_log', 'Delta'],
    ['.hoodie', 'Hudi'],
  ])('are refused if they have %s', async (log, kind) => {
    const folder = folderWith({ [`${log}/0.json`]: '{"a":1}', [`${PART}.csv`]: 'x\n1\n' });
    for (const data of [folder, [join(folder, log), join(folder, `${PART}.csv`)]])
      await expect(read(data)).rejects.toThrow(`${folder}: this is a ${kind} table`);
    expect(await readRows(join(folder, '*.csv'))).toEqual([{ x: 1 }]);
  });
});
