import { frequencies, pick } from '../core/arrays.js';
import { type Reporter, warn } from '../core/context.js';
import { LinetagError, OptionError, type Place } from '../core/errors.js';
import { NO_LABEL } from '../core/examples.js';
import type { NumberColumn, StringColumn } from '../core/frame.js';
import { labelText } from '../core/label-text.js';
import { LIMITS } from '../core/limits.js';
import { memoized } from '../core/memoized.js';
import * as option from '../core/option.js';
import { counted, quote, quoteSome, suggest, thousands } from '../core/wording.js';

export const labelOptions = {
  labels: option.list('Keep these labels and fold the rest into otherLabel.', option.string('A label.')),
  otherLabel: option.string('The label that those left out of labels are folded into.').or('Misc'),
  background: option.string('The label for lines that have none, which otherwise only give context.'),
};

/** A model's labels, commonest first, and how the labels in data are folded into them. */
export type LabelIndex = { names: string[]; keep?: string[]; otherLabel: string; background?: string };

/** Labels that have become indices: each row's place in `labelling.names`, or NO_LABEL. */
export type Classes<Index = LabelIndex> = { readonly labelling: Index; readonly indices: Int32Array };

type Folding = Omit<LabelIndex, 'names'>;
type Locate = (row: number) => Place;

const MOST_UNLABELLED_SHARE = 1 / 5;

/** Maps values of which few are distinct, converting each only once. */
function mapDistinct<Value, Result>(values: ArrayLike<Value>, convert: (value: Value) => Result): Result[] {
  const once = memoized(convert);
  const results = new Array<Result>(values.length);
  for (let i = 0; i < values.length; i++) results[i] = once(values[i]);
  return results;
}

function labelOrNull(value: string | number | null): string | null {
  return value === null || Number.isNaN(value) ? null : labelText(String(value)) || null;
}

/** A column's values as labels; null where one is missing. */
export function labelTexts(column: NumberColumn | StringColumn): (string | null)[] {
  return mapDistinct<string | number | null, string | null>(column.values, labelOrNull);
}

/** The labels that a classifier learns. Quoted ones are text, in which `1.0` is not `1`. */
export function classLabels(column: NumberColumn | StringColumn): (string | null)[] {
  if (column.type === 'number' || column.format?.type !== 'text' || !column.format.isQuoted)
    return labelTexts(column);
  return mapDistinct(column.values, (value) => value?.normalize() ?? null);
}

/** The one of `names` that a label means: itself, or else another spelling of it. */
function spelledAsIn(names: readonly (string | null)[], label: string): string {
  if (names.includes(label)) return label;
  const usual = labelText(label);
  return names.includes(usual)
    ? usual
    : (names.find((name) => name !== null && labelText(name) === usual) ?? usual);
}

function commonestFirst(counts: [name: string, count: number][]): string[] {
  return counts.sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1)).map(([name]) => name);
}

/** The distinct values in the order of Spark's `StringIndexer`: commonest first, ties by code unit. */
export function byFallingFrequency(values: Iterable<string | null>): string[] {
  return commonestFirst(
    [...frequencies(values)].filter((entry): entry is [string, number] => entry[0] !== null),
  );
}

/** The place of a label that `optionName` names, which must be among `names`. */
export function findLabel(label: string, names: readonly string[], optionName: string): number {
  const index = names.indexOf(spelledAsIn(names, label));
  if (index >= 0) return index;
  throw new OptionError(`${optionName} names ${quote(label)}, which is not a label of the training data`, {
    remedy: suggest(label, names),
  });
}

function fold(label: string | null, { keep, otherLabel, background }: Folding): string | null {
  if (label === null) return background ?? null;
  return keep === undefined || keep.includes(label) || label === background ? label : otherLabel;
}

function tooManyLabels(count: number): LinetagError {
  const problem = `there are ${thousands(count)} different labels, and at most ${thousands(LIMITS.labels)} are allowed`;
  const remedy = 'Check that the label column holds classes, or keep a few of them with --labels.';
  return new LinetagError(problem, { code: 'LIMIT_EXCEEDED', remedy });
}

function checkLetterCase(labels: readonly (string | null)[], folding: Folding, locate: Locate): void {
  const commonestSpellings = new Map<string, string>();
  for (const rarer of byFallingFrequency(labels)) {
    const commoner = commonestSpellings.get(rarer.toLowerCase());
    if (commoner === undefined) {
      commonestSpellings.set(rarer.toLowerCase(), rarer);
      continue;
    }
    const bothKept = folding.keep?.includes(rarer) && folding.keep.includes(commoner);
    if (bothKept || fold(rarer, folding) === fold(commoner, folding)) continue;
    throw new LinetagError(`the labels ${quote(rarer)} and ${quote(commoner)} differ only in letter case`, {
      ...locate(labels.indexOf(rarer)),
      remedy: 'Spell them alike, or name both in --labels if they are different classes.',
    });
  }
}

function checkClassCount(names: readonly string[], { keep }: Folding): void {
  if (names.length > LIMITS.labels) throw tooManyLabels(names.length);
  if (names.length > 1) return;
  throw new LinetagError(`there is only one class, ${quoteSome(names)}, and training needs two`, {
    code: 'NOT_ENOUGH_LABELS',
    remedy:
      keep?.includes(names[0]) === false
        ? 'Keep another label with --labels.'
        : 'Add examples of another label, or give the lines without a label one with --background LABEL.',
  });
}

