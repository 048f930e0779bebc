import { cellFormatOf } from '../../columns/expected.js';
import { freeName } from '../../columns/names.js';
import { fileOf } from '../../columns/places.js';
import { LITERAL_TEXT } from '../../core/column-format.js';
import { type Context, note, warn } from '../../core/context.js';
import { LinetagError } from '../../core/errors.js';
import type { Frame } from '../../core/frame.js';
import { quoteSome } from '../../core/wording.js';
import type { Stage } from '../../pipeline/custom-stage.js';
import { CountVectorizer } from '../../pipeline/features/count-vectorizer.js';
import { IDF } from '../../pipeline/features/idf.js';
import { Imputer } from '../../pipeline/features/imputer.js';
import { OneHotEncoder } from '../../pipeline/features/one-hot-encoder.js';
import { StringIndexer } from '../../pipeline/features/string-indexer.js';
import { VectorAssembler } from '../../pipeline/features/vector-assembler.js';
import { WordSplitter } from '../../pipeline/features/word-splitter.js';
import { isFeature } from '../../pipeline/input-schema.js';
import { type FeatureColumn, type FeatureKind, featureNameOf } from '../../pipeline/matching.js';
import { Pipeline } from '../../pipeline/pipeline.js';
import { TableFeaturizer } from '../../pipeline/table-featurizer.js';
import { columnKinds, type ColumnSettings, type Omission } from './column-kinds.js';
import { numericColumn } from './numeric-columns.js';

const FEATURE_WORDING: Readonly<Record<FeatureKind | 'amount' | 'date', string>> = {
  numeric: 'numeric',
  amount: 'amounts',
  date: 'dates',
  categorical: 'categorical',
  text: 'text',
  words: 'lists of words',
  vector: 'vectors',
};

const OMISSION_WORDING: Readonly<Record<Omission, string>> = {
  label: 'the label',
  weight: 'the weight',
  identifier: 'identifiers (--feature-columns can keep them)',
  empty: 'empty',
  spare: 'unnamed and nearly empty',
  faulty: 'lists that are no vectors',
  ignored: 'asked',
};

/** From this many rows on, a word that only one of them has is not worth a feature. */
const ROWS_TO_SPARE_WORDS = 500;

function featureColumn(frame: Frame, name: string, kind: FeatureKind, context: Context): FeatureColumn {
  if (kind === 'numeric') return numericColumn(frame, name, context);
  if (kind === 'vector') return { name, kind, width: frame.column(name, kind).matrix.columnCount };
  if (kind === 'words') return { name, kind };
  const format = cellFormatOf(frame.column(name));
  return { name, kind, format: format?.type === 'text' ? format : LITERAL_TEXT };
}

function shownKind({ kind, format }: FeatureColumn): keyof typeof FEATURE_WORDING {
  if (format?.type === 'date') return 'date';
  return format?.type === 'number' && format.unit !== undefined ? 'amount' : kind;
}

function listed(kinds: ReadonlyMap<string, string>, wording: Readonly<Record<string, string>>): string {
  return Object.entries(wording)
    .map(([kind, words]) => ({ words, names: [...kinds.keys()].filter((name) => kinds.get(name) === kind) }))
    .filter(({ names }) => names.length > 0)
    .map(({ words, names }) => `${quoteSome(names)} as ${words}`)
    .join('; ');
}

/** Turns a column of text into vectors, in place. */
function textStages({ name, kind }: FeatureColumn, rowCount: number): Stage[] {
  const inPlace = { inputCol: name, outputCol: name };
  if (kind !== 'text' && kind !== 'words') return [];
  return [
    ...(kind === 'text' ? [new WordSplitter(inPlace)] : []),
    new CountVectorizer({ ...inPlace, minDF: rowCount < ROWS_TO_SPARE_WORDS ? 1 : 2 }),
    new IDF(inPlace),
  ];
}

/** The name of the assembled features, which no column of the table has. */
export function featuresColumnOf(frame: Frame): string {
  return freeName(frame, 'features');
}

/** The stage that makes features of a table's columns. It says what it takes each column for. */
export function tableFeaturizer(
  frame: Frame,
  labelColumn: string,
  settings: ColumnSettings & { readonly acceptsMissing?: boolean },
  context: Context,
): TableFeaturizer {
  const kinds = columnKinds(frame, labelColumn, settings);
  const columns = [...kinds].flatMap(([name, kind]) =>
    isFeature(kind) ? [featureColumn(frame, name, kind, context)] : [],
  );
  for (const [name, kind] of kinds) {
    const { fault } = frame.column(name);
    if (fault && kind === 'faulty')
      warn(context, 'COLUMN_LOST', `${fault.problem}, so the column is left out`, fault);
  }
  const omissions = listed(kinds, OMISSION_WORDING);
  if (columns.length === 0) {
    throw new LinetagError(`no column is left to learn from, after leaving out ${omissions}`, {
      file: fileOf(frame),
      remedy: 'Name the columns to use with --feature-columns or --text-column.',
    });
  }
  note(
    context,
    `Learning from ${listed(new Map(columns.map((column) => [column.name, shownKind(column)])), FEATURE_WORDING)}.`,
  );
  note(context, `Leaving out ${omissions}.`);

  const numbers = columns.filter(({ kind }) => kind === 'numeric' || kind === 'vector').map(featureNameOf);
  const imputes = !settings.acceptsMissing && numbers.length > 0;
  const categories = columns.filter(({ kind }) => kind === 'categorical').map(({ name }) => name);
  const inPlace = { inputCols: categories, outputCols: categories };
  const outputCol = featuresColumnOf(frame);
  const stages = [
    ...(imputes ? [new Imputer({ inputCols: numbers, outputCols: numbers })] : []),
    // An unseen category gets the last index, which the encoder leaves as all zeros.
    ...(categories.length > 0
      ? [new StringIndexer({ ...inPlace, handleInvalid: 'keep' }), new OneHotEncoder(inPlace)]
      : []),
    ...columns.flatMap((column) => textStages(column, frame.rowCount)),
    new VectorAssembler({ inputCols: columns.map(featureNameOf), outputCol, handleInvalid: 'keep' }),
  ];
  return new TableFeaturizer({ columns, outputCol }, new Pipeline({ stages }));
}
