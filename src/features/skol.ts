import { breathe } from '../core/context.js';
import { isBlank } from '../core/document.js';
import * as option from '../core/option.js';
import { Census, type Sighting } from './census.js';
import { classOf, SPACE, traitsOf } from './characters.js';
import { columnSums, inverseFrequencies, scaleColumns } from './columns.js';
import type { FeatureSet } from './feature-set.js';
import { HashIndex, hashLowerCase } from './hashing.js';
import { countKnown, type LineReader, LINES_PER_BREATH } from './reading.js';
import { readShards } from './shards.js';
import type { Tally } from './tally.js';

const options = {
  wordVocabSize: option.integer('How many of the commonest words to keep.', { min: 1 }).or(800),
  suffixVocabSize: option.integer('How many of the commonest suffixes to keep.', { min: 0 }).or(200),
  minDocFreq: option.integer('A word or suffix found in fewer lines gets no weight.', { min: 0 }).or(2),
};

type SkolState = {
  readonly hashes: Int32Array;
  readonly idf: Float64Array;
};

const WORD = 0;
const SUFFIX = 1;

function tallyLine(tally: Tally, line: string): void {
  const traits = traitsOf(line);
  for (let start = 0, end = 0; start < line.length; start = ++end) {
    while (classOf(traits[end]) !== SPACE) end++;
    if (end === start) continue;
    tally.add(WORD, hashLowerCase(traits, start, end), start, end);
    for (let length = 2; length <= 4; length++) {
      const from = Math.max(start, end - length);
      tally.add(SUFFIX, hashLowerCase(traits, from, end), from, end);
    }
  }
  tally.endRow();
}

const reader: LineReader = {
  name: 'skol',
  entriesPerCharacter: 1,
  charactersPerThread: 10_000_000,
  count: columnSums,
  async read(tally, lines, context) {
    for (let row = 0; row < lines.length; row++) {
      if (row % LINES_PER_BREATH === 0) await breathe(context);
      if (!isBlank(lines[row])) tallyLine(tally, lines[row]);
    }
  },
};

function nameOf({ kind, text, start, end }: Sighting): string {
  return `${kind === WORD ? 'word' : 'suffix'}=${text.slice(start, end).toLowerCase()}`;
}

/** SKOL's features: TF-IDF of the commonest words and of the commonest suffixes of two to four characters. */
export const skol: FeatureSet<typeof options, SkolState> = {
  options,
  reader,

  async fit(texts, { wordVocabSize, suffixVocabSize, minDocFreq }, context) {
    const census = new Census(await readShards(reader, texts, context), 1);
    const kept = [...census.commonest(wordVocabSize, WORD), ...census.commonest(suffixVocabSize, SUFFIX)];
    const counts = census.matrixOf(kept);
    const idf = inverseFrequencies(counts, minDocFreq);
    return {
      state: { hashes: census.hashesOf(kept), idf },
      matrix: scaleColumns(counts, idf),
      names: census.sightingsOf(kept).map(nameOf),
    };
  },

  open({ hashes, idf }) {
    const vocabulary = new HashIndex(hashes);
    return async (texts, context) => scaleColumns(await countKnown(reader, texts, vocabulary, context), idf);
  },
};
