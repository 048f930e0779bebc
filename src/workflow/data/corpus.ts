import { resolve } from 'node:path';
import { type ExpectedColumns, expectedFrom } from '../../columns/expected.js';
import { findColumn, USUAL_LABEL_COLUMNS } from '../../columns/names.js';
import { fileOf } from '../../columns/places.js';
import { pickItems, range } from '../../core/arrays.js';
import { type Context, warn } from '../../core/context.js';
import { isBlank } from '../../core/document.js';
import { LinetagError } from '../../core/errors.js';
import { NO_LABEL } from '../../core/examples.js';
import type { Frame } from '../../core/frame.js';
import { quote, quoteSome, suggest, thousands } from '../../core/wording.js';
import { hintLabels } from '../../features/hints/hint.js';
import { startHelpersFor } from '../../features/share-out.js';
import { type Data, filesAmong, findInputs, type Sift } from '../../formats/input/find-inputs.js';
import type { ReadOptions } from '../../formats/read-options.js';
import { type Dataset, readData } from '../../formats/read.js';
import { LABELLED_FORMAT_NAMES } from '../../formats/registry.js';
import { type Classes, classLabels, fitLabelIndex } from '../../labels/label-index.js';
import { weightedRows } from '../../pipeline/classifier/columns.js';
import { checkCells, frameOfDocuments, visibleRows } from '../../pipeline/documents.js';
import type { CommonSettings } from '../options/fit-options.js';
import { checkHintLabels } from '../training/hints.js';

/** Labelled data of either kind. For documents, the frame has a row for each physical line. */
export interface Labelled {
  readonly kind: Dataset['kind'];
  readonly frame: Frame;
  readonly labelColumn: string;
  readonly first?: Dataset['first'];
  /** The class of each row of the frame, once `indexLabels` has found them. */
  readonly classes?: Classes;
}

type LabelledReading = ReadOptions & Pick<CommonSettings, 'entryLabels'>;

export type Indexed = Labelled & { readonly classes: Classes };

/** With more different labels than this for each labelled row, most classes have one example. */
const MOST_LABELS_PER_ROW = 0.8;
const FEWEST_ROWS_TO_JUDGE = 10;
const NAME_A_FORMAT = `These formats carry labels, and --format can name each: ${LABELLED_FORMAT_NAMES.join(', ')}.`;

function findLabelColumn(frame: Frame, given: string | undefined, readAs: string = 'a table'): string {
  const found = (given === undefined ? USUAL_LABEL_COLUMNS : [given])
    .map((name) => findColumn(frame, name))
    .find(Boolean);
  if (found !== undefined) return found;
  const file = fileOf(frame);
  throw given === undefined
    ? new LinetagError(`no column is named label (this was read as ${readAs})`, {
        code: 'MISSING_COLUMN',
        file,
        remedy: `Name the one that holds the labels with --label-column: ${quoteSome(frame.names, 40)}. ${NAME_A_FORMAT}`,
      })
    : new LinetagError(`there is no label column ${quote(given)}`, {
        code: 'MISSING_COLUMN',
        file,
        remedy: suggest(given, frame.names),
      });
}

function readingOf(settings: CommonSettings, expected: ExpectedColumns = {}): LabelledReading {
  const { categoricalColumns = [], ignoreColumns = [], featureColumns, weightColumn } = settings;
  // A word among numbers is no slip in a column of categories, and no matter in one that is ignored.
  const textColumns = [...categoricalColumns, ...ignoreColumns];
  const known = {
    textColumns,
    weightColumn,
    usedColumns: featureColumns?.concat(weightColumn ?? []),
    ...expected,
  };
  return { ...settings, purpose: 'learning', known };
}

/** Reads annotated data, which must not be empty. */
export async function readLabelled(
  data: Data,
  options: LabelledReading,
  context: Context,
  sift?: Sift,
): Promise<Labelled> {
  const dataset = await readData(data, options, context, sift);
  const texts = dataset.kind === 'documents' ? dataset.documents.map(({ lines }) => lines) : undefined;
  if (texts) startHelpersFor(texts, context);
  if (dataset.kind === 'documents')
    for (const document of dataset.documents) checkCells(document, options.known?.usedColumns);
  const frame =
    dataset.kind === 'table' ? dataset.frame : frameOfDocuments(dataset.documents, options.entryLabels);
  if (texts ? texts.every((lines) => lines.every(isBlank)) : frame.rowCount === 0) {
    const names = [data].flat().filter((each) => typeof each === 'string');
    throw new LinetagError('the data is empty', {
      code: 'NOT_ENOUGH_LABELS',
      file: names.length === 1 ? names[0] : undefined,
      remedy: 'Give annotated files, or a table with rows.',
    });
  }
  const { kind, first } = dataset;
  const labelColumn = kind === 'table' ? findLabelColumn(frame, options.labelColumn, first?.readAs) : 'label';
  return { kind, frame, labelColumn, first };
}

