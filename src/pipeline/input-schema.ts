import { MISSING_WORDS } from '../columns/cell-text.js';
import { cellFormatOf } from '../columns/expected.js';
import { findName } from '../columns/names.js';
import { type ColumnFormat, LITERAL_TEXT } from '../core/column-format.js';
import type { Frame } from '../core/frame.js';
import { ClassifierModel } from './classifier/classifier-model.js';
import { indexedFrom, StringIndexerModel } from './features/string-indexer.js';
import { lineFeaturizerAmong } from './line-featurizer.js';
import { type FeatureKind, formatFor } from './matching.js';
import type { Transformer } from './stage.js';
import { TableFeaturizerModel } from './table-featurizer.js';

/** One column of the table that a model was trained on. */
export type InputColumn = {
  readonly name: string;
  /** What the model takes it for. In a hand-built pipeline every column but the label is an `input`. */
  readonly kind: FeatureKind | 'label' | 'weight' | 'unused' | 'input';
  /** The spelling of its numbers or dates, or the words that mean a missing value. Lists and vectors have none. */
  readonly format?: ColumnFormat;
};

/**
 * What a fitted model takes. New data is read by it, so that a cell means what it meant in training.
 *
 * @example
 * const { model } = await fit('orders.csv');
 * model.schema.columns; // [{ name: 'price', kind: 'numeric', format: { type: 'number', unit: '$', … } }, …]
 */
export type InputSchema = {
  /** Whether the model labels the lines of documents or the rows of a table. */
  readonly data: 'documents' | 'rows';
  /** In the order of the training table. Absent for documents, and where a model does not know its table. */
  readonly columns?: readonly InputColumn[];
  /** The further columns that the lines of documents must have. */
  readonly featureColumns?: readonly string[];
  /** The options that the training data was read with. */
  readonly header?: boolean;
  readonly labelColumn?: string;
  readonly textColumn?: string;
  readonly documentColumn?: string;
};

/** How `fit` read its data. The names of the `columns`, and of those that were text, are only for a table. */
export type TrainingInput = Omit<InputSchema, 'data' | 'columns'> & {
  readonly weightColumn?: string;
  readonly columns?: readonly string[];
  readonly textColumns?: readonly string[];
};

const FEATURE_KINDS: readonly string[] = ['numeric', 'categorical', 'text', 'words', 'vector'];

export function isFeature(kind: string): kind is FeatureKind {
  return FEATURE_KINDS.includes(kind);
}

function lastClassifier(stages: readonly Transformer[]): ClassifierModel | undefined {
  return stages.findLast((stage) => stage instanceof ClassifierModel);
}

/** The column of the input that the classifier's labels come from. */
export function labelColumnOf(stages: readonly Transformer[]): string | undefined {
  const classifier = lastClassifier(stages);
  const indexers = stages.filter((stage) => stage instanceof StringIndexerModel);
  return classifier && indexedFrom(classifier.state.columns.labelCol, indexers);
}

/** The table's featurizer knows the columns that are features. */
function columnsOf(input: TrainingInput, stages: readonly Transformer[]): InputColumn[] | undefined {
  const { columns, labelColumn } = input;
  const featurizer = stages.find((stage) => stage instanceof TableFeaturizerModel);
  const features = new Map(featurizer?.layout.columns.map((column) => [column.name, column]));
  const texts = new Set(input.textColumns);
  const weightColumn = findName(columns ?? [], input.weightColumn ?? '');
  return columns?.map((name): InputColumn => {
    const feature = features.get(name);
    if (feature) return { name, kind: feature.kind, format: formatFor(feature) };
    const kind = name === labelColumn ? 'label' : name === weightColumn ? 'weight' : 'unused';
    if (!texts.has(name)) return { name, kind, format: { type: 'number' } };
    if (kind !== 'label') return { name, kind, format: LITERAL_TEXT };
    const labels = lastClassifier(stages)?.labels ?? [];
    return {
      name,
      kind,
      format: { type: 'text', missing: MISSING_WORDS.filter((word) => !labels.includes(word)) },
    };
  });
}

/** The schema of a model that was saved or put together without one. */
export function inferSchema(stages: readonly Transformer[], input?: TrainingInput): InputSchema {
  const featurizer = lineFeaturizerAmong(stages);
  const featureColumns = featurizer?.knowledge?.encodings.map(({ name }) => name) ?? [];
  const kind: InputSchema = {
    data: featurizer ? 'documents' : 'rows',
    ...(featureColumns.length > 0 && { featureColumns }),
  };
  if (input === undefined) return { ...kind, labelColumn: labelColumnOf(stages) };
  const { header, labelColumn, textColumn, documentColumn } = input;
  return { ...kind, columns: columnsOf(input, stages), header, labelColumn, textColumn, documentColumn };
}

/** The schema of stages that were fitted on `frame`. */
export function recordSchema(
  stages: readonly Transformer[],
  frame: Frame,
  input?: TrainingInput,
): InputSchema {
  const schema = inferSchema(stages, input);
  if (schema.data === 'documents') return schema;
  const named =
    schema.columns ??
    frame.names.map((name): InputColumn => ({ name, kind: name === schema.labelColumn ? 'label' : 'input' }));
  const columns = named.map((column) =>
    isFeature(column.kind) ? column : { ...column, format: cellFormatOf(frame.column(column.name)) },
  );
  return { ...schema, columns };
}
