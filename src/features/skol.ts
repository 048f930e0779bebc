import * as option from '../core/option.js';
import { quote } from '../core/wording.js';
import { Census, type Feature, hashesOf } from './census.js';
import { Extraction, SkolKind, Weighting } from './codes.js';
import { inverseFrequency, scaleColumns } from './columns.js';
import { columnsByHash, sightingsIn, wordCues } from './cues/sightings.js';
import { characterCount, type FeatureSet, type OpenFeatures } from './feature-set.js';
import { vectorize } from './vectorize.js';

const options = {
  wordVocabSize: option.integer('How many of the commonest words to keep.', { min: 1 }).or(800),
  suffixVocabSize: option.integer('How many of the commonest suffixes to keep.', { min: 0 }).or(200),
  minDocFreq: option.integer('A word or suffix found in fewer lines gets no weight.', { min: 0 }).or(2),
};

type SkolState = {
  readonly hashes: Int32Array;
  readonly idf: Float64Array;
};

const CHARACTERS_PER_NEW_FEATURE = 25;
const EXTRACTION = { extraction: Extraction.skol };

function nameOf({ kind, text, start, end }: Feature): string {
  return `${SkolKind[kind]}=${text.slice(start, end).toLowerCase()}`;
}

function open({ hashes, idf }: SkolState): OpenFeatures {
  const vocabulary = { hashes, weightings: new Uint8Array(hashes.length).fill(Weighting.count) };
  return {
    async featurize(texts, context) {
      const counts = await vectorize(texts, vocabulary, EXTRACTION, context);
      return scaleColumns(counts, idf, counts.values as Float32Array);
    },
    async cuesOf(place, context) {
      const line = place.lines[place.rows[place.row]];
      const seen = await sightingsIn([line], EXTRACTION, columnsByHash(hashes, place), context);
      const words = seen.filter(({ kind }) => kind === (SkolKind.word as number));
      const cues = wordCues(words, seen, ({ start, end }) => `the word ${quote(line.slice(start, end))}`);
      return { cues, loans: [] };
    },
  };
}

/** SKOL's features: TF-IDF of the commonest words and of the commonest suffixes of two to four characters. */
export const skol: FeatureSet<typeof options, SkolState> = {
  options,

  async fit({ texts, base }, { wordVocabSize, suffixVocabSize, minDocFreq }, context) {
    // The sizes of this vocabulary are part of its definition, so it does not grow.
    if (base) return { state: base };
    const census = new Census(characterCount(texts) / CHARACTERS_PER_NEW_FEATURE);
    await census.count(texts, EXTRACTION, context);
    const kept = [
      ...census.commonest('occurrenceCount', { most: wordVocabSize, kind: SkolKind.word }),
      ...census.commonest('occurrenceCount', { most: suffixVocabSize, kind: SkolKind.suffix }),
    ];
    const idf = Float64Array.from(kept, ({ rowCount }) =>
      inverseFrequency(rowCount, census.rowCount, minDocFreq),
    );
    return { state: { hashes: hashesOf(kept), idf }, names: kept.map(nameOf) };
  },

  versions: { 'skol.v1': open },
};
