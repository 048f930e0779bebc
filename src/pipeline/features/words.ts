// Stages from words to words.
import type { Frame } from '../../core/frame.js';
import { memoized } from '../../core/memoized.js';
import * as option from '../../core/option.js';
import { resolveOptions } from '../../core/resolve-options.js';
import { ParamTransformer } from '../params.js';
import type { SavedStage } from '../stage.js';
import { type ColumnPair, columnPairs, oneColumn, someColumns } from './column-options.js';
import { LANGUAGES, loadNGrams, loadStemmer } from './natural.js';
import { STOP_WORD_LANGUAGES, type StopWordLanguage, stopWordsOf } from './stop-word-lists.js';

function withWords(
  frame: Frame,
  { inputCol, outputCol }: ColumnPair,
  change: (words: readonly string[]) => string[],
): Frame {
  return frame.with(outputCol, {
    type: 'tokens',
    values: frame.column(inputCol, 'tokens').values.map(change),
  });
}

const stopOptions = {
  ...someColumns,
  stopWords: option.custom<readonly string[]>('The words to remove; English ones unless given.', {
    expected: 'a list of words',
    accepts: (value) => Array.isArray(value) && value.every((word) => typeof word === 'string'),
  }),
  caseSensitive: option.boolean('Whether letter case must match.').or(false),
};

const listOptions = {
  language: option.choice('The language of the list.', STOP_WORD_LANGUAGES).or('english'),
};

/**
 * Removes words that say little.
 * @example new StopWordsRemover({ inputCol: 'words', outputCol: 'content', stopWords: ['the', 'of'] })
 */
export class StopWordsRemover extends ParamTransformer<typeof stopOptions> {
  private readonly pairs: readonly ColumnPair[] = columnPairs(this.params, 'StopWordsRemover');

  constructor(given: option.Given<typeof stopOptions>) {
    super('StopWordsRemover', stopOptions, given);
  }

  /** Spark's list for a language. */
  static loadDefaultStopWords(language: StopWordLanguage): string[] {
    return stopWordsOf(resolveOptions(listOptions, { language }, 'loadDefaultStopWords').language);
  }

  get stopWords(): readonly string[] {
    return this.params.stopWords ?? StopWordsRemover.loadDefaultStopWords('english');
  }

  /** @internal */
  transformFrame(frame: Frame): Frame {
    const fold = (word: string): string => (this.params.caseSensitive ? word : word.toLowerCase());
    const stopWords = new Set(this.stopWords.map(fold));
    const remove = (words: readonly string[]): string[] => words.filter((word) => !stopWords.has(fold(word)));
    return this.pairs.reduce((all, pair) => withWords(all, pair, remove), frame);
  }

  /**
   * The list is saved too, so that a new default cannot change a model.
   * @internal
   */
  override toSaved(): SavedStage {
    return { ...super.toSaved(), state: { ...this.params, stopWords: this.stopWords } };
  }
}

const stemOptions = {
  ...oneColumn,
  language: option.choice('The language of the words.', LANGUAGES).or('english'),
};

/**
 * Cuts each word to its stem, by Porter's rules for the language.
 * @example new Stemmer({ inputCol: 'words', outputCol: 'stems', language: 'french' })
 */
export class Stemmer extends ParamTransformer<typeof stemOptions> {
  constructor(given: option.Given<typeof stemOptions>) {
    super('Stemmer', stemOptions, given);
  }

  /** @internal */
  transformFrame(frame: Frame): Frame {
    const stemmer = loadStemmer(this.params.language);
    const stemOf = memoized((word: string) => stemmer.stem(word));
    return withWords(frame, this.params, (words) => words.map(stemOf));
  }
}

const gramOptions = { ...oneColumn, n: option.integer('The words in each run.', { min: 1 }).or(2) };

/**
 * Every run of `n` neighbouring words, joined by spaces.
 * @example new NGram({ inputCol: 'words', outputCol: 'triples', n: 3 })
 */
export class NGram extends ParamTransformer<typeof gramOptions> {
  constructor(given: option.Given<typeof gramOptions>) {
    super('NGram', gramOptions, given);
  }

  /** @internal */
  transformFrame(frame: Frame): Frame {
    const natural = loadNGrams();
    return withWords(frame, this.params, (words) =>
      natural.ngrams(words, this.params.n).map((run) => run.join(' ')),
    );
  }
}
