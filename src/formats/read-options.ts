import type { ExpectedColumns } from '../columns/expected.js';
import * as option from '../core/option.js';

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
  textColumn: option.string('The column that holds the text; text unless given.'),
  labelColumn: option.string('The column of labels; label, class or target unless given.'),
  documentColumn: option.string('The column that names the document of which each row is a line.'),
};

/**
 * What an input is read for. `learning`, which includes scoring, needs labels. `completing` takes documents with the
 * labels that they have, and `tabulating` leaves rows as rows. In `labelling`, text that looks like markup stays text.
 */
export type Purpose = 'learning' | 'completing' | 'tabulating' | 'labelling lines' | 'labelling rows';

/** The user's options, and what the input is read for. */
export interface ReadOptions extends option.Given<typeof readerOptions> {
  /** A name in the registry. */
  readonly format?: string;
  readonly purpose: Purpose;
  /** What a model, or the training data, tells of the input beforehand. */
  readonly known?: ExpectedColumns & {
    readonly labels?: readonly string[];
    readonly takesOnlyRows?: boolean;
    /** Set where `labelColumn` is only the model's, so that rows may lack it. */
    readonly mayLackLabels?: boolean;
  };
}

export function keepsLabels({ purpose }: ReadOptions): boolean {
  return purpose !== 'labelling lines' && purpose !== 'labelling rows';
}

/** Whether a file is taken for one with labels wherever it may be one, and a format without any is of no use. */
export function seeksLabels({ purpose }: ReadOptions): boolean {
  return purpose === 'learning' || purpose === 'tabulating';
}

export function needsDocuments({ purpose }: ReadOptions): boolean {
  return purpose === 'completing' || purpose === 'labelling lines';
}

/** The character that the option names. */
export function givenDelimiter({ delimiter }: ReadOptions): string | undefined {
  return TAB_NAMES.includes(delimiter ?? '') ? '\t' : delimiter;
}
