// What the start of a file settles for all its rows.
import { type Context, warn } from '../../core/context.js';
import { LinetagError } from '../../core/errors.js';
import { counted } from '../../core/wording.js';
import { type DelimitedText, type Guess, guessDialect } from './dialect.js';
import { findHeader, type Header } from './header.js';
import { type Position, Scanner } from './scanner.js';

export interface Layout {
  readonly file: string;
  readonly guess: Guess;
  readonly header: Header;
  readonly firstRow: Position;
}

export function findLayout(text: DelimitedText): Layout {
  const { bytes, source, isCut } = text;
  const file = source.name;
  const dialect = guessDialect(text);
  const header = findHeader(dialect.sample, source);
  const guess = { ...dialect, width: header.names.length };
  const { firstRow = { offset: bytes.length, line: header.line + 1 } } = header;
  // Of the columns without a name at the end, which spreadsheets save by the thousand, only the used ones count.
  let width = header.namedWidth;
  const scanner = new Scanner(bytes, file, guess, firstRow, isCut);
  while (width < guess.width && scanner.next()) width = Math.max(width, scanner.filledWidth());
  return { file, guess, header: { ...header, names: header.names.slice(0, width) }, firstRow };
}

export function checkRow(scanner: Scanner, { file, guess, header }: Layout): void {
  const { names, written, namedWidth, line } = header;
  const { width = names.length } = guess;
  const found = scanner.cellCount <= width ? scanner.cellCount : scanner.filledWidth();
  if (scanner.cellCount < namedWidth || found > width) {
    const problem = `the row has ${counted(found, 'cell')}, but line ${line} has ${namedWidth}`;
    const remedy =
      'Give each row a cell for every column, and quote cells that hold the delimiter. If the delimiter was guessed wrong, name it with --delimiter.';
    throw new LinetagError(problem, { file, line: scanner.line, remedy });
  }
  if (namedWidth < 2) return;
  for (let cell = 0; cell < namedWidth; cell++) if (!scanner.says(cell, written[cell])) return;
  const remedy = 'Remove this line, or give the joined files separately.';
  throw new LinetagError('the header is repeated', { file, line: scanner.line, remedy });
}

/** Two stray quotation marks make one cell of all the rows between them. */
export function warnOfLongCell({ longCell, file }: Scanner, context: Context): void {
  if (longCell === undefined) return;
  const { line, lineBreaks } = longCell;
  const problem = `a quoted cell runs on to line ${line + lineBreaks}, and is read as part of one row`;
  const remedy =
    'If these lines are rows, put each quotation mark that is text within quotes, and double it.';
  warn(context, 'TEXT_LOST', problem, { file, line, remedy });
}
