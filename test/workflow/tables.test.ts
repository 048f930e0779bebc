import { describe, expect, it } from 'vitest';
import { evaluate, fit, predict, readTable } from '../../src/index.js';
import { column, reloaded, scratchFiles } from '../pipeline/support.js';

const file = scratchFiles();

async function fitNoting(data, options = {}) {
  const notes = [];
  const onProgress = (event) => event.type === 'note' && notes.push(event.message);
  return { ...(await fit(data, { ...options, onProgress })), notes };
}

const labelsFor = async (model, data, options?) =>
  (await predict(model, data, options)).map((row) => row.prediction);

/** `size`, `colour` and `remark` each tell the label. */
const rows = Array.from({ length: 60 }, (_, i) => {
  const isRipe = i % 3 === 0;
  return {
    n: i + 1,
    code: `K${(i * 37) % 101}`,
    size: (isRipe ? 8 : 3) + (i % 7) / 10,
    colour: isRipe ? 'red' : ['green', 'white'][i % 2],
    remark: `picked ${isRipe ? 'soft, sweet' : 'hard, sour'} on day ${i}`,
    unused: null,
    trust: 1 + (i % 2),
    label: isRipe ? 'ripe' : 'unripe',
  };
});

describe('training on a table', () => {
  it('says what it takes each column for', async () => {
    const { notes, model } = await fitNoting(rows, { weightColumn: 'Trust' });
    expect(notes).toContain('Learning from "size" as numeric; "colour" as categorical; "remark" as text.');
    expect(notes.find((note) => note.startsWith('Leaving out'))).toMatch(
      /"label" as the label; "trust" as the weight; "n", "code" as identifiers.*; "unused" as empty/,
    );
    expect(model.classifier.featureNames).toEqual(
      expect.arrayContaining(['size', 'colour:red', 'remark:soft']),
    );
  });

  it('does as the column options say', async () => {
    const namesWith = async (options) => (await fit(rows, options)).model.classifier.featureNames;
    expect(await namesWith({ featureColumns: ['SIZE', 'n'] })).toEqual(['n', 'size']);
    expect(
      (await namesWith({ ignoreColumns: ['remark', 'colour'], categoricalColumns: ['trust'] })).toSorted(),
    ).toEqual(['size', 'trust:1', 'trust:2']);
    expect(await namesWith({ textColumn: 'code' })).toContainEqual(expect.stringMatching(/^code:k\d+$/));
    await expect(namesWith({ ignoreColumns: ['color'] })).rejects.toThrow('Did you mean "colour"?');
    await expect(namesWith({ featureColumns: ['label'] })).rejects.toThrow('already the label');
    await expect(namesWith({ featureColumns: ['unused'] })).rejects.toThrow(
      'no column is left to learn from',
    );
  });

  it('learns nothing from the test rows', async () => {
    const { model } = await fit(rows, { test: [{ ...rows[0], colour: 'blue', remark: 'mouldy' }, rows[1]] });
    expect(model.classifier.featureNames.join()).not.toMatch(/blue|mouldy/);
  });

  it.each(['logistic', 'svm', 'mlp', 'decision_tree', 'random_forest', 'gradient_boosted'])(
    'trains %s on four rows, and predicts with a gap',
    async (modelType) => {
      const four = file('four.csv', 'x,y,label\n1,1,a\n2,,a\n3,8,b\n4,9,b\n');
      const { model, tested, notes } = await fitNoting(four, { modelType });
      expect(tested).toBe(false);
      expect(notes.join()).toContain('no test split was possible');
      expect(
        await labelsFor(model, [
          { x: 1, y: 1 },
          { x: 4, y: 9 },
          { x: null, y: null },
        ]),
      ).toEqual(['a', 'b', expect.any(String)]);
    },
  );

  it('takes no harm from columns named features, prediction or __proto__', async () => {
    const path = file(
      'names.csv',
      'features,prediction,__proto__,label\n1,x,5,a\n2,x,6,a\n8,y,1,b\n9,y,0,b\n',
    );
    const model = await reloaded((await fit(path)).model);
    expect(model.classifier.featureNames).toEqual(['features', 'prediction:x', 'prediction:y', '__proto__']);
    const [first] = await predict(model, path);
    expect(Object.entries(first).slice(0, 5)).toEqual([
      ['features', 1],
      ['input_prediction', 'x'],
      ['__proto__', 5],
      ['label', 'a'],
      ['prediction', 'a'],
    ]);
    expect(column(await model.transform(await readTable(path)), 'features')).toEqual([1, 2, 8, 9]);
  });
});

