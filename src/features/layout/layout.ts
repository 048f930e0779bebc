import { breathe, type Context } from '../../core/context.js';
import { isBlank } from '../../core/document.js';
import { LIMITS } from '../../core/limits.js';
import * as option from '../../core/option.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { Census } from '../census.js';
import { rowFrequencies } from '../columns.js';
import type { FeatureSet } from '../feature-set.js';
import { HashIndex } from '../hashing.js';
import { countKnown, type LineReader, LINES_PER_BREATH, type Texts } from '../reading.js';
import { readShards } from '../shards.js';
import { isLayout, isTopical, nameOf } from './kinds.js';
import { measureDocument } from './measures.js';
import { type ColumnGroups, namesWithNeighbours, withNeighbours } from './neighbours.js';
import { surveyDocument } from './survey.js';
import { tallyWords } from './words.js';

const options = {
  minCount: option.integer('A feature found in fewer training lines is dropped.', { min: 1 }).or(3),
  maxFeatures: option
    .integer('How many of the commonest features to keep.', { min: 1, max: LIMITS.featureIndex / 4 })
    .or(30_000),
};

type LayoutState = ColumnGroups & {
  readonly hashes: Int32Array;
  readonly neighbours: boolean;
};

/** The value of a layout feature for a recurrent model. All of them together weigh about twice the content. */
const LAYOUT_VALUE = 0.4;

const reader: LineReader = {
  name: 'layout',
  entriesPerCharacter: 1.6,
  charactersPerThread: 2_000_000,
  count: rowFrequencies,
  async read(tally, text, context) {
    const lines = surveyDocument(text);
    const tallyMeasures = measureDocument(tally, lines);
    for (let row = 0; row < lines.length; row++) {
      if (row % LINES_PER_BREATH === 0) await breathe(context);
      tallyWords(tally, lines[row].text);
      tallyMeasures(row);
      tally.endRow();
    }
  },
};

/** Gives a line's content unit length, so that a long line does not drown its own layout. In place. */
function balance(matrix: SparseMatrix, { layoutEnd }: ColumnGroups): SparseMatrix {
  const { rowStarts, columns, values } = matrix;
  for (let row = 0; row < matrix.rowCount; row++) {
    let contentCount = 0;
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++)
      contentCount += +(columns[entry] >= layoutEnd);
    const contentValue = 1 / Math.sqrt(contentCount);
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
      values[entry] = columns[entry] < layoutEnd ? LAYOUT_VALUE : contentValue;
    }
  }
  return matrix;
}

async function finish(
  counts: SparseMatrix,
  state: LayoutState,
  texts: Texts,
  context: Context,
): Promise<SparseMatrix> {
  await breathe(context);
  if (!state.neighbours) return balance(counts, state);
  const lineCounts = texts.map((lines) => lines.reduce((count, line) => count + Number(!isBlank(line)), 0));
  return withNeighbours(counts, state, lineCounts, context);
}

/** What a line says and how it sits on the page, hashed straight from its characters. */
export const layout: FeatureSet<typeof options, LayoutState> = {
  options,
  reader,

  async fit(texts, { minCount, maxFeatures, neighbours }, context) {
    const corpus = await readShards(reader, texts, context);
    // In a corpus of a few lines, nothing would be left.
    const census = new Census(corpus, Math.min(minCount, Math.ceil(corpus.rowCount / 10)));
    const common = census.commonest(maxFeatures);
    const ofKind = (test: (kind: number) => boolean): number[] =>
      common.filter((feature) => test(census.kindOf(feature)));
    const [layoutColumns, topicalColumns] = [ofKind(isLayout), ofKind(isTopical)];
    const kept = layoutColumns.concat(
      topicalColumns,
      ofKind((kind) => !isLayout(kind) && !isTopical(kind)),
    );
    const state: LayoutState = {
      hashes: census.hashesOf(kept),
      layoutEnd: layoutColumns.length,
      topicalEnd: layoutColumns.length + topicalColumns.length,
      neighbours,
    };
    await breathe(context);
    const matrix = await finish(census.matrixOf(kept), state, texts, context);
    // A recurrent model has no use for names, as it cannot say what one feature does.
    return {
      state,
      matrix,
      names: neighbours ? namesWithNeighbours(census.sightingsOf(kept).map(nameOf), state) : undefined,
    };
  },

  open(state) {
    const vocabulary = new HashIndex(state.hashes);
    return async (texts, context) =>
      finish(await countKnown(reader, texts, vocabulary, context), state, texts, context);
  },
};
