import type { ColumnHints } from '../columns/hints.js';
import * as option from '../core/option.js';
import type { Purpose } from './input/companions.js';

const TAB_NAMES = ['tab', '\\t'];

/** All but `format`, whose choices the registry has. */
export const readerOptions = {
  encoding: option.string('The encoding of text files without a byte-order mark, instead of a guess.'),
  delimiter: option.custom<string>('The character between the cells of a table. Guessed when left out.', {
    expected: 'one punctuation mark, a space, or tab',
    accepts: (value) =>
      typeof value === 'string' && (TAB_NAMES.includes(value) || /^[\t !#-*,/:-@[-`{-~]$/.test(value)),
  }),
  header: option
    .boolean('Whether a table starts with the names of its columns. If not, they are c1, c2…')
    .or(true),
  sheet: option.custom<string | number>(
    "A workbook's sheet, by name or by number. Else the first visible one.",
    {
      expected: 'a name, or a number from 1',
      accepts: (value) =>
        typeof value === 'string' ? value !== '' : Number.isInteger(value) && Number(value) > 0,
    },
  ),
  joinPages: option.boolean("Take a folder's files as the pages of one document, in natural order."),
  textColumn: option.string('The column that holds the text.'),
  labelColumn: option.string('The column that holds the labels.'),
  documentColumn: option.string('The column that names the document of which each row is a line.'),
};

export type ReadOptions = option.Given<typeof readerOptions> &
  ColumnHints &
  Purpose & {
    readonly weightColumn?: string;
    /** The labels of the model or the review that the input is read for. */
    readonly modelLabels?: readonly string[];
    /** The columns that a file's folders name, with their values. */
    readonly partitions?: ReadonlyMap<string, string | null>;
    /** Absolute paths that are not to be read. */
    readonly skippedFiles?: ReadonlySet<string>;
    /** Whether a table stays one even if its rows are the lines of documents. */
    readonly keepsTables?: boolean;
    /** Whether an array of `{ text }` holds the rows of a table, not documents. */
    readonly textsAreRows?: boolean;
  };

/** The character that the option names. */
export function givenDelimiter({ delimiter }: ReadOptions): string | undefined {
  return TAB_NAMES.includes(delimiter ?? '') ? '\t' : delimiter;
}
