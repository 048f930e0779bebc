import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createContext } from '../../src/core/context.js';
import { Random } from '../../src/core/random.js';
import { denseRow } from '../../src/core/sparse-matrix.js';
import { normalise } from '../../src/features/characters.js';
import { FEATURE_SETS } from '../../src/features/registry.js';

const context = createContext();
const SETTINGS = {
  minCount: 1,
  maxFeatures: 10_000,
  wordVocabSize: 800,
  suffixVocabSize: 200,
  minDocFreq: 2,
  neighbours: true,
};
async function fitted(set, texts, settings, base) {
  const { state, names } = await FEATURE_SETS[set].fit(
    { texts, base },
    { ...SETTINGS, ...settings },
    context,
  );
  return {
    state,
    names,
    matrix: await Object.values(FEATURE_SETS[set].versions).at(-1)(state).featurize(texts, context),
  };
}
const rowsOf = (matrix) => Array.from({ length: matrix.rowCount }, (_, row) => [...denseRow(matrix, row)]);
const named = ({ matrix, names }) =>
  rowsOf(matrix).map((row) =>
    Object.fromEntries(row.map((value, i) => [names[i], value]).filter(([, value]) => value)),
  );

describe('skol', () => {
  const texts = [['Spores brown, spores ROUND', '', 'spores\tsmooth', 'cap brown,', 'stem']];

  test("weights counts by Spark's IDF, and gives nothing to what is in one line only", async () => {
    const [first] = named(await fitted('skol', texts));
    expect(first['word=spores']).toBeCloseTo(2 * Math.log(5 / 3), 6);
    expect(first['word=brown,']).toBeCloseTo(Math.log(5 / 3), 6);
    expect(Object.keys(first).sort()).toEqual([
      'suffix=es',
      'suffix=n,',
      'suffix=ores',
      'suffix=own,',
      'suffix=res',
      'suffix=wn,',
      'word=brown,',
      'word=spores',
    ]);
  });

  test('keeps the commonest words and suffixes', async () => {
    const { names } = await fitted('skol', texts, { wordVocabSize: 2, suffixVocabSize: 1 });
    expect(names).toEqual(['word=spores', 'word=brown,', 'suffix=es']);
  });
});

