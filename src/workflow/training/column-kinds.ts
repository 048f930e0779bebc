// Works out from the training rows what each column of a table is.
import { guessAmountsOrDates } from '../../columns/guess/amounts-and-dates.js';
import { findColumn } from '../../columns/names.js';
import { OptionError, unpackError } from '../../core/errors.js';
import type { Column, Frame } from '../../core/frame.js';
import * as option from '../../core/option.js';
import { UNSPACED_LETTER } from '../../core/word-boundaries.js';
import { quote, suggest } from '../../core/wording.js';
import { columnName } from '../../pipeline/features/column-options.js';
import type { FeatureKind } from '../../pipeline/matching.js';

export const columnOptions = {
  featureColumns: option.list(
    "Learn from only these of a table's columns, or from these beside the text of lines.",
    columnName,
  ),
  ignoreColumns: option.list("Leave these of a table's columns out.", columnName),
  categoricalColumns: option.list('Take these columns as categories, even if they hold numbers.', columnName),
};

export type ColumnSettings = option.Settings<typeof columnOptions> & {
  readonly textColumn?: string;
  readonly weightColumn?: string;
};

/** Why a column is not a feature. */
export type Omission = 'label' | 'weight' | 'ignored' | 'identifier' | 'empty' | 'spare' | 'faulty';

const IDENTIFIER_NAME = /(?:^|[^a-z])(?:id|Id|ID|uuid|UUID)$|[a-z](?:Id|ID)$|^(?:[Ii]ndex|[Rr]ow|No\.?|#)$/;
/** Among fewer rows, any column may happen to be unique or rising. */
const FEWEST_TO_JUDGE = 20;
const SAMPLE_SIZE = 1000;

/** Whether the values count up from the start, but for the rows that were held out. */
function areRowNumbers(values: Float64Array): boolean {
  let steps = 0;
  for (let row = 1; row < values.length; row++) {
    if (!(values[row] > values[row - 1])) return false;
    if (values[row] === values[row - 1] + 1) steps++;
  }
  return values.length >= FEWEST_TO_JUDGE && values[0] >= 0 && values[0] < 10 && 3 * steps > values.length;
}

function kindOfNumbers(name: string, values: Float64Array): FeatureKind | Omission {
  if (values.every(Number.isNaN)) return 'empty';
  const isKey = IDENTIFIER_NAME.test(name) && new Set(values).size === values.length;
  return (isKey || areRowNumbers(values)) && values.every(Number.isInteger) ? 'identifier' : 'numeric';
}

/** Dates and codes have parts too, so only parts between spaces that start with a letter are counted. */
function meanWordCount(texts: readonly string[]): number {
  const words = new RegExp(String.raw`(?<=^|\s)\p{P}*\p{L}|(?=\p{L})${UNSPACED_LETTER}`, 'gu');
  return texts.reduce((count, text) => count + (text.match(words)?.length ?? 0), 0) / texts.length;
}

function kindOfStrings(name: string, values: readonly (string | null)[]): FeatureKind | Omission {
  const filled = values.filter((value): value is string => value !== null && value.trim() !== '');
  if (filled.length === 0) return 'empty';
  const distinct = [...new Set(filled)];
  const wordCount = meanWordCount(distinct.slice(0, SAMPLE_SIZE));
  const variety = distinct.length / filled.length;
  const areFew = distinct.length < FEWEST_TO_JUDGE && variety <= 0.5;
  if (wordCount >= (areFew ? 4 : variety > 0.5 ? 1.5 : 3)) return 'text';
  const isUnique = IDENTIFIER_NAME.test(name)
    ? variety === 1
    : variety > 0.95 && filled.length >= FEWEST_TO_JUDGE;
  return isUnique ? 'identifier' : 'categorical';
}

function guessKind(name: string, column: Column): FeatureKind | Omission {
  if (column.fault) return 'faulty';
  if (column.type === 'string' && guessAmountsOrDates(column)) return 'numeric';
  switch (column.type) {
    case 'number':
      return kindOfNumbers(name, column.values);
    case 'string':
      return kindOfStrings(name, column.values);
    case 'tokens':
      return column.values.some((words) => words.length > 0) ? 'words' : 'empty';
    case 'vector':
      return column.matrix.columnCount > 0 ? 'vector' : 'empty';
  }
}

/** What each column that an option names is to be. No column may be told two things. */
function statedKinds(
  frame: Frame,
  label: string,
  settings: ColumnSettings,
): Map<string, FeatureKind | Omission> {
  const stated = new Map<string, FeatureKind | Omission>([[label, 'label']]);
  const state = (optionName: keyof ColumnSettings, kind: FeatureKind | Omission): void => {
    for (const name of columnsNamedBy(optionName, frame, settings)) {
      const earlier = stated.get(name) ?? kind;
      if (earlier === kind) stated.set(name, kind);
      else if (kind !== 'ignored' || !['label', 'weight'].includes(earlier))
        throw clash(optionName, name, earlier);
    }
  };
  state('weightColumn', 'weight');
  state('textColumn', 'text');
  state('categoricalColumns', 'categorical');
  state('ignoreColumns', 'ignored');
  return stated;
}

function clash(optionName: string, name: string, kind: string): OptionError {
  return new OptionError(`${optionName} names ${quote(name)}, which is already the ${kind} column`, {
    remedy: 'Give each column one role.',
  });
}

function columnsNamedBy(optionName: keyof ColumnSettings, frame: Frame, settings: ColumnSettings): string[] {
  return [settings[optionName] ?? []].flat().map((name) => {
    const found = findColumn(frame, name);
    if (found !== undefined) return found;
    throw new OptionError(`${optionName} names ${quote(name)}, which is not a column`, {
      remedy: suggest(name, frame.names),
    });
  });
}

/** The kind of each column, or why it is left out, in the table's order. */
export function columnKinds(
  frame: Frame,
  labelColumn: string,
  settings: ColumnSettings,
): Map<string, FeatureKind | Omission> {
  const stated = statedKinds(frame, labelColumn, settings);
  const chosen = new Set(columnsNamedBy('featureColumns', frame, settings));
  for (const [name, kind] of stated)
    if (chosen.has(name) && kind !== 'text' && kind !== 'categorical')
      throw clash('featureColumns', name, kind);

  const kindOf = (name: string, column: Column): FeatureKind | Omission => {
    const kind = stated.get(name);
    if (kind !== undefined) return kind === 'text' && column.type === 'tokens' ? 'words' : kind;
    if (name === '' || (chosen.size > 0 && !chosen.has(name))) return 'ignored';
    if (column.isSpare && !chosen.has(name)) return 'spare';
    const isWanted = chosen.has(name) || frame.columns.size === 2;
    if (column.fault && isWanted) throw unpackError(column.fault);
    const guess = guessKind(name, column);
    // The only column beside the label is meant to be learned from, whatever it looks like.
    if (guess !== 'identifier' || !isWanted) return guess;
    return column.type === 'number' ? 'numeric' : 'categorical';
  };
  return new Map([...frame.columns].map(([name, column]) => [name, kindOf(name, column)]));
}
