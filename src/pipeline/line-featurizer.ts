import type { Plain } from '../core/arrays.js';
import type { Context } from '../core/context.js';
import type { Frame } from '../core/frame.js';
import * as option from '../core/option.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import type { FeatureSet, Featurize } from '../features/feature-set.js';
import type { Texts } from '../features/reading.js';
import { FEATURE_SETS, type FeatureSetName, featuresOption } from '../features/registry.js';
import { documentStartsOf, visibleRows } from './documents.js';
import { FittedStage, ParamEstimator } from './params.js';

const options = {
  inputCol: option.string('The column of lines, blank ones included.').or('text'),
  documentCol: option.string('A column whose value changes where a new document starts.').or('document'),
  outputCol: option.string('The column of feature vectors.').or('features'),
  features: featuresOption,
  neighbours: option.boolean('Add features of the lines around, for a model without recurrence.').or(false),
  ...FEATURE_SETS.layout.options,
  ...FEATURE_SETS.skol.options,
};

type Columns = Readonly<Record<'inputCol' | 'documentCol' | 'outputCol', string>>;
type State = Columns & { readonly features: FeatureSetName; readonly vocabulary: Plain };

function textsOf(frame: Frame, { inputCol, documentCol }: Columns): Texts {
  const lines = frame.column(inputCol, 'string').values.map((line) => line ?? '');
  const starts = documentStartsOf(frame, documentCol);
  return Array.from(starts.subarray(1), (end, document) => lines.slice(starts[document], end));
}

function withFeatures(
  frame: Frame,
  { inputCol, outputCol }: Columns,
  matrix: SparseMatrix,
  names?: readonly string[],
): Frame {
  return frame.take(visibleRows(frame, inputCol)).with(outputCol, { type: 'vector', matrix, names });
}

/** A fitted `LineFeaturizer`. */
export class LineFeaturizerModel extends FittedStage<State> {
  private readonly featurize: Featurize;

  /** @internal */
  constructor(state: State) {
    super('LineFeaturizer', state);
    this.featurize = (FEATURE_SETS[state.features] as FeatureSet).open(state.vocabulary);
  }

  /** @internal */
  async transformFrame(frame: Frame, context: Context): Promise<Frame> {
    return withFeatures(frame, this.state, await this.featurize(textsOf(frame, this.state), context));
  }
}

/** Turns the lines of documents into feature vectors. Rows of blank lines inform their neighbours and are dropped. */
export class LineFeaturizer extends ParamEstimator<typeof options, LineFeaturizerModel> {
  constructor(given: option.Given<typeof options> = {}) {
    super('LineFeaturizer', options, given);
  }

  /** @internal */
  async fitFrame(frame: Frame, context: Context): Promise<LineFeaturizerModel> {
    return (await this.fitAndTransform(frame, context)).model;
  }

  /** @internal */
  override async fitAndTransform(
    frame: Frame,
    context: Context,
  ): Promise<{ model: LineFeaturizerModel; frame: Frame }> {
    const settings = this.params;
    const { inputCol, documentCol, outputCol, features } = settings;
    const { state, matrix, names } = await FEATURE_SETS[features].fit(
      textsOf(frame, settings),
      settings,
      context,
    );
    const model = new LineFeaturizerModel({ inputCol, documentCol, outputCol, features, vocabulary: state });
    return { model, frame: withFeatures(frame, settings, matrix, names) };
  }
}