describe('layout', () => {
  test('describes a line and its neighbours', async () => {
    const rows = named(
      await fitted('layout', [['Intro text', '', '\f  Boletus (Pers.) 1821', 'cap red'], ['other cap']]),
    );
    expect(rows[1]).toMatchObject({
      'word=boletus': 1,
      'word=0000': 1,
      'suffix=tus': 1,
      'shape=(Aa.)': 1,
      'first=boletus': 1,
      'lastShape=0': 1,
      'indent=2': 1,
      'length=2': 1,
      'blankBefore=1': 1,
      'blankAfter=0': 1,
      'fromPageTop=0': 1,
      'previous:first=intro': 1,
      'next:last=red': 1,
      'nearby:word=cap': 1,
      'nearby:shape=a': 2,
    });
    expect(Object.keys(rows[3]).filter((name) => /^(previous|next|nearby):/.test(name))).toEqual([]);
  });

  test('places a line in its paragraph and between the margins', async () => {
    const full = `  ${'x'.repeat(40)}`;
    const rows = named(
      await fitted('layout', [
        [`${' '.repeat(9)}A new Boletus of Fr.`, '', full, full, full, `\f${full}`, full, full, '1'],
      ]),
    );
    expect(rows[0]).toMatchObject({
      'paragraphLength=1': 1,
      'offCentre=1': 1,
      'relativeIndent=5': 1,
      'nextIndentStep=-1': 1,
      'nameEnding=us': 1,
      'shapeTriple=Aa a Aa.': 1,
    });
    expect(rows[3]).toMatchObject({
      'fromParagraphStart=2': 1,
      'toParagraphEnd=0': 1,
      'paragraphLength=3': 1,
      'offCentre=-1': 1,
      'relativeIndent=0': 1,
    });
  });

  test('reads ligatures and separate accents as the plain letters', async () => {
    const [plain, typeset] = await Promise.all(
      [['first floor café'], ['ﬁrst ﬂoor cafe\u0301']].map((lines) => fitted('layout', [lines])),
    );
    expect(typeset.state.hashes).toEqual(plain.state.hashes);
  });

  test('passes over only those characters that NFKC leaves alone', () => {
    const all = Array.from({ length: 0x2100 }, (_, code) => `a${String.fromCharCode(code)}`);
    expect(all.filter((text) => normalise(text) !== text.normalize('NFKC'))).toEqual([]);
  });

  test('is blind to a margin and a line spacing that the whole document has', async () => {
    const lines = ['A heading', '', '  First line of it', 'and its end.', '', 'Last'];
    const { state, matrix } = await fitted('layout', [lines]);
    const spaced = lines.flatMap((line) => [line && `      ${line}`, '']);
    expect(await FEATURE_SETS.layout.versions['layout.v2'](state).featurize([spaced], context)).toEqual(
      matrix,
    );
  });

  test('extends a vocabulary after its own columns, and weighs new layout as layout', async () => {
    const before = await fitted('layout', [['cap red']], { neighbours: false });
    const after = await fitted('layout', [['stem red']], { neighbours: false }, before.state);
    const alone = await fitted('layout', [['stem red']], { neighbours: false });
    expect(after.state.hashes.slice(0, before.state.hashes.length)).toEqual(before.state.hashes);
    expect(after.matrix.values).toEqual(alone.matrix.values);
  });

  test('finds words in any script', async () => {
    const [row] = named(await fitted('layout', [['Споры 菌盖 μικρά']]));
    expect(row).toMatchObject({
      'word=споры': 1,
      'firstShape=Aa': 1,
      'word=菌': 1,
      'pair=菌盖': 1,
      'word=μικρά': 1,
    });
  });

  test('drops features of fewer than three lines', async () => {
    const lines = [...Array(40).fill('common'), 'twice thrice', 'twice thrice', 'thrice'];
    const { names } = await fitted('layout', [lines], { minCount: 3 });
    expect(names.filter((name) => name.startsWith('word='))).toEqual(['word=common', 'word=thrice']);
  });
});

test.each([
  ['layout', true],
  ['layout', false],
  ['skol', false],
])('%s (neighbours %s) gives any text finite rows, whatever was read before it', async (set, neighbours) => {
  const line = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom('', ' ', '\f', 'a b', '\u00a0', '\ud800', '´'),
  );
  const property = fc.asyncProperty(fc.array(fc.array(line), { maxLength: 3 }), async (texts) => {
    const { state, matrix } = await fitted(set, texts, { neighbours });
    expect(matrix.rowCount).toBe(texts.flat().filter((text) => text.trim() !== '').length);
    expect(matrix.values.every(Number.isFinite)).toBe(true);
    const { featurize } = Object.values(FEATURE_SETS[set].versions).at(-1)(state);
    const each = await Promise.all(texts.map((lines) => featurize([lines], context)));
    expect(each.flatMap(rowsOf)).toEqual(rowsOf(matrix));
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('counts the words of a large vocabulary as a Map does', async () => {
  const random = new Random(1);
  const word = () => random.below(2 ** (1 + random.below(17))).toString(36);
  const texts = Array.from({ length: 3 }, () =>
    Array.from({ length: 600 }, () => Array.from({ length: 12 }, word).join(' ')),
  );
  const counts = new Map();
  for (const each of texts.flat().join(' ').split(' ')) counts.set(each, (counts.get(each) ?? 0) + 1);
  const { names, matrix, state } = await fitted('skol', texts, {
    wordVocabSize: 1e5,
    suffixVocabSize: 0,
    minDocFreq: 0,
  });
  expect(names).toEqual([...counts].sort((a, b) => b[1] - a[1]).map(([each]) => `word=${each}`));
  const totals = names.map(() => 0);
  matrix.columns.forEach(
    (column, entry) => (totals[column] += Math.round(matrix.values[entry] / state.idf[column])),
  );
  expect(totals).toEqual(names.map((name) => counts.get(name.slice(5))));
});
