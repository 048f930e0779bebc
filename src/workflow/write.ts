// What the commands write, for a program that has the results in hand.
import { groupBy } from '../core/arrays.js';
import { createContext } from '../core/context.js';
import { type Document, isBlank, type LinePrediction } from '../core/document.js';
import { OptionError } from '../core/errors.js';
import * as option from '../core/option.js';
import { labelsSideBySide, lineLabels } from '../core/passages.js';
import { resolveOptions } from '../core/resolve-options.js';
import { mapped } from '../core/streams.js';
import { quote, suggest } from '../core/wording.js';
import { checkedPassages } from '../formats/documents/line-rows.js';
import type { LabelledDocument, Result } from '../formats/predictions.js';
import { OWN_COLUMNS, recordColumnsOf } from '../formats/records/record-table.js';
import type { ExtractedRecord } from '../formats/records/record.js';
import { OUTPUT_FORMAT_NAMES, RECORD_FORMAT_NAMES } from '../formats/registry.js';
import { outputFormatOf, recordWriterFor } from '../formats/write.js';
import { byFallingFrequency } from '../labels/label-index.js';
import { Transformer } from '../pipeline/stage.js';
import type { AnnotatedDocument } from './documents.js';
import { recordRuleFor } from './extraction/plan.js';
import { columnsOption, recordOptions } from './options/record-options.js';
import { locationOption } from './options/storage-options.js';
import {
  isFolder,
  type Output,
  outputIn,
  overwriteOption,
  recordOutput,
  writeOutput,
} from './output/destination.js';
import type { FromInput } from './output/per-input.js';
import { pipelineOf } from './prediction/model-input.js';

const writeDocumentsOptions = {
  format: option.choice("Unless given, the path's extension says; else yedda.", OUTPUT_FORMAT_NAMES),
  overwrite: overwriteOption,
};
const writeRecordsOptions = {
  format: option.choice("Unless given, the path's extension says; else jsonl.", RECORD_FORMAT_NAMES),
  model: locationOption<Transformer | Uint8Array>(
    'The model that made the records, for the columns and titles that extract gives.',
  ),
  startLabel: recordOptions.startLabel,
  furnitureLabels: recordOptions.furnitureLabels,
  columns: columnsOption,
  overwrite: overwriteOption,
};

export type WriteDocumentsOptions = option.Given<typeof writeDocumentsOptions>;
export type WriteRecordsOptions = option.Given<typeof writeRecordsOptions>;

/** The file that a document came from, which may hold several. */
function inputOf(documentName: string): string {
  return documentName.replace(/#\d+$/, '');
}

function writeAll<Item extends FromInput>(
  items: readonly Item[],
  output: Output<Item>,
  path: string,
  overwrite: boolean,
): Promise<void> {
  const byInput = groupBy(items, ({ input }) => input);
  const inputs = Array.from(byInput.keys(), (name) => ({ kind: 'file', name }) as const);
  const ordered = isFolder(path) ? [...byInput.values()].flat() : items;
  return writeOutput(
    output,
    mapped(ordered, (item) => item),
    { path, inputs, overwrite },
    createContext(),
  );
}

/** A line has the model's probabilities while it has the model's label. Otherwise a person has made it certain. */
function asLabelled(
  document: Document,
  predictions: readonly LinePrediction[],
  labels: readonly string[],
  entryLabels: ReadonlySet<string>,
): LabelledDocument {
  const predicted = new Map(predictions.map((each) => [each.line, each]));
  const rows = lineLabels(document).flatMap((label, index) => {
    const own = predicted.get(index + 1);
    const probabilities = labels.map((name) =>
      own?.label === label ? (own.probabilities[name] ?? 0) : Number(name === label),
    );
    return isBlank(document.lines[index]) ? [] : { decision: labels.indexOf(label!), probabilities };
  });
  const decisions = Int32Array.from(rows, ({ decision }) => decision);
  const probabilities = Float64Array.from(rows.flatMap((row) => row.probabilities));
  // Writers take the starts themselves from the passages.
  const entryStarts =
    entryLabels.size > 0
      ? Float64Array.from(decisions, (label) => (entryLabels.has(labels[label]) ? 1 : NaN))
      : undefined;
  return {
    input: inputOf(document.name),
    document,
    continues: false,
    labels,
    decisions,
    probabilities,
    entryStarts,
  };
}

/**
 * Writes documents with their passages, in any format that `linetag predict` has, and as carefully.
 * @param path A file, or a folder that gets a file for each input.
 * @example await writeDocuments(await readDocuments('brat/'), 'tasks.json', { format: 'label-studio' });
 */
export async function writeDocuments(
  documents: readonly AnnotatedDocument[],
  path: string,
  options: WriteDocumentsOptions = {},
): Promise<void> {
  const { format: named, overwrite } = resolveOptions(writeDocumentsOptions, options, 'writeDocuments');
  const format = (isFolder(path) ? named : outputFormatOf(path, named)) ?? 'yedda';
  const checked = documents.map((each) => ({
    ...each,
    passages: checkedPassages(each.passages, each.lines, { file: each.name }),
  }));
  const ofModels = documents.flatMap(({ predictions }) => Object.keys(predictions?.[0]?.probabilities ?? {}));
  const labels = [
    ...new Set(
      ofModels.concat(
        byFallingFrequency(checked.flatMap(({ passages }) => passages.map(({ label }) => label))),
      ),
    ),
  ];
  const entryLabels = new Set(
    checked.flatMap((each) => [
      ...labelsSideBySide(each),
      ...(each.predictions ?? []).flatMap(({ label, startsEntry }) => (startsEntry ? label : [])),
    ]),
  );
  const output = outputIn(
    { format, hasPages: isFolder(path) ? undefined : documents.some(({ pages }) => pages) },
    labels,
  );
  await writeAll<Result>(
    checked.map((each) => asLabelled(each, each.predictions ?? [], labels, entryLabels)),
    output,
    path,
    overwrite,
  );
}

/**
 * Writes records, in any format that `linetag extract` has, and as carefully.
 * @param path A file, or a folder that gets a file for each input.
 * @example await writeRecords(records.filter(({ confidence }) => confidence > 0.5), 'sure.csv', { model: 'species' });
 */
export async function writeRecords(
  records: readonly ExtractedRecord[],
  path: string,
  options: WriteRecordsOptions = {},
): Promise<void> {
  const settings = resolveOptions(writeRecordsOptions, options, 'writeRecords');
  const writer = recordWriterFor(isFolder(path) ? '' : path, settings.format);
  const model = settings.model === undefined ? undefined : await pipelineOf(settings.model);
  const columns = recordColumnsOf(model?.labels ?? [], recordRuleFor(model, settings), settings.columns);
  const named = records.flatMap(({ fields, captures = {} }) => Object.keys({ ...fields, ...captures }));
  const known = [...new Set([...columns.labels, ...columns.captures, ...OWN_COLUMNS, ...named])];
  const unknown = settings.columns?.find(
    (name) => !known.includes(name.replace(/ \((label|capture)\)$/, '')),
  );
  if (unknown !== undefined && records.length > 0)
    throw new OptionError(`no record has the column ${quote(unknown)}`, { remedy: suggest(unknown, known) });
  const items = records.map((record) => ({ input: inputOf(record.document), records: [record] }));
  await writeAll(items, recordOutput(writer, columns), path, settings.overwrite);
}
