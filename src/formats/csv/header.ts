import { isMissingNumber } from '../../columns/cell-text.js';
import { distinctNames, findName } from '../../columns/names.js';
import { isNumberText } from '../../columns/numbers.js';
import { note } from '../../core/context.js';
import { describeProblem, LinetagError } from '../../core/errors.js';
import { quote, quoteSome } from '../../core/wording.js';
import type { TableSource } from '../format.js';
import { commonest, findNames, type SampleRecord } from './dialect.js';
import type { Position } from './scanner.js';

export interface Header {
  readonly names: readonly string[];
  /** The same, before those that recur were numbered. */
  readonly written: readonly string[];
  /** For each column, whether its name was made up. */
  readonly unnamed: readonly boolean[];
  /** The columns up to the last that has a name. Every row has at least these. */
  readonly namedWidth: number;
  /** The column that may hold the row numbers of pandas or R. */
  readonly indexName?: string;
  /** The line that sets the number of columns. */
  readonly line: number;
  /** Undefined if no row follows. */
  readonly firstRow?: Position;
}

function hasNumbers({ cells }: SampleRecord): boolean {
  return cells.some(isNumberText);
}

/** How many records at the top are a title or comments. */
function countTitles(sample: readonly SampleRecord[]): number {
  const width = commonest(sample.map(({ filledWidth }) => filledWidth));
  const top = sample.findIndex(
    ({ cells, filledWidth }) => filledWidth === width || (filledWidth > width && !cells[0].startsWith('#')),
  );
  if (top <= 0) return 0;
  const [candidate, firstRow] = sample.slice(top);
  // Otherwise the short record may be a header that lacks a name, which is an error.
  const isSurelyHeader = firstRow !== undefined && !hasNumbers(candidate) && hasNumbers(firstRow);
  const isTitle = ({ cells, filledWidth }: SampleRecord): boolean =>
    isSurelyHeader || 2 * filledWidth <= width || cells[0].startsWith('#');
  return sample.findIndex((record, i) => i === top || !isTitle(record));
}

/** Why the first record looks like the rows below it, if it does. */
function signOfData([first, ...rows]: readonly SampleRecord[]): string | undefined {
  // pandas names columns 0, 1, 2…
  const named = first.cells.filter((cell) => cell !== '');
  const counted = named.filter((cell, i) => cell === String(i)).length;
  if (counted >= Math.max(3, named.length - 1)) return undefined;
  let sign: string | undefined;
  for (const [column, name] of first.cells.entries()) {
    if (isMissingNumber(name)) continue;
    const below = rows.map(({ cells }) => cells[column] ?? '').filter((cell) => !isMissingNumber(cell));
    const isNumeric = 2 * below.filter(isNumberText).length > below.length;
    if (isNumeric && !isNumberText(name)) return undefined;
    if (isNumeric) sign ??= `${quote(name)} is a number like those below it`;
    else if (below.includes(name)) sign ??= `${quote(name)} is also a value in its column`;
  }
  return sign;
}

function checkIsHeader(records: readonly SampleRecord[], file: string, labelColumn?: string): void {
  const [{ cells, line }] = records;
  if (labelColumn !== undefined && findName(cells, labelColumn) !== undefined) return;
  const sign = signOfData(records);
  if (sign === undefined) return;
  const remedy =
    'Pass --no-header to name the columns c1, c2…, or add a header. If this line is the header, name its label column with --label-column.';
  throw new LinetagError(`the file seems to have no header: ${sign}`, { file, line, remedy });
}

/** Finds the names of the columns and the first row. */
export function findHeader(
  sample: readonly SampleRecord[],
  { name: file, options, context }: TableSource,
): Header {
  const { header = true, labelColumn, textColumns = [], trained = [], layouts = [] } = options;
  if (sample.length === 0)
    throw new LinetagError('the file is empty', { file, remedy: 'Give a table with rows.' });
  if (!header) {
    const { cells, line, start } = sample[0];
    const layout = layouts.find(({ length }) => length === cells.length);
    const absent = layout ? layouts[0].filter((name) => !layout.includes(name)) : [];
    if (absent.length > 0)
      note(context, describeProblem(`the rows are taken to lack ${quoteSome(absent)}`, { file }));
    const names = layout ?? cells.map((_, i) => `c${i + 1}`);
    return {
      names,
      written: names,
      unnamed: cells.map(() => layout === undefined),
      namedWidth: names.length,
      line,
      firstRow: start,
    };
  }
  const known = findNames(sample, options);
  const records = sample.slice(known.count > 0 ? known.index : countTitles(sample));
  const [{ cells, filledWidth, line }] = records;
  if (known.count === 0) checkIsHeader(records, file, labelColumn);
  if (records.length < sample.length) {
    note(context, describeProblem('this is the header; what stands above it is skipped', { file, line }));
  }
  const given = new Set(cells);
  const written = cells.map((name, i) => name || (given.has(`c${i + 1}`) ? `c${i + 1}_` : `c${i + 1}`));
  const names = distinctNames(written, options, { file, line });
  const wanted = [labelColumn ?? '', ...textColumns, ...trained.map(({ name }) => name)];
  const mayBeIndex = (cells[0] === '' || cells[0] === 'Unnamed: 0') && !findName(wanted, names[0]);
  return {
    names,
    written,
    unnamed: cells.map((name) => name === ''),
    namedWidth: filledWidth,
    indexName: mayBeIndex ? names[0] : undefined,
    line,
    firstRow: records.at(1)?.start,
  };
}
