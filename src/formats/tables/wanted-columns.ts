import { findName, USUAL_LABEL_COLUMNS } from '../../columns/names.js';
import { areLines } from '../documents/line-rows.js';
import { keepsLabels, type ReadOptions } from '../read-options.js';

/** The column from which labels would be taken, if any are wanted. */
export function labelColumnAmong(names: readonly string[], options: ReadOptions): string | undefined {
  const usual = options.purpose === 'tabulating' ? [] : USUAL_LABEL_COLUMNS;
  const candidates = !keepsLabels(options)
    ? []
    : options.labelColumn === undefined
      ? usual
      : [options.labelColumn];
  return candidates.map((name) => findName(names, name)).find(Boolean);
}

/** Lists the columns that are looked up by name: those of options and of the model, the labels, and lines' text. */
export function wantedColumns(options: ReadOptions): (names: readonly string[]) => string[] {
  const {
    textColumn,
    documentColumn,
    weightColumn,
    textColumns,
    usedColumns,
    trained = [],
  } = { ...options.known, ...options };
  const named = [textColumn, documentColumn, weightColumn, textColumns, usedColumns];
  return (names) =>
    [
      ...named,
      trained.map(({ name }) => name),
      labelColumnAmong(names, options),
      areLines(names, options) ? [textColumn ?? 'text', documentColumn ?? 'document'] : [],
    ].flatMap((each) => each ?? []);
}
