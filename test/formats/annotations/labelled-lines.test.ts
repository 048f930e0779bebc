import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fileWith, read, readOne } from '../helpers.js';
import { encoded, encoding, ending, label, readRows, sentence } from './support.js';

describe('labels at the start of each line', () => {
  const file = (lines, end, name) => fileWith('a.txt', encoded({ text: lines.join(end) + end }, name).text);

  it('are read from the layout of PubMed RCT', () => {
    const documents = fc.array(
      fc.array(fc.tuple(fc.constantFrom('AIM', 'Main result'), sentence), { minLength: 1 }),
      { minLength: 1 },
    );
    const property = fc.asyncProperty(
      documents,
      fc.boolean(),
      ending,
      encoding,
      async (all, hasIds, end, name) => {
        const lines = all.flatMap((rows, i) => [
          ...(hasIds ? [`###${i}`] : []),
          ...rows.map((row) => row.join('\t')),
          '',
        ]);
        expect((await read(file(lines, end, name))).documents).toMatchObject(
          all.map((rows) => ({ labels: rows.map((row) => row[0]), lines: rows.map((row) => row[1]) })),
        );
      },
    );
    return fc.assert(property, { seed: 1, numRuns: 20 });
  });

  it.each([
    ['a numbered list', '1.\tStir.\n2.\tBake.\n'],
    ['a wider table', 'red\t1\t2\nred\t3\t4\n'],
    ['rows that end in their label', 'works well\tgood\nis fine\tgood\nis cracked\tbad\n'],
  ])('are not seen in %s', async (_, text) => {
    expect((await readOne(fileWith('a.txt', text))).labels.filter(Boolean)).toEqual([]);
  });

  it("are read from fastText's rows", () => {
    const property = fc.asyncProperty(
      fc.array(fc.record({ text: sentence, label }), { minLength: 1 }),
      ending,
      encoding,
      async (rows, end, name) => {
        expect(
          await readRows(
            file(
              rows.map((row) => `__label__${row.label} ${row.text}`),
              end,
              name,
            ),
          ),
        ).toEqual(rows);
      },
    );
    return fc.assert(property, { seed: 1, numRuns: 20 });
  });

  it('may come last for fastText, but not several at once', async () => {
    expect(await readRows(fileWith('a.train', 'good __label__a\n'))).toEqual([{ text: 'good', label: 'a' }]);
    await expect(read(fileWith('a.txt', '__label__a x\n__label__a __label__b y\n'))).rejects.toThrow(
      'a.txt:2: the row has several labels',
    );
  });
});