describe('predicting on a table', async () => {
  const { model } = await fit(rows, { weightColumn: 'trust' });

  it.each([
    ['columns in another order and case', 'REMARK,Colour,Size\nsoft,red,8\n'],
    ['empty label and weight columns', 'size,colour,remark,trust,label\n8,red,soft,,\n'],
    ['an unseen category and unseen words', 'size,colour,remark\n8.5,blue,soft sweet quince\n'],
    ['an empty numeric column', 'size,colour,remark\n,red,soft sweet\n'],
    ['empty text columns', 'size,colour,remark\n20,,\n'],
    ['digits where text was', 'size,colour,remark\n20,1,2\n'],
  ])('works on one row with %s', async (_, content) => {
    expect(await labelsFor(model, file('new.csv', content))).toEqual(['ripe']);
  });

  it('passes other columns through', async () => {
    expect(await predict(model, [{ ...rows[1], basket: 'B7' }])).toMatchObject([
      { ...rows[1], basket: 'B7', prediction: 'unripe' },
    ]);
  });

  it('minds no word among the numbers of a column that it does not read', async () => {
    const path = file(
      'extra.csv',
      'size,colour,remark,shelf\n8,red,soft,1\n3,green,hard,2\n8,red,soft,top\n',
    );
    expect((await predict(model, path)).map(({ shelf }) => shelf)).toEqual(['1', '2', 'top']);
  });

  it('says which categories are new', async () => {
    const notes = [];
    await predict(model, [{ ...rows[0], colour: 'Red' }], {
      onProgress: ({ message }) => notes.push(message),
    });
    expect(notes).toEqual(['In 1 row, column "colour" has a value that training did not have: "Red".']);
  });

  it('names the file that lacks a column', async () => {
    await expect(predict(model, file('lacks.csv', 'size,color,remark\n8,red,soft\n'))).rejects.toThrow(
      /lacks.csv: the table lacks the column "colour".*If "color"/,
    );
  });

  it.each([
    ['big,red,soft\n', 2],
    ['8,red,soft\n3,green,hard\nbig,red,soft\n', 4],
  ])('names the line of a word among numbers', async (lines, line) => {
    await expect(predict(model, file('word.csv', `size,colour,remark\n${lines}`))).rejects.toThrow(
      new RegExp(`word.csv:${line}: column "size".*"big"`),
    );
  });

  it('finds the columns of a file without a header, whether or not it has the label', async () => {
    const training = file(
      'bare.csv',
      rows.map((row) => `${row.label},${row.colour},${row.trust},${row.size}\n`).join(''),
    );
    const bare = (await fit(training, { header: false, labelColumn: 'c1', weightColumn: 'c3' })).model;
    for (const content of [',red,,8\n,white,,\n', 'red,1,8\nwhite,1,\n', 'red,8\nwhite,3\n'])
      expect(await labelsFor(bare, file('bare-new.csv', content))).toEqual(['ripe', 'unripe']);
    expect((await evaluate(bare, file('bare-test.csv', 'ripe,red,8\nunripe,white,3\n'))).accuracy).toBe(1);
  });

  it('takes a LIBSVM file with fewer or more indices than in training', async () => {
    const sparse = (await fit('data/tables/signals.libsvm')).model;
    const probabilities = async (line) => (await predict(sparse, file('new.libsvm', line)))[0].probabilities;
    const fewer = await probabilities('0 1:1 2:1 3:1 4:1\n');
    expect(fewer['1']).toBeGreaterThan(0.5);
    expect(await probabilities('0 1:1 2:1 3:1 4:1 900:5\n')).toEqual(fewer);
    await expect(predict(sparse, [{ features: [1, 2] }])).rejects.toThrow(
      'have 2 elements, but those in training had 40',
    );
  });
});

it('labels { text } objects as rows with a model of a table', async () => {
  const { model } = await fit(rows.map(({ remark, label }) => ({ text: remark, label })));
  const texts = [{ text: 'picked soft, sweet' }, { text: 'picked hard, sour' }];
  expect(await labelsFor(model, texts)).toEqual(['ripe', 'unripe']);
});
