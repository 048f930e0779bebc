// JSON-MIN and CSV have a flat row for each annotation, with a key for each control and for each field of the data.
import { findName } from '../../../columns/names.js';
import { groupBy, sum } from '../../../core/arrays.js';
import { warn } from '../../../core/context.js';
import { LinetagError } from '../../../core/errors.js';
import { memoized } from '../../../core/memoized.js';
import { jsonFromText } from '../../../core/option.js';
import { isRecord } from '../../../core/resolve-options.js';
import { quote, quoteSome } from '../../../core/wording.js';
import type { Fields, Row, Source } from '../../format.js';
import { keepsLabels, type ReadOptions } from '../../read-options.js';
import { cellPicker, isAskedFor } from '../exports.js';
import { isSpan, preferred, type TaskEntry } from './entries.js';

const OWN_COLUMNS = [
  'id',
  'annotation_id',
  'annotator',
  'lead_time',
  'created_at',
  'updated_at',
  'agreement',
  'was_cancelled',
];

/** What a flat export puts before the name of a data field that a control has too. */
const DISPLACED = '_data_';

/** A spreadsheet may have turned `lead_time` into `Lead Time`. */
function respelled(column: string): string {
  const plain = column.trim().toLowerCase().replaceAll(' ', '_');
  return OWN_COLUMNS.includes(plain) ? plain : column;
}

/** A single choice stands bare in its cell. All else is JSON, which CSV holds as text. */
function valuesIn(cell: unknown): Fields[] {
  const value = typeof cell === 'string' && /^\[?\{"|^\[\]$/.test(cell) ? jsonFromText(cell) : cell;
  if (value == null || value === '') return [];
  return [value].flat().map((each) => (isRecord(each) ? each : { choices: [each] }));
}

export function textKeyOf(rows: readonly Fields[], { textColumn }: ReadOptions): string {
  const keys = [...new Set(rows.flatMap(Object.keys))].filter((key) => !OWN_COLUMNS.includes(key));
  const isText = (cell: unknown): cell is string => typeof cell === 'string' && !cell.startsWith('[{"');
  const sizeOf = (key: string): number => sum(rows.map((row) => (isText(row[key]) ? row[key].length : 0)));
  return findName(keys, textColumn ?? 'text') ?? textColumn ?? keys.sort((a, b) => sizeOf(b) - sizeOf(a))[0];
}

/** Nothing in a flat row says which keys are controls, except that JSON-MIN puts them between these two. */
function keysOfControls(row: Fields): string[] {
  const order = Object.keys(row);
  return 'id' in row ? order.slice(order.indexOf('id'), order.indexOf('annotator')) : [];
}

/** `label` is a usual name both for a control and for the labels that the data was imported with. */
function checkLabelIsControl(
  rows: readonly Fields[],
  label: string,
  others: readonly string[],
  source: Source,
): void {
  const { name: file, options, context } = source;
  const choicesIn = memoized(
    (key: string) => new Set(rows.map((row) => row[key]).filter((cell) => cell != null)),
  );
  const own = choicesIn(label);
  const rivals = others.filter((key) => choicesIn(key).size > 1 && choicesIn(key).size <= rows.length / 2);
  const twins = rivals.filter((key) => [...choicesIn(key)].every((choice) => own.has(choice)));
  const details = {
    file,
    remedy: 'Name the control with --label-column, or export JSON, which tells them apart.',
  };
  if (options.labelColumn === undefined && twins.length > 0)
    throw new LinetagError(`the labels could be those of any of ${quoteSome([label, ...twins])}`, details);
  // A model names its label column whether or not its user did.
  const doubts = options.labelColumn === undefined ? rivals : options.known?.trained ? twins : [];
  if (doubts.length > 0)
    warn(
      context,
      'AMBIGUOUS_LABEL',
      `the labels are taken from ${quote(label)}, but the control may be ${quoteSome(doubts)}`,
      details,
    );
}

function flatControls(rows: readonly Fields[], textKey: string, source: Source): string[] {
  const { labelColumn = 'label' } = source.options;
  const keys = [...new Set(rows.flatMap(Object.keys))].filter(
    (key) => key !== textKey && !OWN_COLUMNS.includes(key),
  );
  const placed = new Set(rows.flatMap(keysOfControls));
  const between = keys.filter((key) => placed.has(key));
  const withSpans = keys.filter((key) => rows.some((row) => valuesIn(row[key]).some(isSpan)));
  const named = findName(between.length > 0 && labelColumn === 'label' ? between : keys, labelColumn);
  const controls = [...new Set([named ?? [], withSpans, between].flat())];
  const isOpen = labelColumn === 'label' && withSpans.length === 0 && !keys.includes(DISPLACED + named);
  const others = (between.length > 0 ? between : keys).filter((key) => key !== named);
  if (keepsLabels(source.options) && named !== undefined && isOpen)
    checkLabelIsControl(rows, named, others, source);
  return controls.length > 0 ? controls : keys;
}

export function flatEntries(written: readonly Row[], source: Source): TaskEntry[] {
  const { options } = source;
  const rows = written.map(({ fields, place }) => ({
    fields: Object.fromEntries(Object.entries(fields).map(([key, cell]) => [respelled(key), cell])),
    place,
  }));
  const objects = rows.map(({ fields }) => fields);
  const textKey = textKeyOf(objects, options);
  const controls = flatControls(objects, textKey, source);
  const dataOf = cellPicker(
    (key) =>
      !([...OWN_COLUMNS, ...controls].includes(key) || key.startsWith(DISPLACED)) || isAskedFor(key, options),
  );
  const tasks = groupBy(rows, ({ fields }) =>
    fields.id == null ? fields : JSON.stringify([Number(fields.id), fields[textKey]]),
  );
  const resultsOf = ({ fields }: Row): TaskEntry['results'] =>
    new Map(controls.map((key) => [key, valuesIn(fields[key])]));
  // A cancelled annotation has a row like any other, with no results.
  const isFinished = ({ fields }: Row): boolean =>
    !/^true$/i.test(String(fields.was_cancelled)) && controls.some((key) => valuesIn(fields[key]).length > 0);
  return [...tasks.values()].map((own) => {
    const row = preferred(own.filter(isFinished), ({ fields }) => fields);
    const { fields, place } = row ?? own[0];
    return { place, data: dataOf(fields), results: row && resultsOf(row) };
  });
}

export function hasColumns(columns: readonly string[]): boolean {
  const names = columns.map(respelled);
  return names.includes('annotation_id') && (names.includes('annotator') || names.includes('lead_time'));
}
