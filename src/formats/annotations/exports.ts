// What the tools that export rows have in common. Texts with spans become documents, and texts with classes a table.
import { USUAL_LABEL_COLUMNS } from '../../columns/names.js';
import { note } from '../../core/context.js';
import { describeProblem, LinetagError, type Place } from '../../core/errors.js';
import { memoized } from '../../core/memoized.js';
import { isRecord } from '../../core/resolve-options.js';
import { counted, quote, quoteSome } from '../../core/wording.js';
import { areLines } from '../documents/line-rows.js';
import type { ExportedTask, Fields, Parts, Row, RowStream, Source, Tool } from '../format.js';
import { keepsLabels, needsDocuments, type ReadOptions } from '../read-options.js';
import { readRowTable } from '../tables/read-table.js';
import type { Unit } from './offsets.js';
import { noteMovedSpans, readStandoff } from './standoff.js';

const SAMPLE_ROWS = 1_000;

/** A table that is to be labelled keeps all of its columns and rows, whichever tool it came from. */
export function passesThrough({ purpose }: ReadOptions): boolean {
  return purpose === 'labelling rows';
}

/** In a table whose rows have a label of their own, a list of spans is one more column. */
export function hasPlainLabels(rows: readonly Fields[], { labelColumn }: ReadOptions): boolean {
  const keys = labelColumn === undefined ? USUAL_LABEL_COLUMNS : [labelColumn];
  return rows.some((row) => keys.some((key) => row[key] != null && typeof row[key] !== 'object'));
}

/** The tool that seems to have exported these first rows. */
export function toolFor(
  rows: readonly Row[],
  tools: readonly Tool[],
  options: ReadOptions,
): Tool | undefined {
  if (passesThrough(options) && !isRecord(rows[0].fields.data)) return undefined;
  const sample = rows.slice(0, SAMPLE_ROWS).map(({ fields }) => fields);
  return tools.find((tool) => tool.recognises(sample, options));
}

/** Whether an option, or the model, names this column. Then it stays, even if it is the tool's own. */
export function isAskedFor(column: string, options: ReadOptions): boolean {
  const { weightColumn, textColumns = [], usedColumns = [] } = options.known ?? {};
  const names = [options.textColumn, options.documentColumn, weightColumn, ...textColumns, ...usedColumns];
  return names.some((name) => name?.toLowerCase() === column.toLowerCase());
}

/** Picks out the columns for which `isKept` holds, asking once for each. */
export function cellPicker(isKept: (column: string) => boolean): (fields: Fields) => Fields {
  const keeps = memoized(isKept);
  return (fields) => Object.fromEntries(Object.entries(fields).filter(([column]) => keeps(column)));
}

/** For a tool that shows only the text: the rest of a row is its bookkeeping, unless it places a line. */
export function textPicker(textKey: string, options: ReadOptions): (fields: Fields) => Fields {
  return cellPicker(
    (column) => [textKey, 'document', 'line'].includes(column) || isAskedFor(column, options),
  );
}

export function noteLeftOut(count: number, what: string, why: string, { name, context }: Source): void {
  if (count > 0) note(context, describeProblem(`leaving out ${counted(count, what)} ${why}`, { file: name }));
}

/** The only one of a text's or a span's labels. */
export function soleLabel(labels: readonly unknown[], owner: string, place: Place): unknown {
  if (new Set(labels).size <= 1) return labels[0] ?? null;
  throw new LinetagError(`the ${owner} has several labels: ${quoteSome(labels)}`, {
    ...place,
    remedy: 'Keep one of them; a model gives each line or row one label.',
  });
}

function taskText({ text, place }: ExportedTask): string {
  if (typeof text === 'string') return text;
  throw new LinetagError(text == null ? 'the row has no text' : `the row's text is ${quote(text)}`, {
    ...place,
    remedy: 'Give every row its text, or name the key that holds it with --text-column.',
  });
}

function areDocuments(tasks: readonly ExportedTask[], options: ReadOptions): boolean {
  if (passesThrough(options)) return false;
  if (tasks.some(({ spans }) => spans.length > 0)) return true;
  if (areLines(Object.keys(tasks[0].cells), options)) return false;
  return needsDocuments(options) || tasks.every(({ classes }) => classes.length === 0);
}

/** Reads all of an export at once, since its first rows may not have been annotated yet. */
export async function* readExport(tool: Tool, batches: RowStream['rows'], source: Source): Parts {
  const all: (readonly Row[])[] = [];
  for await (const rows of batches) all.push(rows);
  const tasks = tool.tasksOf(all.flat(), source);
  if (tasks.length === 0) return;
  const parts = areDocuments(tasks, source.options)
    ? readDocuments(tasks, tool.unit, source)
    : readClasses(tasks, source);
  for await (const part of parts) yield { ...part, readAs: `an export of ${tool.title}` };
}

async function* readDocuments(tasks: readonly ExportedTask[], unit: Unit, source: Source): Parts {
  let movedCount = 0;
  for (const [index, task] of tasks.entries()) {
    const name = `${source.name}#${index + 1}`;
    const annotations = keepsLabels(source.options) ? task.spans : [];
    movedCount += yield* readStandoff({ name, text: taskText(task), annotations, unit }, source);
  }
  noteMovedSpans(movedCount, source);
}

function readClasses(tasks: readonly ExportedTask[], source: Source): Parts {
  const { labelColumn = 'label' } = source.options;
  const rows = tasks.map(({ cells, classes, place }) => ({
    fields: keepsLabels(source.options)
      ? { ...cells, [labelColumn]: soleLabel(classes, 'row', place) }
      : cells,
    place,
  }));
  return readRowTable({ rows: [rows] }, source);
}
