import type { Plain } from '../core/arrays.js';
import { type Context, note } from '../core/context.js';
import type { Copies } from '../core/examples.js';
import type { Frame, VectorColumn } from '../core/frame.js';
import * as option from '../core/option.js';
import { seedOption } from '../core/random.js';
import { firstRows, type SparseMatrix } from '../core/sparse-matrix.js';
import { quoteSome } from '../core/wording.js';
import type { FeatureSet, OpenFeatures, Texts } from '../features/feature-set.js';
import { hintsOption, namedHints } from '../features/hints/hint.js';
import { type AddedFeature, placeIndicators, withIndicators } from '../features/indicators.js';
import { lineBoundLabels } from '../features/line-bound-labels.js';
import { reflow, type Reflowed } from '../features/reflow.js';
import { FEATURE_SETS, featuresOption, openFeatures, type StoredFeatures } from '../features/registry.js';
import { documentStartsOf, entryStartsIn, visibleRows } from './documents.js';
import { encodingsOf, hintedColumns, type Knowledge, knownRows, openKnowledge } from './line-knowledge.js';
import { FittedStage, ParamEstimator } from './params.js';
import { Transformer } from './stage.js';

const options = {
  inputCol: option.string('The column of lines, blank ones included.').or('text'),
  documentCol: option.string('A column whose value changes where a new document starts.').or('document'),
  outputCol: option.string('The column of feature vectors.').or('features'),
  labelCol: option
    .string('The column of labels, which no copy in another layout mixes in one line.')
    .or('label'),
  seed: seedOption,
  features: featuresOption,
  neighbours: option.boolean('Add features of the lines around, for a model without recurrence.').or(false),
  hints: hintsOption,
  featureColumns: option.list('Further columns to learn from.', option.string('A column.')),
  categoricalColumns: option.list(
    'Those of them that are categories, even if they hold numbers.',
    option.string('A column.'),
  ),
  ...FEATURE_SETS.layout.options,
  ...FEATURE_SETS.skol.options,
};

type Columns = Readonly<Record<'inputCol' | 'documentCol' | 'outputCol', string>>;
type Vectors = Omit<VectorColumn, 'type'>;
type State = Columns &
  StoredFeatures & { readonly knowledge?: Knowledge; readonly addedFeatures?: readonly AddedFeature[] };

function byDocument<Value>(values: readonly Value[], frame: Frame, { documentCol }: Columns): Value[][] {
  const starts = documentStartsOf(frame, documentCol);
  return Array.from(starts.subarray(1), (end, document) => values.slice(starts[document], end));
}

function textsOf(frame: Frame, columns: Columns): Texts {
  const lines = frame.column(columns.inputCol, 'string').values.map((line) => line ?? '');
  return byDocument(lines, frame, columns);
}

function withFeatures(frame: Frame, { inputCol, outputCol }: Columns, features: Vectors): Frame {
  return frame
    .take(visibleRows(frame, inputCol))
    .with(outputCol, { type: 'vector', isFinite: true, ...features });
}

/** Divides the features of the originals and their copies, which were read together. */
function separated(
  features: SparseMatrix,
  { texts, firstSources, lastSources }: Reflowed,
): { matrix: SparseMatrix; copies: Copies } {
  let end = features.rowCount - firstSources.length;
  const matrix = firstRows(features, end);
  const documentEnds = Int32Array.from(texts, (lines) => (end += lines.filter(Boolean).length));
  return { matrix, copies: { features, documentEnds, firstSources, lastSources } };
}

/** A fitted `LineFeaturizer`. */
export class LineFeaturizerModel extends FittedStage<State> {
  protected readonly type: string = 'LineFeaturizer';
  /** @internal */
  readonly features: OpenFeatures = openFeatures(this.state);
  /**
   * Those of hints and of further columns.
   * @internal
   */
  readonly addedFeatures: readonly AddedFeature[] = this.state.addedFeatures ?? [];
  /** @internal */
  readonly knowledge?: Knowledge = this.state.knowledge;
  private readonly indicatorsOf?: ReturnType<typeof openKnowledge> =
    this.knowledge && openKnowledge(this.knowledge);

  /** @internal */
  get vocabulary(): Plain {
    return this.state.vocabulary;
  }

  /** @internal */
  async transformFrame(frame: Frame, context: Context): Promise<Frame> {
    const texts = textsOf(frame, this.state);
    const own = await this.features.featurize(texts, context);
    const indicators = await this.indicatorsOf?.(knownRows(frame, this.state.inputCol, texts), context);
    const matrix = indicators ? withIndicators(own, indicators, this.addedFeatures, context.scratch) : own;
    return withFeatures(frame, this.state, { matrix });
  }
}