/** Refuses data without a single label. `what` is what the message calls it. */
export function checkHasLabels(data: Labelled, what: string): void {
  if (labelsIn(data, modelledRows(data)).some((label) => label !== null)) return;
  const { input, readAs } = data.first ?? {};
  const how = readAs === undefined ? '' : `, and this was read as ${readAs}`;
  throw new LinetagError(`nothing in ${what} has a label${how}`, {
    code: 'NOT_ENOUGH_LABELS',
    file: input,
    remedy: `Give annotated files, or name the column of labels with --label-column. ${NAME_A_FORMAT}`,
  });
}

function checkLabelsRecur(data: Labelled): void {
  const labels = labelsIn(data, modelledRows(data)).filter((label) => label !== null);
  const distinct = [...new Set(labels)];
  if (labels.length < FEWEST_ROWS_TO_JUDGE || distinct.length <= MOST_LABELS_PER_ROW * labels.length) return;
  const [rows, where] =
    data.kind === 'table' ? ['rows', ` in column ${quote(data.labelColumn)}`] : ['lines', ''];
  const problem = `nearly every label${where} differs: ${thousands(labels.length)} ${rows} have ${thousands(distinct.length)} different labels, such as ${quoteSome(distinct.slice(0, 3))}`;
  const remedy =
    'Labels are classes, not texts, identifiers or amounts. Name their column with --label-column.';
  throw new LinetagError(problem, { file: fileOf(data.frame), remedy });
}

function withoutWeightlessRows(data: Labelled, { weightColumn }: CommonSettings): Labelled {
  const name = data.kind === 'table' && weightColumn !== undefined && findColumn(data.frame, weightColumn);
  return name ? { ...data, frame: weightedRows(data.frame, name) } : data;
}

/** Picks out the test files that lie among the training inputs, as in a sub-folder. */
function siftingOut(test: Data, reading: ReadOptions, context: Context): Sift {
  return async (files) => {
    const testFiles = new Set(filesAmong(await findInputs(test, reading)).map((file) => resolve(file)));
    const shared = files.filter(({ name }) => testFiles.has(resolve(name)));
    if (shared.length === 0 || shared.length < files.length)
      return new Map(shared.map(({ name }) => [name, 'test files']));
    warn(context, 'DATA_LEAKAGE', 'the test data is also the training data, so its scores will be too good', {
      remedy: 'Test on other files.',
    });
    return new Map();
  };
}

/** Reads the training inputs, without any test files among them, and refuses labels that cannot be learned. */
export async function readTraining(
  data: Data,
  settings: CommonSettings,
  context: Context,
): Promise<Labelled> {
  const inputs = settings.filePaths === undefined ? data : [data, settings.filePaths];
  const reading = readingOf(settings);
  const sift = settings.test === undefined ? undefined : siftingOut(settings.test, reading, context);
  const training = withoutWeightlessRows(await readLabelled(inputs, reading, context, sift), settings);
  checkHasLabels(training, 'the training data');
  if (settings.labels === undefined) checkLabelsRecur(training);
  return training;
}

/** The rows that a model sees: all but blank lines. */
export function modelledRows({ kind, frame }: Labelled): Int32Array {
  return kind === 'table' ? range(0, frame.rowCount) : visibleRows(frame, 'text');
}

export function labelsIn({ frame, labelColumn }: Labelled, rows: Int32Array): (string | null)[] {
  const labels = classLabels(frame.column(labelColumn, 'number', 'string'));
  return pickItems(labels, rows);
}

/** Finds the classes, and refuses labels that no model should be trained on. */
export function indexLabels(
  data: Labelled,
  settings: CommonSettings,
  context: Context,
  known: readonly string[] = [],
): Indexed {
  const rows = modelledRows(data);
  const locate: Frame['locate'] = (at) => data.frame.locate(rows[at]);
  const allowed = [...known, ...hintLabels(settings.hints)];
  const found = fitLabelIndex(labelsIn(data, rows), settings, locate, context, allowed);
  checkHintLabels(settings.hints, found.labelling, known, context);
  const indices = new Int32Array(data.frame.rowCount).fill(NO_LABEL);
  rows.forEach((row, at) => (indices[row] = found.indices[at]));
  return { ...data, classes: { ...found, indices } };
}

/** Reads test data as the training data was read. */
export async function readTest(
  test: Data,
  training: Labelled,
  settings: CommonSettings,
  context: Context,
): Promise<Labelled> {
  const { kind, labelColumn, frame } = training;
  const reading =
    kind === 'table' ? readingOf({ ...settings, labelColumn }, expectedFrom(frame)) : readingOf(settings);
  const data = await readLabelled(test, reading, context);
  if (data.kind !== kind) {
    throw new LinetagError('one of the training and the test data is a table, and the other documents', {
      remedy: 'Give both in one form.',
    });
  }
  if (settings.background === undefined) checkHasLabels(data, 'the test data');
  return data;
}
