import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  ClassWeighter,
  CountVectorizer,
  HashingTF,
  IndexToString,
  OneHotEncoder,
  Pipeline,
  RegexTokenizer,
  Stemmer,
  StringIndexer,
  Tokenizer,
  VectorAssembler,
} from '../../src/index.js';
import { restoreStage } from '../../src/pipeline/registry.js';
import { column, reloaded, rowsWith, sklearn } from './support.js';

const io = { inputCol: 'in', outputCol: 'out' };

/** What a stage makes of values, after it has been saved and loaded. */
async function run(stage, values, newValues = values) {
  const model = await new Pipeline({ stages: [stage].flat() }).fit(rowsWith('in', values));
  return column(await (await reloaded(model)).transform(rowsWith('in', newValues)), 'out');
}

describe('StringIndexer', () => {
  const letters = [...'abcaac'];

  it('passes over an absent column', async () => {
    const model = await new StringIndexer(io).fit(rowsWith('in', letters));
    expect((await model.transform([{ other: 1 }])).numCols).toBe(1);
  });

  it('is undone by IndexToString, even after Arrow has made a new table', async () => {
    const word = fc.oneof(fc.stringMatching(/^[a-z]{1,3}$/), fc.constantFrom('__proto__', 'constructor'));
    const property = fc.asyncProperty(fc.array(word, { minLength: 1 }), async (words) => {
      const rows = rowsWith('in', words);
      const indexed = await (await new StringIndexer(io).fit(rows)).transform(rows);
      const back = await new IndexToString({ inputCol: 'out', outputCol: 'back' }).transform(
        indexed.select(['out']),
      );
      expect(column(back, 'back')).toEqual(words);
    });
    await fc.assert(property, { seed: 1, numRuns: 20 });
  });
});

it.each([
  [new StringIndexer(io), ['a'], ['a', 'd'], 'row 2: column "in" has the unseen value "d"'],
  [new OneHotEncoder(io), [0, 1], [7], 'has 7, which is not the index'],
  [
    new VectorAssembler({ inputCols: ['in'], outputCol: 'out' }),
    [1],
    [1, null],
    'row 2: the value in column "in" is missing',
  ],
  [
    new CountVectorizer({ ...io, minDF: 2, maxDF: 0.5 }),
    [['x'], ['x']],
    [],
    'at least 2 rows (minDF) and at most 1',
  ],
])('says what is wrong with the input %#', async (stage, values, newValues, message) => {
  await expect(run(stage, values, newValues)).rejects.toThrow(message);
});

describe('text', () => {
  it.each([
    ['RegexTokenizer', { minTokenLength: 0 }, 'a\u00a0b', ['a', 'b']],
    ['RegexTokenizer', { minTokenLength: 0, pattern: ',' }, 'a,,', ['a', '']],
    ['StopWordsRemover', { stopWords: ['b'] }, ['the', 'b'], ['the']],
  ])('is split and sifted as before by a %s that 0.2.0 saved with %j', async (type, state, value, words) => {
    const stage = restoreStage({ type, state: { ...io, ...state } });
    expect(await run(stage, [value])).toEqual([words]);
  });

  it.each([
    ['english', 'caresses', 'caress'],
    ['dutch', 'lichamelijke', 'licham'],
    ['french', 'continuation', 'continu'],
    ['italian', 'abbandonata', 'abbandon'],
    ['norwegian', 'havnedistriktene', 'havnedistrikt'],
    ['portuguese', 'bobalhões', 'bobalhõ'],
    ['russian', 'важная', 'важн'],
    ['spanish', 'chicago', 'chicag'],
    ['swedish', 'klokaste', 'klok'],
  ])('has Porter stems for %s', async (language, word, stem) => {
    expect(await run(new Stemmer({ ...io, language }), [[word]])).toEqual([[stem]]);
  });

  it("agrees with scikit-learn's MurmurHash3 on words of any length and script", () => {
    for (const [word, index] of Object.entries(sklearn.hashes))
      expect(new HashingTF(io).indexOf(word)).toBe(index);
  });
});

it("gives rows scikit-learn's balanced weights, from the rows that ClassWeighter was fitted on", async () => {
  const weighter = new ClassWeighter({ labelCol: 'in', outputCol: 'out', weightStrategy: 'balanced' });
  expect(await run(weighter, [...'aaab'], ['b', 'a', 'new', null])).toEqual([2, 0.6667, 1, 0]);
});

it('checks options and tables at the door', async () => {
  expect(() => new Tokenizer({ inputCol: 'text' })).toThrow('Tokenizer needs outputCol');
  expect(() => new HashingTF({ ...io, numFeature: 3 })).toThrow('Did you mean "numFeatures"?');
  expect(() => new RegexTokenizer({ ...io, pattern: '(' })).toThrow('regular expression');
  expect(() => new StringIndexer({ inputCols: ['a', 'b'], outputCols: ['c'] })).toThrow('same length');
  await expect(new Tokenizer(io).transform('messages.csv')).rejects.toThrow('readTable');
  await expect(new Tokenizer(io).transform(Promise.resolve([]))).rejects.toThrow('await');
  await expect(new HashingTF(io).transform([{ in: 'text' }])).rejects.toThrow('holds text');
});
