import { findName, USUAL_LABEL_COLUMNS } from '../../columns/names.js';
import { areLines } from '../documents/line-rows.js';
import type { ReadOptions } from '../read-options.js';

/** The column from which labels would be taken, if any are wanted. */
export function labelColumnAmong(names: readonly string[], options: ReadOptions): string | undefined {
  const { annotated, keepsTables, labelColumn } = options;
  const usual = keepsTables ? [] : USUAL_LABEL_COLUMNS;
  const candidates = !annotated ? [] : labelColumn === undefined ? usual : [labelColumn];
  return candidates.map((name) => findName(names, name)).find(Boolean);
}

/** Lists the columns that are looked up by name: those of options and of the model, the labels, and lines' text. */
export function wantedColumns(options: ReadOptions): (names: readonly string[]) => string[] {
  const { textColumn, documentColumn, weightColumn, textColumns, usedColumns, trained = [] } = options;
  const named = [textColumn, documentColumn, weightColumn, textColumns, usedColumns];
  return (names) =>
    [
      ...named,
      trained.map(({ name }) => name),
      labelColumnAmong(names, options),
      areLines(names, options) ? [textColumn ?? 'text', documentColumn ?? 'document'] : [],
    ].flatMap((each) => each ?? []);
}
