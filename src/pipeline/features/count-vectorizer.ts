import { OptionError } from '../../core/errors.js';
import type { Frame } from '../../core/frame.js';
import { LIMITS } from '../../core/limits.js';
import * as option from '../../core/option.js';
import { FittedStage, ParamEstimator } from '../params.js';
import { type ColumnPair, oneColumn } from './column-options.js';
import { countingOptions, countOrShare, termCounts } from './term-counts.js';

const options = {
  ...oneColumn,
  vocabSize: option.integer('The most words to keep.', { min: 1, max: LIMITS.featureIndex }).or(2 ** 18),
  minDF: option.number('The fewest rows that a word must be in; below 1, a share.', { min: 0 }).or(1),
  maxDF: option.number('The most rows that a word may be in; below 1, a share.', { min: 0 }),
  ...countingOptions,
};

type State = ColumnPair & {
  readonly vocabulary: readonly string[];
  readonly minTF: number;
  readonly binary: boolean;
};

/** A fitted `CountVectorizer`. */
export class CountVectorizerModel extends FittedStage<State> {
  protected readonly type: string = 'CountVectorizer';

  /** Commonest first, ties in alphabetical order. */
  get vocabulary(): string[] {
    return [...this.state.vocabulary];
  }

  /** @internal */
  transformFrame(frame: Frame): Frame {
    const { inputCol, outputCol, vocabulary, minTF, binary } = this.state;
    const columns = new Map(vocabulary.map((word, column) => [word, column]));
    const matrix = termCounts(frame.column(inputCol, 'tokens').values, {
      width: vocabulary.length,
      columnOf: (word) => columns.get(word),
      minTF,
      binary,
    });
    return frame.with(outputCol, { type: 'vector', matrix, names: vocabulary });
  }
}

type WordCount = { readonly word: string; count: number; rowCount: number; lastRow: number };

function countWords(rows: readonly (readonly string[])[]): WordCount[] {
  const counts = new Map<string, WordCount>();
  rows.forEach((words, row) => {
    for (const word of words) {
      let entry = counts.get(word);
      if (entry === undefined) counts.set(word, (entry = { word, count: 0, rowCount: 0, lastRow: -1 }));
      entry.count++;
      if (entry.lastRow !== row) entry.rowCount++;
      entry.lastRow = row;
    }
  });
  return [...counts.values()];
}

/**
 * Learns the commonest words and counts them in each row. A threshold below 1 is a share.
 * @example new CountVectorizer({ inputCol: 'words', outputCol: 'counts', minDF: 2 })
 */
export class CountVectorizer extends ParamEstimator<typeof options, CountVectorizerModel> {
  constructor(given: option.Given<typeof options>) {
    super('CountVectorizer', options, given);
  }

  /** @internal */
  fitFrame(frame: Frame): CountVectorizerModel {
    const { inputCol, outputCol, vocabSize, minDF, maxDF = Infinity, minTF, binary } = this.params;
    const [fewest, most] = [minDF, maxDF].map((threshold) => countOrShare(threshold, frame.rowCount));
    if (most < fewest) {
      throw new OptionError(`no word can be in at least ${fewest} rows (minDF) and at most ${most} (maxDF)`, {
        remedy: 'Lower minDF or raise maxDF. A value below 1 is a share of the rows.',
      });
    }
    const vocabulary = countWords(frame.column(inputCol, 'tokens').values)
      .filter(({ rowCount }) => rowCount >= fewest && rowCount <= most)
      .sort((a, b) => b.count - a.count || (a.word < b.word ? -1 : 1))
      .slice(0, vocabSize)
      .map(({ word }) => word);
    return new CountVectorizerModel({ inputCol, outputCol, vocabulary, minTF, binary });
  }
}
