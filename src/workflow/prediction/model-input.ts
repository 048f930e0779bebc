// How a trained model takes new data, in predicting and in evaluating.
import type { ExpectedColumns } from '../../columns/expected.js';
import { LinetagError } from '../../core/errors.js';
import type { Frame } from '../../core/frame.js';
import type { Purpose, ReadOptions } from '../../formats/read-options.js';
import { type Dataset, readOptions } from '../../formats/read.js';
import { modelKind } from '../../models/registry.js';
import { visibleRows } from '../../pipeline/documents.js';
import { RegexTokenizer, Tokenizer } from '../../pipeline/features/tokenizers.js';
import { type InputSchema, isFeature } from '../../pipeline/input-schema.js';
import { PipelineModel } from '../../pipeline/pipeline.js';
import { Transformer } from '../../pipeline/stage.js';
import type { ModelLocation } from '../../storage/location.js';
import { loadModel } from '../../storage/models.js';
import { workflowRunOptions } from '../options/run.js';

export const modelInputOptions = {
  ...readOptions,
  header: { ...readOptions.header, default: undefined as boolean | undefined },
  ...workflowRunOptions,
};

export const ADD_A_MODEL =
  'Add --model with a path, a redis:// URL, or the bundled species, paper or taxonomy.';

/** A model, its bytes, or where it is saved. */
export type ModelSource = Transformer | ModelLocation | Uint8Array | ArrayBuffer;

export async function pipelineOf(source: ModelSource): Promise<PipelineModel> {
  if (typeof source === 'object' && source !== null && 'model' in source) {
    throw new LinetagError('this is the whole result of fit, not a model', {
      code: 'UNSUITABLE_MODEL',
      remedy: 'Take it out first: const { model } = await fit(…).',
    });
  }
  const model = source instanceof Transformer ? source : await loadModel<Transformer>(source);
  return model instanceof PipelineModel ? model : new PipelineModel([model]);
}

/** The training columns, and what is left of them without those that new data has no need of. */
function layoutsOf({ columns }: InputSchema, annotated: boolean): ExpectedColumns['layouts'] {
  const spared = annotated ? [[], ['weight']] : [[], ['label'], ['label', 'weight']];
  return (
    columns &&
    spared.map((kinds) => columns.filter(({ kind }) => !kinds.includes(kind)).map(({ name }) => name))
  );
}

/** Whether each row is labelled on its own. A stage of the user's own, or a sequential model, may look at others. */
function isRowWise({ isPortable, classifier }: PipelineModel): boolean {
  return isPortable && !modelKind(classifier.modelType).sequential;
}

/** How the readers are to take the columns of a table. `labelColumn` is given where labels are wanted. */
function expectedColumnsFor(model: PipelineModel, labelColumn: string | undefined): ExpectedColumns {
  const { columns, featureColumns } = model.schema;
  if (columns === undefined) return { usedColumns: featureColumns };
  const trained = columns.flatMap(({ name, kind, format }) => {
    if (kind === 'label' && labelColumn !== undefined) return [{ name: labelColumn, format }];
    return isFeature(kind) || kind === 'input' ? [{ name, format }] : [];
  });
  return {
    trained,
    textColumns: columns.filter(({ format }) => format?.type === 'text').map(({ name }) => name),
    usedColumns: columns.filter(({ kind }) => isFeature(kind)).map(({ name }) => name),
    inBatches: labelColumn === undefined && isRowWise(model),
  };
}

/** Reads new data as the training data was read, unless told otherwise. */
export function readingFor(
  model: PipelineModel,
  settings: Omit<ReadOptions, 'purpose'>,
  purpose: Purpose = readsDocuments(model) ? 'labelling lines' : 'labelling rows',
): ReadOptions {
  const { schema, labels } = model;
  const labelColumn = settings.labelColumn ?? schema.labelColumn;
  const isScored = purpose === 'learning';
  return {
    ...settings,
    header: settings.header ?? schema.header,
    textColumn: settings.textColumn ?? schema.textColumn,
    documentColumn: settings.documentColumn ?? schema.documentColumn,
    labelColumn,
    purpose,
    known: {
      ...expectedColumnsFor(model, isScored ? (labelColumn ?? 'label') : undefined),
      layouts: layoutsOf(schema, isScored),
      labels,
      mayLackLabels: !isScored && labelColumn === schema.labelColumn,
      takesOnlyRows: !takesDocuments(model),
    },
  };
}

export function readsDocuments(model: PipelineModel): boolean {
  return model.schema.data === 'documents';
}

/** A hand-built pipeline over a column `text` can also take the lines of documents, each on its own. */
function tokenizesText(model: PipelineModel): boolean {
  return model.preparation.some(
    (stage) =>
      (stage instanceof Tokenizer || stage instanceof RegexTokenizer) && stage.params.inputCol === 'text',
  );
}

function takesDocuments(model: PipelineModel): boolean {
  return readsDocuments(model) || tokenizesText(model);
}

/** The rows that a model's stages are given of documents. Only a `LineFeaturizer` has a use for blank lines. */
export function linesFor(model: PipelineModel, frame: Frame): Frame {
  return readsDocuments(model) ? frame : frame.take(visibleRows(frame, 'text'));
}

export function checkDataKind(model: PipelineModel, kind: Dataset['kind'], file?: string): void {
  if (kind === 'documents' ? takesDocuments(model) : !readsDocuments(model)) return;
  throw kind === 'table'
    ? new LinetagError('this is a table, but the model labels the lines of documents', {
        code: 'UNSUITABLE_MODEL',
        file,
        remedy: 'Give text, or name the columns with --document-column and --text-column.',
      })
    : new LinetagError('this is a document, but the model labels the rows of a table', {
        code: 'UNSUITABLE_MODEL',
        file,
        remedy: 'Give a table with the columns that it was trained on, or name the format with --format.',
      });
}

export function notForRows(command: string, file?: string): LinetagError {
  return new LinetagError(
    `this model labels the rows of a table, and ${command} works on the lines of documents`,
    { code: 'UNSUITABLE_MODEL', file, remedy: 'Use predict, or a model that was trained on documents.' },
  );
}