export function lineFeaturizerAmong(stages: readonly Transformer[] = []): LineFeaturizerModel | undefined {
  return stages.findLast((stage) => stage instanceof LineFeaturizerModel);
}

/**
 * Turns the lines of documents into feature vectors. Rows of blank lines inform their neighbours and are dropped.
 * @example new LineFeaturizer({ neighbours: true })
 */
export class LineFeaturizer extends ParamEstimator<typeof options, LineFeaturizerModel> {
  /**
   * A fitted featurizer whose vocabulary is extended, instead of learning one from nothing.
   * @internal
   */
  base?: LineFeaturizerModel;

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
    const { params } = this;
    const { inputCol, documentCol, outputCol } = params;
    const featureSet = FEATURE_SETS[params.features] as unknown as FeatureSet;
    const features = Object.keys(featureSet.versions).at(-1)!;
    const texts = textsOf(frame, params);
    const reflowed = this.reflowed(frame, texts, context);
    const sources = { texts, copies: reflowed?.texts, base: this.base?.vocabulary };
    const { state, names } = await featureSet.fit(sources, params, context);
    const stored = { inputCol, documentCol, outputCol, features, vocabulary: state };
    const own = {
      matrix: await openFeatures(stored).featurize(texts.concat(sources.copies ?? []), context),
      names,
    };
    const { known, ...all } = await this.withKnowledge(own, frame, texts, reflowed, context);
    const vectors = reflowed ? { ...all, ...separated(all.matrix, reflowed) } : all;
    return {
      model: new LineFeaturizerModel({ ...stored, ...known }),
      frame: withFeatures(frame, params, vectors),
    };
  }

  /** Adds the features of hints and of further columns, and gives what the model must hold of them. */
  private async withKnowledge(
    own: Vectors,
    frame: Frame,
    texts: Texts,
    reflowed: Reflowed | undefined,
    context: Context,
  ): Promise<Vectors & { known?: Partial<State> }> {
    const { params, base } = this;
    const hints = namedHints(params.hints);
    if (hints.length === 0 && !params.featureColumns && !base?.knowledge) return own;
    const rows = knownRows(frame, params.inputCol, texts, reflowed);
    const originalCount = visibleRows(frame, params.inputCol).length;
    const knowledge = {
      hints: hints.map((hint) => ({ ...hint, label: undefined })),
      encodings: encodingsOf(rows, originalCount, params, base?.knowledge?.encodings),
      neighbours: params.neighbours,
    };
    const indicators = await openKnowledge(knowledge)(rows, context);
    const addedFeatures = placeIndicators(indicators, own.matrix.columnCount, base?.addedFeatures);
    return {
      known: { knowledge, addedFeatures },
      matrix: withIndicators(own.matrix, indicators, addedFeatures),
      // Only a model that is trained from nothing has names, and its added features come last.
      names: own.names?.concat(addedFeatures.map(({ name }) => name)),
      hinted: hintedColumns(hints, addedFeatures, base?.knowledge?.hints),
    };
  }

  /** The labels, with one of its own for each entry, so that entries keep their starts in every layout. */
  private apartByEntry(frame: Frame, labels: ArrayLike<unknown>): unknown[][] | undefined {
    const starts = entryStartsIn(frame);
    let entry = {};
    const own = (start: number, row: number): unknown =>
      Number.isNaN(start) ? labels[row] : start || labels[row] !== labels[row - 1] ? (entry = {}) : entry;
    return starts && byDocument(Array.from(starts, own), frame, this.params);
  }

  private reflowed(frame: Frame, texts: Texts, context: Context): Reflowed | undefined {
    const { labelCol, features, neighbours, seed, reflow: wanted } = this.params;
    if (features !== 'layout' || wanted === false || neighbours || !frame.columns.has(labelCol))
      return undefined;
    const { values } = frame.column(labelCol, 'string', 'number');
    const labels = byDocument(Array.from<unknown>(values), frame, this.params);
    const bound = wanted ? [] : lineBoundLabels(texts, labels);
    if (bound.length === 0) return reflow(texts, this.apartByEntry(frame, values) ?? labels, seed);
    note(
      context,
      `Not training on other layouts, since wrapping the text anew would change which lines are ${quoteSome(bound.map(String))}.`,
    );
    return undefined;
  }
}
