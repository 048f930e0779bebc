import { OptionError } from '../../core/errors.js';
import * as option from '../../core/option.js';
import { required } from '../params.js';

const inputCol = option.string('The column to read.');
const outputCol = option.string('The column to add. One of that name is replaced.');

export const columnName = option.string('A column.');

/** For a stage that makes one column from another. */
export const oneColumn = { inputCol: required(inputCol), outputCol: required(outputCol) };

/** For a stage that takes one column or several. */
export const someColumns = {
  inputCol,
  outputCol,
  inputCols: option.list('The columns to read, in place of inputCol.', columnName),
  outputCols: option.list('A column to add for each of inputCols.', columnName),
};

export type ColumnPair = { readonly inputCol: string; readonly outputCol: string };

/** Each input with its output, however they were given. */
export function columnPairs(
  { inputCol, outputCol, inputCols, outputCols }: option.Settings<typeof someColumns>,
  owner: string,
): ColumnPair[] {
  if (inputCol && outputCol && !inputCols && !outputCols) return [{ inputCol, outputCol }];
  if (inputCols && inputCols.length === outputCols?.length && !inputCol && !outputCol)
    return inputCols.map((name, i) => ({ inputCol: name, outputCol: outputCols[i] }));
  throw new OptionError(`${owner} needs an output column for each input column`, {
    remedy: 'Give inputCol and outputCol, or inputCols and outputCols of the same length.',
  });
}
