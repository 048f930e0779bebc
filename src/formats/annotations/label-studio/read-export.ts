// https://labelstud.io/guide/export. A task has `data`, and each control of the labelling form gives results.
import { findName } from '../../../columns/names.js';
import { warn } from '../../../core/context.js';
import { LinetagError, type Place } from '../../../core/errors.js';
import { isRecord } from '../../../core/resolve-options.js';
import { quote, quoteSome } from '../../../core/wording.js';
import type { ExportedTask, Fields, Row, Source, Tool } from '../../format.js';
import { keepsLabels, seeksLabels } from '../../read-options.js';
import { hasPlainLabels, noteLeftOut, passesThrough, soleLabel } from '../exports.js';
import { isChoice, isSpan, preferred, type TaskEntry, unreadKindOf } from './entries.js';
import { flatEntries, hasColumns, textKeyOf } from './flat-export.js';

/** The address of a file that was uploaded, or lies in a storage that Label Studio serves. */
const STORED_FILE =
  /^(?:(?:\/data\/)?upload\/\d+\/|\/data\/local-files\/|\/storage-data\/|\/tasks\/\d+\/\w+\/\?).*$/;
const ADDRESS = /^(?:[\w-]+:\/)?\/\S+$/;

function recordsIn(value: unknown): Fields[] {
  return [value].flat().filter(isRecord);
}

function isNested(row: Fields): boolean {
  return (
    isRecord(row.data) && ['annotations', 'completions', 'predictions'].some((key) => Array.isArray(row[key]))
  );
}

function nestedEntry({ fields, place }: Row): TaskEntry {
  const data = isRecord(fields.data) ? fields.data : {};
  // An export always lists annotations. Only a file that is yet to be imported speaks through its predictions.
  const candidates = recordsIn(fields.annotations ?? fields.completions ?? fields.predictions);
  const finished = candidates.filter((each) => !each.was_cancelled && !each.skipped);
  const annotation = preferred(finished, (each) => each);
  if (annotation === undefined) return { place, data };
  const results = new Map<string, Fields[]>();
  for (const { from_name: name, value } of recordsIn(annotation.result)) {
    if (!isRecord(value) || !(isSpan(value) || isChoice(value) || unreadKindOf(value))) continue;
    if (!results.has(String(name))) results.set(String(name), []);
    results.get(String(name))!.push(value);
  }
  return { place, data, results };
}

/** The control that the option names, or else the only one with spans, or the only one, or the one named `label`. */
function chooseControl(
  entries: readonly TaskEntry[],
  { name: file, options, context }: Source,
): string | undefined {
  const all = [...new Set(entries.flatMap(({ results }) => [...(results?.keys() ?? [])]))];
  const named = options.labelColumn === undefined ? undefined : findName(all, options.labelColumn);
  const withSpans = all.filter((name) => entries.some(({ results }) => results?.get(name)?.some(isSpan)));
  const readable = all.filter(
    (name) => !entries.some(({ results }) => results?.get(name)?.some(unreadKindOf)),
  );
  const candidates = [withSpans, readable].find(({ length }) => length > 0) ?? all;
  if (named !== undefined || candidates.length <= 1) return named ?? candidates[0];
  const chosen = findName(candidates, 'label');
  const details = { file, remedy: 'Name one with --label-column.' };
  if (chosen === undefined)
    throw new LinetagError(`the labels could be those of any of ${quoteSome(candidates)}`, details);
  const others = quoteSome(candidates.filter((name) => name !== chosen));
  warn(
    context,
    'AMBIGUOUS_LABEL',
    `the labels are those of the control ${quote(chosen)}, and those of ${others} are left out`,
    details,
  );
  return chosen;
}

function judgementOf(values: readonly Fields[], place: Place): Pick<ExportedTask, 'spans' | 'classes'> {
  const kind = values.map(unreadKindOf).find(Boolean);
  if (kind !== undefined) {
    throw new LinetagError(`Label Studio's results of the kind ${quote(kind)} are not read`, {
      code: 'UNSUPPORTED_FORMAT',
      ...place,
      remedy: 'Annotate with a Labels or Choices control on a Text, and export that project as JSON.',
    });
  }
  return {
    spans: values.filter(isSpan).map(({ start, end, text, labels }) => ({
      ranges: [[start as number, end as number]],
      label: soleLabel(labels as unknown[], 'span', place),
      quoted: typeof text === 'string' ? text : undefined,
      place,
    })),
    classes: values.filter(isChoice).flatMap(({ choices }) => choices as unknown[]),
  };
}

/** With `valueType="url"` a task holds only the address of its text. But addresses may be what is classified. */
function checkTextsAreIncluded(tasks: readonly ExportedTask[]): void {
  const isTextFile = ({ text }: ExportedTask): boolean =>
    ADDRESS.test(String(text)) && /\.txt(?:\?|$)/i.test(String(text));
  const lacksText = ({ text, spans }: ExportedTask): boolean =>
    typeof text === 'string' &&
    (STORED_FILE.test(text) ||
      (ADDRESS.test(text) && spans.some(({ ranges }) => ranges[0][1] > text.length)));
  const task = tasks.every(isTextFile) ? tasks.at(0) : tasks.find(lacksText);
  if (task === undefined) return;
  throw new LinetagError(`this export of Label Studio has no text, only the address ${quote(task.text)}`, {
    ...task.place,
    remedy:
      'Put the text of each file in place of its address, or import the texts as JSON tasks, {"text": "…"}, and export as JSON.',
  });
}

export const labelStudioExport: Tool = {
  title: 'Label Studio',
  unit: 'code point',
  hasColumns,

  recognises(rows, options) {
    const hasSpans = (row: Fields): boolean =>
      Object.values(row).some((cell) => Array.isArray(cell) && isRecord(cell[0]) && isSpan(cell[0]));
    if (rows.some((row) => isNested(row) || hasColumns(Object.keys(row)))) return true;
    return rows.some(hasSpans) && !hasPlainLabels(rows, options);
  },

  tasksOf(rows, source) {
    const { options } = source;
    const all = rows.some(({ fields }) => isNested(fields))
      ? rows.map(nestedEntry)
      : flatEntries(rows, source);
    const entries = seeksLabels(options) ? all.filter(({ results }) => results) : all;
    noteLeftOut(all.length - entries.length, 'task', 'with no annotation, or only cancelled ones', source);
    const control = keepsLabels(options) ? chooseControl(entries, source) : undefined;
    const textKey = textKeyOf(
      entries.map(({ data }) => data),
      options,
    );
    const tasks = entries.map(({ place, data, results }) => ({
      place,
      text: data[textKey],
      cells: data,
      ...judgementOf((control !== undefined && results?.get(control)) || [], place),
    }));
    // With --feature-columns, a model may learn from the other fields.
    if (!passesThrough(options) && (options.known?.usedColumns?.includes(textKey) ?? true))
      checkTextsAreIncluded(tasks);
    return tasks;
  },
};
