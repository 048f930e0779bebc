// Sets data apart for testing and for cross-validation.
import { range } from '../../core/arrays.js';
import { type Context, note, type Reporter, warn } from '../../core/context.js';
import type { Frame } from '../../core/frame.js';
import { counted } from '../../core/wording.js';
import { blockFolds, splitByBlocks } from '../../evaluation/document-splits.js';
import { findDuplicates, groupsOf } from '../../evaluation/duplicates.js';
import type { Split } from '../../evaluation/hold-out.js';
import { type Divisible, type PartSizes, splitGroups, splitsOf } from '../../evaluation/splits.js';
import { classesOfRows } from '../../labels/label-index.js';
import { documentStartsOf } from '../../pipeline/documents.js';
import type { CommonSettings } from '../options/fit-options.js';
import type { ColumnSettings } from '../training/column-kinds.js';
import { type Indexed, indexLabels, type Labelled, labelsIn, modelledRows, readTest } from './corpus.js';
import { warnOfDuplicates, warnOfStrangeLabels } from './misleading-scores.js';
import { splitRows } from './table-copies.js';

export interface Corpus {
  readonly training: Indexed;
  readonly test?: Labelled;
}

/** The given rows, which rise. Where lines are left out inside a document, a new one starts. */
export function takeLabelled<Data extends Labelled>(data: Data, rows: Int32Array): Data {
  const frame = data.frame.take(rows);
  const classes = data.classes && classesOfRows(data.classes, rows);
  if (data.kind === 'table') return { ...data, classes, frame };
  const before = frame.column('document', 'number').values;
  let number = 0;
  const values = before.map((document, at) =>
    at > 0 && (document !== before[at - 1] || rows[at] !== rows[at - 1] + 1) ? ++number : number,
  );
  return { ...data, classes, frame: frame.with('document', { type: 'number', values }) };
}

/** Has `split` take a document and its copies as one. Where that leaves too little to divide, warns instead. */
function keepingDuplicatesTogether(
  frame: Frame,
  rows: Required<Divisible>,
  split: (rows: Divisible) => Split[] | undefined,
  context: Reporter,
): Split[] | undefined {
  const { labels, documentStarts } = rows;
  const pairs = findDuplicates(frame.column('text', 'string').values, documentStarts);
  if (pairs.length === 0) return split(rows);
  const [original, copy] = pairs[0].map((document) => frame.locate(documentStarts[document]).file);
  const example = `${copy} repeats the text of ${original}`;
  const groups = groupsOf(pairs, documentStarts.length - 1).map((group) =>
    group.flatMap((document) => [...range(documentStarts[document], documentStarts[document + 1])]),
  );
  const splits = splitGroups(groups, labels, split);
  if (splits === undefined) {
    const problem = `${example}, and there are too few other documents to keep copies on one side`;
    warn(context, 'DATA_LEAKAGE', problem, { remedy: 'The scores will be too good; remove the copies.' });
    return split(rows);
  }
  note(context, `Keeping copies of a document on one side: ${example}.`);
  return splits;
}

/** Holds out whole documents if there are enough, else blocks; of a table, rows of each class. */
export function splitLabelled(
  { kind, frame, labelColumn, classes: { indices: labels } }: Indexed,
  parts: PartSizes,
  seed: number,
  context: Context,
  columns?: ColumnSettings,
): Split[] | undefined {
  if (kind === 'table') return splitRows({ frame, labelColumn }, labels, { parts, seed, columns }, context);
  const split = (rows: Divisible): Split[] | undefined => splitsOf(rows, parts, seed);
  const documentStarts = documentStartsOf(frame, 'document');
  const whole = keepingDuplicatesTogether(frame, { labels, documentStarts }, split, context);
  if (whole) return whole;
  if ('share' in parts) {
    const blocks = splitByBlocks(documentStarts, labels, parts.share, seed);
    return blocks && [blocks];
  }
  note(context, `There are too few documents for ${parts.folds} folds, so the folds are made of blocks.`);
  return blockFolds(documentStarts, labels, parts.folds, seed);
}

function sizeOf(data: Labelled): string {
  if (data.kind === 'table') return counted(data.frame.rowCount, 'row');
  const files = documentStartsOf(data.frame, 'document').length - 1;
  return `${counted(modelledRows(data).length, 'line')} in ${counted(files, 'document')}`;
}

/** Finds the classes and sets the test data apart. `known` are the labels of a model that training goes on from. */
export async function splitCorpus(
  data: Labelled,
  settings: CommonSettings,
  context: Context,
  known: readonly string[] = [],
): Promise<Corpus> {
  const all = indexLabels(data, settings, context, known);
  let corpus: Corpus = { training: all };
  if (settings.test !== undefined) {
    const test = await readTest(settings.test, all, settings, context);
    warnOfDuplicates(all, test, settings, context);
    const { labelling } = all.classes;
    // A label that training has and folds away is no stranger.
    const seen = new Set([...labelling.names, ...known, ...labelsIn(all, modelledRows(all))]);
    warnOfStrangeLabels(test, { ...labelling, names: [...seen].filter((name) => name !== null) }, context);
    corpus = { training: all, test };
  } else if (settings.testSize > 0) {
    const [split] = splitLabelled(all, { share: settings.testSize }, settings.seed, context, settings) ?? [];
    if (split) corpus = { training: takeLabelled(all, split.kept), test: takeLabelled(all, split.heldOut) };
    else note(context, 'The data is so small that no test split was possible, so there are no test scores.');
  }
  note(
    context,
    `Training on ${sizeOf(corpus.training)}${corpus.test ? `, testing on ${sizeOf(corpus.test)}` : ''}.`,
  );
  return corpus;
}
