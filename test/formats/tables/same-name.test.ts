import { describe, expect, it } from 'vitest';
import { fit, predict } from '../../../src/index.js';
import { readRows } from '../annotations/support.js';
import { fileWith } from '../helpers.js';
import { fixture } from './helpers.js';

const TEXTS = {
  csv: 'charge,charge,label\n2,cash,paid\n4,card,late\n',
  jsonl:
    '{"charge":2,"charge":"cash","label":"paid"}\n{"charge" : 4, "ch\\u0061rge": "card", "label": "late"}\n',
};
const QUICK = { modelType: 'decision_tree', testSize: 0, threads: 1 } as const;

describe.each(['csv', 'jsonl', 'xlsx', 'arrow', 'parquet'])(
  'a name that a %s file has twice',
  (extension) => {
    const file = () =>
      fileWith(`a.${extension}`, TEXTS[extension] ?? fixture(`awkward/same-name-twice.${extension}`));

    it('is numbered', async () => {
      expect(await readRows(file())).toEqual([
        { charge: 2, charge_2: 'cash', label: 'paid' },
        { charge: 4, charge_2: 'card', label: 'late' },
      ]);
    });

    it.each([{}, { ignoreColumns: ['charge_2'] }, { featureColumns: ['charge_2'] }])(
      'is read alike in training with %j and in predicting',
      async (options) => {
        const { model } = await fit(file(), { ...QUICK, ...options });
        expect(await predict(model, file())).toMatchObject([{ prediction: 'paid' }, { prediction: 'late' }]);
      },
    );

    it('is refused if an option or a model knows only the bare name', async () => {
      const message = 'columns 1 and 2 are both named "charge"';
      for (const options of [{ labelColumn: 'Charge' }, { ignoreColumns: ['charge'] }])
        await expect(fit(file(), options)).rejects.toThrow(message);
      const { model } = await fit(fileWith('b.csv', 'charge,label\n2,paid\n4,late\n'), QUICK);
      await expect(predict(model, file())).rejects.toThrow(message);
    });
  },
);

it('numbers past the names that are taken, and leaves the keys of inner objects alone', async () => {
  expect(await readRows(fileWith('a.csv', 'text,text_2,text,text,label\na,b,c,d,x\n'))).toEqual([
    { text: 'a', text_2: 'b', text_3: 'c', text_4: 'd', label: 'x' },
  ]);
  expect(await readRows(fileWith('a.jsonl', '{"a":{"a":"}:"},"a":"\\"a\\":"}'))).toEqual([
    { a: { a: '}:' }, a_2: '"a":' },
  ]);
});

it.each(['label,size,label', 'class,size,class', 'text,document,text'])(
  'refuses %s, where the name has a role without any option',
  (header) =>
    expect(readRows(fileWith('a.csv', `${header}\nx,1,y\n`))).rejects.toThrow(
      'a.csv:1: columns 1 and 3 are both named',
    ),
);
