import { createHash } from 'node:crypto';
import { expect, it } from 'vitest';
import { createContext } from '../../src/core/context.js';
import { Random } from '../../src/core/random.js';
import { withDefaults } from '../../src/core/resolve-options.js';
import { Extraction } from '../../src/features/codes.js';
import { FEATURE_SETS } from '../../src/features/registry.js';
import { shareOut } from '../../src/features/share-out.js';

const random = new Random(1);
const word = () => `${'aÉ菌🍄'.slice(0, [0, 1, 2, 3, 5][random.below(5)])}${random.below(4000).toString(36)}`;
const line = () =>
  random.below(8) === 0 ? '' : Array.from({ length: 1 + random.below(30) }, word).join(' ');
/** Enough for three threads, in documents of uneven length. */
const texts = [9000, 0, 21_000, 3, 14_000, 8000, 12_000].map((length) => Array.from({ length }, line));

it.each([
  ['gives each thread a run of the documents', {}, ['here', 'helper', 'helper']],
  ['reads a run itself if its helper fails', { vocabulary: {} }, ['here', 'here', 'here']],
])('%s', async (_, job, expected) => {
  const runs = [];
  await shareOut(
    texts,
    { settings: { extraction: Extraction.skol }, ...job },
    createContext({ threads: 3 }),
    {
      readHere: async (run) => void runs.push({ by: 'here', run }),
      take: (_result, run) => runs.push({ by: 'helper', run }),
    },
  );
  expect(runs.map(({ by }) => by)).toEqual(expected);
  expect(runs.flatMap(({ run }) => run.map((lines) => texts.indexOf(lines)))).toEqual([...texts.keys()]);
});

it.each(Object.entries(FEATURE_SETS))('%s is the same from any number of threads', async (_, set) => {
  const settings = { ...withDefaults(set.options, {}), neighbours: true };
  const made = async (threads) => {
    const context = createContext({ threads });
    const { state, names } = await set.fit({ texts }, settings, context);
    const { rowStarts, columns, values } = await Object.values(set.versions)
      .at(-1)(state)
      .featurize(texts, context);
    const digest = (array) => createHash('sha1').update(array).digest('hex');
    return { state, names, matrix: [rowStarts, columns, values].map(digest) };
  };
  expect(await made(3)).toEqual(await made(1));
});