function warnOfUnlabelled(labels: readonly (string | null)[], context: Reporter): void {
  const count = labels.reduce((total, label) => total + Number(label === null), 0);
  if (count <= MOST_UNLABELLED_SHARE * labels.length) return;
  warn(context, 'UNLABELLED_LINES', `no label on ${thousands(count)} of ${counted(labels.length, 'line')}`, {
    remedy: 'Such lines are neither learned nor scored. To make them a class, add --background LABEL.',
  });
}

/**
 * Finds the classes in training labels, and refuses labels that no model should be trained on. The `known` ones,
 * of a model that training goes on from, count in those checks, and become classes only where they occur.
 */
export function fitLabelIndex(
  values: readonly (string | null)[],
  settings: option.Settings<typeof labelOptions>,
  locate: Locate,
  context: Reporter,
  known: readonly string[] = [],
): Classes {
  const spellings = [...new Set(values)];
  const folding: Folding = {
    keep: settings.labels?.map((label) => spelledAsIn(spellings, label)),
    otherLabel: labelText(settings.otherLabel),
    background: settings.background && labelText(settings.background),
  };
  if (values.every((value) => value === null)) {
    throw new LinetagError('nothing in the training data has a label', {
      code: 'NOT_ENOUGH_LABELS',
      remedy: 'Train on annotated files, or name the column that holds the labels with --label-column.',
    });
  }
  const labels = mapDistinct(values, (value) => value ?? folding.background ?? null);
  const withKnown = labels.concat(known);
  const occurring = byFallingFrequency(withKnown);
  for (const label of folding.keep ?? []) {
    if (label !== folding.otherLabel) findLabel(label, occurring, 'labels');
  }
  checkLetterCase(withKnown, folding, (row) => (row < labels.length ? locate(row) : {}));
  checkClassCount([...new Set(occurring.map((label) => fold(label, folding)!))], folding);
  warnOfUnlabelled(labels, context);
  const folded = mapDistinct(labels, (label) => fold(label, folding));
  const names = byFallingFrequency(folded);
  return { labelling: { names, ...folding }, indices: indicesAmong(folded, names) };
}

/** Each label's place among `names`. */
export function indicesAmong(labels: readonly (string | null)[], names: readonly string[]): Int32Array {
  const places = new Map<string | null, number>(names.map((name, place) => [name, place]));
  return new Int32Array(labels.map((label) => places.get(label) ?? NO_LABEL));
}

/** The same rows, with their classes numbered as in `names`. */
export function renumbered({ labelling, indices }: Classes, names: string[]): Classes {
  const places = indicesAmong(labelling.names, names);
  return {
    labelling: { ...labelling, names },
    indices: indices.map((label) => (label === NO_LABEL ? label : places[label])),
  };
}

/** The same rows, with classes also for those of `labels` that none of them has. */
export function withLabels<Index extends LabelIndex>(
  { labelling, indices }: Classes<Index>,
  labels: readonly string[],
): Classes<Index> {
  return { labelling: { ...labelling, names: [...new Set([...labelling.names, ...labels])] }, indices };
}

/** The classes of some rows, numbered as if the others had never been read. */
export function classesOfRows({ labelling, indices: all }: Classes, rows: Int32Array): Classes {
  const indices = pick(all, rows);
  const counts = countLabels(indices, labelling.names.length);
  const names = commonestFirst(labelling.names.map((name, label) => [name, counts[label]]));
  return renumbered({ labelling, indices }, names.slice(0, counts.filter(Boolean).length));
}

/** Labels as places in `names`. One that the index does not know is appended, so that it is scored as a miss. */
export function encodeLabels(
  index: LabelIndex,
  values: readonly (string | null)[],
): { names: string[]; indices: Int32Array } {
  const places = new Map(index.names.map((name, place) => [name, place]));
  const known = [...index.names, ...(index.keep ?? [])];
  const indices = mapDistinct(values, (value) => {
    const label = fold(value && spelledAsIn(known, value), index);
    if (label === null) return NO_LABEL;
    if (!places.has(label)) places.set(label, places.size);
    return places.get(label) as number;
  });
  if (places.size - index.names.length > LIMITS.labels) throw tooManyLabels(places.size);
  return { names: [...places.keys()], indices: new Int32Array(indices) };
}

/** One more than the greatest label. */
export function classCountOf(labels: Int32Array): number {
  return labels.reduce((greatest, label) => Math.max(greatest, label), NO_LABEL) + 1;
}

/** The number of rows in each of the first `classCount` classes. */
export function countLabels(indices: Int32Array, classCount: number = classCountOf(indices)): number[] {
  const counts = new Array<number>(classCount).fill(0);
  for (const label of indices) if (label !== NO_LABEL && label < classCount) counts[label]++;
  return counts;
}

/** The rows of each class, rising. */
export function rowsByClass(indices: Int32Array, classCount: number = classCountOf(indices)): Int32Array[] {
  const rows = countLabels(indices, classCount).map((count) => new Int32Array(count));
  const filled = new Int32Array(classCount);
  indices.forEach((label, row) => {
    if (label !== NO_LABEL) rows[label][filled[label]++] = row;
  });
  return rows;
}
